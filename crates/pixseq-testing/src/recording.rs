//! Every change of every port in a run.

use pixseq_netlist::Port;
use pixseq_sim::{Design, Options, Trace, simulate};
use pixseq_spec::Ticks;

use crate::{name, options};

/// Every change of every port.
#[derive(Default)]
pub struct Recording {
    names: Vec<String>,
    /// The only port that is kept, for a long run.
    only: Option<String>,
    changes: Vec<(Ticks, usize, u128)>,
}

impl Recording {
    /// One that keeps only the changes of `port`.
    pub fn of_port(port: &str) -> Self {
        Self { only: Some(port.to_owned()), ..Self::default() }
    }

    /// When `port` changed, and to what. It starts at 0.
    pub fn of(&self, port: &str) -> Vec<(Ticks, u128)> {
        let index = self.names.iter().position(|name| name == port).expect(port);
        let mut level = 0;
        let own = self
            .changes
            .iter()
            .filter(|change| change.1 == index)
            .map(|change| (change.0, change.2));
        own.filter(|change| std::mem::replace(&mut level, change.1) != change.1).collect()
    }

    /// When `port` rose and then fell.
    pub fn pulses(&self, port: &str) -> Vec<(Ticks, Ticks)> {
        self.of(port).chunks_exact(2).map(|pair| (pair[0].0, pair[1].0)).collect()
    }

    /// The ports of `design` while it takes `frames` frames.
    pub fn of_run(design: &Design, frames: u64) -> Self {
        let mut recording = Self::default();
        let verdict =
            simulate(design, Options { trace: Some(&mut recording), ..options(design) }, frames);
        assert_eq!(verdict.unwrap().failures(), [""; 0], "{}", name(design));
        recording
    }
}

impl Trace for Recording {
    fn begin(&mut self, ports: &[Port]) -> anyhow::Result<()> {
        self.names = ports.iter().map(|port| port.name.clone()).collect();
        Ok(())
    }

    fn change(&mut self, now: Ticks, index: usize, value: u128) -> anyhow::Result<()> {
        if self.only.as_ref().is_none_or(|port| *port == self.names[index]) {
            self.changes.push((now, index, value));
        }
        Ok(())
    }
}
