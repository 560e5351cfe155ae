//! One half of the array with its two banks of sample-and-holds: CIS113 datasheet, "Pixel
//! operation", "Odd-even sampling" and "Global shutter".

use pixseq_model::analogue::{Array, Gates, Holds, Level, Silicon, Tracks};
use pixseq_spec::{Ticks, Volts};

use super::Levels;
use super::address::{Reach, RowRegisters};
use super::figures::VOUT_REF;
use crate::facts::pin::{
    PIX_LOAD_BUF, PIX_RST, PIX_RST_GLOBAL, PIX_SEL, PIX_SHR, PIX_SHS, PIX_TRA, VREFR_SEL,
};

/// The switches that are closed. A pin that has no effect is left out, so that its edges do not
/// split one transfer into several.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Switches {
    pulse: Option<(Reach, Gates)>,
    sampling: Option<Sampling>,
}

/// The row that is on the column tracks. The global shutter does not bypass the address for PIX_SEL.
pub(super) fn selected_row(side: usize, pins: &Levels, address: &RowRegisters) -> Option<usize> {
    address.row.filter(|_| pins[PIX_SEL[side]] != 0)
}

#[derive(Clone, Copy, PartialEq)]
struct Sampling {
    bank: usize,
    shr: bool,
    shs: bool,
}

impl Switches {
    pub fn new(side: usize, pins: &Levels, address: &RowRegisters, vrefr_step: Volts) -> Self {
        let is_high = |pin: usize| pins[pin] != 0;
        let vrefr_drop = if is_high(VREFR_SEL) { vrefr_step.0 } else { 0.0 };
        let gates = Gates {
            reset: is_high(PIX_RST[side]).then_some(vrefr_drop),
            transfer: is_high(PIX_TRA[side]),
            drain: is_high(PIX_RST_GLOBAL),
        };
        let (shr, shs) = (is_high(PIX_SHR), is_high(PIX_SHS));
        Self {
            pulse: address.reach(pins).zip(Some(gates).filter(|gates| *gates != Gates::default())),
            sampling: (shr || shs).then_some(Sampling { bank: filling(pins), shr, shs }),
        }
    }
}

/// The bank that SHR and SHS fill. The other one drives the outputs.
#[inline]
pub(super) fn filling(pins: &Levels) -> usize {
    usize::from(pins[PIX_LOAD_BUF] != 0)
}

/// One half of the array. A closed switch passes its input straight through, so its result is
/// worked out at the moment that it opens.
pub(super) struct Half {
    array: Array,
    pub banks: [Holds; 2],
    switches: Switches,
    since: Ticks,
    tracks: Tracks,
    selected: Option<usize>,
    /// The tracks have been followed up to this instant.
    tracked_until: Ticks,
}

impl Half {
    /// A half after a time without power: its photodiodes are full, and its capacitors are at the
    /// nominal reset level.
    pub fn new(silicon: &Silicon, tracks: Tracks, now: Ticks) -> Self {
        let (array, banks) = (Array::flooded(silicon, now), [0.0; 2].map(Holds::uniform));
        let switches = Switches::default();
        Self { array, banks, switches, since: now, tracks, selected: None, tracked_until: now }
    }

    /// If the switches or the selected row change, moves the charge that the previous ones have
    /// been passing. Nothing moves before `ready_at`.
    pub fn switch(
        &mut self,
        silicon: &Silicon,
        (switches, selected): (Switches, Option<usize>),
        now: Ticks,
        ready_at: Ticks,
    ) {
        if (switches, selected) == (self.switches, self.selected) {
            return;
        }
        let width_since = |since: &mut Ticks| {
            let since = std::mem::replace(since, now).max(ready_at);
            (now > since).then(|| now - since)
        };
        if switches != self.switches
            && let Some(width) = width_since(&mut self.since)
        {
            self.move_charge(silicon, now, width);
        }
        if let Some(width) = width_since(&mut self.tracked_until) {
            self.follow_tracks(width);
        }
        (self.switches, self.selected) = (switches, selected);
    }

    fn move_charge(&mut self, silicon: &Silicon, now: Ticks, width: Ticks) {
        match self.switches.pulse {
            Some((Reach::Row(y), gates)) => self.array.pulse_row(silicon, y, gates, now, width),
            Some((Reach::All, gates)) => {
                self.array.pulse_all(silicon, gates, now, width);
                // No SHR follows a global transfer, so the board subtracts a fixed level instead.
                if gates.transfer && gates.reset.is_none() {
                    self.banks.iter_mut().for_each(|bank| bank.vr = Level::Uniform(0.0));
                }
            }
            None => {}
        }
    }

    fn follow_tracks(&mut self, width: Ticks) {
        let Switches { pulse, sampling } = self.switches;
        let (row, gates) = (self.selected, pulse.map(|pulse| pulse.1).unwrap_or_default());
        // The read circuits pull a column that nothing drives to ground.
        let driven = || row.map_or(Level::Uniform(VOUT_REF.0), |y| self.array.level(y));
        let capacitors =
            sampling.map(|Sampling { bank, shr, shs }| self.banks[bank].connected(shr, shs));
        self.tracks.follow(
            width,
            row.map(|y| (y, gates)),
            driven,
            capacitors.into_iter().flatten(),
        );
    }
}
