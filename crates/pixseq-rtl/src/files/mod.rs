//! The files that go with a generated core.

mod testbench;

use askama::Template;
use pixseq_netlist::Port;
use pixseq_plan::Plan;
use pixseq_spec::escape::{c_comment, markdown};

pub use testbench::{Testbench, either};

use crate::{Access, Field, RegisterMap};

const VERSION: &str = env!("CARGO_PKG_VERSION");

#[derive(Template)]
#[template(path = "registers.h", escape = "none")]
struct Header<'a> {
    name: &'a str,
    prefix: String,
    map: &'a RegisterMap,
}

#[derive(Template)]
#[template(path = "registers.md", escape = "none")]
struct Table<'a> {
    name: &'a str,
    map: &'a RegisterMap,
}

#[derive(Template)]
#[template(path = "core.sdc", escape = "none")]
struct Constraints<'a> {
    name: &'a str,
    plan: &'a Plan,
    /// The core's ports that may change at any time.
    asynchronous: Vec<&'a str>,
    /// For each, the instance that has its synchroniser and the start of that one's name.
    synchronisers: Vec<&'a str>,
}

/// Each port that a core may have behind a synchroniser, and where that is.
const SYNCHRONISED: [(&str, &str); 8] = [
    ("power_good", "control power"),
    ("run", "control run"),
    ("abort", "control abort"),
    ("trigger", "control trigger"),
    ("sync_in", "sync line"),
    ("pps", "stamps_of_pps pps"),
    ("encoder_a", "quadrature_0 a"),
    ("encoder_b", "quadrature_0 b"),
];

#[derive(Template)]
#[template(path = "fusesoc.core", escape = "none")]
struct Package<'a> {
    name: &'a str,
    /// A JSON string, which YAML reads too.
    description: serde_json::Value,
    plan: &'a Plan,
}

impl RegisterMap {
    /// The map as C definitions, for the core whose top module is `name`.
    pub fn c_header(&self, name: &str) -> String {
        Header { name, prefix: name.to_uppercase(), map: self }.to_string() + "\n"
    }

    /// The map as a Markdown page.
    pub fn markdown(&self, name: &str) -> String {
        Table { name, map: self }.to_string() + "\n"
    }

    /// The map as JSON.
    pub fn json(&self, name: &str) -> String {
        let map = serde_json::json!({ "core": name, "version": self.version, "registers": self.registers });
        format!("{map:#}\n")
    }
}

/// A FuseSoC description of the core `name` and its bench.
pub fn fusesoc_core(name: &str, plan: &Plan) -> String {
    let description = format!("Timing sequencer for the {}, at {}", plan.sensor.title, plan.clock);
    Package { name, description: description.into(), plan }.to_string() + "\n"
}

/// Timing constraints in SDC, for the core as the top level or anywhere below it.
pub fn constraints(name: &str, plan: &Plan, ports: &[Port]) -> String {
    let has = |input: &(&str, &str)| ports.iter().any(|port| port.name == input.0);
    let (asynchronous, synchronisers) = SYNCHRONISED.into_iter().filter(has).unzip();
    Constraints { name, plan, asynchronous, synchronisers }.to_string() + "\n"
}

impl Access {
    /// Its name in a table of registers.
    pub fn word(self) -> &'static str {
        match self {
            Self::Read => "read",
            Self::Pulse => "pulse",
            Self::Live => "live",
            Self::Shadowed => "shadowed",
            Self::Queue => "queue",
        }
    }
}

impl Field {
    /// Its bits, as `7:4` or `3`.
    pub fn range(&self) -> String {
        if self.bits == 1 {
            self.lsb.to_string()
        } else {
            format!("{}:{}", self.lsb + self.bits - 1, self.lsb)
        }
    }
}
