//! Generates the code that computes one group's next state.
//!
//! Multiplexers become branches, so that a register that holds its value costs one test. A sequencer
//! repeats itself, and the processor soon predicts them.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Value};
use cranelift_frontend::Variable;
use pixseq_netlist::flat::{NodeId, Op};

use super::layout::{ALARM, Count, Group};
use super::values::{Values, offset, type_for};
use crate::port_set::PORTS_PER_WORD;

/// The function being written, and its variables.
pub(super) struct Emitter<'a> {
    pub values: Values<'a>,
    pub now: Variable,
    /// The groups that are due at the following edge.
    pub due: Variable,
    /// A bit for each watched output that the latest edge changed, in words of 64 ports.
    pub changed: Vec<Variable>,
    /// The address of the log's first free entry.
    pub log_end: Variable,
}

impl Emitter<'_> {
    pub fn get(&mut self, variable: Variable) -> Value {
        self.values.builder.use_var(variable)
    }

    pub fn put(&mut self, variable: Variable, value: Value) {
        self.values.builder.def_var(variable, value);
    }

    /// Sets `bits` in `variable`.
    pub fn raise(&mut self, variable: Variable, bits: u64) {
        let (old, bits) = (self.get(variable), self.values.word(bits));
        let new = self.values.builder.ins().bor(old, bits);
        self.put(variable, new);
    }

    pub fn mark_changed(&mut self, port: usize) {
        self.raise(self.changed[port / PORTS_PER_WORD], 1 << (port % PORTS_PER_WORD));
    }

    pub fn add(&mut self, value: Value, amount: i64) -> Value {
        let amount = self.values.word(amount as u64);
        self.values.builder.ins().iadd(value, amount)
    }

    pub fn compare(&mut self, condition: IntCC, a: Value, b: Value) -> Value {
        self.values.builder.ins().icmp(condition, a, b)
    }

    /// Writes the code of `yes` for when `test` is not 0, and of `no` for when it is.
    pub fn choose(&mut self, test: Value, yes: impl FnOnce(&mut Self), no: impl FnOnce(&mut Self)) {
        let [on_yes, on_no, after] = [(); 3].map(|()| self.values.builder.create_block());
        self.values.builder.ins().brif(test, on_yes, &[], on_no, &[]);
        self.arm(on_yes, after, yes);
        self.arm(on_no, after, no);
        self.values.builder.switch_to_block(after);
    }

    pub fn when(&mut self, test: Value, yes: impl FnOnce(&mut Self)) {
        self.choose(test, yes, |_| {});
    }

    fn arm(&mut self, block: Block, after: Block, write: impl FnOnce(&mut Self)) {
        let known_before = self.values.computed.len();
        self.values.builder.switch_to_block(block);
        write(self);
        self.values.builder.ins().jump(after, &[]);
        self.values.forget_after(known_before);
    }

    pub fn group(&mut self, group: &Group) {
        let layout = self.values.layout;
        let registers = || group.registers.iter().map(|&index| layout.flat.registers[index]);
        let timers = || {
            group
                .timers
                .iter()
                .map(|&index| (layout.flat.timers[index].ports, layout.counts[index]))
        };
        let reset = self.values.value(group.reset);
        self.choose(
            reset,
            |this| {
                for (register, &index) in registers().zip(&group.registers) {
                    let initial = this.values.read(layout.reset_values[index]);
                    this.update(register.value, initial);
                }
                timers().for_each(|([.., done], count)| this.expire(done, count));
            },
            |this| {
                registers().for_each(|register| this.register(register.value, register.next));
                timers().for_each(|(ports, count)| this.timer(ports, count));
            },
        );
    }

    /// Gives the state `node` the value `new` once every group has been evaluated.
    pub fn update(&mut self, node: NodeId, new: Value) {
        let layout = self.values.layout;
        let old = self.values.value(node);
        let differs = self.compare(IntCC::NotEqual, old, new);
        self.when(differs, |this| {
            let place = layout.places[node].expect("the layout places all state");
            for (index, word) in this.values.words(new).into_iter().enumerate() {
                let entry = this.get(this.log_end);
                let address = this.add(this.values.memory, offset(place.word + index).into());
                this.values.builder.ins().store(MemFlagsData::trusted(), address, entry, 0);
                this.values.builder.ins().store(MemFlagsData::trusted(), word, entry, 8);
                let next = this.add(entry, 16);
                this.put(this.log_end, next);
            }
            this.raise(this.due, layout.readers[node]);
            layout.shown_at[node].iter().for_each(|&port| this.mark_changed(port));
        });
    }

    /// Calls `leaf` with each value that `node` may select, in the branch that selects it. A
    /// multiplexer that several nodes use is not made a branch, since the code could grow exponentially.
    fn select(&mut self, node: NodeId, is_root: bool, leaf: &impl Fn(&mut Self, NodeId)) {
        let layout = self.values.layout;
        match layout.flat.nodes[node].op {
            Op::Select(test, yes, no)
                if layout.places[node].is_none() && (is_root || layout.uses[node] == 1) =>
            {
                let test = self.values.value(test);
                self.choose(
                    test,
                    |this| this.select(yes, false, leaf),
                    |this| this.select(no, false, leaf),
                );
            }
            _ => leaf(self, node),
        }
    }

    fn selected(&mut self, node: NodeId) -> Value {
        let chosen =
            self.values.builder.declare_var(type_for(self.values.layout.flat.nodes[node].width));
        self.select(node, true, &|this, leaf| {
            let value = this.values.value(leaf);
            this.put(chosen, value);
        });
        self.get(chosen)
    }

    fn register(&mut self, held: NodeId, next: NodeId) {
        self.select(next, true, &|this, leaf| {
            if leaf != held {
                let new = this.values.value(leaf);
                this.update(held, new);
            }
        });
    }

    fn halt(&mut self, count: Count) {
        let zero = self.values.word(0);
        self.values.store(count.running, zero);
    }

    fn expire(&mut self, done: NodeId, count: Count) {
        self.halt(count);
        let one = self.values.word(1);
        self.update(done, one);
    }

    /// While a timer counts, its count is `expiry - now + 2`.
    fn timer(&mut self, [_, start, ticks, pause, done]: [NodeId; 5], count: Count) {
        let start = self.values.value(start);
        let load = |this: &mut Self| {
            let (ticks, one) = (this.selected(ticks), this.values.word(1));
            this.halt(count);
            this.values.store(count.left, ticks);
            let at_once = this.values.compare(IntCC::UnsignedLessThanOrEqual, ticks, one);
            this.update(done, at_once);
        };
        self.choose(start, load, |this| {
            let is_done = this.values.value(done);
            this.choose(
                is_done,
                |_| {},
                |this| {
                    let pause = this.values.value(pause);
                    this.choose(pause, |this| this.pause(count), |this| this.count(done, count));
                },
            );
        });
    }

    fn pause(&mut self, count: Count) {
        let running = self.values.load(count.running);
        self.when(running, |this| {
            let (expiry, now) = (this.values.load(count.expiry), this.get(this.now));
            let ahead = this.values.builder.ins().isub(expiry, now);
            let left = this.add(ahead, 2);
            this.values.store(count.left, left);
            this.halt(count);
        });
    }

    fn count(&mut self, done: NodeId, count: Count) {
        let (running, now) = (self.values.load(count.running), self.get(self.now));
        self.choose(
            running,
            |_| {},
            |this| {
                let (left, one) = (this.values.load(count.left), this.values.word(1));
                let ahead = this.add(left, -2);
                let expiry = this.values.builder.ins().iadd(now, ahead);
                this.values.store(count.expiry, expiry);
                this.values.store(count.running, one);
                let alarm = this.values.load(ALARM);
                let alarm = this.sooner(alarm, expiry);
                this.values.store(ALARM, alarm);
            },
        );
        let expiry = self.values.load(count.expiry);
        let expired = self.compare(IntCC::Equal, expiry, now);
        self.when(expired, |this| this.expire(done, count));
    }

    /// Whichever of two edges comes first after the present one. The count of edges wraps, so an edge
    /// in the past counts as far in the future.
    pub fn sooner(&mut self, a: Value, b: Value) -> Value {
        let now = self.get(self.now);
        let next = self.add(now, 1);
        let [a, b] = [a, b].map(|edge| self.values.builder.ins().isub(edge, next));
        let ahead = self.values.builder.ins().umin(a, b);
        self.values.builder.ins().iadd(next, ahead)
    }
}
