//! What a core with the extras does to the sensor's codes ahead of the merge.

use pixseq_rtl::hdl::*;

use super::capture::Word;
use super::registers::{ColumnSettings, Settings};
use super::replay::Replay;
use super::trim::Trim;
use super::{BUS_BITS, CODE_BITS, FRACTION_BITS, PAIR_BITS, WORD_INDEX_BITS};
use crate::facts::LANES;
use crate::plan::{BLOCK_BITS, COLUMNS_DELAY, Table};

const _: () = assert!(COLUMNS_DELAY.0 == 4, "a flip-flop at the pins, and the trim's three");

design_block! {
    /// Trims each pixel for its column, and chooses the gains that are delivered. `trimmed` is four
    /// cycles behind `pins`.
    pub(crate) struct Columns(table: &Table) as "columns" {
        pub settings: Signal<In, Settings>,
        pub own: Signal<In, ColumnSettings>,
        /// The window's first block, as the sensor numbers it.
        pub first_block: Signal<In, Bits<BLOCK_BITS>>,
        /// The sensor's port.
        pub pins: Signal<In, Word>,
        /// The address of the next four columns in the table.
        pub index: Signal<Out, Bits<WORD_INDEX_BITS>>,
        /// Their words, one cycle later.
        pub words: Signal<In, Bits<128>>,
        pub trimmed: Signal<Out, Word>,
        /// What the merge is to take off a code that is not merged, and what it is to add.
        pub offset: Signal<Out, Bits<CODE_BITS>>,
        pub black_level: Signal<Out, Bits<CODE_BITS>>,
        block_origin: Constant<Bits<BLOCK_BITS>> = Constant::new(table.interface.block_origin.to_bits()),
        replay: Replay = Replay::new(),
        lanes: [Trim; LANES] = std::array::from_fn(|_| Trim::new()),
        frame_in: Reg<Bit>,
        line_in: Reg<Bit>,
        data_in: Reg<Bits<BUS_BITS>>,
        /// The address of the columns in `data_in`.
        at: Reg<Bits<WORD_INDEX_BITS>>,
        /// These two delay their flags as long as the trim delays the pixels.
        in_frame: Reg<Bits<3>>,
        in_line: Reg<Bits<3>>,
        is_raw: Signal<Local, Bit>,
        trims: Signal<Local, Bits<128>>,
    }
}

impl Logic for Columns {
    #[hdl_gen]
    fn update(&mut self) {
        self.frame_in.d.next = self.pins.val().frame_valid;
        self.line_in.d.next = self.pins.val().line_valid;
        self.data_in.d.next = self.pins.val().data;
        self.index.next = bit_cast::<WORD_INDEX_BITS, BLOCK_BITS>(
            self.first_block.val() - self.block_origin.val(),
        ) << 2;
        if self.line_in.q.val() {
            self.index.next = self.at.q.val() + 1;
        }
        self.at.d.next = self.index.val();

        comment!("columns_gains is 0 for merged, 1 for raw, 2 for high and 3 for low.");
        self.is_raw.next = self.own.val().gains == 1;
        self.replay.keep.next = self.is_raw.val() & self.frame_in.q.val() & self.line_in.q.val();
        self.replay.data.next = self.data_in.q.val();
        self.in_frame.d.next = (self.in_frame.q.val() << 1)
            | bit_cast::<3, 1>((self.frame_in.q.val() | self.replay.replaying.val()).into());
        self.in_line.d.next = (self.in_line.q.val() << 1)
            | bit_cast::<3, 1>((self.line_in.q.val() | self.replay.replaying.val()).into());

        self.trims.next = 0.into();
        if self.own.val().trimmed & !self.is_raw.val() {
            self.trims.next = self.words.val();
        }
        for lane in 0..LANES {
            self.lanes[lane].settings.next = self.settings.val();
            self.lanes[lane].merging.next = self.own.val().gains == 0;
            self.lanes[lane].low_only.next = self.own.val().gains == 3;
        }
        self.lanes[0].codes.next = self.replay.codes.val().get_bits::<PAIR_BITS>(0);
        self.lanes[1].codes.next = self.replay.codes.val().get_bits::<PAIR_BITS>(22);
        self.lanes[2].codes.next = self.replay.codes.val().get_bits::<PAIR_BITS>(44);
        self.lanes[3].codes.next = self.replay.codes.val().get_bits::<PAIR_BITS>(66);
        self.lanes[0].word.next = self.trims.val().get_bits::<32>(0);
        self.lanes[1].word.next = self.trims.val().get_bits::<32>(32);
        self.lanes[2].word.next = self.trims.val().get_bits::<32>(64);
        self.lanes[3].word.next = self.trims.val().get_bits::<32>(96);

        self.trimmed.next.frame_valid = self.in_frame.q.val().get_bit(2);
        self.trimmed.next.line_valid = self.in_line.q.val().get_bit(2);
        self.trimmed.next.data = bit_cast::<BUS_BITS, PAIR_BITS>(self.lanes[0].trimmed.val())
            | (bit_cast::<BUS_BITS, PAIR_BITS>(self.lanes[1].trimmed.val()) << 22)
            | (bit_cast::<BUS_BITS, PAIR_BITS>(self.lanes[2].trimmed.val()) << 44)
            | (bit_cast::<BUS_BITS, PAIR_BITS>(self.lanes[3].trimmed.val()) << 66);
        self.trimmed.next.fractions = bit_cast::<16, FRACTION_BITS>(self.lanes[0].fraction.val())
            | (bit_cast::<16, FRACTION_BITS>(self.lanes[1].fraction.val()) << 4)
            | (bit_cast::<16, FRACTION_BITS>(self.lanes[2].fraction.val()) << 8)
            | (bit_cast::<16, FRACTION_BITS>(self.lanes[3].fraction.val()) << 12);
        self.trimmed.next.bright = bit_cast::<LANES, 1>(self.lanes[0].is_bright.val().into())
            | (bit_cast::<LANES, 1>(self.lanes[1].is_bright.val().into()) << 1)
            | (bit_cast::<LANES, 1>(self.lanes[2].is_bright.val().into()) << 2)
            | (bit_cast::<LANES, 1>(self.lanes[3].is_bright.val().into()) << 3);

        self.offset.next = self.settings.val().high_offset;
        self.black_level.next = self.settings.val().black_level;
        if self.is_raw.val() {
            self.offset.next = 0.into();
            self.black_level.next = 0.into();
        } else if self.own.val().gains == 3 {
            self.offset.next = self.settings.val().low_offset;
        }
    }
}
