//! The clock of one serial port: CIS113 datasheet, Tables 4 and 5.

use pixseq_spec::Ticks;

use super::{Measure, name};
use crate::sensors::cis113::Levels;
use crate::sensors::cis113::serial::{Edge, Port};
use crate::{Findings, Rule};

pub(super) struct Clocking {
    port: Port,
    setup: &'static Rule,
    period: Measure,
    rose: Option<Ticks>,
    /// Bits of the shift register that came before the recording. Loads are ignored until they are out.
    pub unknown_bits: u32,
}

impl Clocking {
    pub fn new(port: Port, setup: &'static Rule, period: Measure) -> Self {
        Self { port, setup, period, rose: None, unknown_bits: 0 }
    }

    /// The rising edge in this step, if there is one.
    #[inline]
    pub fn observe(
        &mut self,
        now: Ticks,
        before: &Levels,
        after: &Levels,
        findings: &mut Findings,
    ) -> Option<Edge> {
        let mut edge = self.port.edge(before, after)?;
        edge.load &= self.unknown_bits == 0;
        self.unknown_bits = self.unknown_bits.saturating_sub(1);
        findings.meet(self.setup);
        if let Some(rose) = self.rose.replace(now) {
            findings.measure(self.period, now - rose);
        }
        // Setup and hold have no figures yet, but whatever they come to, zero cannot meet both.
        let Port { data, load, .. } = self.port;
        if before[data] != after[data] {
            self.report(data, now, findings);
        }
        if before[load] != after[load] {
            self.report(load, now, findings);
        }
        Some(edge)
    }

    #[cold]
    fn report(&self, pin: usize, now: Ticks, findings: &mut Findings) {
        let measured = format_args!("{} changed as {} rose", name(pin), name(self.port.clock));
        findings.violate(self.setup, now, measured, "a steady level at the edge");
    }
}
