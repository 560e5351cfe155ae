//! A description as shared code sees it. Only this module joins the drive to the rules and the model.

use std::sync::Arc;

use anyhow::Result;
use pixseq_model::Setup;
use pixseq_plan::{Config, Key, Plan, Refusal};
use pixseq_rtl::Hardware;
use pixseq_rules::{Monitor, RuleBook};
use pixseq_sim::diagram::{Diagram, Recorded};
use pixseq_sim::{
    Channel, Device, Framing, Layout, PinMapFile, Promise, Response, Safeguard, Sensor, Spent,
    Stated,
};
use pixseq_spec::{Cells, Facts, Hertz};

use crate::description::Description;
use crate::file::{self, Shelf};
use crate::model::{Blank, Charge, Figure};
use crate::plan::timeline::Timeline;
use crate::{array, diagrams, limits, plan, rehearsal};

/// A sensor that has been read from a description, and its pin maps.
pub struct Described(Description, Vec<PinMapFile>);

impl Described {
    /// Reads the file at the path `name`, whose contents are `text`. Its `base` may be on `shelf`.
    pub fn read(name: &str, text: &str, shelf: Shelf<'_>) -> Result<Self, Refusal> {
        Ok(Self(Description::read(file::read(name, text, shelf)?)?, Vec::new()))
    }

    /// This sensor with `pin_maps` for the built-in boards.
    pub fn with_pin_maps(self, pin_maps: Vec<PinMapFile>) -> Self {
        Self(self.0, pin_maps)
    }

    /// This sensor, but planned even if its waveform breaks a rule, to test what `sim` makes of that.
    pub fn unchecked(self) -> Self {
        Self(Description { is_checked: false, ..self.0 }, self.1)
    }
}

/// What the datasheet says of `figure`, which times `scale` is in `unit`. An assumed value is not
/// the datasheet's.
fn stated(figure: &Figure, scale: f64, unit: &str) -> Stated {
    match figure {
        Figure { is_given: false, .. } => Stated::missing("not given"),
        Figure { is_assumed: true, .. } => {
            let value = pixseq_spec::words::significant(figure.value * scale, 4);
            Stated::missing(&format!("not given; the model assumes {value} {unit}"))
        }
        Figure { source, .. } => Stated::given(figure.value * scale, source),
    }
}

impl Sensor for Described {
    fn facts(&self) -> &Facts {
        &self.0.facts
    }

    fn own_keys(&self) -> Vec<Key> {
        plan::own_keys(&self.0)
    }

    fn plan(&self, config: Config) -> Result<(Plan, Arc<dyn Framing>), Refusal> {
        let (mut plan, framing) = plan::plan(&self.0, config)?;
        if self.0.is_checked {
            let warnings = rehearsal::check(&self.0, &plan)?;
            plan.warnings.extend(warnings);
            limits::settle(&self.0, &mut plan)?;
        }
        Ok((plan, framing))
    }

    fn hardware(&self) -> &dyn Hardware {
        &self.0
    }

    fn layout(&self) -> Layout {
        match self.0.array.layout {
            array::Layout::Interleaved => Layout::Packed(pixseq_plan::Adc::LANE_BITS as u32),
            array::Layout::Blocks if self.0.array.has_blocks() => {
                Layout::Raster(self.0.array.cells.active().len())
            }
            array::Layout::Blocks => Layout::Raster(self.0.array.length() as usize),
            array::Layout::Colours => Layout::Colours,
        }
    }

    fn cells(&self) -> Vec<Cells> {
        self.0.array.all_cells()
    }

    fn rows(&self) -> Vec<Cells> {
        let array = &self.0.array;
        array.rows.joined((0..array.halves()).filter(|_| array.is_area()).map(|half| half == 1))
    }

    fn pin_maps(&self) -> Vec<PinMapFile> {
        self.1.clone()
    }

    fn model(&self, _: &Config, setup: Setup) -> Result<Device> {
        Ok(Device::Analogue(match &self.0.charge {
            Some(charge) => charge.model(setup)?,
            None => Box::new(Blank),
        }))
    }

    fn rules(&self) -> Result<RuleBook> {
        Ok(self.0.rules.book().map_err(Refusal::from)?)
    }

    fn monitor(&self, _: &Config, timebase: Hertz) -> Result<Monitor> {
        Ok(self.0.rules.monitor(timebase).map_err(Refusal::from)?)
    }

    fn clocks(&self) -> Vec<&str> {
        let clocks = self.0.drive.iter().flat_map(|drive| &drive.clocks).filter(|it| !it.is_train);
        let levels =
            clocks.flat_map(|clock| clock.cycle.steps()).flat_map(|(_, step)| &step.levels);
        levels.map(|&(pin, _)| &*self.0.facts.pins[pin].port).collect()
    }

    fn rules_held_in_hardware(&self, plan: &Plan) -> Vec<String> {
        limits::rules_held(&self.0, plan)
    }

    fn safeguards(&self, plan: &Plan) -> Vec<Safeguard> {
        limits::safeguards(&self.0, plan)
    }

    fn time_spent(&self, plan: &Plan) -> Vec<Spent> {
        let Ok(amounts) = plan::amounts_of(&self.0, plan) else { return Vec::new() };
        let timeline = Timeline::new(&amounts, rehearsal::spacing(plan));
        timeline.map_or(Vec::new(), |timeline| plan::spending::parts(&amounts, &timeline))
    }

    fn response(&self, _: &Plan) -> Result<Response> {
        let gain = self.0.charge.as_ref().map_or(0.0, Charge::volts_per_electron);
        Ok(Box::new(move |_, _, electrons| electrons * gain))
    }

    fn promises(&self, plan: &Plan) -> Result<Vec<Promise>> {
        rehearsal::promises(&self.0, plan)
    }

    fn diagrams(&self, run: &Recorded<'_>) -> Result<Vec<Diagram>> {
        diagrams::diagrams(&self.0, run)
    }

    fn channels(&self, plan: &Plan) -> Vec<Channel> {
        let mut channel = Channel::only(plan);
        if let Some(Charge { figures, .. }) = &self.0.charge {
            channel.gain = stated(&figures.gain, 1e6, "uV/e-");
            channel.read_noise = stated(&figures.read_noise, 1.0, "e-");
            channel.full_well = stated(&figures.full_well, 1.0, "e-");
        }
        vec![channel]
    }

    fn pins_show_power(&self) -> bool {
        false
    }

    fn brief_bench(&self) -> Vec<&str> {
        self.0.brief_bench.iter().map(String::as_str).collect()
    }

    fn slowing_key(&self) -> Option<&str> {
        Some("frame_period")
    }
}
