//! Modules that ordinary code builds at run time, and links with rust-hdl blocks.
//!
//! A rust-hdl block has its ports and widths fixed when pixseq is compiled. A [`Circuit`] has them
//! from data, such as a list of registers. It lowers to the same netlist as a block does, and it is
//! a block to rust-hdl's simulator, so the reference engine runs the two side by side.

mod builder;
mod evaluator;

use rust_hdl::prelude::{Block, In, Logic, Probe, Signal};

use crate::ir::{Module, Net, NetId};
use crate::{Domain, Error, Place, Ports};
pub use builder::{CircuitBuilder, Flop};
use evaluator::Evaluator;

/// The name of the reset port of every clocked module.
const RESET: &str = "rst";

/// A rust-hdl block or another circuit, ready to be put into a circuit.
pub struct Part {
    design: Box<dyn Ports>,
    /// The modules that `top` instantiates.
    inner: Vec<Module>,
    top: Module,
}

impl Part {
    /// Lowers `design`, to learn its ports.
    pub fn new(design: impl Ports + 'static) -> Result<Self, Error> {
        let mut inner = design.modules()?;
        let top = inner.pop().unwrap_or_default();
        Ok(Self { design: Box::new(design), inner, top })
    }

    /// Its ports in their order, without the clock and the reset.
    pub fn ports(&self) -> impl Iterator<Item = &Net> {
        self.top.ports().map(|(_, net)| net).filter(|net| net.name != RESET)
    }
}

/// A part while it is simulated.
struct Child {
    design: Box<dyn Ports>,
    /// The circuit's net at the part's reset.
    reset: Option<NetId>,
    /// The circuit's net at each input, and the value that the part was last given there.
    inputs: Vec<(NetId, Place, u128)>,
    outputs: Vec<(NetId, Place)>,
    /// Something in the part changed in the last pass, so it needs another.
    unsettled: bool,
}

impl Child {
    /// One pass of rust-hdl's simulation, unless nothing could change in it.
    fn pass(&mut self, clk: bool, nets: &mut Evaluator) {
        let clock = Domain { clk, rst: self.reset.is_some_and(|net| nets.get(net) == 1) };
        self.unsettled |= std::mem::replace(&mut self.design.clock().next, clock) != clock;
        for (net, place, given) in &mut self.inputs {
            if std::mem::replace(given, nets.get(*net)) != *given {
                self.design.set(*place, *given);
                self.unsettled = true;
            }
        }
        if self.unsettled {
            self.design.update_all();
            self.unsettled = self.design.has_changed();
            self.outputs.iter().for_each(|&(net, place)| nets.set(net, self.design.get(place)));
        }
    }
}

/// A module that was built at run time by a [`CircuitBuilder`], with the parts inside it.
pub struct Circuit {
    inner: Vec<Module>,
    top: Module,
    children: Vec<Child>,
    clock: Signal<In, Domain>,
    reset: Option<NetId>,
    /// The clock's level in the last pass.
    was_high: bool,
    nets: Evaluator,
    changed: bool,
}

impl Logic for Circuit {
    fn update(&mut self) {
        let Domain { clk, rst } = self.clock.next;
        self.reset.into_iter().for_each(|net| self.nets.set(net, rst.into()));
        self.nets.settle();
        // The parts see a clock edge one pass before they see anything that the edge changed.
        self.children.iter_mut().for_each(|child| child.pass(clk, &mut self.nets));
        if !std::mem::replace(&mut self.was_high, clk) && clk {
            self.nets.load_registers(&self.top);
        }
        self.nets.settle();
        self.changed = self.nets.take_changed() || self.children.iter().any(|it| it.unsettled);
    }
}

impl Block for Circuit {
    fn connect_all(&mut self) {
        self.children.iter_mut().for_each(|child| child.design.connect_all());
    }

    fn update_all(&mut self) {
        self.update();
    }

    fn has_changed(&self) -> bool {
        self.changed
    }

    /// A circuit has no syntax tree to show. [`Ports::netlist`] gives its netlist.
    fn accept(&self, _: &str, _: &mut dyn Probe) {}
}

impl Ports for Circuit {
    fn modules(&self) -> Result<Vec<Module>, Error> {
        Ok(self.inner.iter().chain([&self.top]).cloned().collect())
    }

    fn clock(&mut self) -> &mut Signal<In, Domain> {
        &mut self.clock
    }

    fn find(&self, port: &str, part: usize) -> Option<Place> {
        let mut parts = self.top.ports().filter(|(_, net)| net.name == port && port != RESET);
        let (signal, _) = parts.nth(part)?;
        Some(Place { signal, member: 0 })
    }

    fn get(&self, port: Place) -> u128 {
        self.nets.get(port.signal)
    }

    fn set(&mut self, port: Place, value: u128) {
        self.nets.set(port.signal, value & crate::mask(self.top.nets[port.signal].width));
    }
}
