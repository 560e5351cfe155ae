//! The registry: every sensor that pixseq knows, and its part in each crate.

mod cis115;

use anyhow::Result;
use pixseq_engine::{Engine, Reference};
use pixseq_model::{Model, Monitor, Rule, Setup};
use pixseq_netlist::{Netlist, lower};
use pixseq_plan::{Control, Document, Plan, Planner, Refusal};
use pixseq_rtl::{Hardware, RegisterMap, Testbench};

use crate::Promise;

/// Listing a sensor here gives it every command, and every test that is generic over sensors.
pub static SENSORS: &[&Support] = &[&cis115::SUPPORT];

/// One sensor's planner, hardware and model.
pub struct Support {
    /// Its keys and planning.
    pub planner: &'static Planner,
    /// What its monitor checks.
    pub rules: &'static [Rule],
    /// Settings, as `KEY=VALUE`, for a small frame of each kind that the sensor can take. The first
    /// is an image with the default exposure.
    pub samples: &'static [&'static [&'static str]],
    /// Settings that bring every interval of the samples down to a few ticks, for slow engines.
    pub hurry: &'static [&'static str],
    /// Rules that no value of any register can break.
    pub structural_rules: &'static [&'static str],
    /// Pins whose edges leave an artefact in a pixel that is being read out, and the pin that is
    /// high while pixels are. `None` if the datasheet lets the two overlap.
    pub shutter_pins: Option<(&'static [&'static str], &'static str)>,
    hardware: Builders,
    pub(crate) model: fn(&Plan, Setup) -> Box<dyn Model>,
    pub(crate) monitor: fn(&Plan) -> Box<dyn Monitor>,
    /// Columns between the pixels in neighbouring lanes of a beat.
    pub(crate) lane_stride: usize,
    pub(crate) response: fn(&Plan) -> Response,
    /// What the plan says that the monitor will measure.
    pub(crate) promises: fn(&Plan) -> Vec<Promise>,
}

/// The ideal output, in volts, for a pixel that has collected so many electrons.
type Response = Box<dyn Fn(f64) -> f64>;

/// A [`Hardware`] with its types erased.
struct Builders {
    netlist: fn(&Plan) -> Result<Netlist>,
    reference: fn(&Plan, u64) -> Result<Box<dyn Engine>>,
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
}

impl Design {
    /// Plans `document` for the sensor that it names.
    pub fn new(document: &Document) -> Result<Self, Refusal> {
        let planners: Vec<_> = SENSORS.iter().map(|support| support.planner).collect();
        let support = SENSORS[document.sensor(&planners)?];
        Ok(Self { support, plan: support.planner.plan(document)? })
    }

    /// This design with some `KEY=VALUE` changes.
    pub fn with<S: AsRef<str>>(&self, changes: &[S]) -> Result<Self, Refusal> {
        let mut document =
            Document::parse(self.plan.sensor.name, self.plan.config.to_toml().as_bytes())?;
        changes.iter().try_for_each(|change| document.set(change.as_ref()))?;
        Self::new(&document)
    }

    /// Lines of the pixel stream in a frame.
    pub fn lines(&self) -> u32 {
        self.plan.window.height
    }

    /// The hardware, lowered.
    pub fn netlist(&self) -> Result<Netlist> {
        (self.support.hardware.netlist)(&self.plan)
    }

    /// The hardware, run by rust-hdl itself.
    pub(crate) fn reference(&self, watched: u64) -> Result<Box<dyn Engine>> {
        (self.support.hardware.reference)(&self.plan, watched)
    }

    /// The registers, unless the settings are fixed.
    pub fn registers(&self) -> Option<RegisterMap> {
        (self.plan.control == Control::Axi).then(|| (self.support.hardware.registers)(&self.plan))
    }

    /// A self-checking Verilog bench for `netlist`, whose top module is `name`.
    pub fn testbench(&self, name: &str, netlist: &Netlist) -> Result<String> {
        // A whole frame takes an event-driven simulator many minutes, so where there are registers
        // the bench first cuts the frame down to a few rows and keeps all other timing.
        let rows = self.plan.window.height.min(4);
        let mut changes = vec![
            format!("window.height={rows}"),
            "frame_period=".to_owned(),
            "exposure=".to_owned(),
        ];
        let frame = &self.plan.frame;
        if frame.exposure.as_ref().is_some_and(|exposure| exposure.achieved < frame.readout) {
            changes.push(format!("exposure={}", frame.row * u64::from(rows.div_ceil(2))));
        }
        let registers = self.registers();
        let short = if registers.is_some() { self.with(&changes)? } else { self.clone() };
        let ports = netlist.ports();
        let bench = Testbench {
            name,
            ports,
            registers: registers.as_ref(),
            full: &self.plan,
            short: &short.plan,
        };
        Ok((self.support.hardware.testbench)(&bench))
    }
}
