//! A read of the column-buffer test row: CIS115 datasheet, "Row addresses for test control".
//!
//! The datasheet gives no sequence for it, so the order of its edges is measured and not judged.

use pixseq_spec::Ticks;
use pixseq_spec::sensors::cis115::pin::{RST, SEL, SHR, SHS, VREFR_SEL};

use super::{Measure, name};
use crate::Findings;
use crate::monitor::{FALL, RISE};
use crate::sensors::cis115::address::Row;
use crate::sensors::cis115::{Step, rules};

/// The edges after SEL rises, each with the interval that it ends.
const EDGES: [(usize, bool, Measure); 5] = [
    (SHR, RISE, Measure::SelToShr),
    (SHR, FALL, Measure::TShr),
    (SHS, RISE, Measure::ShrToShs),
    (SHS, FALL, Measure::TShs),
    (SEL, FALL, Measure::T6),
];

/// One SEL pulse on the test row.
pub(super) struct BufferTest {
    /// What is left of [`EDGES`].
    awaited: &'static [(usize, bool, Measure)],
    since: Ticks,
}

impl BufferTest {
    /// Starts as SEL rises.
    pub fn begin(now: Ticks) -> Self {
        Self { awaited: &EDGES, since: now }
    }

    pub fn observe(&mut self, step: &Step, findings: &mut Findings) {
        while let [(pin, edge, measure), later @ ..] = self.awaited
            && step.changed(*pin)
            && step.is_high(*pin) == *edge
        {
            findings.measure(*measure, step.now - self.since);
            (self.awaited, self.since) = (later, step.now);
        }
        if step.rose(VREFR_SEL) && matches!(self.awaited, [(SHS, RISE, _), ..]) {
            findings.measure(Measure::T4, step.now - self.since);
        }
    }
}

/// The test row has no source followers, so VREFR reaches the columns only while RST is high.
pub(super) fn check_reset(step: &Step, findings: &mut Findings) {
    let rule = &rules::COLUMN_BUFFER_RESET;
    for pin in [SHR, SHS] {
        if step.rose(pin) {
            findings.meet(rule);
        }
        if step.began(|pins| {
            pins[pin] != 0 && pins[RST] == 0 && Row::selected_by(pins) == Row::ColumnBuffers
        }) {
            let measured = format_args!("{} high on the test row with RST low", name(pin));
            findings.violate(rule, step.now, measured, "RST high");
        }
    }
}
