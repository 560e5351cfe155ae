//! Code for one edge of a design's memory.

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};
use pixseq_netlist::flat::NodeId;

use super::layout::{Place, Ram};
use super::state::Emitter;
use super::values::offset;

impl Emitter<'_> {
    /// Nothing else reads the words, so a write need not wait in the log.
    pub fn ram(&mut self, ram: &Ram, [write, to, data, from, fetched]: [NodeId; 5]) {
        let at = self.word_address(ram.first, from);
        let mut load =
            |word| self.values.builder.ins().load(I64, MemFlagsData::trusted(), at, offset(word));
        let mut word = load(0);
        if ram.first.wide {
            let high = load(1);
            word = self.values.builder.ins().iconcat(word, high);
        }
        self.update(fetched, word);

        let write = self.values.value(write);
        self.when(write, |this| {
            let (at, data) = (this.word_address(ram.first, to), this.values.value(data));
            for (index, word) in this.values.words(data).into_iter().enumerate() {
                this.values.builder.ins().store(MemFlagsData::trusted(), word, at, offset(index));
            }
            // The next edge may fetch the new word although no port has changed.
            this.raise(this.due, ram.bit);
        });
    }

    fn word_address(&mut self, first: Place, address: NodeId) -> Value {
        let (index, scale) =
            (self.values.value(address), self.values.word(3 + u64::from(first.wide)));
        let bytes = self.values.builder.ins().ishl(index, scale);
        let base = self.add(self.values.memory, offset(first.word).into());
        self.values.builder.ins().iadd(base, bytes)
    }
}
