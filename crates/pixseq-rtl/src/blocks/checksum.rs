//! The CRC-32 of a list of words.

use crate::hdl::*;

/// CRC-32's polynomial, with the lowest bit first.
const POLYNOMIAL: u32 = 0xedb8_8320;

/// The bits of the state whose parity is its `bit` after 32 steps.
fn taps(bit: usize) -> u64 {
    let step = |state: u32, _| state >> 1 ^ if state & 1 == 1 { POLYNOMIAL } else { 0 };
    (0..32).map(|from| u64::from((0..32).fold(1 << from, step) >> bit & 1) << from).sum()
}

design_block! {
    /// Gives zlib's CRC-32 of the words so far, each taken as four bytes with the lowest first. It
    /// has a word from the second cycle after it, and may take one in every second cycle.
    pub(crate) struct Checksum() as "checksum" {
        /// Empties the list.
        pub restart: Signal<In, Bit>,
        /// Adds `word` to it.
        pub take: Signal<In, Bit>,
        /// A word of the list.
        pub word: Signal<In, Bits<32>>,
        /// The CRC of the list.
        pub crc: Signal<Out, Bits<32>>,
        /// For each bit of the state: the bits that it follows from, and its own place.
        taps: [Pattern<32>; 32] = std::array::from_fn(|bit| Pattern::new(taps(bit).into())),
        place: [Pattern<32>; 32] = std::array::from_fn(|bit| Pattern::new((1_u64 << bit).into())),
        all_ones: Pattern<32> = Pattern::new(!Bits::default()),
        state: Reg<Bits<32>> = Reg::new(!Bits::default()),
        /// The word has been mixed into the state, whose 32 steps are still to come.
        stepping: Reg<Bit>,
        term: [Signal<Local, Bits<32>>; 32],
        stepped: Signal<Local, Bits<32>>,
    }
}

impl Logic for Checksum {
    #[hdl_gen]
    fn update(&mut self) {
        for bit in 0..32 {
            self.term[bit].next = 0.into();
            if (self.state.q.val() & self.taps[bit].val()).xor() {
                self.term[bit].next = self.place[bit].val();
            }
        }
        self.stepped.next = 0.into();
        for bit in 0..32 {
            self.stepped.next = self.stepped.val() | self.term[bit].val();
        }
        self.stepping.d.next = self.take.val();
        if self.restart.val() {
            self.state.d.next = self.all_ones.val();
        } else if self.stepping.q.val() {
            self.state.d.next = self.stepped.val();
        } else if self.take.val() {
            self.state.d.next = self.state.q.val() ^ self.word.val();
        }
        self.crc.next = !self.state.q.val();
    }
}
