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
    sequence: Sequence,
    /// From the row's start to SEL falling, or the wait for a held address.
    before_scan: Ticks,
    /// The columns alone.
    scan: Ticks,
    /// From the end of `before_scan` to the start of the last column.
    to_last_column: Ticks,
    /// From the end of `before_scan` to the end of a plain row, and to an interleaved row's clear.
    after_sel: [Ticks; 2],
    /// From the start of the last column until the ADC has given its code.
    adc_drain: Ticks,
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
        let to_transfer = t.t1 + t.t2 + t.t3 + t.t_shr + t.t4 + t.t_tra;
        let (before_scan, to_scan, t8) = match sequence {
            Sequence::Held => (t.t_start, Ticks(0), Ticks(0)),
            _ => (to_transfer + t.t5 + t.t_shs + t.t6, t.t7 + t.t9, t.t8),
        };
        // A real ADC's codes need only be out before the next row's columns are set up.
        let overlap = if adc.runs_freely && sequence != Sequence::Held {
            before_scan + t.t7
        } else {
            Ticks(0)
        };
        let shortest = if adc.runs_freely { Adc::SHORTEST_WAIT } else { Ticks(0) };
        let wait = Ticks(adc.drain.0.saturating_sub(overlap.0)).max(shortest);
        let to_last_column = to_scan + scan - t_data;
        let least = (to_last_column + wait.max(t_data + t.t10)).max(t8);
        let clear_to_transfer = t.t1 + t.t_tra;
        let clear = clear_to_transfer + t.t2 + t.t3;
        let power_up = t.t_enable + clear * u64::from(ROWS);
        // Whole rows are rounded, with their clears, to keep the ADC's clock even.
        let after_sel =
            [before_scan, before_scan + clear].map(|rest| adc.in_step(rest + least) - rest);
        Self {
            sequence,
            to_last_column,
            adc_drain: adc.drain,
            before_scan,
            scan,
            after_sel,
            to_transfer,
            clear,
            clear_to_transfer,
            power_up,
        }
    }

    /// From SEL falling to the end of a row, or to its clear if it is `interleaved`.
    pub fn after_sel(&self, interleaved: bool) -> Ticks {
        self.after_sel[usize::from(interleaved)]
    }

    /// The same from the start of the last column.
    pub fn adc_wait(&self, interleaved: bool) -> Ticks {
        self.after_sel(interleaved) - self.to_last_column
    }

    /// A sweep of `count` such rows.
    fn sweep(&self, count: u32, interleaved: bool) -> Sweep {
        let first = if self.sequence == Sequence::Held { "settling" } else { "sampling" };
        let read = self.before_scan + self.after_sel(interleaved);
        let mut row_parts = vec![
            (first, self.before_scan),
            ("columns", self.scan),
            ("gaps", self.after_sel(interleaved) - self.scan),
        ];
        let (mut row, mut clear_offset) = (read, Ticks(0));
        if interleaved {
            row_parts.push(("clearing", self.clear));
            row = read + self.clear;
            clear_offset = (read + self.clear_to_transfer).max(self.to_transfer) - self.to_transfer;
        }
        let to_row_end = row - self.before_scan - self.to_last_column;
        Sweep {
            length: row * u64::from(count),
            row,
            row_parts,
            to_transfer: self.to_transfer,
            skew: row * u64::from(count - 1),
            clear_offset,
            drain: Ticks(self.adc_drain.0.saturating_sub(to_row_end.0)),
            ..Sweep::default()
        }
    }

    /// The readout of a frame of `count` such rows.
    pub fn readout(&self, count: u32) -> Readout<Sweeps> {
        let (plain, interleaved) = (self.sweep(count, false), Some(self.sweep(count, true)));
        Readout {
            sweeps: Sweeps { clear: plain.length, plain, interleaved },
            is_image: self.sequence == Sequence::Image,
            scrub: self.clear,
            power_up: self.power_up,
        }
    }
}
