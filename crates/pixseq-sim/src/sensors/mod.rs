//! The registry: every sensor that pixseq knows, and its part in each crate.

mod cis113;
mod cis115;
mod kli2113;
mod mt9m413;
mod scmos1080;

use std::collections::BTreeMap;

use anyhow::Result;
use pixseq_engine::{Engine, PortSet, Reference};
use pixseq_model::{Monitor, Rule, Scene, Setup};
use pixseq_netlist::{Netlist, lower};
use pixseq_plan::{Control, Document, Plan, Planner, Refusal, Trigger};
use pixseq_rtl::{Hardware, RegisterMap, Testbench};
use pixseq_spec::{Hertz, Ticks};

use crate::rig::{Device, Layout};
use crate::{Frame, Promise, Remarks, Run};

/// Listing a sensor here gives it every command, and every test that is generic over sensors.
pub static SENSORS: &[&Support] = &[
    &cis113::SUPPORT,
    &cis115::SUPPORT,
    &kli2113::SUPPORT,
    &mt9m413::SUPPORT,
    &scmos1080::SUPPORT,
];

/// One sensor's planner, hardware and model.
pub struct Support {
    /// Its keys and planning.
    pub planner: &'static Planner,
    /// What its monitor checks.
    pub rules: &'static [Rule],
    /// Settings, as `KEY=VALUE`, for a small frame of each kind that the sensor can take. The first
    /// is an image with the default exposure. Paths start at this crate, where its tests run.
    pub samples: &'static [&'static [&'static str]],
    /// Settings that bring every interval of the samples down to a few ticks, for slow engines.
    pub hurry: &'static [&'static str],
    /// Durations whose limit is not the width of a register of the same name.
    pub bounded_keys: &'static [&'static str],
    /// Pins whose edges leave an artefact in a pixel that is being read out, and the pin that is
    /// high while pixels are. `None` if the datasheet lets the two overlap.
    pub shutter_pins: Option<(&'static [&'static str], &'static str)>,
    /// The most from an abort in a triggered exposure to `ready`.
    pub recovery: fn(&Plan) -> Ticks,
    /// For a sensor with regions: the keys that keep a running core's timing for another list.
    pub keys_of: Option<KeysOf>,
    /// Settings that shorten the generated bench's run, besides a small window.
    brief: &'static [&'static str],
    hardware: Builders,
    pub(crate) model: fn(&Plan, Setup) -> Device,
    monitor: fn(&Plan, Hertz) -> Box<dyn Monitor>,
    pub(crate) layout: Layout,
    pub(crate) response: fn(&Plan) -> Response,
    /// What the plan says that the monitor will measure.
    promises: fn(&Plan) -> Vec<Promise>,
    /// What it adds to the verdict, given the last frame.
    remarks: fn(&Plan, Option<&Frame>) -> Remarks,
}

impl Support {
    /// The sensor that `document` names.
    pub fn of(document: &Document) -> Result<&'static Self, Refusal> {
        let planners: Vec<_> = SENSORS.iter().map(|support| support.planner).collect();
        Ok(SENSORS[document.sensor(&planners)?])
    }
}

/// From each shadowed register and the board's `capture_delay` to `KEY=VALUE` changes.
type KeysOf = fn(&BTreeMap<&str, u64>, u64) -> Vec<String>;

/// The flip-flops from `abort` to `ready`, with some to spare.
const AT_ONCE: Ticks = Ticks(10);

/// The ideal output of a pixel on which so many electrons' worth of light has fallen: in volts, or
/// from a digital sensor in codes.
type Response = Box<dyn Fn(u32, u32, f64) -> f64>;

