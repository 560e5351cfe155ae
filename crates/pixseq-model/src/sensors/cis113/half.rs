//! One half of the array with its two banks of sample-and-holds: CIS113 datasheet, "Pixel
//! operation", "Odd-even sampling" and "Global shutter".

use pixseq_spec::sensors::cis113::pin::{
    PIX_LOAD_BUF, PIX_RST, PIX_RST_GLOBAL, PIX_SEL, PIX_SHR, PIX_SHS, PIX_TRA, VREFR_SEL,
};
use pixseq_spec::{Ticks, Volts};

use super::Levels;
use super::address::{Reach, RowRegisters};
use super::figures::VOUT_REF;
use crate::analogue::{Array, Gates, Holds, Level, Silicon};

/// The switches that are closed. A pin that has no effect leaves no trace here, so that it does not
/// cut a transfer into pieces.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Switches {
    pulse: Option<(Reach, Gates)>,
    sampling: Option<Sampling>,
}

#[derive(Clone, Copy, PartialEq)]
struct Sampling {
    /// The row on the columns.
    row: Option<usize>,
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
        // The global shutter does not bypass the address for PIX_SEL.
        let row = address.row.filter(|_| is_high(PIX_SEL[side]));
        Self {
            pulse: address.reach(pins).zip(Some(gates).filter(|gates| *gates != Gates::default())),
            sampling: (shr || shs).then_some(Sampling { row, bank: filling(pins), shr, shs }),
        }
    }
}

/// The bank that SHR and SHS fill. The other one drives the outputs.
#[inline]
pub(super) fn filling(pins: &Levels) -> usize {
    usize::from(pins[PIX_LOAD_BUF] != 0)
}

/// The switches are transparent, so what one does is decided by the moment it opens.
pub(super) struct Half {
    array: Array,
    pub banks: [Holds; 2],
    switches: Switches,
    since: Ticks,
}

impl Half {
    /// As time without power leaves it: photodiodes full, and capacitors at the nominal reset level.
    pub fn new(silicon: &Silicon, now: Ticks) -> Self {
        let (array, banks) = (Array::flooded(silicon, now), [0.0; 2].map(Holds::uniform));
        Self { array, banks, switches: Switches::default(), since: now }
    }

    /// Does what the old switches have been asking for since `ready_at` at the earliest, if they
    /// give way to different ones.
    pub fn switch(&mut self, silicon: &Silicon, switches: Switches, now: Ticks, ready_at: Ticks) {
        if switches == self.switches {
            return;
        }
        let ended = std::mem::replace(&mut self.switches, switches);
        let since = std::mem::replace(&mut self.since, now).max(ready_at);
        if now <= since {
            return;
        }
        match ended.pulse {
            Some((Reach::Row(y), gates)) => {
                self.array.pulse_row(silicon, y, gates, now, now - since)
            }
            Some((Reach::All, gates)) => {
                self.array.pulse_all(silicon, gates, now, now - since);
                // No SHR follows a global transfer, so the board subtracts a fixed level instead.
                if gates.transfer && gates.reset.is_none() {
                    self.banks.iter_mut().for_each(|bank| bank.vr = Level::Uniform(0.0));
                }
            }
            None => {}
        }
        if let Some(Sampling { row, bank, shr, shs }) = ended.sampling {
            // The read circuits pull a column that nothing drives to ground.
            let level = || row.map_or(Level::Uniform(VOUT_REF.0), |y| self.array.level(y));
            self.banks[bank].follow(shr, shs, level);
        }
    }
}
