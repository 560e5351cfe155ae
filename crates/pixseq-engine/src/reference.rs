//! rust-hdl's own execution of a design, stepped in a plain loop.

use pixseq_netlist::{Accessor, Direction, Ports, lower};
use rust_hdl::prelude::simulate;

use crate::{Engine, Error, Stop, check_port_count, ones};

/// More passes than any design without a loop needs to settle.
const MOST_PASSES: usize = 1000;

/// Calls the `update` of each block, as written in Rust. The netlist only gives the ports' order.
pub struct Reference<B> {
    design: B,
    /// `None` for `rst`.
    accessors: Vec<Option<Accessor<B>>>,
    /// Outputs as last sampled.
    values: Vec<u128>,
    outputs: u64,
    watched: u64,
}

impl<B: Ports> Reference<B> {
    /// Powers `design` on.
    pub fn new(mut design: B, watched: u64) -> Result<Self, Error> {
        let netlist = lower(&design).map_err(|error| Error::Design(error.to_string()))?;
        let ports = netlist.ports();
        check_port_count(ports)?;
        let (mut unplaced, mut accessors, mut outputs) = (B::accessors(), Vec::new(), 0);
        for (index, port) in ports.iter().enumerate() {
            let found = unplaced.iter().position(|accessor| accessor.name() == port.name);
            if found.is_none() && port.name != "rst" {
                return Err(Error::Design(format!("`ports!` does not list `{}`", port.name)));
            }
            accessors.push(found.map(|found| unplaced.swap_remove(found)));
            outputs |= u64::from(port.direction == Direction::Output) << index;
        }
        design.connect_all();
        let mut reference =
            Self { design, accessors, values: vec![0; ports.len()], outputs, watched };
        reference.settle(false);
        reference.sample(outputs);
        Ok(reference)
    }

    fn settle(&mut self, clk: bool) {
        self.design.clock().next.clk = clk;
        assert!(simulate(&mut self.design, MOST_PASSES), "the lowering let a loop through");
    }

    /// Reads the outputs in `ports`, and gives those that changed.
    fn sample(&mut self, ports: u64) -> u64 {
        let mut changed = 0;
        for port in ones(ports) {
            let value =
                self.accessors[port].as_ref().map_or(0, |accessor| (accessor.get)(&self.design));
            changed |= u64::from(std::mem::replace(&mut self.values[port], value) != value) << port;
        }
        changed
    }
}

impl<B: Ports> Engine for Reference<B> {
    fn set(&mut self, port: usize, value: u128) {
        match &self.accessors[port] {
            Some(accessor) => (accessor.set)(&mut self.design, value),
            None => self.design.clock().next.rst = value & 1 == 1,
        }
    }

    fn get(&self, port: usize) -> u128 {
        self.values[port]
    }

    fn run(&mut self, limit: u64) -> Stop {
        let mut stop = Stop::default();
        while stop.edges < limit && stop.changed == 0 {
            self.settle(false);
            self.settle(true);
            stop = Stop { edges: stop.edges + 1, changed: self.sample(self.watched) };
        }
        self.sample(self.outputs & !self.watched);
        stop
    }
}
