//! The column tracks, which carry the selected row's levels to the sampling capacitors.
//!
//! In a realistic sensor a track follows its pixel, and a capacitor its track, each with one time
//! constant. The datasheets give no figure for either, only the times that they were measured with.

use pixseq_spec::{Seconds, Ticks};

use super::level::NEGLIGIBLE_VOLTS;
use super::{Figures, Gates, Level};
use crate::{Realism, Setup};

/// The drop that SEL rising leaves on a sense node, and RST or TRA falling on a track, in volts.
const ASSUMED_FEEDTHROUGH: f64 = 0.1;
/// A reset's time constants in the typical t2.
const ASSUMED_RESET_TIME_CONSTANTS: f64 = 10.0;
/// A sampling capacitor's time constants in the typical SHR or SHS pulse.
const ASSUMED_SAMPLE_TIME_CONSTANTS: f64 = 20.0;

/// The datasheet's typical times, from which the time constants are assumed.
pub struct TypicalRead {
    /// The width of the reset that starts a read.
    pub t2: Seconds,
    /// A track is taken to cover 99 % of a step in this time.
    pub t3: Seconds,
    /// The width of a sampling pulse.
    pub t_sample: Seconds,
}

/// In ticks.
#[derive(Clone, Copy)]
struct TimeConstants {
    reset: f64,
    track: f64,
    capacitor: f64,
}

/// The column tracks of one array, or of one half of it.
#[derive(Clone)]
pub struct Tracks {
    /// `None` for an ideal sensor, which settles at once.
    time_constants: Option<TimeConstants>,
    volts_per_electron: f64,
    level: Level,
    /// The row that was last on the tracks, and its gates.
    selected: Option<(usize, Gates)>,
    /// The share of SEL's feedthrough that this row's latest reset has left.
    unreset: f64,
}

impl Tracks {
    /// Tracks that rest at a drop of `idle` volts.
    pub fn new(figures: &Figures, typical: &TypicalRead, setup: &Setup, idle: f64) -> Self {
        let ticks = |time: Seconds| time.as_f64() * setup.clock.as_f64();
        let time_constants = (setup.realism != Realism::Ideal).then(|| TimeConstants {
            reset: ticks(typical.t2) / ASSUMED_RESET_TIME_CONSTANTS,
            track: ticks(typical.t3) / 100f64.ln(),
            capacitor: ticks(typical.t_sample) / ASSUMED_SAMPLE_TIME_CONSTANTS,
        });
        Self {
            time_constants,
            volts_per_electron: figures.volts_per_electron,
            level: Level::Uniform(idle),
            selected: None,
            unreset: 0.0,
        }
    }

    /// For `width`, the tracks have been driven towards `driven`, with `capacitors` connected.
    /// `selected` is the row of pixels that drove them, if one did, and its gates.
    pub fn follow<'a>(
        &mut self,
        width: Ticks,
        selected: Option<(usize, Gates)>,
        driven: impl Fn() -> Level,
        capacitors: impl Iterator<Item = &'a mut Level>,
    ) {
        let Some(TimeConstants { reset, track, capacitor }) = self.time_constants else {
            return capacitors.for_each(|held| *held = driven());
        };
        let left = |time_constant: f64| (-(width.0 as f64) / time_constant).exp();
        self.feed_through(selected, left(reset));
        let mut target = driven();
        if let Level::Row(row) = &mut target
            && self.unreset * ASSUMED_FEEDTHROUGH >= NEGLIGIBLE_VOLTS
        {
            row.node.unreset = self.unreset * ASSUMED_FEEDTHROUGH / self.volts_per_electron;
        }

        // The step response of two poles in series.
        let (of_track, of_held) = (left(track), left(capacitor));
        let passed_on = (of_track - of_held) * track / (track - capacitor);
        for held in capacitors {
            let of_target = 1.0 - of_held - passed_on;
            *held =
                Level::blend(&[(of_held, held), (passed_on, &self.level), (of_target, &target)]);
        }
        self.level = Level::blend(&[(of_track, &self.level), (1.0 - of_track, &target)]);
    }

    /// Takes in the edges that lead to `selected`. If that is a reset, it leaves the share `left`.
    fn feed_through(&mut self, selected: Option<(usize, Gates)>, left: f64) {
        let previous = std::mem::replace(&mut self.selected, selected);
        let (y, gates) = selected.unzip();
        let before = previous.filter(|previous| Some(previous.0) == y).map(|previous| previous.1);
        if before.is_none() {
            self.unreset = 0.0;
        }
        let [(was_resetting, was_transferring), (resetting, transferring)] = [before, gates]
            .map(Option::unwrap_or_default)
            .map(|gates| (gates.reset.is_some(), gates.transfer));
        if resetting {
            self.unreset = left * if was_resetting { self.unreset } else { 1.0 };
        }
        if (was_resetting && !resetting) || (was_transferring && !transferring) {
            let kick = Level::Uniform(ASSUMED_FEEDTHROUGH);
            self.level = Level::blend(&[(1.0, &self.level), (1.0, &kick)]);
        }
    }
}
