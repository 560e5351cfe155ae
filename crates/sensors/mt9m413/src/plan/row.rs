//! How long an MT9M413 row takes, and the sweeps that rows make.

use pixseq_plan::shutter::{Sweep, Sweeps};
use pixseq_spec::Ticks;

use crate::facts::{MEMORY_RESET, READ_TO_START, ROW_PERIOD, SHORT_PG_CLOCK};

/// A row's conversion, and also the time that a burst leaves for shifting it out.
pub(super) const CONVERSION: Ticks = ROW_PERIOD;

pub(super) struct Row {
    pub blanking: Ticks,
    pub burst: bool,
    /// From the end of the blanking, where a row starts to be shifted out, to its last pixel.
    pub capture: Ticks,
}

impl Row {
    /// `lines` rows, each of which ends with a second conversion if it `clears` another.
    fn sweep(&self, lines: u32, clears: bool) -> Sweep {
        let optional = |present| if present { CONVERSION } else { Ticks(0) };
        let (shifting, clearing) = (optional(self.burst), optional(clears));
        let row = CONVERSION + self.blanking + shifting + clearing;
        let parts = [
            ("conversion", CONVERSION),
            ("blanking", self.blanking),
            ("shifting out", shifting),
            ("clearing", clearing),
        ];
        Sweep {
            length: row * u64::from(lines),
            row,
            row_parts: parts.into_iter().filter(|part| part.1 > Ticks(0)).collect(),
            drain: self.capture - self.capture.min(shifting + clearing),
            ..Sweep::default()
        }
    }

    /// A global-shutter (TrueSNAP) readout. The TX_N pulse takes one row time before the first row.
    pub fn global(&self, lines: u32) -> Sweep {
        let sweep = self.sweep(lines, false);
        Sweep { to_transfer: SHORT_PG_CLOCK, lead_in: sweep.row, ..sweep }
    }

    /// A rolling-shutter (ERS) readout. A row is cleared by converting it without shifting it out.
    pub fn rolling(&self, lines: u32) -> Sweeps {
        let [plain, interleaved] = [false, true].map(|clears| {
            let sweep = self.sweep(lines, clears);
            Sweep {
                to_transfer: READ_TO_START + MEMORY_RESET,
                skew: sweep.length - sweep.row,
                clear_offset: if clears { sweep.row - CONVERSION } else { Ticks(0) },
                ..sweep
            }
        });
        Sweeps { clear: plain.length, plain, interleaved: Some(interleaved) }
    }
}
