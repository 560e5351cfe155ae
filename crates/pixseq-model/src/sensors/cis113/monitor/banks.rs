//! The two banks of sample-and-holds: CIS113 datasheet, "Odd-even sampling".

use pixseq_spec::Ticks;
use pixseq_spec::sensors::cis113::pin::{PIX_SHR, PIX_SHS};

use super::{Measure, name};
use crate::Findings;
use crate::sensors::cis113::half::filling;
use crate::sensors::cis113::{Levels, Step, rules};

#[derive(Default)]
pub(super) struct Banks {
    /// Whether each bank holds a read whose output has not begun.
    waiting: [bool; 2],
    /// Whether a read has ended since the last toggle.
    needs_toggle: bool,
    shs_fell: Option<Ticks>,
    /// The same, until the next toggle.
    t6_since: Option<Ticks>,
}

impl Banks {
    /// Either bank may hold a read that was not seen.
    pub fn joined() -> Self {
        Self { waiting: [true; 2], ..Self::default() }
    }

    /// A read ended with these pins.
    pub fn fill(&mut self, pins: &Levels) {
        self.waiting[filling(pins)] = true;
        self.needs_toggle = true;
    }

    pub fn follow_shs(&mut self, step: &Step, findings: &mut Findings) {
        if step.fell(PIX_SHS) {
            if let Some(previous) = self.shs_fell.replace(step.now) {
                findings.measure(Measure::RowPeriod, step.now - previous);
            }
            self.t6_since = Some(step.now);
        }
    }

    pub fn toggle(&mut self, step: &Step, mid_read: bool, findings: &mut Findings) {
        findings.meet(&rules::TOGGLE_SAMPLING);
        if mid_read || step.stayed_high(PIX_SHR) || step.stayed_high(PIX_SHS) {
            let (measured, limit) = ("PIX_LOAD_BUF changed within a read", "PIX_SHS to fall first");
            findings.violate(&rules::TOGGLE_SAMPLING, step.now, measured, limit);
        }
        if let Some(since) = self.t6_since.take() {
            findings.measure(Measure::T6, step.now - since);
        }
        if std::mem::take(&mut self.needs_toggle) {
            findings.meet(&rules::OVERWRITE);
        }
    }

    pub fn check_overwrite(&mut self, step: &Step, findings: &mut Findings) {
        if let Some(pin) = [PIX_SHR, PIX_SHS].into_iter().find(|&pin| step.rose(pin))
            && std::mem::take(&mut self.needs_toggle)
        {
            let measured = format_args!("{} rose on the bank of the last read", name(pin));
            findings.violate(&rules::OVERWRITE, step.now, measured, "PIX_LOAD_BUF to toggle first");
        }
    }

    /// The first column since a toggle was selected. Later ones may fall after the next row's read,
    /// since the two run side by side.
    pub fn begin_output(&mut self, now: Ticks, pins: &Levels, findings: &mut Findings) {
        findings.meet(&rules::TOGGLE);
        let filling = filling(pins);
        if !std::mem::take(&mut self.waiting[1 - filling]) && self.waiting[filling] {
            let measured = "a column was selected with the last read in the other bank";
            findings.violate(&rules::TOGGLE, now, measured, "PIX_LOAD_BUF to toggle first");
        }
    }
}
