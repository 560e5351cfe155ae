//! rust-hdl's own execution of a design, stepped in a plain loop.

use pixseq_netlist::{Place, Ports};
use rust_hdl::prelude::simulate;

use crate::{Engine, Error, PortSet, Stop};

/// More passes than any design without a loop needs to settle.
const MOST_PASSES: usize = 1000;

/// Calls the `update` of each block, as written in Rust. The netlist only gives the ports' order.
pub struct Reference<B> {
    design: B,
    /// `None` for `rst`.
    places: Vec<Option<Place>>,
    /// Outputs as last sampled.
    values: Vec<u128>,
    watched: Vec<usize>,
    /// The other outputs, which are sampled only when a run ends.
    unwatched: Vec<usize>,
}

impl<B: Ports> Reference<B> {
    /// Powers `design` on.
    pub fn new(mut design: B, watched: &PortSet) -> Result<Self, Error> {
        let netlist = design.netlist().map_err(|error| Error::Design(error.to_string()))?;
        let ports = netlist.ports();
        let mut places = Vec::new();
        for (index, port) in ports.iter().enumerate() {
            let part = ports[..index].iter().filter(|earlier| earlier.name == port.name).count();
            let found = design.find(&port.name, part);
            if found.is_none() && port.name != "rst" {
                return Err(Error::Design(format!("`ports!` does not list `{}`", port.name)));
            }
            places.push(found);
        }
        design.connect_all();
        let outputs = PortSet::outputs(ports);
        let (watched, unwatched) = outputs.iter().partition(|&port| watched.contains(port));
        let values = vec![0; ports.len()];
        let mut reference = Self { design, places, values, watched, unwatched };
        reference.settle(false);
        outputs.iter().for_each(|port| _ = reference.sample(port));
        Ok(reference)
    }

    fn settle(&mut self, clk: bool) {
        self.design.clock().next.clk = clk;
        assert!(simulate(&mut self.design, MOST_PASSES), "the lowering let a loop through");
    }

    /// Reads the output `port`, and returns true if it has changed.
    fn sample(&mut self, port: usize) -> bool {
        let value = self.places[port].map_or(0, |place| self.design.get(place));
        std::mem::replace(&mut self.values[port], value) != value
    }
}

impl<B: Ports> Engine for Reference<B> {
    fn set(&mut self, port: usize, value: u128) {
        match self.places[port] {
            Some(place) => self.design.set(place, value),
            None => self.design.clock().next.rst = value & 1 == 1,
        }
    }

    fn get(&self, port: usize) -> u128 {
        self.values[port]
    }

    fn run(&mut self, limit: u64) -> Stop {
        let mut stop = Stop::default();
        while stop.edges < limit && stop.changed.is_empty() {
            self.settle(false);
            self.settle(true);
            stop.edges += 1;
            for index in 0..self.watched.len() {
                if self.sample(self.watched[index]) {
                    stop.changed.insert(self.watched[index]);
                }
            }
        }
        for index in 0..self.unwatched.len() {
            self.sample(self.unwatched[index]);
        }
        stop
    }
}
