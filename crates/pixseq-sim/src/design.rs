//! A sensor with a checked configuration.

use std::sync::Arc;

use anyhow::Result;
use pixseq_adc::FrontEnds;
use pixseq_model::Scene;
use pixseq_netlist::{Circuit, Netlist, Ports};
use pixseq_plan::{Control, Diagnostic, Document, Place, Plan, Refusal, Trigger};
use pixseq_rtl::{Core, FrontEnd, RegisterMap, Testbench};
use pixseq_rules::Monitor;
use pixseq_spec::{Hertz, Ticks, Window};

use crate::{CellMap, Frame, Framing, Geometry, Layout, Line, Picture, Registry, Run, Sensor};

/// A plan, with the sensor that can build and simulate it.
#[derive(Clone)]
pub struct Design {
    /// The sensor.
    pub sensor: Arc<dyn Sensor>,
    /// What the design does.
    pub plan: Plan,
    /// How its frames become pictures.
    pub framing: Arc<dyn Framing>,
    /// The name of a [`pixseq_netlist::Mutation`] that its netlist has, to test the tests.
    pub mutation: Option<String>,
    /// What the core has if `control` is "axi".
    registers: Arc<RegisterMap>,
    /// Kept because a change may name another sensor.
    registry: Registry,
}

fn core<'a>(sensor: &'a dyn Sensor, plan: &'a Plan) -> Core<'a> {
    let front_end = plan.adc.as_ref().map(|_| &FrontEnds as &dyn FrontEnd);
    Core { plan, sensor: sensor.hardware(), front_end }
}

impl Design {
    /// Plans `document` for the sensor in `registry` that it names.
    pub fn new(registry: &Registry, document: &Document) -> Result<Self, Refusal> {
        let sensor = registry.sensor_of(document)?;
        let (plan, framing) = sensor.plan(sensor.schema().read(document)?)?;
        let registers = Arc::new(core(&*sensor, &plan).registers().map_err(|error| {
            let place = Place::Named("the sensor's registers".to_owned());
            Diagnostic::unreadable(place, format!("{error:#}"), "report this as a fault in pixseq")
        })?);
        Ok(Self { sensor, plan, framing, mutation: None, registers, registry: registry.clone() })
    }

    /// The defaults of `sensor`, which need not be in any registry.
    pub fn of_defaults(sensor: &Arc<dyn Sensor>) -> Result<Self, Refusal> {
        let registry = Registry::new(vec![Arc::clone(sensor)]);
        Self::new(&registry, &Document::of_sensor(&sensor.facts().name))
    }

    /// How its frames become pictures.
    pub fn geometry(&self) -> Geometry {
        let (plan, colours, area) = (&self.plan, self.framing.colour_lines(), self.framing.area());
        let binning = if colours.is_some() || area.is_some() { plan.column_step } else { 1 };
        Geometry {
            window: plan.window,
            row_step: plan.row_step,
            binning,
            lines: plan.lines,
            colours,
            keeps_dark_cells: self.framing.keeps_dark_cells(),
            has_both_gains: self.framing.has_both_gains(),
            area,
        }
    }

    /// Where the pixels of its stream lie.
    pub fn layout(&self) -> Layout {
        self.geometry().layout(&*self.sensor)
    }

    /// What each column of its pictures is on the sensor.
    pub fn line(&self) -> Line {
        Line::new(&self.geometry(), &CellMap::of(&*self.sensor))
    }

    /// Whether the sensor sees one line of a still scene, as in a spectrometer.
    pub fn is_one_line(&self) -> bool {
        self.plan.field_of_view.1 == 1 && self.framing.stage().is_none()
    }

    /// The part of the scene that its pictures show.
    pub fn view(&self) -> Window {
        let (window, (width, height)) = (self.plan.window, self.plan.field_of_view);
        let is_as_sampled = self.framing.area().is_some_and(|area| area.is_as_sampled);
        match self.framing.keeps_dark_cells() {
            _ if is_as_sampled => Window { x: 0, y: 0, width, height },
            true => Window { x: 0, width, height: window.height.min(height), ..window },
            false => window,
        }
    }

    /// The picture of `window` that `frame` holds. See [`Geometry::cut`].
    pub fn cut(&self, frame: &Frame, window: Window) -> Picture {
        self.geometry().cut(self.layout(), frame, window)
    }

    /// This design with some `KEY=VALUE` changes.
    pub fn with<S: AsRef<str>>(&self, changes: &[S]) -> Result<Self, Refusal> {
        let mut document = self.plan.config.document()?;
        changes.iter().try_for_each(|change| document.set(change.as_ref()))?;
        Ok(Self { mutation: self.mutation.clone(), ..Self::new(&self.registry, &document)? })
    }

    /// This design with the fault `mutation` in its netlist.
    pub fn mutated(&self, mutation: &str) -> Self {
        Self { mutation: Some(mutation.to_owned()), ..self.clone() }
    }

