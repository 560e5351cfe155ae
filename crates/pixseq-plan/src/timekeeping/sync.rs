//! Cameras on separate oscillators whose frames start together.
//!
//! The leader sends a pulse in each period, and every camera starts a frame on it. A follower's
//! periods are then a little longer or shorter than it planned, so each frame must start from a rest
//! that can take up the difference.

use pixseq_spec::{Hertz, Seconds, Ticks};

use crate::shutter::{Schedule, Shutter};
use crate::{FRAME_BITS, Key, Missing, Rounding, Trigger};

/// A camera's part in a group.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It drives `sync_out`.
    Leader,
    /// It listens to `sync_in`.
    Follower,
}

/// How a core takes part in a group.
#[derive(Clone, Copy, Debug)]
pub struct Sync {
    /// Its part.
    pub role: Role,
    /// From one pulse to the next.
    pub period: Ticks,
    /// Each exposure ends as the next frame starts, so a pulse does both.
    pub is_joined: bool,
}

pub(super) fn key() -> Key {
    let about = "Whether frames start on pulses that the core sends, or on those of another core";
    Key::choice("sync", &["off", "leader", "follower"], about).option(2)
}

impl Sync {
    /// Width of the register `sync_window`.
    pub const WINDOW_BITS: usize = FRAME_BITS - 9;
    /// The length of a pulse on `sync_out`.
    const PULSE: Seconds = Seconds::us(1);

    pub(super) fn asked(rounding: &mut Rounding<'_>) -> Result<Option<Self>, Missing> {
        let (index, word) = rounding.config.choice("sync")?;
        let Some(role) = [None, Some(Role::Leader), Some(Role::Follower)][index] else {
            return Ok(None);
        };
        if rounding.config.trigger()? != Trigger::Free {
            let trigger = rounding.config.choice("trigger")?.1;
            let message =
                format!("sync = \"{word}\" and trigger = \"{trigger}\" both start frames");
            rounding.refuse("sync", message, "remove one of the two".to_owned());
        }
        Ok(Some(Self { role, period: Ticks(0), is_joined: false }))
    }

    /// The length of a pulse on `sync_out`, which a follower on any clock can see.
    pub fn pulse(clock: Hertz) -> Ticks {
        clock.at_least(Self::PULSE).max(Ticks(4))
    }

    /// How early or late a pulse may come: 488 ppm of `period`, and some ticks for jitter.
    pub fn tolerance(period: Ticks) -> Ticks {
        Ticks((period.0 >> 11) + 4)
    }

    /// The shortest period that still leaves `needed` when its pulse comes early, and that has room
    /// for the pulse itself.
    pub fn period_for(needed: Ticks, clock: Hertz) -> Ticks {
        let mut period = needed + Self::tolerance(needed);
        while period - Self::tolerance(period) < needed {
            period = period + Ticks(1);
        }
        period.max(Self::pulse(clock) * 4)
    }

    /// The time that a core may need, once it is ready, until a frame starts. A follower has to see
    /// two pulses.
    pub fn longest_wait(&self) -> Ticks {
        self.period * if self.role == Role::Follower { 2 } else { 1 }
    }

    /// The schedule for frames that are `period` apart, if each can start early or late. Without an
    /// `exposure`, that is as long as it can be.
    pub(crate) fn schedule(
        sweeps: &impl Shutter,
        exposure: Option<Ticks>,
        period: Ticks,
    ) -> Option<Schedule> {
        let tolerance = Self::tolerance(period);
        let (early, late) = (period - tolerance.min(period), period + tolerance);
        let longest = sweeps.longest_exposure(early);
        let with = |exposure: Ticks| {
            let first = sweeps.nearest(exposure.min(longest), early)?;
            let at = |period| {
                let grows = if sweeps.joins(first) { period - early } else { Ticks(0) };
                Schedule { exposure: first.exposure + grows, period, ..first }
            };
            let is_kept = |period| sweeps.nearest(at(period).exposure, period) == Some(at(period));
            [early, early + Ticks(1), period, late].into_iter().all(is_kept).then(|| at(period))
        };
        // The longest exposure may start during a readout, where there is no rest.
        let after_readout = early - sweeps.of(false).alone(Ticks(0)).min(early);
        let is_possible = after_readout >= sweeps.shortest_exposure();
        match exposure {
            Some(exposure) => with(exposure),
            None => with(longest).or_else(|| with(after_readout).filter(|_| is_possible)),
        }
    }

    pub(super) fn settings(&self) -> Vec<(&'static str, u64)> {
        let mut settings = vec![("sync_joined", self.is_joined.into())];
        if self.role == Role::Follower {
            let tolerance = Self::tolerance(self.period);
            settings.push(("sync_earliest", self.period.0.saturating_sub(tolerance.0)));
            settings.push(("sync_window", 2 * tolerance.0));
        }
        settings
    }
}
