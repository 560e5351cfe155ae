//! Generates the code for expressions. A value is held in 64 or 128 bits, with zeros above its width.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I64, I128};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Type, Value};
use cranelift_frontend::FunctionBuilder;
use pixseq_netlist::flat::{NodeId, Op};
use pixseq_netlist::ir::{Binary, Unary};
use pixseq_netlist::mask;

use super::layout::{Layout, Place};

pub(super) struct Values<'a> {
    pub builder: FunctionBuilder<'a>,
    pub layout: &'a Layout<'a>,
    /// The address of the engine's memory.
    pub memory: Value,
    /// For each node, its value if that has been computed on every path to the code being written.
    pub known: Vec<Option<Value>>,
    /// The nodes that are `known`, in the order in which they were computed.
    pub computed: Vec<NodeId>,
}

pub(super) fn type_for(width: u32) -> Type {
    if width > 64 { I128 } else { I64 }
}

pub(super) fn offset(word: usize) -> i32 {
    8 * word as i32
}

impl Values<'_> {
    pub fn load(&mut self, word: usize) -> Value {
        self.builder.ins().load(I64, MemFlagsData::trusted(), self.memory, offset(word))
    }

    pub fn store(&mut self, word: usize, value: Value) {
        self.builder.ins().store(MemFlagsData::trusted(), value, self.memory, offset(word));
    }

    pub fn read(&mut self, place: Place) -> Value {
        let low = self.load(place.word);
        if !place.wide {
            return low;
        }
        let high = self.load(place.word + 1);
        self.builder.ins().iconcat(low, high)
    }

    /// `value` as one or two words of memory, the low one first.
    pub fn words(&mut self, value: Value) -> Vec<Value> {
        if self.builder.func.dfg.value_type(value) == I64 {
            return vec![value];
        }
        let (low, high) = self.builder.ins().isplit(value);
        vec![low, high]
    }

    pub fn word(&mut self, value: u64) -> Value {
        self.builder.ins().iconst(I64, value as i64)
    }

    pub fn number(&mut self, width: u32, value: u128) -> Value {
        let low = self.word(value as u64);
        if width <= 64 {
            return low;
        }
        let high = self.word((value >> 64) as u64);
        self.builder.ins().iconcat(low, high)
    }

    /// The low `width` bits of `value`, in the type for that width.
    fn fit(&mut self, value: Value, width: u32) -> Value {
        let value = match (self.builder.func.dfg.value_type(value), type_for(width)) {
            (I64, I128) => self.builder.ins().uextend(I128, value),
            (I128, I64) => self.words(value)[0],
            _ => value,
        };
        let bits = self.number(width, mask(width));
        self.builder.ins().band(value, bits)
    }

    pub fn compare(&mut self, condition: IntCC, a: Value, b: Value) -> Value {
        let holds = self.builder.ins().icmp(condition, a, b);
        self.builder.ins().uextend(I64, holds)
    }

    pub fn value(&mut self, id: NodeId) -> Value {
        if let Some(value) = self.known[id] {
            return value;
        }
        let value = match self.layout.places[id] {
            Some(place) => self.read(place),
            None => self.compute(id),
        };
        self.known[id] = Some(value);
        self.computed.push(id);
        value
    }

    /// Forgets all but the first `count` known values, at the end of the branch that computed them.
    pub fn forget_after(&mut self, count: usize) {
        self.computed.drain(count..).for_each(|id| self.known[id] = None);
    }

    /// The value of a node that is neither an input nor state, from its operands.
    pub fn compute(&mut self, id: NodeId) -> Value {
        let node = self.layout.flat.nodes[id];
        match node.op {
            Op::Number(number) => self.number(node.width, number),
            Op::Input(_) | Op::Register(_) | Op::Done(_) | Op::Fetched(_) => {
                unreachable!("the layout places all state")
            }
            Op::Bits(whole, lsb) => {
                let (whole, lsb) = (self.value(whole), self.word(lsb.into()));
                let shifted = self.builder.ins().ushr(whole, lsb);
                self.fit(shifted, node.width)
            }
            Op::Unary(op, a) => self.unary(op, a),
            Op::Binary(op, a, b) => self.binary(op, a, b, node.width),
            Op::Select(test, yes, no) => {
                let (test, yes, no) = (self.value(test), self.value(yes), self.value(no));
                self.builder.ins().select(test, yes, no)
            }
        }
    }

    fn unary(&mut self, op: Unary, a: NodeId) -> Value {
        let width = self.layout.flat.nodes[a].width;
        let (a, zeros, ones) =
            (self.value(a), self.number(width, 0), self.number(width, mask(width)));
        match op {
            Unary::Not => self.builder.ins().bxor(a, ones),
            Unary::Any => self.compare(IntCC::NotEqual, a, zeros),
            Unary::All => self.compare(IntCC::Equal, a, ones),
            Unary::Parity => {
                let count = self.builder.ins().popcnt(a);
                self.fit(count, 1)
            }
        }
    }

    fn binary(&mut self, op: Binary, left: NodeId, right: NodeId, width: u32) -> Value {
        let (a, b) = (self.value(left), self.value(right));
        let ins = self.builder.ins();
        let unmasked = match op {
            Binary::Add => ins.iadd(a, b),
            Binary::Sub => ins.isub(a, b),
            Binary::Mul => ins.imul(a, b),
            Binary::And => return ins.band(a, b),
            Binary::Or => return ins.bor(a, b),
            Binary::Xor => return ins.bxor(a, b),
            Binary::Eq => return self.compare(IntCC::Equal, a, b),
            Binary::Ne => return self.compare(IntCC::NotEqual, a, b),
            Binary::Lt => return self.compare(IntCC::UnsignedLessThan, a, b),
            Binary::Le => return self.compare(IntCC::UnsignedLessThanOrEqual, a, b),
            Binary::Gt => return self.compare(IntCC::UnsignedGreaterThan, a, b),
            Binary::Ge => return self.compare(IntCC::UnsignedGreaterThanOrEqual, a, b),
            // The processor takes a shift modulo the size of its word, so long shifts need a test.
            Binary::Shl | Binary::Shr => {
                let by = self.words(b)[0];
                let ins = self.builder.ins();
                let shifted = if op == Binary::Shl { ins.ishl(a, by) } else { ins.ushr(a, by) };
                let limit = self.number(self.layout.flat.nodes[right].width, width.into());
                let inside = self.builder.ins().icmp(IntCC::UnsignedLessThan, b, limit);
                let zero = self.number(width, 0);
                self.builder.ins().select(inside, shifted, zero)
            }
        };
        self.fit(unmasked, width)
    }
}
