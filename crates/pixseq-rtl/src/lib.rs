//! The rust-hdl hardware of the pixseq sequencers.
//!
//! `board` is what a board puts around a core. `blocks` and `host` are shared. A sensor brings its registers and a readout block, and
//! `sequencer!` makes its two top levels from them.
//!
//! Internal to pixseq: only what the `pixseq` crate exports is a stable interface.

#![allow(clippy::collapsible_match, reason = "#[hdl_gen] has no match guards")]

mod blocks;
pub mod board;
mod declare;
mod files;
mod host;
pub mod sensors;
mod top;

use pixseq_netlist::Ports;
use pixseq_plan::Plan;

pub use files::{Testbench, constraints, fusesoc_core};
pub use host::map::{Access, Field, Register, RegisterMap};

/// A sensor's sequencer.
pub trait Hardware {
    /// The top level with registers.
    type Axi: Ports + 'static;
    /// The top level with constants.
    type Fixed: Ports + 'static;

    /// The design whose registers reset to `plan`.
    fn axi(plan: &Plan) -> Self::Axi;
    /// The design that can only run `plan`.
    fn fixed(plan: &Plan) -> Self::Fixed;
    /// The registers of [`Hardware::axi`].
    fn registers(plan: &Plan) -> RegisterMap;
    /// A self-checking Verilog bench.
    fn testbench(bench: &Testbench<'_>) -> String;
}

/// What every file of hardware uses.
mod hdl {
    pub(crate) use crate::declare::{bundle, design_block, phases};
    pub use pixseq_netlist::dff_setup;
    pub use pixseq_netlist::{About, Domain, Memory, Reg, Timer, comment};
    pub use rust_hdl::prelude::*;
}
