//! Exposure and frame period with the global shutter.
//!
//! PG_N starts an exposure and TX_N ends it, each in the same clocks of a row of its own. While a
//! frame is being read those must be the readout's rows. After it, they can start at any tick.

use pixseq_plan::shutter::{Schedule, Shutter, Sweep, closest};
use pixseq_spec::Ticks;

use super::row::CONVERSION;

pub(super) struct TrueSnap {
    pub sweep: Sweep,
    /// An exposure may begin while the frame before it is read.
    pub overlap: bool,
}

fn schedule(exposure: Ticks, period: Ticks) -> Schedule {
    Schedule { interleave: false, exposure, period }
}

impl TrueSnap {
    /// The least time from the end of one exposure to the start of the next.
    fn dead_time(&self) -> Ticks {
        if self.overlap { self.sweep.row } else { self.sweep.alone(Ticks(0)) }
    }

    fn allows(&self, Schedule { exposure, period, .. }: &Schedule) -> bool {
        *exposure >= CONVERSION
            && *period >= self.sweep.length.max(*exposure + self.dead_time())
            && self.sweep.can_follow(*period)
            && self.sweep.can_follow(*period - *exposure)
    }
}

impl Shutter for TrueSnap {
    fn of(&self, _interleave: bool) -> &Sweep {
        &self.sweep
    }

    fn longest_exposure(&self, period: Ticks) -> Ticks {
        (period - period.min(self.dead_time())).max(CONVERSION)
    }

    fn shortest_exposure(&self) -> Ticks {
        CONVERSION
    }

    fn one_at_a_time(&self, exposure: Ticks) -> Schedule {
        schedule(exposure, self.sweep.alone(exposure))
    }

    fn nearest_exposure(&self, exposure: Ticks) -> Schedule {
        let Sweep { row, length, .. } = self.sweep;
        if !self.overlap || exposure < row {
            return self.one_at_a_time(exposure);
        }
        let rows = row * ((exposure.0 + row.0 / 2) / row.0);
        let exposure = if exposure < length { rows } else { exposure };
        schedule(exposure, length.max(exposure + row))
    }

    fn nearest(&self, exposure: Ticks, period: Ticks) -> Option<Schedule> {
        if !self.overlap {
            return Some(schedule(exposure, period)).filter(|choice| self.allows(choice));
        }
        let periods = self.sweep.around(period).into_iter().filter(|_| period >= self.sweep.length);
        let choices = periods.flat_map(|period| {
            let gaps = self.sweep.around(period - exposure.min(period));
            gaps.map(|gap| schedule(period - gap.min(period), period))
        });
        closest(choices.filter(|choice| self.allows(choice)), exposure, period, self.sweep.row)
    }
}

#[cfg(test)]
mod tests {
    use super::super::row::Row;
    use super::*;

    /// Ten rows of 132 ticks.
    fn shutter(overlap: bool) -> TrueSnap {
        let row = Row { blanking: Ticks(0), burst: false, capture: Ticks(0) };
        TrueSnap { sweep: row.global(10), overlap }
    }

    fn pair(schedule: Schedule) -> (u64, u64) {
        (schedule.exposure.0, schedule.period.0)
    }

    #[test]
    fn an_exposure_within_the_readout_is_whole_rows_and_a_longer_one_is_exact() {
        let fastest = |exposure| pair(shutter(true).nearest_exposure(Ticks(exposure)));
        assert_eq!(
            [132, 197, 198, 1188, 1300, 1321].map(fastest),
            [(132, 1320), (132, 1320), (264, 1320), (1188, 1320), (1320, 1452), (1321, 1453)]
        );
    }

    #[test]
    fn only_pulses_that_fall_in_a_readout_are_held_to_its_rows() {
        let nearest = |exposure, period| shutter(true).nearest(Ticks(exposure), Ticks(period));
        assert_eq!(nearest(200, 1700).map(pair), Some((200, 1700)));
        assert_eq!(nearest(1000, 1700).map(pair), Some((1040, 1700)));
        assert_eq!(nearest(200, 1350).map(pair), Some((264, 1320)));
        assert_eq!(nearest(1700, 1700).map(pair), Some((1568, 1700)));
        assert_eq!(nearest(200, 1319), None);
    }

    #[test]
    fn a_sequential_frame_is_its_exposure_a_row_for_the_transfer_and_its_readout() {
        assert_eq!(pair(shutter(false).nearest_exposure(Ticks(201))), (201, 201 + 11 * 132));
        assert_eq!(shutter(false).nearest(Ticks(201), Ticks(1652)), None);
        assert_eq!(shutter(false).next_period(Ticks(201), Ticks(1652)), Ticks(1653));
    }
}
