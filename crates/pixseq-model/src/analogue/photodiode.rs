//! The record of a row of photodiodes: the times and strengths of its last few transfers.

use pixseq_spec::Ticks;

/// How many transfers lag is followed through. At 3 % each, what is forgotten is 10⁻⁶ of a pixel.
const REMEMBERED: usize = 4;

/// The fractions that a transfer leaves behind, at each of [`Figures::lag_levels`].
///
/// [`Figures::lag_levels`]: super::Figures::lag_levels
pub(super) type Lag = [f64; 2];

/// A spell of integration and the transfer that ended it.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Spell {
    /// Charge that was there from the start, besides the previous spell's lag.
    pub stale: f64,
    pub from: Ticks,
    pub to: Ticks,
    pub lag: Lag,
}

/// All that decides the charge moved by a transfer: the spell that it ended, and those before.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Transfer {
    /// Oldest first.
    pub spells: [Spell; REMEMBERED],
}

impl Transfer {
    #[inline]
    pub fn last(&self) -> &Spell {
        &self.spells[REMEMBERED - 1]
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Photodiode {
    /// The start of the spell in progress, and its stale charge.
    since: Ticks,
    stale: f64,
    past: Transfer,
}

impl Photodiode {
    /// One that holds `electrons` at `now`, whatever came before.
    pub fn holding(electrons: f64, now: Ticks) -> Self {
        Self { since: now, stale: electrons, past: Transfer::default() }
    }

    /// Ends a transfer pulse.
    pub fn transfer(&mut self, now: Ticks, lag: Lag) -> Transfer {
        let spells = &mut self.past.spells;
        spells.copy_within(1.., 0);
        spells[REMEMBERED - 1] = Spell { stale: self.stale, from: self.since, to: now, lag };
        (self.since, self.stale) = (now, 0.0);
        self.past
    }
}
