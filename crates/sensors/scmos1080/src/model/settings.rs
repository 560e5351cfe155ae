//! The settings that the registers hold, whether or not they are valid.

use pixseq_spec::{Hertz, Ticks, Window};

use super::spi::Registers;
use crate::facts::{
    BLOCK_COLUMNS, COLUMNS, Field, Interface, LANES, LINE_GAP_MIN, LINE_MIN, LINE_TYPICAL,
    PIPELINE_LINES, Piece, ROWS,
};

/// The rows or the blocks of a window, counted from the first active one.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub first: i64,
    pub last: i64,
    /// How many the array has.
    pub size: u32,
}

impl Extent {
    /// How many rows or blocks it covers, if it runs forwards and lies on the array.
    pub fn count(self) -> Option<u32> {
        let Self { first, last, size } = self;
        (0 <= first && first <= last && last < size.into()).then(|| (last - first + 1) as u32)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Settings {
    pub global: bool,
    pub external_trigger: bool,
    pub anti_bleed: bool,
    pub rows: Extent,
    pub blocks: Extent,
    pub line: Ticks,
    /// The value of [`Field::Reference`].
    pub reference: u32,
    /// For the high gain and the low: whether it is switched off.
    pub are_off: [bool; 2],
}

impl Settings {
    /// `FastTx1` is left out, since the paper gives no figure that depends on it.
    pub fn decode(interface: &Interface, registers: &Registers) -> Self {
        let value = |field| read(interface.pieces(field), registers);
        let flag = |field, built_in| value(field).map_or(built_in, |value| value != 0);
        let extent = |first, last, origin: u32, size: u32| {
            let index = |field| value(field).map(|value| i64::from(value) - i64::from(origin));
            let (first, last) = (index(first), index(last));
            Extent { first: first.unwrap_or(0), last: last.unwrap_or((size - 1).into()), size }
        };
        let blocks = COLUMNS / BLOCK_COLUMNS;
        Self {
            global: flag(Field::GlobalShutter, false),
            external_trigger: flag(Field::ExternalTrigger, true),
            anti_bleed: flag(Field::AntiBleed, true),
            rows: extent(Field::FirstRow, Field::LastRow, interface.row_origin, ROWS),
            blocks: extent(Field::FirstBlock, Field::LastBlock, interface.block_origin, blocks),
            line: value(Field::LineClocks)
                .map_or(LINE_TYPICAL, |clocks| Ticks(u64::from(clocks) / LANES as u64)),
            reference: value(Field::Reference).unwrap_or(0),
            are_off: [Field::HighGainOff, Field::LowGainOff].map(|field| flag(field, false)),
        }
    }

    /// In pixels, if there is such a window.
    pub fn window(&self) -> Option<Window> {
        let (width, height) = (self.blocks.count()? * BLOCK_COLUMNS, self.rows.count()?);
        let (x, y) = (self.blocks.first as u32 * BLOCK_COLUMNS, self.rows.first as u32);
        Some(Window { x, y, width, height })
    }

    /// How long LINE_VALID is high. Like the times below, it is zero if there is no window.
    pub fn words(&self) -> Ticks {
        Ticks(self.window().map_or(0, |window| u64::from(window.width) / LANES as u64))
    }

    /// How long the row decoder takes over the window.
    pub fn sweep(&self) -> Ticks {
        self.line * self.window().map_or(0, |window| window.height.into())
    }

    /// From the start of a sweep that reads to the tick after its last word.
    pub fn readout(&self) -> Ticks {
        self.window().map_or(Ticks(0), |window| {
            self.line * (u64::from(window.height) - 1 + PIPELINE_LINES) + self.words()
        })
    }

    /// The shortest line that both the amplifiers and the port keep up with.
    pub fn shortest_line(&self, clock: Hertz) -> Ticks {
        clock.at_least(LINE_MIN).max(self.words() + LINE_GAP_MIN)
    }
}

/// A field's value, or `None` if it has no pieces. The value saturates, so that no time made from
/// it can overflow.
fn read(pieces: &[Piece], registers: &Registers) -> Option<u32> {
    let value = pieces.iter().fold(0, |high: u32, piece| {
        let register = registers.get(&piece.address).copied().unwrap_or(0);
        let low = register.unbounded_shr(piece.lsb) & !u32::MAX.unbounded_shl(piece.bits);
        high.saturating_mul(2u32.saturating_pow(piece.bits)) | low
    });
    (!pieces.is_empty()).then_some(value)
}
