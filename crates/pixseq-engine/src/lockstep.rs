//! Runs several engines side by side, and checks that they agree.

use pixseq_netlist::{Direction, Port};

use crate::{Engine, Stop};

/// Several engines for one design, driven alike. With every output watched, this compares every
/// output in every cycle.
///
/// # Panics
/// As soon as an engine differs from the first in where it stops, or in the value of an output.
pub struct Lockstep {
    ports: Vec<Port>,
    engines: Vec<(&'static str, Box<dyn Engine>)>,
    now: u64,
}

impl Lockstep {
    /// Compares the named `engines`, of which there must be one or more, from power-on.
    pub fn new(ports: &[Port], engines: Vec<(&'static str, Box<dyn Engine>)>) -> Self {
        let lockstep = Self { ports: ports.to_vec(), engines, now: 0 };
        lockstep.compare();
        lockstep
    }

    fn compare(&self) {
        let (first_name, first) = &self.engines[0];
        let outputs =
            self.ports.iter().enumerate().filter(|(_, port)| port.direction == Direction::Output);
        for (index, port) in outputs {
            for (name, engine) in &self.engines[1..] {
                let (expected, got) = (first.get(index), engine.get(index));
                assert!(
                    got == expected,
                    "after edge {}, {} is {got:#x} in {name} but {expected:#x} in {first_name}",
                    self.now,
                    port.name
                );
            }
        }
    }
}

impl Engine for Lockstep {
    fn set(&mut self, port: usize, value: u128) {
        self.engines.iter_mut().for_each(|(_, engine)| engine.set(port, value));
    }

    fn get(&self, port: usize) -> u128 {
        self.engines[0].1.get(port)
    }

    fn run(&mut self, limit: u64) -> Stop {
        let stops: Vec<_> =
            self.engines.iter_mut().map(|(name, engine)| (*name, engine.run(limit))).collect();
        let (from, stop) = (self.now, stops[0].1.clone());
        self.now += stop.edges;
        if stops.iter().all(|other| other.1.edges == stop.edges) {
            self.compare();
        }
        assert!(
            stops.iter().all(|other| other.1 == stop),
            "from edge {from}, the engines stop differently: {stops:?}"
        );
        stop
    }
}
