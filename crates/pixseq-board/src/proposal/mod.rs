//! Proposes a pin map for a sensor that has none on a board, or pins for an ADC that its map lacks.
//!
//! A proposal is text, in the form of a board file, and is read and checked like any other.

mod free_pins;
mod tables;

use pixseq_link::Kind;
use pixseq_plan::{Diagnostic, Document, Place, Plan, Refusal, Severity, Trigger};
use pixseq_sim::{Design, Registry};
use pixseq_spec::Hertz;

use crate::board::PinMap;
use crate::pll::Pll;
use crate::signals::{OPTIONS, Signal, signals};
use crate::wiring::lacks_adc;
use crate::{Board, Family, Target};
use free_pins::{FreePins, Placed};

/// The optional ports that get a pin if there is room, beside the sensor's and the ADC's own.
const USEFUL: [&str; 2] = ["trigger", "frame_start"];

/// What a proposal includes, beyond what a core cannot do without.
#[derive(Clone, Copy)]
struct Extent {
    /// The data of the ideal ADC.
    captures: bool,
    has_optional_ports: bool,
}

/// From the best to the smallest.
const EXTENTS: [Extent; 4] = [
    Extent { captures: true, has_optional_ports: true },
    Extent { captures: true, has_optional_ports: false },
    Extent { captures: false, has_optional_ports: true },
    Extent { captures: false, has_optional_ports: false },
];

impl Extent {
    fn includes(self, signal: &Signal, plan: &Plan) -> bool {
        if signal.is_required || (signal.port == "trigger" && plan.trigger != Trigger::Free) {
            return true;
        }
        match signal.adc {
            Some(_) if signal.is_input() => self.captures,
            Some(_) => signal.at_chip().is_none() && (self.captures || self.has_optional_ports),
            None => {
                self.has_optional_ports && (signal.pin.is_some() || USEFUL.contains(&&*signal.port))
            }
        }
    }
}

impl Board {
    /// This board with a [`Board::proposal`] for `document`, whose sensor is in `registry`. `None`
    /// if its pin map lacks nothing. The same board, sensor and ADC always get the same pins.
    pub fn with_proposal(
        &self,
        registry: &Registry,
        document: &Document,
    ) -> Result<Option<Self>, Refusal> {
        let (sensor, mut document) = (registry.sensor_of(document)?, document.clone());
        let name = &sensor.facts().name;
        let is_new = self.pin_map(name).is_err();
        if !is_new && document.given("adc.part").is_none() {
            return Ok(None);
        }
        if is_new && sensor.facts().clock_pin.is_some() {
            let message =
                format!("gets no proposal for the {name}, whose clock and data need matched pins");
            return Err(
                self.refusal(message, format!("write [sensors.{name}.pins] in a board file"))
            );
        }
        // The signals follow from a plan, and that from the map's clock.
        let opening =
            if is_new { tables::opening(name, self.proposed_clock()) } else { String::new() };
        let blank = self.with_tables(&opening)?;
        let map = Target::new(&blank, &sensor.schema(), &mut document)?.map;
        if map.chosen_adc.is_some() {
            return Ok(None);
        }
        let design = Design::new(registry, &document)?;
        // A core that cannot be built is reported when its top level is.
        let ports = design.netlist().map_or(Vec::new(), |core| core.ports().to_vec());
        let has_port = |name: &str| {
            ports.iter().any(|port| port.name == name) || OPTIONS.iter().all(|it| it.0 != name)
        };
        let (plan, mut wanted) = (&design.plan, signals(&design.plan, has_port, &map, Kind::None));
        if !is_new && !lacks_adc(&map, &wanted) {
            return Ok(None);
        }
        wanted.retain(|signal| is_new || signal.adc.is_some());
        // The ADC comes last, so that another ADC leaves the sensor's pins where they are.
        wanted.sort_by_key(|signal| (signal.adc.is_some(), !signal.is_required));
        let tables = opening + &tables::pins(plan, &self.set_for(&map).place(plan, &map, &wanted)?);
        let file = tables::file(self, name, &tables);
        Ok(Some(Self { proposal: Some(file), ..self.with_tables(&tables)? }))
    }

    /// Pins for as many of `signals` as there is room for, beside those that `map` keeps.
    fn place(&self, plan: &Plan, map: &PinMap, signals: &[Signal]) -> Result<Vec<Placed>, Refusal> {
        let free = FreePins::new(self, map.pins_beside_adc(&plan.sensor));
        let within = |extent: Extent| signals.iter().filter(move |it| extent.includes(it, plan));
        let part = plan.adc.as_ref().map_or("", |adc| &adc.facts.name);
        let placed = EXTENTS.into_iter().find_map(|it| free.clone().place(within(it), part));
        placed.ok_or_else(|| {
            let needed: usize = within(EXTENTS[3]).map(|signal| signal.width).sum();
            let message = format!(
                "has no pin map for this {}, and {} free pins where one would need {needed}",
                plan.sensor.name,
                free.count()
            );
            let fix = "use a larger board or a serial ADC, or write a board file that takes shared pins with allow_shared";
            self.refusal(message, fix.to_owned())
        })
    }

    fn refusal(&self, message: String, fix: String) -> Refusal {
        let place = Place::Named(self.name.clone());
        Diagnostic { severity: Severity::Limit, place, message, fix }.into()
    }

    /// The fastest whole number of megahertz that the board makes exactly, up to what a core with a
    /// link reaches in its kind of FPGA.
    fn proposed_clock(&self) -> Hertz {
        let (family, oscillator) = (self.fpga.family, self.oscillator.frequency);
        let most = match family {
            Family::Ice40 if self.fpga.part.starts_with("iCE40HX") => 96,
            Family::Ice40 => 48,
            Family::Ecp5 | Family::Xc7 => 100,
        };
        let is_exact = |&clock: &Hertz| {
            clock == oscillator
                || Pll::find(family, oscillator, clock, 1).is_some_and(|pll| pll.clock() == clock)
        };
        (most / 2..=most).rev().map(Hertz::mhz).find(is_exact).unwrap_or(Hertz::mhz(most))
    }

    /// What a user must know if the board's pin map is a proposal.
    pub(crate) fn proposal_warning(&self) -> Option<Diagnostic> {
        self.proposal.as_ref().map(|_| Diagnostic {
            severity: Severity::Warning,
            place: Place::Named(self.name.clone()),
            message: "its pin map is only proposed, and may change with the configuration, the description or pixseq".to_owned(),
            fix: "before you wire it, save what `pixseq boards BOARD --propose CONFIG` prints, and give that file to --board".to_owned(),
        })
    }
}
