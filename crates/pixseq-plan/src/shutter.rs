//! Exposure and frame period for a rolling shutter with one row address bus.
//!
//! A frame is two sweeps over the window, one that clears and one that reads. They can run
//! - apart, in plain rows;
//! - as one, the read of a frame being the clear of the next, also in plain rows;
//! - interleaved, in longer rows that each read one row and then clear another.
//!
//! Sweeps that overlap are a whole number of rows apart. All other distances are free to the tick.

use pixseq_spec::Ticks;

/// The row timing that the sweeps are made of.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rows {
    pub count: u64,
    /// A row that only reads, or only clears.
    pub plain: Ticks,
    /// A row that reads and then clears.
    pub interleaved: Ticks,
    /// In an interleaved row, from the end of the read's transfer to the end of the clear's.
    pub clear_offset: Ticks,
}

/// One way to run the sweeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Schedule {
    pub interleave: bool,
    pub exposure: Ticks,
    /// From the start of one frame's clear to the start of the next one's.
    pub period: Ticks,
}

impl Rows {
    pub fn row(&self, interleave: bool) -> Ticks {
        if interleave { self.interleaved } else { self.plain }
    }

    pub fn sweep(&self, interleave: bool) -> Ticks {
        self.row(interleave) * self.count
    }

    /// A clear at the end of one row, and the read at the start of the next.
    pub fn shortest_exposure(&self) -> Ticks {
        self.interleaved - self.clear_offset
    }

    /// True if an interleaved sweep can start `distance` after another.
    fn can_follow(&self, distance: Ticks) -> bool {
        distance >= self.sweep(true) || distance.0.is_multiple_of(self.interleaved.0)
    }

    /// `distance`, and the whole numbers of interleaved rows on either side of it.
    fn around(&self, distance: Ticks) -> [Ticks; 3] {
        let below = distance - Ticks(distance.0 % self.interleaved.0);
        [distance, below, below + self.interleaved]
    }

    /// The schedule that comes nearest to `exposure` and lets one frame end before the next begins.
    pub fn one_at_a_time(&self, exposure: Ticks) -> Schedule {
        let Schedule { interleave, exposure, .. } = self.nearest_exposure(exposure);
        let lead = if interleave { exposure + self.clear_offset } else { exposure };
        Schedule { interleave, exposure, period: lead + self.sweep(interleave) }
    }

    /// The schedule that comes nearest to `exposure`, at the highest frame rate that allows.
    pub fn nearest_exposure(&self, exposure: Ticks) -> Schedule {
        let long = exposure.max(self.sweep(false));
        let rows = self.around(exposure + self.clear_offset).into_iter().skip(1);
        rows.filter(|lead| (self.interleaved..=self.sweep(true)).contains(lead))
            .map(|lead| Schedule {
                interleave: true,
                exposure: lead - self.clear_offset,
                period: self.sweep(true),
            })
            .fold(Schedule { interleave: false, exposure: long, period: long }, |best, other| {
                let miss = |schedule: Schedule| schedule.exposure.0.abs_diff(exposure.0);
                if miss(other) < miss(best) { other } else { best }
            })
    }

    /// The schedule nearest to `period` that is within a row of `exposure`, which is not longer.
    /// `None` if the period is too short for it.
    pub fn nearest(&self, exposure: Ticks, period: Ticks) -> Option<Schedule> {
        let plain = self.sweep(false);
        let mut choices = Vec::new();
        if period >= plain {
            choices.push(Schedule { interleave: false, exposure: period, period });
        }
        if period >= plain * 2 {
            let exposure = exposure.clamp(plain, period - plain);
            choices.push(Schedule { interleave: false, exposure, period });
        }
        let wanted = exposure + self.clear_offset;
        let periods = self.around(period).into_iter().filter(|_| period >= self.sweep(true));
        for period in periods {
            let from_end = self.around(period - wanted.min(period));
            let from_end =
                from_end.into_iter().filter(|rest| *rest <= period).map(|rest| period - rest);
            for lead in self.around(wanted).into_iter().chain(from_end) {
                if (self.interleaved..=period).contains(&lead)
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
            .into_iter()
            .filter(|choice| choice.exposure.0.abs_diff(exposure.0) <= self.interleaved.0)
            .min_by_key(|choice| {
                (choice.period.0.abs_diff(period.0), choice.exposure.0.abs_diff(exposure.0))
            })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Ten rows: a plain sweep of 1000 ticks, an interleaved one of 1100, exposures of 20 + 110 n.
    const ROWS: Rows =
        Rows { count: 10, plain: Ticks(100), interleaved: Ticks(110), clear_offset: Ticks(90) };

    fn nearest(exposure: u64, period: u64) -> Option<(bool, u64, u64)> {
        let schedule = ROWS.nearest(Ticks(exposure), Ticks(period))?;
        Some((schedule.interleave, schedule.exposure.0, schedule.period.0))
    }

    #[test]
    fn a_long_exposure_is_exact_and_sets_the_period() {
        let schedule = ROWS.nearest_exposure(Ticks(1234));
        assert_eq!(
            schedule,
            Schedule { interleave: false, exposure: Ticks(1234), period: Ticks(1234) }
        );
    }

    #[test]
    fn a_short_exposure_goes_to_the_nearest_row() {
        for (asked, achieved) in [(20, 20), (74, 20), (76, 130), (940, 900), (960, 1000)] {
            assert_eq!(ROWS.nearest_exposure(Ticks(asked)).exposure, Ticks(achieved));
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
