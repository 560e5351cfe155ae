//! A checked design.

use crate::Error;
use crate::flat::Flat;
use crate::ir::{Module, Role};

/// Which way a port points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Into the design.
    Input,
    /// Out of the design.
    Output,
}

/// A port of the top module, other than `clk`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Port {
    /// The name in Verilog.
    pub name: String,
    /// Bits.
    pub width: u32,
    /// Which way it points.
    pub direction: Direction,
}

/// A design in which every net has a value in every cycle, and none depends on itself.
#[derive(Clone, Debug)]
pub struct Netlist {
    pub(crate) modules: Vec<Module>,
    ports: Vec<Port>,
    flat: Flat,
}

impl Netlist {
    /// Checks `modules`. Each may instantiate those before it, and the last is the top.
    pub fn new(modules: Vec<Module>) -> Result<Self, Error> {
        let flat = Flat::new(&modules)?;
        let ports = modules.last().into_iter().flat_map(Module::ports).map(|(_, net)| Port {
            name: net.name.clone(),
            width: net.width,
            direction: if net.role == Role::Input { Direction::Input } else { Direction::Output },
        });
        Ok(Self { ports: ports.collect(), modules, flat })
    }

    /// The ports. Engines know them by their position here.
    pub fn ports(&self) -> &[Port] {
        &self.ports
    }

    /// The design as one graph.
    pub fn flat(&self) -> &Flat {
        &self.flat
    }
}
