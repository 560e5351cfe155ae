//! Exposure and frame period, as the width and spacing of the pulses on EXT_TRIGGER.

use pixseq_plan::shutter::{Schedule, Shutter, Sweep};
use pixseq_spec::Ticks;

use crate::facts::PIPELINE_LINES;

/// Flip-flops from a frame's last word at the pins until the core has passed it on and is idle.
const CAPTURE: Ticks = Ticks(8);

pub(super) struct Pulse {
    sweep: Sweep,
    /// The shortest period.
    fastest: Ticks,
    /// The shortest time in each period during which no light is collected.
    dead: Ticks,
}

impl Pulse {
    /// For `rows` of `words` each, and so many `extra` line times to a frame. The words take
    /// `delay` to reach the core.
    pub fn new(
        is_global: bool,
        line: Ticks,
        words: Ticks,
        rows: u32,
        extra: u32,
        delay: Ticks,
    ) -> Self {
        let (array, length) = (line * rows.into(), line * (rows + extra).into());
        let last_word = array + line * (PIPELINE_LINES - 1) + words + delay + CAPTURE;
        let sweep = Sweep {
            length,
            row: line,
            row_parts: vec![("pixels", words), ("blanking", line - words)],
            skew: if is_global { Ticks(0) } else { array - line },
            clear_offset: if is_global { array } else { Ticks(0) },
            drain: last_word.max(length) - length,
            ..Sweep::default()
        };
        match is_global {
            true => Self { sweep, fastest: length * 2, dead: array * 2 },
            false => Self { sweep, fastest: length, dead: line },
        }
    }
}

impl Shutter for Pulse {
    fn of(&self, _interleave: bool) -> &Sweep {
        &self.sweep
    }

    fn longest_exposure(&self, period: Ticks) -> Ticks {
        (period.max(self.fastest) - self.dead).max(self.shortest_exposure())
    }

    fn shortest_exposure(&self) -> Ticks {
        self.sweep.row
    }

    fn one_at_a_time(&self, exposure: Ticks) -> Schedule {
        Schedule { interleave: false, exposure, period: self.sweep.alone(exposure) }
    }

    fn nearest_exposure(&self, exposure: Ticks) -> Schedule {
        Schedule { interleave: false, exposure, period: self.fastest.max(exposure + self.dead) }
    }

    /// An exposure of the whole period loses the line for which EXT_TRIGGER is low.
    fn nearest(&self, exposure: Ticks, period: Ticks) -> Option<Schedule> {
        let achieved = exposure.min(self.longest_exposure(period));
        let fits = self.nearest_exposure(achieved).period <= period
            && exposure - achieved <= self.sweep.row;
        fits.then_some(Schedule { interleave: false, exposure: achieved, period })
    }

    fn next_period(&self, exposure: Ticks, _period: Ticks) -> Ticks {
        self.nearest_exposure(exposure).period
    }
}
