//! Aligns the window's pixels with the lanes of the stream.

use pixseq_rtl::hdl::*;

use super::registers::Settings;
use super::{BUS_BITS, LANE_BITS};

design_block! {
    /// Gives the ten pixels that start at lane first_lane of a word and continue into the next
    /// word. They appear three cycles after the first of those words is on `data`.
    pub(crate) struct Crop() as "crop" {
        /// The sensor's DATA pins.
        pub data: Signal<In, Bits<BUS_BITS>>,
        pub settings: Signal<In, Settings>,
        /// The beat is the last of its line, so its spare lanes are cleared.
        pub last: Signal<In, Bit>,
        /// The beat's ten pixels, with the first in the lowest bits.
        pub pixels: Signal<Out, Bits<BUS_BITS>>,
        /// One bit for each byte of the beat: high if the byte holds part of a pixel.
        pub keep: Signal<Out, Bits<13>>,
        all_lanes: Pattern<BUS_BITS> = Pattern::new(Bits::mask()),
        all_bytes: Pattern<13> = Pattern::new(Bits::mask()),
        word: Reg<Bits<BUS_BITS>>,
        /// The word, rotated so that first_lane is lane 0.
        newer: Reg<Bits<BUS_BITS>>,
        older: Reg<Bits<BUS_BITS>>,
        by_one: Signal<Local, Bits<BUS_BITS>>,
        by_two: Signal<Local, Bits<BUS_BITS>>,
        by_four: Signal<Local, Bits<BUS_BITS>>,
        first_bit: Signal<Local, Bits<8>>,
        spare_bits: Signal<Local, Bits<8>>,
        from_older: Signal<Local, Bits<BUS_BITS>>,
        joined: Signal<Local, Bits<BUS_BITS>>,
    }
}

impl Logic for Crop {
    #[hdl_gen]
    fn update(&mut self) {
        self.word.d.next = self.data.val();
        self.by_one.next = self.word.q.val();
        if self.settings.val().first_lane.get_bit(0) {
            self.by_one.next = (self.word.q.val() >> 10) | (self.word.q.val() << 90);
        }
        self.by_two.next = self.by_one.val();
        if self.settings.val().first_lane.get_bit(1) {
            self.by_two.next = (self.by_one.val() >> 20) | (self.by_one.val() << 80);
        }
        self.by_four.next = self.by_two.val();
        if self.settings.val().first_lane.get_bit(2) {
            self.by_four.next = (self.by_two.val() >> 40) | (self.by_two.val() << 60);
        }
        self.newer.d.next = self.by_four.val();
        if self.settings.val().first_lane.get_bit(3) {
            self.newer.d.next = (self.by_four.val() >> 80) | (self.by_four.val() << 20);
        }
        self.older.d.next = self.newer.q.val();

        comment!("Multiply by ten, the number of bits in a lane.");
        self.first_bit.next = (bit_cast::<8, LANE_BITS>(self.settings.val().first_lane) << 3)
            + (bit_cast::<8, LANE_BITS>(self.settings.val().first_lane) << 1);
        self.spare_bits.next = (bit_cast::<8, LANE_BITS>(self.settings.val().spare_lanes) << 3)
            + (bit_cast::<8, LANE_BITS>(self.settings.val().spare_lanes) << 1);
        self.from_older.next = self.all_lanes.val() >> self.first_bit.val();
        self.joined.next = (self.older.q.val() & self.from_older.val())
            | (self.newer.q.val() & !self.from_older.val());

        self.pixels.next = self.joined.val();
        self.keep.next = self.all_bytes.val();
        if self.last.val() {
            self.pixels.next = self.joined.val() & (self.all_lanes.val() >> self.spare_bits.val());
            comment!("The top four bits of tdata never hold a pixel.");
            self.keep.next = self.all_bytes.val() >> ((self.spare_bits.val() + 4) >> 3);
        }
    }
}
