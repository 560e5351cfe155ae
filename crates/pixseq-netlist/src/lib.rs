//! Lowers a rust-hdl design to a width-typed netlist and writes it as Verilog.
//!
//! [`lower`] gives a [`Netlist`]. Its modules, in the form of [`ir`], are first simplified. From those
//! simplified modules come both the Verilog and [`flat`], the single graph that the compiled engine runs.
//!
//! Internal to pixseq: only what the `pixseq` crate exports is a stable interface.

mod error;
pub mod flat;
pub mod ir;
mod lower;
mod mutation;
mod netlist;
mod ports;
mod primitives;
mod simplify;
mod verilog;

pub use error::Error;
pub use lower::lower;
pub use mutation::{Fault, Mutation};
pub use netlist::{Direction, Netlist, Port};
pub use ports::{Accessor, Pin, PinValue, Ports};
pub use primitives::{About, Domain, Memory, Reg, Timer};
pub use verilog::is_identifier;

/// The low `width` bits, for a width of 1 to 128.
pub const fn mask(width: u32) -> u128 {
    u128::MAX >> (128 - width)
}
