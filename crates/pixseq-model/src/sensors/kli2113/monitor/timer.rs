//! The time from one edge to another.

use pixseq_spec::Ticks;

use super::Measure;
use crate::Findings;
use crate::monitor::Minimum;

/// An interval that has a minimum and is also measured.
pub(super) struct Timer {
    minimum: Minimum,
    measure: Measure,
    started: Option<Ticks>,
}

impl Timer {
    pub fn new(minimum: Minimum, measure: Measure) -> Self {
        Self { minimum, measure, started: None }
    }

    #[inline]
    pub fn start(&mut self, now: Ticks) {
        self.started = Some(now);
    }

    #[inline]
    pub fn cancel(&mut self) {
        self.started = None;
    }

    /// Does nothing unless the interval has started.
    #[inline]
    pub fn stop(&mut self, now: Ticks, findings: &mut Findings) {
        if let Some(started) = self.started.take() {
            findings.measure(self.measure, now - started);
            findings.require(&self.minimum, started, now);
        }
    }
}
