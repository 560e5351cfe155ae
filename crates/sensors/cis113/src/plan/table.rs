//! The words of the CIS113's region table. `docs/regions.md` gives the format.

use super::coverage::{HalfRow, Run};
use super::pairing::{Pair, columns};
use crate::facts::{OUTPUTS, ROWS};

/// Bits in a row number. All ones is no row.
pub const ROW_BITS: usize = 13;
/// Bits in a row word: the left half's row, the right half's, and whether they are only cleared.
pub const ROW_WORD_BITS: usize = 2 * ROW_BITS + 1;
/// Bits in a run word: the first column, the last, and whether the channel has another run.
pub const RUN_WORD_BITS: usize = 17;
/// The most row words: every half row in a slot of its own.
pub const MOST_ROWS: i64 = 2 * ROWS as i64;
/// The most run words.
pub const MOST_RUNS: i64 = 1 << 20;

/// The run of a channel that has nothing to output. It stays on the pre-charge address.
const IDLE: Run = Run { first: u8::MAX, last: u8::MAX };

fn row_word(rows: [Option<u32>; 2], spare: bool) -> u32 {
    let [left, right] = rows.map(|y| y.unwrap_or((1 << ROW_BITS) - 1));
    left | right << ROW_BITS | u32::from(spare) << (2 * ROW_BITS)
}

/// The row of each half in a row word. One that has none is off the array.
pub(super) fn rows_of(word: u32) -> [usize; 2] {
    [word, word >> ROW_BITS].map(|row| row as usize % (1 << ROW_BITS))
}

/// The words of a region table, in the order in which they are loaded.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Table {
    /// Which half rows are read together, and then which are only cleared.
    pub rows: Vec<u32>,
    /// The columns of the half rows that are read.
    pub runs: Vec<u32>,
}

impl Table {
    /// The two memories' contents, with the registers that load them.
    pub fn loads(&self) -> Vec<pixseq_plan::Table> {
        let load = |name: &str, word: &str, words: &[u32]| pixseq_plan::Table {
            name: name.to_owned(),
            queue: format!("table_{word}"),
            capacity: format!("{word}_capacity"),
            words: words.to_vec(),
        };
        vec![load("rows", "row", &self.rows), load("runs", "run", &self.runs)]
    }
}

/// The words for `pairs`.
pub(super) fn encode(pairs: &[Pair<'_>]) -> Table {
    let mut table = Table::default();
    for pair in pairs {
        table.rows.push(row_word(pair.map(|row| row.map(|row| row.y)), false));
        // The core fetches a run when its channel needs it, so they are stored in that order.
        let mut fetches = Vec::new();
        for channel in 0..OUTPUTS {
            let runs =
                pair[channel / (OUTPUTS / 2)].map(|row| &row.runs[channel % (OUTPUTS / 2)][..]);
            let runs = runs.filter(|runs| !runs.is_empty()).unwrap_or(&[IDLE]);
            let mut step = 0;
            for (index, Run { first, last }) in runs.iter().enumerate() {
                let more = u8::from(index + 1 < runs.len());
                fetches.push((step, channel, u32::from_le_bytes([*first, *last, more, 0])));
                step += u32::from(last - first) + 1;
            }
            assert!(step <= columns(pair));
        }
        fetches.sort_unstable();
        table.runs.extend(fetches.into_iter().map(|fetch| fetch.2));
    }
    table
}

/// The row words for the half rows that are not in `halves`.
pub(super) fn spare_rows(halves: &[Vec<HalfRow>; 2]) -> Vec<u32> {
    let [mut left, mut right] = halves
        .each_ref()
        .map(|rows| (0..ROWS).filter(|y| rows.binary_search_by_key(y, |row| row.y).is_err()));
    let pairs = std::iter::repeat_with(|| [left.next(), right.next()]);
    pairs.take_while(|pair| *pair != [None; 2]).map(|pair| row_word(pair, true)).collect()
}
