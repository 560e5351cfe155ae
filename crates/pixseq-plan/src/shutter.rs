//! Exposure and frame period for a sensor that addresses one row at a time.
//!
//! A frame is two sweeps, one that clears and one that reads. They can run
//! - apart, in plain rows;
//! - as one, the read of a frame being the clear of the next, also in plain rows;
//! - interleaved, in longer rows that each read one row and then clear another.
//!
//! Sweeps that overlap are a whole number of rows apart. All other distances are free to the tick.
//! A global shutter is the case in which the clear sweep is a single step.

use pixseq_spec::Ticks;

/// The timing of a read sweep.
#[derive(Clone, Debug, Default)]
pub struct Sweep {
    /// All of its rows.
    pub length: Ticks,
    /// The longest row.
    pub row: Ticks,
    /// The parts of that row's time, each with a name.
    pub row_parts: Vec<(&'static str, Ticks)>,
    /// From the start to the end of the first row's transfer.
    pub to_transfer: Ticks,
    /// From there to the end of the last row's.
    pub skew: Ticks,
    /// How much later in its sweep a row's clear ends than its read's transfer does.
    pub clear_offset: Ticks,
    /// From the exposure being due to the first row, if the transfer takes a step of its own.
    pub lead_in: Ticks,
    /// From the end of the last row until its last pixel has left the core.
    pub drain: Ticks,
}

/// The exposures and frame periods that a sequencer can give.
pub trait Shutter {
    /// Its read sweep, plain or interleaved.
    fn of(&self, interleave: bool) -> &Sweep;

    /// The longest exposure in frames that are `period` apart.
    fn longest_exposure(&self, period: Ticks) -> Ticks;

    /// The shortest exposure at any period.
    fn shortest_exposure(&self) -> Ticks;

    /// The schedule that comes nearest to `exposure` and lets one frame end before the next begins.
    fn one_at_a_time(&self, exposure: Ticks) -> Schedule;

    /// The schedule that comes nearest to `exposure`, at the highest frame rate that allows.
    fn nearest_exposure(&self, exposure: Ticks) -> Schedule;

    /// The schedule nearest to `period` whose exposure is within a row of `exposure`. `exposure`
    /// must not be longer than `period`. `None` if no such exposure fits in the period.
    fn nearest(&self, exposure: Ticks, period: Ticks) -> Option<Schedule>;

    /// Whether each exposure of `schedule` ends in the slot that starts the next.
    fn joins(&self, _schedule: Schedule) -> bool {
        false
    }

    /// The least period above `period` that [`Self::nearest`] can give with `exposure`.
    fn next_period(&self, exposure: Ticks, period: Ticks) -> Ticks {
        let apart = self.of(false).alone(exposure);
        let candidates = [self.nearest_exposure(exposure).period, self.of(true).length, apart];
        let works = |longer: &Ticks| *longer > period && self.nearest(exposure, *longer).is_some();
        candidates.into_iter().filter(works).min().unwrap_or(apart)
    }
}

/// The sweeps that a sensor can make.
#[derive(Clone, Debug)]
pub struct Sweeps {
    /// A sweep that only reads.
    pub plain: Sweep,
    /// The length of a plain sweep that only clears.
    pub clear: Ticks,
    /// Its rows are all equally long.
    pub interleaved: Option<Sweep>,
}

/// One way to run the sweeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Schedule {
    /// Each row time also clears another row.
    pub interleave: bool,
    /// From a row's clear to its read.
    pub exposure: Ticks,
    /// From the start of one frame's clear to the start of the next one's.
    pub period: Ticks,
}

impl Sweep {
    /// From the start of a frame with this `exposure` to the end of its last row.
    pub fn alone(&self, exposure: Ticks) -> Ticks {
        exposure + self.clear_offset + self.lead_in + self.length
    }

    /// True if an interleaved sweep can start `distance` after another.
    pub fn can_follow(&self, distance: Ticks) -> bool {
        distance >= self.lead_in + self.length || distance.0.is_multiple_of(self.row.0)
    }

    /// `distance`, and the whole numbers of rows on either side of it.
    pub fn around(&self, distance: Ticks) -> [Ticks; 3] {
        let below = distance - Ticks(distance.0 % self.row.0);
        [distance, below, below + self.row]
    }

    /// The interleaved schedules that are close to `exposure` and `period`.
    fn interleavings(&self, exposure: Ticks, period: Ticks) -> Vec<Schedule> {
        let (wanted, mut choices) = (exposure + self.clear_offset, Vec::new());
        for period in self.around(period).into_iter().filter(|_| period >= self.length) {
            let from_end = self.around(period - wanted.min(period));
            let from_end =
                from_end.into_iter().filter(|rest| *rest <= period).map(|rest| period - rest);
            for lead in self.around(wanted).into_iter().chain(from_end) {
                if (self.row..=period).contains(&lead)
                    && self.can_follow(lead)
                    && self.can_follow(period - lead)
                {
                    choices.push(Schedule {
                        interleave: true,
                        exposure: lead - self.clear_offset,
                        period,
                    });
                }
            }
        }
        choices
    }
}

impl Shutter for Sweeps {
    fn of(&self, interleave: bool) -> &Sweep {
        self.interleaved.as_ref().filter(|_| interleave).unwrap_or(&self.plain)
    }

    /// The exposure when plain sweeps run as one, a `period` apart.
    fn longest_exposure(&self, period: Ticks) -> Ticks {
        period.max(self.clear) - self.plain.clear_offset
    }

    fn joins(&self, Schedule { interleave, exposure, period }: Schedule) -> bool {
        !interleave && exposure + self.plain.clear_offset == period
    }