/// A [`Hardware`] with its types erased.
struct Builders {
    netlist: fn(&Plan) -> Result<Netlist>,
    reference: fn(&Plan, &PortSet) -> Result<Box<dyn Engine>>,
    registers: fn(&Plan) -> RegisterMap,
    testbench: fn(&Testbench<'_>) -> String,
}

impl Builders {
    const fn of<H: Hardware>() -> Self {
        Self {
            netlist: |plan| match plan.control {
                Control::Axi => Ok(lower(&H::axi(plan))?),
                Control::Fixed => Ok(lower(&H::fixed(plan))?),
            },
            reference: |plan, watched| match plan.control {
                Control::Axi => Ok(Box::new(Reference::new(H::axi(plan), watched)?)),
                Control::Fixed => Ok(Box::new(Reference::new(H::fixed(plan), watched)?)),
            },
            registers: H::registers,
            testbench: H::testbench,
        }
    }
}

/// A plan, with the sensor that can build and simulate it.
#[derive(Clone)]
pub struct Design {
    /// The sensor.
    pub support: &'static Support,
    /// What the design does.
    pub plan: Plan,
    /// The name of a [`pixseq_netlist::Mutation`] that its netlist has, to test the tests.
    pub mutation: Option<String>,
}

impl Design {
    /// Plans `document` for the sensor that it names.
    pub fn new(document: &Document) -> Result<Self, Refusal> {
        let support = Support::of(document)?;
        Ok(Self { support, plan: support.planner.plan(document)?, mutation: None })
    }

    /// This design with some `KEY=VALUE` changes.
    pub fn with<S: AsRef<str>>(&self, changes: &[S]) -> Result<Self, Refusal> {
        let mut document = self.plan.config.document()?;
        changes.iter().try_for_each(|change| document.set(change.as_ref()))?;
        Ok(Self { mutation: self.mutation.clone(), ..Self::new(&document)? })
    }

    /// The built-in scene `name`, as large as the field of view.
    pub fn scene(&self, name: &str) -> Option<Scene> {
        let pattern = if self.plan.scan.is_some() { Scene::colour_pattern } else { Scene::pattern };
        let (width, height) = self.plan.field_of_view();
        pattern(name, width, height)
    }

    /// The hardware, lowered.
    pub fn netlist(&self) -> Result<Netlist> {
        let netlist = (self.support.hardware.netlist)(&self.plan)?;
        Ok(match &self.mutation {
            Some(name) => netlist.mutated(name)?,
            None => netlist,
        })
    }

    /// The hardware, run by rust-hdl itself.
    pub(crate) fn reference(&self, watched: &PortSet) -> Result<Box<dyn Engine>> {
        (self.support.hardware.reference)(&self.plan, watched)
    }

    /// The sensor's rule monitor, for instants counted in periods of `timebase`.
    pub fn monitor(&self, timebase: Hertz) -> Box<dyn Monitor> {
        (self.support.monitor)(&self.plan, timebase)
    }

    /// What the plan says that the monitor will measure.
    pub fn promises(&self) -> Vec<Promise> {
        (self.support.promises)(&self.plan)
    }

    /// What the sensor adds to the verdict on a run whose last frame was `image`.
    pub fn remarks(&self, image: Option<&Frame>) -> Remarks {
        (self.support.remarks)(&self.plan, image)
    }

    /// The registers, unless the settings are fixed.
    pub fn registers(&self) -> Option<RegisterMap> {
        (self.plan.control == Control::Axi).then(|| (self.support.hardware.registers)(&self.plan))
    }

    /// This design with only a few rows, and `changes`. The timing of a row stays as it is.
    pub fn with_few_rows(&self, changes: &[&str]) -> Result<Self, Refusal> {
        /// A region list of up to this many lines is kept.
        const FEW_LINES: u32 = 32;
        let plan = &self.plan;
        let rows = format!("window.height={}", plan.window.height.min(3 * plan.row_step + 1));
        let few: &[&str] = match plan.regions {
            Some(_) if plan.lines <= FEW_LINES => &[],
            Some(_) => &["regions=", "window.y=0", &rows],
            None => &[&rows],
        };
        self.with(&[&["frame_period="], few, changes].concat())
    }

    /// The same with every long wait cut, since a whole frame takes an event-driven simulator many
    /// minutes.
    pub fn shortened(&self) -> Result<Self, Refusal> {
        let plan = &self.plan;
        let short = self.with_few_rows(&[&["exposure="], self.support.brief].concat())?;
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

    /// About how long the bench takes with `plan`. It triggers as soon as the core is ready, so
    /// where `frame_period` is the triggers' spacing, it does not wait for that.
    fn bench_length(&self, plan: &Plan) -> Ticks {
        let is_spacing =
            plan.trigger == Trigger::Line || (plan.trigger == Trigger::Edge && plan.scan.is_none());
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
            census: crate::expected::census,
            length: &|plan| self.bench_length(plan),
        };
        Ok((self.support.hardware.testbench)(&bench))
    }
}
