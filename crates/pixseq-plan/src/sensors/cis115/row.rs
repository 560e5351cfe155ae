//! How long the parts of a CIS115 row take (Figure 6 and Table 4).

use std::collections::BTreeMap;

use pixseq_spec::sensors::cis115::{BLOCK_COLUMNS, ROWS};
use pixseq_spec::{Ticks, Window};

use super::Sequence;
use crate::Adc;
use crate::shutter::Rows;

pub(super) struct Row {
    pub sequence: Sequence,
    /// From the row's start to SEL falling, or the wait for a held address.
    before_scan: Ticks,
    /// The columns alone.
    scan: Ticks,
    /// From the end of `before_scan` to the end of a plain row.
    pub after_sel: Ticks,
    /// From the row's start to TRA falling.
    pub to_transfer: Ticks,
    /// Clearing one row: `t1` with RST high, TRA, `t2` until RST falls, and `t3`.
    pub clear: Ticks,
    /// From the start of a clear to TRA falling.
    clear_to_transfer: Ticks,
    /// The wait after ENABLE, and a clear of every row.
    pub power_up: Ticks,
}

impl Row {
    pub fn new(sequence: Sequence, ticks: &BTreeMap<&str, u64>, window: Window, adc: &Adc) -> Self {
        let sum = |keys: &[&str]| Ticks(keys.iter().map(|key| ticks[key]).sum());
        let t_data = sum(&["t_data"]);
        // The four outputs share an address, so no window needs more than one block's addresses.
        let scan = t_data * u64::from(window.width.min(BLOCK_COLUMNS));
        let to_end = (scan + sum(&["t10"])).max(scan - t_data + adc.drain(t_data));
        let to_transfer = sum(&["t1", "t2", "t3", "t_shr", "t4", "t_tra"]);
        let (before_scan, after_sel) = match sequence {
            Sequence::Held => (sum(&["t_start"]), to_end),
            _ => (
                to_transfer + sum(&["t5", "t_shs", "t6"]),
                (sum(&["t7", "t9"]) + to_end).max(sum(&["t8"])),
            ),
        };
        let clear_to_transfer = sum(&["t1", "t_tra"]);
        let clear = clear_to_transfer + sum(&["t2", "t3"]);
        let power_up = sum(&["t_enable"]) + clear * u64::from(ROWS);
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

    /// `count` of these rows, for the shutter.
    pub fn rows(&self, count: u32) -> Rows {
        let plain = self.before_scan + self.after_sel;
        let clear_offset =
            (plain + self.clear_to_transfer).max(self.to_transfer) - self.to_transfer;
        Rows { count: u64::from(count), plain, interleaved: plain + self.clear, clear_offset }
    }

    /// What the time goes on.
    pub fn parts(&self, interleave: bool) -> Vec<(&'static str, Ticks)> {
        let first = if self.sequence == Sequence::Held { "settling" } else { "sampling" };
        let mut parts = vec![
            (first, self.before_scan),
            ("columns", self.scan),
            ("gaps", self.after_sel - self.scan),
        ];
        parts.extend(interleave.then_some(("clearing", self.clear)));
        parts
    }
}
