//! Merges a pixel's two codes into one linear value.

use pixseq_rtl::hdl::*;

use super::registers::Settings;
use super::{CODE_BITS, FRACTION_BITS};
use crate::plan::{PIXEL_BITS, RATIO_FRACTION_BITS};

const _: () =
    assert!(RATIO_FRACTION_BITS + FRACTION_BITS == 14, "the shift and the rounding are for this");

design_block! {
    /// Below the crossover, a pixel is its high-gain code minus high_offset. From the crossover up
    /// it is its low-gain code minus low_offset, times the ratio, but never less than the value at
    /// the crossover. So more light never reads as less. The black level is added in both cases.
    /// The result takes three cycles.
    pub(crate) struct Merge() as "gain_merge" {
        pub settings: Signal<In, Settings>,
        /// The high-gain code.
        pub high: Signal<In, Bits<CODE_BITS>>,
        /// The low-gain code.
        pub low: Signal<In, Bits<CODE_BITS>>,
        /// The sixteenths that go with it.
        pub fraction: Signal<In, Bits<FRACTION_BITS>>,
        /// The low gain is to be used, whatever the high-gain code.
        pub take_low: Signal<In, Bit>,
        /// The high gain is to be used, up to its top code.
        pub take_high: Signal<In, Bit>,
        /// The merged value, three cycles later.
        pub pixel: Signal<Out, Bits<PIXEL_BITS>>,
        /// Stage 1 of the pipeline.
        high_capped: Reg<Bits<CODE_BITS>>,
        /// In sixteenths.
        low_signal: Reg<Bits<15>>,
        /// Stage 2. The top bit of `fine` is its sign.
        fine: Reg<Bits<13>>,
        product: Reg<Bits<31>>,
        /// Stage 3.
        fine_clipped: Reg<Bits<12>>,
        coarse: Reg<Bits<18>>,
        /// One bit for each stage: the low gain is used.
        bright: Reg<Bits<3>>,
        is_bright: Signal<Local, Bit>,
    }
}

impl Logic for Merge {
    #[hdl_gen]
    fn update(&mut self) {
        self.is_bright.next =
            (self.high.val() >= self.settings.val().crossover) & !self.take_high.val();
        self.bright.d.next = (self.bright.q.val() << 1)
            | bit_cast::<3, 1>((self.is_bright.val() | self.take_low.val()).into());
        self.high_capped.d.next = self.high.val();
        if self.is_bright.val() {
            self.high_capped.d.next = self.settings.val().crossover;
        }
        self.low_signal.d.next = 0.into();
        if self.low.val() >= self.settings.val().low_offset {
            self.low_signal.d.next =
                (bit_cast::<15, CODE_BITS>(self.low.val() - self.settings.val().low_offset) << 4)
                    | bit_cast::<15, FRACTION_BITS>(self.fraction.val());
        }

        self.fine.d.next = bit_cast::<13, CODE_BITS>(self.high_capped.q.val())
            + bit_cast::<13, CODE_BITS>(self.settings.val().black_level)
            - bit_cast::<13, CODE_BITS>(self.settings.val().high_offset);
        self.product.d.next = bit_cast::<31, 32>(
            bit_cast::<16, 15>(self.low_signal.q.val()) * self.settings.val().ratio,
        );

        self.fine_clipped.d.next = self.fine.q.val().get_bits::<12>(0);
        if self.fine.q.val().get_bit(12) {
            self.fine_clipped.d.next = 0.into();
        }
        comment!("Adding the highest bit that is dropped rounds the product to the nearest code.");
        self.coarse.d.next = bit_cast::<18, 17>(self.product.q.val().get_bits::<17>(14))
            + bit_cast::<18, 1>(self.product.q.val().get_bits::<1>(13))
            + bit_cast::<18, CODE_BITS>(self.settings.val().black_level);

        self.pixel.next = bit_cast::<PIXEL_BITS, 12>(self.fine_clipped.q.val());
        if self.bright.q.val().get_bit(2) {
            if self.coarse.q.val().get_bits::<2>(16).any() {
                self.pixel.next = 0xffff.into();
            } else if self.coarse.q.val() > bit_cast::<18, 12>(self.fine_clipped.q.val()) {
                self.pixel.next = self.coarse.q.val().get_bits::<PIXEL_BITS>(0);
            }
        }
    }
}
