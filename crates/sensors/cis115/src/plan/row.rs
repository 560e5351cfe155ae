//! How long the parts of a CIS115 row take (Figure 6 and Table 4).

use pixseq_plan::Adc;
use pixseq_plan::frame::Readout;
use pixseq_plan::shutter::{Sweep, Sweeps};
use pixseq_spec::{Ticks, Window};

use super::Sequence;
use crate::facts::{BLOCK_COLUMNS, ROWS};

/// The datasheet's intervals, rounded to ticks.
pub(super) struct Intervals {
    pub t1: Ticks,
    pub t2: Ticks,
    pub t3: Ticks,
    pub t_shr: Ticks,
    pub t4: Ticks,
    pub t_tra: Ticks,
    pub t5: Ticks,
    pub t_shs: Ticks,
    pub t6: Ticks,
    pub t7: Ticks,
    pub t8: Ticks,
    pub t9: Ticks,
    pub t_data: Ticks,
    pub t10: Ticks,
    pub t_enable: Ticks,
    pub t_start: Ticks,
}

/// The lengths of the parts of a row.
pub(super) struct Row {
    pub sequence: Sequence,
    /// From the row's start to SEL falling, or the wait for a held address.
    before_scan: Ticks,
    /// The columns alone.
    scan: Ticks,
    /// From the end of `before_scan` to the end of a plain row.
    pub after_sel: Ticks,
    /// From the row's start to TRA falling.
    to_transfer: Ticks,
    /// Clearing one row: `t1` with RST high, TRA, `t2` until RST falls, and `t3`.
    clear: Ticks,
    /// From the start of a clear to TRA falling.
    clear_to_transfer: Ticks,
    /// The wait after ENABLE, and a clear of every row.
    power_up: Ticks,
}

impl Row {
    pub fn new(sequence: Sequence, t: &Intervals, window: Window, adc: &Adc) -> Self {
        let t_data = t.t_data;
        // The four outputs share an address, so no window needs more than one block's addresses.
        let scan = t_data * u64::from(window.width.min(BLOCK_COLUMNS));
        let to_end = (scan + t.t10).max(scan - t_data + adc.drain(t_data));
        let to_transfer = t.t1 + t.t2 + t.t3 + t.t_shr + t.t4 + t.t_tra;
        let (before_scan, after_sel) = match sequence {
            Sequence::Held => (t.t_start, to_end),
            _ => (to_transfer + t.t5 + t.t_shs + t.t6, (t.t7 + t.t9 + to_end).max(t.t8)),
        };
        let clear_to_transfer = t.t1 + t.t_tra;
        let clear = clear_to_transfer + t.t2 + t.t3;
        let power_up = t.t_enable + clear * u64::from(ROWS);
        Self {
            sequence,
            before_scan,
            scan,
            after_sel,
            to_transfer,
            clear,
            clear_to_transfer,
            power_up,
        }
    }

    /// The readout of a frame of `count` such rows.
    pub fn readout(&self, count: u32) -> Readout<Sweeps> {
        let first = if self.sequence == Sequence::Held { "settling" } else { "sampling" };
        let parts = [
            (first, self.before_scan),
            ("columns", self.scan),
            ("gaps", self.after_sel - self.scan),
            ("clearing", self.clear),
        ];
        let sweep = |row: Ticks, parts: &[_], clear_offset| Sweep {
            length: row * u64::from(count),
            row,
            row_parts: parts.to_vec(),
            to_transfer: self.to_transfer,
            skew: row * u64::from(count - 1),
            clear_offset,
            ..Sweep::default()
        };
        let row = self.before_scan + self.after_sel;
        let clear_offset = (row + self.clear_to_transfer).max(self.to_transfer) - self.to_transfer;
        let plain = sweep(row, &parts[..3], Ticks(0));
        let interleaved = Some(sweep(row + self.clear, &parts, clear_offset));
        Readout {
            sweeps: Sweeps { clear: plain.length, plain, interleaved },
            is_image: self.sequence == Sequence::Image,
            scrub: self.clear,
            power_up: self.power_up,
        }
    }
}
