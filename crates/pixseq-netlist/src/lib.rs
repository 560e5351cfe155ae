//! Lowers a rust-hdl design to a width-typed netlist and writes it as Verilog.

mod ports;
mod primitives;

pub use ports::{Accessor, Pin, PinValue, Ports};
pub use primitives::{About, Domain, Reg, Timer};
