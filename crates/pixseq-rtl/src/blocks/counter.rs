//! A count of events.

use crate::hdl::*;

design_block! {
    /// Counts the cycles in which `count` is high, one cycle late, and wraps. Each half of the
    /// count has its own carry chain, to keep the chains short.
    pub struct Counter() as "counter" {
        /// Adds one to the total.
        pub count: Signal<In, Bit>,
        /// The count so far.
        pub total: Signal<Out, Bits<32>>,
        counting: Reg<Bit>,
        low: Reg<Bits<16>>,
        low_is_full: Reg<Bit>,
        high: Reg<Bits<16>>,
    }
}

impl Logic for Counter {
    #[hdl_gen]
    fn update(&mut self) {
        self.counting.d.next = self.count.val();
        if self.counting.q.val() {
            self.low.d.next = self.low.q.val() + 1;
            self.low_is_full.d.next = self.low.q.val() == 0xfffe;
            if self.low_is_full.q.val() {
                self.high.d.next = self.high.q.val() + 1;
            }
        }
        self.total.next =
            (bit_cast::<32, 16>(self.high.q.val()) << 16) | bit_cast::<32, 16>(self.low.q.val());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_carry_between_the_halves_is_never_late() {
        let mut counter = Counter::new();
        counter.count.next = true;
        for ticks in 0..0x1_0003 {
            for clk in [false, true] {
                counter.clock.next.clk = clk;
                assert!(simulate(&mut counter, 20));
            }
            assert_eq!(counter.total.val(), ticks);
        }
    }
}
