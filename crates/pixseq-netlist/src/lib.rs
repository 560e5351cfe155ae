//! Lowers a rust-hdl design to a width-typed netlist and writes it as Verilog.
//!
//! [`lower`] gives a [`Netlist`]. Its modules, in the form of [`ir`], are first simplified. From those
//! simplified modules come both the Verilog and [`flat`], the single graph that the compiled engine runs.
//!
//! Internal to pixseq: only what the `pixseq` crate exports is a stable interface.

mod circuit;
mod error;
pub mod flat;
pub mod ir;
mod lower;
mod mutation;
mod netlist;
mod ports;
mod primitives;
mod record;
mod simplify;
mod verilog;

pub use circuit::{Circuit, CircuitBuilder, Flop, Part};
pub use error::Error;
pub use lower::lower;
pub use mutation::{Fault, Mutation};
pub use netlist::{Direction, Netlist, Port};
pub use ports::{Place, Ports};
pub use primitives::{About, Clocked, Domain, Memory, Pattern, Reg, Timer};
pub use record::{Member, Value};
pub use verilog::is_identifier;

/// What the expansions of [`record!`] and [`ports!`] refer to.
#[doc(hidden)]
pub mod macro_support {
    pub use pastey::paste;

    pub use crate::lower::modules;
    pub use crate::ports::{AnySignal, find};
    pub use crate::record::{Number, descriptor, offset, packed};
}

/// The low `width` bits, for a width of 1 to 128.
pub const fn mask(width: u32) -> u128 {
    u128::MAX >> (128 - width)
}