    /// A read straight after the clear, of a row if they can be interleaved or else of all.
    fn shortest_exposure(&self) -> Ticks {
        let of_row = self.interleaved.iter().map(|sweep| sweep.row - sweep.clear_offset);
        of_row.fold(self.longest_exposure(self.clear), Ticks::min)
    }

    fn one_at_a_time(&self, exposure: Ticks) -> Schedule {
        let Schedule { interleave, exposure, .. } = self.nearest_exposure(exposure);
        Schedule { interleave, exposure, period: self.of(interleave).alone(exposure) }
    }

    fn nearest_exposure(&self, exposure: Ticks) -> Schedule {
        let Sweep { length, clear_offset, .. } = self.plain;
        let lead = (exposure + clear_offset).max(self.clear);
        let period = if lead >= length { lead } else { lead + length };
        let plain = Schedule { interleave: false, exposure: lead - clear_offset, period };
        let Some(sweep) = &self.interleaved else { return plain };
        let rows = sweep.around(exposure + sweep.clear_offset).into_iter().skip(1);
        rows.filter(|lead| (sweep.row..=sweep.length).contains(lead))
            .map(|lead| Schedule {
                interleave: true,
                exposure: lead - sweep.clear_offset,
                period: sweep.length,
            })
            .fold(plain, |best, other| {
                let miss = |schedule: Schedule| schedule.exposure.0.abs_diff(exposure.0);
                if miss(other) < miss(best) { other } else { best }
            })
    }

    fn nearest(&self, exposure: Ticks, period: Ticks) -> Option<Schedule> {
        let Sweep { length, clear_offset, .. } = self.plain;
        let plain = |lead| Schedule { interleave: false, exposure: lead - clear_offset, period };
        let mut choices = Vec::new();
        if period >= length {
            choices.push(plain(period));
        }
        if period >= self.clear + length {
            choices.push(plain((exposure + clear_offset).clamp(self.clear, period - length)));
        }
        choices.extend(
            self.interleaved.iter().flat_map(|sweep| sweep.interleavings(exposure, period)),
        );
        closest(choices, exposure, period, self.of(true).row.max(clear_offset))
    }
}

/// Of the `choices` whose exposure is within `step` of `exposure`, the one nearest to `period`. A
/// tie goes to the nearer exposure.
pub fn closest(
    choices: impl IntoIterator<Item = Schedule>,
    exposure: Ticks,
    period: Ticks,
    step: Ticks,
) -> Option<Schedule> {
    let miss = |choice: &Schedule| choice.exposure.0.abs_diff(exposure.0);
    let near = choices.into_iter().filter(|choice| miss(choice) <= step.0);
    near.min_by_key(|choice| (choice.period.0.abs_diff(period.0), miss(choice)))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Ten rows: a plain sweep of 1000 ticks, an interleaved one of 1100, exposures of 20 + 110 n.
    fn rolling() -> Sweeps {
        Sweeps { plain: sweep(100, 0), clear: Ticks(1000), interleaved: Some(sweep(110, 90)) }
    }

    fn sweep(row: u64, clear_offset: u64) -> Sweep {
        Sweep {
            length: Ticks(10 * row),
            row: Ticks(row),
            clear_offset: Ticks(clear_offset),
            ..Sweep::default()
        }
    }

    #[test]
    fn a_global_exposure_starts_with_a_readout_or_after_it() {
        let global = Sweeps { plain: sweep(100, 30), clear: Ticks(50), interleaved: None };
        assert_eq!(global.shortest_exposure(), Ticks(20));
        let periods =
            [20, 969, 970, 5000].map(|exposure| global.nearest_exposure(Ticks(exposure)).period.0);
        assert_eq!(periods, [1050, 1999, 1000, 5030]);
        assert_eq!(global.nearest(Ticks(2000), Ticks(2500)), None);
        assert_eq!(global.next_period(Ticks(2000), Ticks(2500)), Ticks(3030));
    }

    fn nearest(exposure: u64, period: u64) -> Option<(bool, u64, u64)> {
        let schedule = rolling().nearest(Ticks(exposure), Ticks(period))?;
        Some((schedule.interleave, schedule.exposure.0, schedule.period.0))
    }

    #[test]
    fn a_long_exposure_is_exact_and_sets_the_period() {
        let schedule = rolling().nearest_exposure(Ticks(1234));
        assert_eq!(
            schedule,
            Schedule { interleave: false, exposure: Ticks(1234), period: Ticks(1234) }
        );
    }

    #[test]
    fn a_short_exposure_goes_to_the_nearest_row() {
        for (asked, achieved) in [(20, 20), (74, 20), (76, 130), (940, 900), (960, 1000)] {
            assert_eq!(rolling().nearest_exposure(Ticks(asked)).exposure, Ticks(achieved));
        }
    }

    #[test]
    fn only_sweeps_that_overlap_are_held_to_rows() {
        assert_eq!(nearest(1501, 4003), Some((false, 1501, 4003)));
        assert_eq!(nearest(250, 4003), Some((true, 240, 4003)));
        assert_eq!(nearest(3600, 4003), Some((true, 3583, 4003)));
        assert_eq!(nearest(250, 1200), Some((true, 240, 1210)));
    }

    #[test]
    fn a_period_too_short_for_the_rows_has_no_schedule() {
        assert_eq!(nearest(250, 1099), None);
        assert_eq!(nearest(999, 999), None);
        assert_eq!(nearest(990, 1000), Some((false, 1000, 1000)));
    }

    #[test]
    fn every_exposure_has_a_schedule_once_the_interleaved_sweep_fits() {
        for period in 1100..2500 {
            for exposure in (20..=period).step_by(7) {
                let (_, _, achieved) = nearest(exposure, period).unwrap();
                assert!(achieved.abs_diff(period) <= 110, "{exposure} in {period}");
            }
        }
    }
}
