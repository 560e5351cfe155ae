//! How long the parts of a CIS113 slot take (Figures 7 to 12 and 14).
//!
//! In a slot, one pair of half rows is sampled while the pair before it is output. The slot ends
//! when both are done, and the sweep has a few slots more than it has pairs, to empty that pipeline.

use pixseq_plan::Adc;
use pixseq_plan::shutter::Sweep;
use pixseq_spec::Ticks;

use super::{COLUMN_CLOCKS, FETCH_TICKS, Pipeline, ROW_CLOCKS};
use crate::facts::ROWS;

/// What a sweep has to read.
pub(super) struct Load<'a> {
    /// For each pair of half rows, the column addresses of its busiest channel.
    pub columns: &'a [u32],
    /// Slots that only clear rows which no region uses.
    pub spare: usize,
}

/// Instants in a slot, from its start.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    /// The clock edge that loads the row.
    pub loaded: Ticks,
    /// The start of the pixel timing.
    pub pixels: Ticks,
    /// PIX_SHS falling.
    pub sampled: Ticks,
    /// The end of the row address's last clock.
    shifted: Ticks,
    pub length: Ticks,
}

/// The datasheet's intervals, rounded to ticks.
pub(super) struct Intervals {
    pub t_row_clk: Ticks,
    pub t_col_clk: Ticks,
    pub t1: Ticks,
    pub t2: Ticks,
    pub t3: Ticks,
    pub t_shr: Ticks,
    pub t4: Ticks,
    pub t_tra: Ticks,
    pub t5: Ticks,
    pub t_shs: Ticks,
    pub t6: Ticks,
    pub t_data: Ticks,
    pub t_rst_global: Ticks,
    pub t_enable: Ticks,
}

/// What the length of a slot follows from.
pub(super) struct Times<'a> {
    pub t: &'a Intervals,
    pub adc: &'a Adc,
}

const FETCH: Ticks = Ticks(FETCH_TICKS);

/// A serial clock is low for the first half of its period, and for the odd tick.
fn low(period: Ticks) -> Ticks {
    Ticks(period.0.div_ceil(2))
}

