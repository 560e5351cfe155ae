//! The register's clocks: KLI-2113 data sheet, "Charge Transport" and "Pixel Summing".

use pixseq_spec::sensors::kli2113::pin::{PHI1, PHI2, PHI2S, TG1};
use pixseq_spec::sensors::kli2113::{CELL_MIN, CELLS};
use pixseq_spec::{Hertz, Ticks};

use super::Measure;
use crate::Findings;
use crate::monitor::Minimum;
use crate::sensors::kli2113::{Step, is_powered, rules};

pub(super) struct Register {
    clock: Hertz,
    cell: Minimum,
    /// Whether there has been a transfer since power-up.
    loaded: bool,
    /// The rises of φ2 since the last transfer, or since power-up.
    cells: u32,
    rose: Option<Ticks>,
    fell: Ticks,
    /// The last fall of φ2s within this line.
    pixel_at: Option<Ticks>,
    /// The cells since the last transfer at the last fall of φ2s.
    pub dumped: Option<u32>,
}

impl Register {
    pub fn new(clock: Hertz) -> Self {
        let cell = Minimum::new(&rules::CELL, CELL_MIN, clock);
        Self {
            clock,
            cell,
            loaded: false,
            cells: 0,
            rose: None,
            fell: Ticks(0),
            pixel_at: None,
            dumped: None,
        }
    }

    /// Any number of cells may have been shifted out.
    pub fn joined(clock: Hertz) -> Self {
        Self { cells: u32::MAX, ..Self::new(clock) }
    }

    /// Returns whether a line is being shifted out: from its first rise of φ2 to its last fall,
    /// both included.
    #[inline]
    pub fn observe(&mut self, step: &Step, findings: &mut Findings) -> bool {
        check_levels(step, findings);
        if step.rose(TG1) && self.cells != u32::MAX {
            findings.meet(&rules::REGISTER_EMPTY);
        }
        if step.rose(TG1) && self.cells < CELLS {
            let measured = format_args!("a transfer after {} cells", self.cells);
            findings.violate(
                &rules::REGISTER_EMPTY,
                step.now,
                measured,
                format_args!("all {CELLS}"),
            );
        }
        if step.fell(TG1) {
            (self.loaded, self.cells, self.pixel_at) = (true, 0, None);
        }
        if step.rose(PHI2) {
            if let Some(rose) = self.rose.replace(step.now) {
                self.end_cell(rose, step.now, findings);
            }
            self.cells = self.cells.saturating_add(1);
        } else if step.fell(PHI2) {
            self.fell = step.now;
        }

        if step.fell(PHI2S) {
            self.dumped = self.loaded.then_some(self.cells);
        }

        let last_cell_is_high = self.cells == CELLS && (step.is_high(PHI2) || step.fell(PHI2));
        let in_line = self.has_more_of_line() || self.loaded && last_cell_is_high;
        if in_line
            && step.fell(PHI2S)
            && let Some(previous) = self.pixel_at.replace(step.now)
        {
            findings.measure(Measure::Pixel, step.now - previous);
        }
        in_line
    }

    /// Whether a line has begun, and its last cell has not.
    #[inline]
    fn has_more_of_line(&self) -> bool {
        self.loaded && (1..CELLS).contains(&self.cells)
    }

    #[inline]
    fn end_cell(&self, rose: Ticks, now: Ticks, findings: &mut Findings) {
        findings.require(&self.cell, rose, now);
        let (high, low) = (self.fell - rose, now - self.fell);
        let steady = self.has_more_of_line();
        if steady {
            findings.measure(Measure::Cell, now - rose);
        }
        findings.meet(&rules::SYMMETRY);
        // An error in the middle edge counts against both halves.
        let exceeds = |long, short| findings.falls_short(short + findings.allowance(long), long);
        if exceeds(high, low) || steady && exceeds(low, high) {
            let (high, low) = (self.clock.duration(high), self.clock.duration(low));
            let measured = format_args!("PHI2 high for {high} and low for {low}");
            let limit = if steady { "equal halves" } else { "a low half at least as long" };
            findings.violate(&rules::SYMMETRY, now, measured, limit);
        }
    }
}

#[inline]
fn check_levels(step: &Step, findings: &mut Findings) {
    for (pin, rule) in [(PHI2, &rules::PHASES), (PHI2S, &rules::SUMMING_GATE)] {
        if step.changed(pin) {
            findings.meet(rule);
        }
    }
    if step.began(|pins| pins[PHI1] == pins[PHI2] && is_powered(pins)) {
        let level = if step.is_high(PHI1) { "high" } else { "low" };
        let measured = format_args!("PHI1 and PHI2 both {level}");
        findings.violate(&rules::PHASES, step.now, measured, "one high and one low");
    }
    if step.rose(PHI2S) && !step.rose(PHI2) {
        findings.violate(&rules::SUMMING_GATE, step.now, "PHI2S rose", "PHI2 to rise with it");
    } else if step.fell(PHI2S) && !step.fell(PHI2) {
        findings.violate(&rules::SUMMING_GATE, step.now, "PHI2S fell", "PHI2 to fall with it");
    }
}
