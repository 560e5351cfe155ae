//! Gives a pixel the codes that it would have in a column with the merge's own offsets and ratio.

use pixseq_rtl::hdl::*;

use super::registers::Settings;
use super::{CODE_BITS, FRACTION_BITS, PAIR_BITS};

design_block! {
    /// Moves the offsets of a pixel's two codes to high_offset and low_offset, and scales its
    /// high-gain signal. The result takes three cycles.
    ///
    /// A column's word has three numbers in two's complement. Bits 8:0 are its high-gain offset less
    /// high_offset. Bits 19:9 are its low-gain offset less low_offset, in sixteenths of a code.
    /// Bits 31:20 are its scale less one, in 2048ths.
    pub(crate) struct Trim() as "column_trim" {
        pub settings: Signal<In, Settings>,
        /// Both gains are to be merged.
        pub merging: Signal<In, Bit>,
        /// Only the low gain is delivered, so it takes the high gain's place.
        pub low_only: Signal<In, Bit>,
        /// The pixel's codes, with the high gain's in the lower half.
        pub codes: Signal<In, Bits<PAIR_BITS>>,
        /// Its column's word.
        pub word: Signal<In, Bits<32>>,
        /// The trimmed codes, in the same form.
        pub trimmed: Signal<Out, Bits<PAIR_BITS>>,
        /// The sixteenths that go with the trimmed low-gain code.
        pub fraction: Signal<Out, Bits<FRACTION_BITS>>,
        /// The high gain had reached the crossover before it was trimmed, so it may have saturated.
        pub is_bright: Signal<Out, Bit>,
        /// Stage 1 of the pipeline. The low-gain values are in sixteenths, with a sign.
        high: Reg<Bits<CODE_BITS>>,
        high_zero: Reg<Bits<CODE_BITS>>,
        early_scale: Reg<Bits<12>>,
        low: Reg<Bits<CODE_BITS>>,
        low_excess: Reg<Bits<17>>,
        /// Stage 2.
        magnitude: Reg<Bits<CODE_BITS>>,
        scale: Reg<Bits<12>>,
        low_moved: Reg<Bits<17>>,
        /// Stage 3.
        product: Reg<Bits<23>>,
        low_clipped: Reg<Bits<15>>,
        /// One bit for each stage that has it.
        bright: Reg<Bits<3>>,
        below_zero: Reg<Bits<2>>,
        is_capped: Signal<Local, Bit>,
        is_below: Signal<Local, Bit>,
        signal: Signal<Local, Bits<14>>,
        /// The top bit is its sign.
        sum: Signal<Local, Bits<14>>,
        high_out: Signal<Local, Bits<CODE_BITS>>,
    }
}

impl Logic for Trim {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("A high gain beyond the crossover only tells the merge its least value.");
        self.is_capped.next = self.merging.val()
            & (self.codes.val().get_bits::<CODE_BITS>(0) >= self.settings.val().crossover);
        self.bright.d.next =
            (self.bright.q.val() << 1) | bit_cast::<3, 1>(self.is_capped.val().into());
        self.high.d.next = self.codes.val().get_bits::<CODE_BITS>(0);
        if self.is_capped.val() {
            self.high.d.next = self.settings.val().crossover;
        }
        comment!("Inverting a number's sign bit adds half of its range.");
        self.high_zero.d.next = self.settings.val().high_offset
            + bit_cast::<CODE_BITS, 9>(self.word.val().get_bits::<9>(0) ^ 256)
            - 256;
        self.early_scale.d.next = self.word.val().get_bits::<12>(20) ^ 2048;
        self.low.d.next = self.codes.val().get_bits::<CODE_BITS>(11);
        self.low_excess.d.next =
            bit_cast::<17, 11>(self.word.val().get_bits::<11>(9) ^ 1024) - 1024;

        self.is_below.next = self.high.q.val() < self.high_zero.q.val();
        self.below_zero.d.next =
            (self.below_zero.q.val() << 1) | bit_cast::<2, 1>(self.is_below.val().into());
        self.magnitude.d.next = self.high.q.val() - self.high_zero.q.val();
        if self.is_below.val() {
            self.magnitude.d.next = self.high_zero.q.val() - self.high.q.val();
        }
        self.scale.d.next = self.early_scale.q.val();
        self.low_moved.d.next =
            (bit_cast::<17, CODE_BITS>(self.low.q.val()) << 4) - self.low_excess.q.val();

        self.product.d.next = bit_cast::<23, 32>(
            bit_cast::<16, CODE_BITS>(self.magnitude.q.val())
                * bit_cast::<16, 12>(self.scale.q.val()),
        );
        self.low_clipped.d.next = self.low_moved.q.val().get_bits::<15>(0);
        if self.low_moved.q.val().get_bit(16) {
            self.low_clipped.d.next = 0.into();
        } else if self.low_moved.q.val() > 0x7ff0 {
            self.low_clipped.d.next = 0x7ff0.into();
        }

        comment!("Adding the highest bit that is dropped rounds to the nearest code.");
        self.signal.next = bit_cast::<14, 12>(self.product.q.val().get_bits::<12>(11))
            + bit_cast::<14, 1>(self.product.q.val().get_bits::<1>(10));
        self.sum.next =
            bit_cast::<14, CODE_BITS>(self.settings.val().high_offset) + self.signal.val();
        if self.below_zero.q.val().get_bit(1) {
            self.sum.next =
                bit_cast::<14, CODE_BITS>(self.settings.val().high_offset) - self.signal.val();
        }
        self.high_out.next = self.sum.val().get_bits::<CODE_BITS>(0);
        if self.low_only.val() {
            self.high_out.next = self.low_clipped.q.val().get_bits::<CODE_BITS>(4)
                + bit_cast::<CODE_BITS, 1>(self.low_clipped.q.val().get_bits::<1>(3));
        } else if self.sum.val().get_bit(13) {
            self.high_out.next = 0.into();
        } else if self.sum.val().get_bits::<2>(11).any() {
            self.high_out.next = 0x7ff.into();
        }
        self.trimmed.next = bit_cast::<PAIR_BITS, CODE_BITS>(self.high_out.val())
            | (bit_cast::<PAIR_BITS, CODE_BITS>(self.low_clipped.q.val().get_bits::<CODE_BITS>(4))
                << 11);
        self.fraction.next = self.low_clipped.q.val().get_bits::<FRACTION_BITS>(0);
        self.is_bright.next = self.bright.q.val().get_bit(2);
    }
}