impl Times<'_> {
    /// From PIX_RST rising to PIX_TRA falling.
    fn until_transfer(&self) -> Ticks {
        self.t.t2 + self.t.t3 + self.t.t_shr + self.t.t4 + self.t.t_tra
    }

    /// From PIX_RST rising to PIX_SHS falling.
    pub fn pixel_timing(&self) -> Ticks {
        self.until_transfer() + self.t.t5 + self.t.t_shs
    }

    /// From a slot's start to PIX_LOAD_BUF toggling. The outputs pre-charge for one column's time.
    pub fn opening(&self) -> Ticks {
        self.t.t6.max(self.t.t_data)
    }

    /// The shortest time in which a column address can be sent.
    pub fn column_word(t_col_clk: Ticks) -> Ticks {
        t_col_clk * COLUMN_CLOCKS
    }

    /// A slot that outputs this many column addresses of the rows before it.
    pub fn slot(&self, pipeline: Pipeline, columns: u32) -> Slot {
        let (clock, t_data) = (self.t.t_row_clk, self.t.t_data);
        let closing = u32::from(pipeline == Pipeline::Simple && columns > 0);
        let scanned = self.opening() + t_data * u64::from(columns + closing);
        let address = FETCH + clock * ROW_CLOCKS;
        let load = match pipeline {
            Pipeline::Simple => address.max(scanned),
            Pipeline::Pipelined => address,
            Pipeline::Overlapped => FETCH,
        };
        let loaded = load + low(clock);
        let pixels = (loaded + self.t.t1).max(self.opening());
        let (sampled, shifted) = (pixels + self.pixel_timing(), address.max(load + clock));
        Slot { loaded, pixels, sampled, shifted, length: sampled.max(shifted).max(scanned) }
    }

    /// From the start of the slot after the last columns to the ADC having given its last code.
    fn drain(&self) -> Ticks {
        low(self.t.t_col_clk) + self.adc.drain
    }

    /// The end of the transfer and the end of a clear whose address starts at `start`.
    fn clear(&self, start: Ticks) -> (Ticks, Ticks) {
        let clock = self.t.t_row_clk;
        let load = start + clock * ROW_CLOCKS;
        let emptied = load + low(clock) + self.t.t1 + self.t.t_tra;
        (emptied, (emptied + self.t.t2 + self.t.t5).max(load + clock))
    }

    /// One step of the clearing between frames, and how many make up the array.
    pub fn scrub(&self, at_once: bool) -> (Ticks, u64) {
        match at_once {
            true => (FETCH + self.t.t1 + self.t.t_tra + self.t.t2 + self.t.t5, 1),
            false => (self.clear(FETCH).1, ROWS.into()),
        }
    }

    fn parts(&self, pipeline: Pipeline, columns: u32, length: Ticks) -> Vec<(&'static str, Ticks)> {
        let (scan, pixels) = (self.t.t_data * u64::from(columns), self.pixel_timing());
        let mut parts = match pipeline {
            Pipeline::Simple => vec![("sampling", pixels), ("columns", scan)],
            _ if length == self.opening() + scan => vec![("columns", scan)],
            _ => vec![("sampling", pixels)],
        };
        let busy = parts.iter().fold(Ticks(0), |sum, part| sum + part.1);
        parts.push(("addressing and gaps", length - busy));
        parts
    }

    /// The length of each slot of a sweep in which that is as short as it can be, and the time from
    /// the slot's start to the end of its transfer.
    fn slots(&self, pipeline: Pipeline, load: &Load<'_>) -> impl Iterator<Item = (Ticks, Ticks)> {
        let (entries, lag) = (load.columns.len(), pipeline.tail() - 1);
        (0..entries + load.spare + pipeline.tail()).map(move |position| {
            let output = position.checked_sub(lag);
            let slot = self
                .slot(pipeline, *output.and_then(|entry| load.columns.get(entry)).unwrap_or(&0));
            let drain = if output == Some(entries) { self.drain() } else { Ticks(0) };
            (slot.length.max(drain), slot.pixels + self.until_transfer())
        })
    }

    /// In such a sweep, from its start to the end of each entry's transfer.
    pub fn transfers(&self, pipeline: Pipeline, load: &Load<'_>) -> Vec<Ticks> {
        let transfers = self.slots(pipeline, load).scan(Ticks(0), |start, (length, transfer)| {
            Some(std::mem::replace(start, *start + length) + transfer)
        });
        transfers.skip(pipeline.tail() - 2).take(load.columns.len()).collect()
    }

    /// Such a sweep.
    pub fn plain(&self, pipeline: Pipeline, load: &Load<'_>) -> Sweep {
        let (transfers, widest) =
            (self.transfers(pipeline, load), load.columns.iter().copied().max().unwrap_or(0));
        let [first, last] =
            [transfers.first(), transfers.last()].map(|it| it.copied().unwrap_or_default());
        let length = Ticks(self.slots(pipeline, load).map(|(length, _)| length.0).sum());
        let mut sweep =
            Sweep { length, to_transfer: first, skew: last - first, ..Sweep::default() };
        sweep.row = self.slot(pipeline, widest).length;
        sweep.row_parts = self.parts(pipeline, widest, sweep.row);
        sweep
    }

    /// A pipelined sweep whose slots also clear a row, and are all as long as the longest.
    pub fn interleaved(&self, load: &Load<'_>) -> Sweep {
        let widest = load.columns.iter().copied().max().unwrap_or(0);
        let slot = self.slot(Pipeline::Pipelined, widest);
        let (emptied, cleared) = self.clear((slot.sampled + FETCH).max(slot.shifted));
        let (row, entries) = (slot.length.max(cleared).max(self.drain()), load.columns.len());
        let to_transfer = slot.pixels + self.until_transfer();
        let mut row_parts = self.parts(Pipeline::Pipelined, widest, slot.length);
        row_parts.extend((row > slot.length).then(|| ("clearing", row - slot.length)));
        Sweep {
            length: row * (entries + load.spare + Pipeline::Pipelined.tail()) as u64,
            row,
            row_parts,
            to_transfer,
            skew: row * (entries - 1) as u64,
            clear_offset: emptied - to_transfer,
            ..Sweep::default()
        }
    }

    /// Puts a shutter slot, which ends one global exposure and starts the next, before the sweep `rows`.
    /// Also gives that slot's length.
    pub fn global(&self, rows: Sweep) -> (Sweep, Ticks) {
        let to_transfer =
            (FETCH + self.t.t1).max(self.opening()) + self.t.t2 + self.t.t3 + self.t.t_tra;
        let clear_offset = self.t.t5 + self.t.t_rst_global;
        let slot = to_transfer + clear_offset + self.t.t5;
        (
            Sweep { length: slot + rows.length, to_transfer, skew: Ticks(0), clear_offset, ..rows },
            slot,
        )
    }
}