    /// The built-in scene `name`, as large as the field of view.
    pub fn scene(&self, name: &str) -> Option<Scene> {
        let pattern = if self.plan.planes > 1 { Scene::colour_pattern } else { Scene::pattern };
        let (width, height) = self.plan.field_of_view;
        pattern(name, width, height)
    }

    /// The sensor's hardware and its ADC's.
    pub fn core(&self) -> Core<'_> {
        core(&*self.sensor, &self.plan)
    }

    /// The hardware, lowered.
    pub fn netlist(&self) -> Result<Netlist> {
        self.lower(&self.core().circuit()?)
    }

    /// The core as a [`Rig`](crate::Rig) runs it: with [`pixseq_rtl::POWER_PROBE`] if the sensor needs
    /// that.
    pub fn simulated_circuit(&self) -> Result<Circuit> {
        match self.sensor.pins_show_power() {
            true => self.core().circuit(),
            false => self.core().probed_circuit(),
        }
    }

    /// The netlist of `circuit`, with this design's mutation.
    pub(crate) fn lower(&self, circuit: &Circuit) -> Result<Netlist> {
        let mut netlist = circuit.netlist()?;
        if let Some(name) = &self.mutation {
            netlist = netlist.mutated(name)?;
        }
        netlist.has_small_timers = self.sensor.hardware().has_small_timers();
        Ok(netlist)
    }

    /// The sensor's rule monitor, for instants counted in periods of `timebase`.
    pub fn monitor(&self, timebase: Hertz) -> Result<Monitor> {
        let mut monitor = self.sensor.monitor(&self.plan.config, timebase)?;
        if self.plan.adc.as_ref().is_some_and(|adc| adc.runs_freely) {
            monitor.waive_strobe_rules();
        }
        Ok(monitor)
    }

    /// The registers, unless the settings are fixed.
    pub fn registers(&self) -> Option<RegisterMap> {
        (self.plan.control == Control::Axi).then(|| RegisterMap::clone(&self.registers))
    }

    /// The plan's settings that a host can change. The others tell how the core was built, such as
    /// the room in a table.
    pub fn changeable_settings(&self) -> impl Iterator<Item = (&String, &u64)> {
        let is_shadowed = |name: &String| self.registers.shadowed().any(|it| it.name == *name);
        self.plan.settings.iter().filter(move |(name, _)| is_shadowed(name))
    }

    /// This design with only a few rows, and `changes`. The timing of a row stays as it is.
    pub fn with_few_rows(&self, changes: &[&str]) -> Result<Self, Refusal> {
        let mut all = vec!["frame_period=".to_owned()];
        all.extend(self.framing.few_rows(&self.plan));
        all.extend(changes.iter().map(|&change| change.to_owned()));
        self.with(&all)
    }

    /// This design with few rows and short waits, for the generated bench. A whole frame takes an
    /// event-driven simulator many minutes.
    pub fn shortened(&self) -> Result<Self, Refusal> {
        let plan = &self.plan;
        let briefest = self.with_few_rows(&[vec!["exposure="], self.sensor.brief_bench()].concat());
        // The ADC or the other keys may not allow that.
        let short = briefest
            .or_else(|_| self.with_few_rows(&["exposure="]))
            .unwrap_or_else(|_| self.clone());
        let is_brief = plan
            .frame
            .exposure
            .as_ref()
            .is_some_and(|exposure| exposure.achieved < plan.frame.skew);
        match is_brief {
            true => short.with(&[format!("exposure={}", plan.frame.row * 2)]),
            false => Ok(short),
        }
    }

    /// About how long the generated bench runs with `plan`. The bench triggers as soon as the core
    /// is ready, so a `frame_period` that only spaces triggers does not count.
    fn bench_length(&self, plan: &Plan) -> Ticks {
        let is_spacing = plan.trigger == Trigger::Line
            || (plan.trigger == Trigger::Edge && plan.line_period.is_none());
        let exposure = plan.frame.exposure.iter().map(|time| format!("exposure={}", time.achieved));
        let changes: Vec<_> = exposure.chain(["frame_period=".to_owned()]).collect();
        let hurried =
            is_spacing.then(|| Self { plan: plan.clone(), ..self.clone() }.with(&changes));
        let hurried = hurried.and_then(Result::ok);
        Run::length(hurried.as_ref().map_or(plan, |design| &design.plan), Testbench::FRAMES)
    }

    /// A self-checking Verilog bench for `netlist`, whose top module is `name`.
    pub fn testbench(&self, name: &str, netlist: &Netlist) -> Result<String> {
        let registers = self.registers();
        let short = if registers.is_some() { self.shortened()? } else { self.clone() };
        let ports = netlist.ports();
        let bench = Testbench {
            name,
            ports,
            registers: registers.as_ref(),
            full: &self.plan,
            short: &short.plan,
            census: &|plan| {
                if std::ptr::eq(plan, &self.plan) { self } else { &short }.framing.census(plan)
            },
            length: &|plan| self.bench_length(plan),
        };
        self.core().testbench(&bench)
    }
}
