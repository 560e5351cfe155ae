//! Block RAM.

use super::Marker;
use super::domain::{Domain, EdgeDetector};
use crate::{Value, ir};
use rust_hdl::prelude::*;

/// Words of `D` bits with one port that writes and one that reads. It has no reset.
///
/// Address bits that the depth does not need are ignored. A design must keep the rest below the
/// depth, since tools disagree on what lies beyond it.
#[derive(LogicBlock)]
pub struct Memory<const A: usize, const D: usize> {
    /// The clock.
    pub clock: Signal<In, Domain>,
    /// Stores `write_data` at the next edge.
    pub write: Signal<In, Bit>,
    /// The address to write to.
    pub write_address: Signal<In, Bits<A>>,
    /// The word to write.
    pub write_data: Signal<In, Bits<D>>,
    /// The word to fetch at the next edge.
    pub read_address: Signal<In, Bits<A>>,
    /// The fetched word, as it was before any write at the same edge.
    pub read_data: Signal<Out, Bits<D>>,
    _words: Vec<Option<u128>>,
    _edge: EdgeDetector,
}

impl<const A: usize, const D: usize> Memory<A, D> {
    /// A memory that powers on holding `words`, and has room for no more. See [`ir::Words`].
    ///
    /// # Panics
    /// If there are none, or more than the address reaches.
    pub fn new(words: Vec<Option<u128>>) -> Self {
        assert!((1..=1 << A).contains(&words.len()), "a memory has 1 to 2^{A} words");
        Memory {
            clock: Signal::default(),
            write: Signal::default(),
            write_address: Signal::default(),
            write_data: Signal::default(),
            read_address: Signal::default(),
            read_data: Signal::default(),
            _words: words,
            _edge: EdgeDetector::default(),
        }
    }
}

impl<const A: usize, const D: usize> Logic for Memory<A, D> {
    fn update(&mut self) {
        if !self._edge.rose(&self.clock) {
            return;
        }
        let used = (1 << ir::address_bits(self._words.len())) - 1;
        let word = self._words[self.read_address.val().index() & used].unwrap_or(0);
        self.read_data.next.set_member(0, word);
        if self.write.val() {
            self._words[self.write_address.val().index() & used] =
                Some(self.write_data.val().member(0));
        }
    }

    fn connect(&mut self) {
        self.read_data.connect();
    }

    fn hdl(&self) -> Verilog {
        let words: Vec<_> = self
            ._words
            .iter()
            .map(|word| word.map_or(String::new(), |word| word.to_string()))
            .collect();
        Marker::Memory.hdl(&words.join(" "))
    }
}
