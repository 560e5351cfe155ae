//! The line's period, and where each LOG falls in it.
//!
//! All exposures end as TG1 falls, and the next begin some time after that: their *offset*. An
//! offset of 0 needs no LOG pulse. While the register shifts, LOG falls only between two pixels.

use pixseq_plan::Rounding;
use pixseq_plan::frame::{Asked, check_exposure, timing};
use pixseq_plan::{FRAME_BITS, Refusal, Timing, Trigger, largest};
use pixseq_spec::Ticks;

use crate::facts::LINE_MIN;

pub(super) const EXPOSURE_KEYS: [&str; 3] = ["exposure_r", "exposure_g", "exposure_b"];

/// The fixed times of a line.
pub(super) struct Line {
    pub t_pd: Ticks,
    /// TG1 falling to the first cell.
    pub gap: Ticks,
    /// The time to shift out all cells.
    pub shift: Ticks,
    pub pixel: Ticks,
    /// Lines that are not triggered one by one are a multiple of this apart.
    pub step: Ticks,
    pub t_log1: Ticks,
    pub t_log2: Ticks,
    /// From a trigger to the pins, if the register is at rest.
    pub to_pin: Ticks,
}

/// The times that the user chooses.
pub(super) struct Pace {
    pub line: Timing,
    pub exposures: [Timing; 3],
    /// The longest of the three exposures.
    pub exposure: Timing,
    pub limited_by: &'static str,
}

impl Line {
    /// A transfer and all cells.
    pub fn length(&self) -> Ticks {
        self.t_pd + self.gap + self.shift
    }

    fn shortest_exposure(&self) -> Ticks {
        self.t_log2 + self.t_pd
    }

    /// The least and the most time from a trigger to LOG falling, which waits for the pixel to end.
    pub fn trigger_latency(&self) -> (Ticks, Ticks) {
        (self.to_pin - Ticks(1), self.to_pin + self.pixel - Ticks(1))
    }

    /// The exposure nearest to `wanted` in lines that are `period` apart.
    fn nearest(&self, wanted: Ticks, period: Ticks) -> Ticks {
        let (first, last) =
            (self.t_log1.max(self.gap + self.pixel), period - self.shortest_exposure());
        let offset = (period - wanted).min(last).max(first);
        let into_pixel =
            if offset < self.gap + self.shift { (offset - self.gap).0 % self.pixel.0 } else { 0 };
        let before = offset - Ticks(into_pixel);
        let pulsed =
            [before, before + self.pixel].into_iter().filter(|at| (first..=last).contains(at));
        let exposures = pulsed.chain([Ticks(0)]).map(|offset| period - offset);
        exposures.min_by_key(|exposure| exposure.0.abs_diff(wanted.0)).unwrap_or(period)
    }

    /// The exposure nearest to `wanted` that starts a whole number of pixels after the `longest`.
    /// A triggered line can start in any pixel of the one before.
    fn nearest_triggered(&self, wanted: Ticks, longest: Ticks) -> Ticks {
        let pixels = ((longest - wanted).0 + self.pixel.0 / 2) / self.pixel.0;
        longest - self.pixel * pixels.min((longest - self.shortest_exposure()).0 / self.pixel.0)
    }

    pub fn plan(&self, rounding: &mut Rounding<'_>) -> Result<Pace, Refusal> {
        let period = rounding.nearest("frame_period", FRAME_BITS);
        let mut exposure = |key| {
            let asked = rounding.nearest(key, FRAME_BITS);
            let shortest = (self.shortest_exposure(), "that t_log2 and t_pd allow (Table 10)");
            check_exposure(rounding, key, shortest, asked, period);
            asked
        };
        let common = exposure("exposure");
        let asked: [Asked; 3] = EXPOSURE_KEYS.map(|key| exposure(key).or(common));
        rounding.checkpoint()?;

        let given = asked.iter().flatten().map(|(_, ticks)| *ticks).max();
        let needed = given.unwrap_or(self.shortest_exposure());
        let is_triggered = rounding.config.trigger()? == Trigger::Line;
        // A trigger is taken only once LOG has been high for its time.
        let (dead, latency) = match is_triggered {
            true => (self.t_log1.max(self.gap) + Ticks(1), self.trigger_latency().1),
            false => (Ticks(0), Ticks(0)),
        };
        let in_step = |ticks: Ticks| {
            if is_triggered { ticks } else { Ticks(ticks.0.next_multiple_of(self.step.0)) }
        };
        let spacing = rounding.least_trigger_spacing() * u64::from(is_triggered);
        let fastest = in_step(self.length().max(needed + dead).max(spacing));
        let line = period.map_or(fastest + latency, |(_, ticks)| in_step(ticks));
        if line > largest(FRAME_BITS) && !is_triggered {
            let message = format!(
                "a line of whole pixels takes {line}, more than the {} that its register holds",
                largest(FRAME_BITS)
            );
            return Err(rounding
                .config
                .limit("frame_period", message, "use a shorter line".to_owned())
                .into());
        }
        if let Some((asked, _)) = period.filter(|_| line < fastest + latency) {
            let enough = rounding.show(fastest + latency);
            let message = format!(
                "frame_period = {asked} is shorter than {enough}, which a line needs at this pixel rate and exposure"
            );
            let fix = format!("use {enough} or more, or a higher timing.pixel_rate");
            return Err(rounding.config.limit("frame_period", message, fix).into());
        }

        let default = if is_triggered { fastest - dead } else { line };
        let wanted = asked.map(|asked| asked.map_or(default, |(_, ticks)| ticks));
        let longest = wanted.into_iter().fold(Ticks(0), Ticks::max);
        let exposures = [0, 1, 2].map(|colour| {
            let achieved = match is_triggered {
                true => self.nearest_triggered(wanted[colour], longest),
                false => self.nearest(wanted[colour], line),
            };
            timing(EXPOSURE_KEYS[colour], asked[colour], achieved)
        });
        let longest =
            exposures.iter().max_by_key(|exposure| exposure.achieved).unwrap_or(&exposures[0]);
        Ok(Pace {
            line: Timing { minimum: Some(LINE_MIN), ..timing("frame_period", period, line) },
            exposure: Timing { key: "exposure".to_owned(), ..longest.clone() },
            exposures,
            limited_by: match () {
                () if line > fastest + latency => "frame_period",
                () if fastest > self.length() => "exposure",
                () => "readout",
            },
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// 100 pixels of 10 ticks, which start 7 ticks after TG1 falls.
    const LINE: Line = Line {
        t_pd: Ticks(5),
        gap: Ticks(7),
        shift: Ticks(1000),
        pixel: Ticks(10),
        step: Ticks(1),
        t_log1: Ticks(12),
        t_log2: Ticks(6),
        to_pin: Ticks(6),
    };

    #[test]
    fn log_falls_between_pixels_or_at_rest_or_not_at_all() {
        let offset =
            |wanted: u64, period| period - LINE.nearest(Ticks(period - wanted), Ticks(period)).0;
        let wanted = [0, 8, 9, 21, 23, 1001, 1003, 1007, 1008, 1989];
        assert_eq!(
            wanted.map(|wanted| offset(wanted, 2000)),
            [0, 0, 17, 17, 27, 997, 1007, 1007, 1008, 1989]
        );
        // The next place, 1007, would be too close to TG1's rise.
        assert_eq!(offset(1001, 1012), 997);
    }
}
