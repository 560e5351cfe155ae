//! A memory that takes many block RAMs.

use crate::hdl::*;

/// The fewest words in a chunk.
const SMALLEST_CHUNK: usize = 4096;
/// The most chunks in a memory.
const MOST_CHUNKS: usize = 16;

fn chunk_size(words: &[Option<u128>]) -> usize {
    words.len().div_ceil(MOST_CHUNKS).next_power_of_two().max(SMALLEST_CHUNK)
}

fn each_chunk<T>(words: &[Option<u128>], make: impl Fn(usize, &[Option<u128>]) -> T) -> Vec<T> {
    words.chunks(chunk_size(words)).enumerate().map(|(number, own)| make(number, own)).collect()
}

/// The memory for one chunk. It also sees the addresses that are meant for other chunks, so it must
/// have a word for every value of the address bits that it decodes.
fn chunk<const A: usize, const D: usize>(number: usize, words: &[Option<u128>]) -> Memory<A, D> {
    let mut words = words.to_vec();
    if number > 0 {
        words.resize(words.len().next_power_of_two().max(2), None);
    }
    Memory::new(words)
}

design_block! {
    /// A memory in chunks, with a register after each. A block RAM's output arrives too late in the
    /// cycle to pass through a wide multiplexer as well.
    pub struct DeepMemory<const A: usize, const D: usize>(words: &[Option<u128>]) as "deep_memory" {
        /// Stores `write_data` at the next clock edge.
        pub write: Signal<In, Bit>,
        /// The address to write to.
        pub write_address: Signal<In, Bits<A>>,
        /// The word to write.
        pub write_data: Signal<In, Bits<D>>,
        /// The address to read from.
        pub read_address: Signal<In, Bits<A>>,
        /// The word at `read_address`, two cycles later.
        pub read_data: Signal<Out, Bits<D>>,
        chunk_bits: Constant<Bits<5>> = Constant::new(chunk_size(words).ilog2().to_bits()),
        number: Vec<Constant<Bits<A>>> = each_chunk(words, |number, _| Constant::new(number.to_bits())),
        chunk: Vec<Memory<A, D>> = each_chunk(words, chunk),
        /// For each chunk, one bit for each of the last two cycles: the read address was in the
        /// chunk.
        addressed: Vec<Reg<Bits<2>>> = each_chunk(words, |_, _| Reg::default()),
        /// Each chunk's output. These registers have no enable, so that place and route keeps them
        /// next to their RAMs.
        fetched: Vec<Reg<Bits<D>>> = each_chunk(words, |_, _| Reg::default()),
        /// Each chunk's output if it was addressed, and otherwise 0.
        share: Vec<Signal<Local, Bits<D>>> = each_chunk(words, |_, _| Signal::default()),
    }
}

impl<const A: usize, const D: usize> Logic for DeepMemory<A, D> {
    #[hdl_gen]
    fn update(&mut self) {
        for index in 0..self.chunk.len() {
            self.chunk[index].write.next = self.write.val()
                & ((self.write_address.val() >> self.chunk_bits.val()) == self.number[index].val());
            self.chunk[index].write_address.next = self.write_address.val();
            self.chunk[index].write_data.next = self.write_data.val();
            self.chunk[index].read_address.next = self.read_address.val();
            self.addressed[index].d.next = self.addressed[index].q.val() << 1;
            if (self.read_address.val() >> self.chunk_bits.val()) == self.number[index].val() {
                self.addressed[index].d.next = (self.addressed[index].q.val() << 1) | 1;
            }
            self.fetched[index].d.next = self.chunk[index].read_data.val();
            self.share[index].next = 0.into();
            if (self.addressed[index].q.val() >> 1).any() {
                self.share[index].next = self.fetched[index].q.val();
            }
        }
        self.read_data.next = self.share[0].val();
        for index in 1..self.chunk.len() {
            self.read_data.next = self.read_data.val() | self.share[index].val();
        }
    }
}
