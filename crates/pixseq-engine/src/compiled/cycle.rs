//! Generates the loop over clock edges.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};
use cranelift_codegen::isa::TargetFrontendConfig;
use cranelift_frontend::FunctionBuilder;

use super::layout::{ALARM, CHANGED, DUE, Layout, NOW, OUTPUTS, WIRES};
use super::state::Emitter;
use super::values::{Values, offset};

/// Writes the body of a [`Code`](super::Code).
pub(super) fn emit<'a>(
    mut builder: FunctionBuilder<'a>,
    layout: &'a Layout<'a>,
    jump: bool,
    target: TargetFrontendConfig,
) {
    let [entry, edge, outputs, exit] = [(); 4].map(|()| builder.create_block());
    builder.append_block_params_for_function_params(entry);
    builder.switch_to_block(entry);
    let (memory, limit) = (builder.block_params(entry)[0], builder.block_params(entry)[1]);
    let [now, due, log_end] = [(); 3].map(|()| builder.declare_var(I64));
    let changed: Vec<_> = (0..layout.changed_words).map(|_| builder.declare_var(I64)).collect();
    let known = vec![None; layout.flat.nodes.len()];
    let values = Values { builder, layout, memory, known, computed: Vec::new() };
    let mut code = Emitter { values, now, due, changed: changed.clone(), log_end };

    let (start, pending, none) =
        (code.values.load(NOW), code.values.load(DUE), code.values.word(0));
    let end = code.values.builder.ins().iadd(start, limit);
    code.put(now, start);
    code.put(due, pending);
    changed.iter().for_each(|&word| code.put(word, none));
    code.settle_wires();
    code.values.builder.ins().brif(limit, edge, &[], outputs, &[]);

    code.values.builder.switch_to_block(edge);
    code.wake_timers();
    let pending = code.get(due);
    code.choose(pending, Emitter::busy_edge, |code| code.idle_edges(end, jump));
    let before = code.get(now);
    let after = code.add(before, 1);
    code.put(now, after);
    code.values.builder.ins().jump(outputs, &[]);

    code.values.builder.switch_to_block(outputs);
    code.settle_wires();
    let stale = code.is_due(OUTPUTS);
    code.when(stale, Emitter::outputs);
    let time = code.get(now);
    let mut stop = code.values.compare(IntCC::Equal, time, end);
    for &word in &changed {
        let ports = code.get(word);
        stop = code.values.builder.ins().bor(stop, ports);
    }
    code.values.builder.ins().brif(stop, exit, &[], edge, &[]);

    code.values.builder.switch_to_block(exit);
    for (word, variable) in [(NOW, now), (DUE, due)].into_iter().chain((CHANGED..).zip(changed)) {
        let value = code.get(variable);
        code.values.store(word, value);
    }
    let edges = code.values.builder.ins().isub(time, start);
    code.values.builder.ins().return_(&[edges]);
    code.values.builder.seal_all_blocks();
    code.values.builder.finalize(target);
}

impl Emitter<'_> {
    fn is_due(&mut self, bits: u64) -> Value {
        let (due, bits) = (self.get(self.due), self.values.word(bits));
        self.values.builder.ins().band(due, bits)
    }

    /// Brings the wires up to date after a change of inputs or state.
    fn settle_wires(&mut self) {
        let (layout, stale) = (self.values.layout, self.is_due(WIRES));
        self.when(stale, |this| {
            for &(node, bit) in &layout.wires {
                let is_due = this.is_due(bit);
                this.when(is_due, |this| {
                    let word = layout.places[node].expect("the layout places every wire").word;
                    let (old, new) = (this.values.load(word), this.values.compute(node));
                    let differs = this.compare(IntCC::NotEqual, old, new);
                    this.when(differs, |this| {
                        this.values.store(word, new);
                        this.raise(this.due, layout.readers[node]);
                    });
                });
            }
            let others = this.is_due(!WIRES);
            this.put(this.due, others);
        });
    }

    /// At the alarm, makes the groups of the timers that expire due, and sets the next alarm.
    fn wake_timers(&mut self) {
        let (now, alarm) = (self.get(self.now), self.values.load(ALARM));
        let rings = self.compare(IntCC::Equal, now, alarm);
        self.when(rings, |this| {
            let mut alarm = now;
            for count in &this.values.layout.counts {
                let running = this.values.load(count.running);
                let next = this.values.builder.declare_var(I64);
                this.put(next, alarm);
                this.when(running, |this| {
                    let expiry = this.values.load(count.expiry);
                    let expires = this.compare(IntCC::Equal, expiry, now);
                    this.choose(
                        expires,
                        |this| this.raise(this.due, count.bit),
                        |this| {
                            let sooner = this.sooner(alarm, expiry);
                            this.put(next, sooner);
                        },
                    );
                });
                alarm = this.get(next);
            }
            this.values.store(ALARM, alarm);
        });
    }

    /// Moves `now` to the last edge before the alarm or `end`.
    fn idle_edges(&mut self, end: Value, jump: bool) {
        if jump {
            let alarm = self.values.load(ALARM);
            let next = self.sooner(alarm, end);
            let last = self.add(next, -1);
            self.put(self.now, last);
        }
    }

    /// Evaluates the groups and memories that are due, and then applies the log of new values.
    fn busy_edge(&mut self) {
        let layout = self.values.layout;
        let (pending, outputs) = (self.get(self.due), self.is_due(OUTPUTS));
        self.put(self.due, outputs);
        let log = self.add(self.values.memory, offset(layout.log).into());
        self.put(self.log_end, log);
        for group in &layout.groups {
            let bit = self.values.word(group.bit);
            let is_due = self.values.builder.ins().band(pending, bit);
            self.when(is_due, |this| this.group(group));
        }
        for (ram, memory) in layout.rams.iter().zip(&layout.flat.memories) {
            let bit = self.values.word(ram.bit);
            let is_due = self.values.builder.ins().band(pending, bit);
            self.when(is_due, |this| this.ram(ram, memory.ports));
        }

        let [test, copy, done] = [(); 3].map(|()| self.values.builder.create_block());
        self.values.builder.ins().jump(test, &[]);
        self.values.builder.switch_to_block(test);
        let end = self.get(self.log_end);
        let any = self.compare(IntCC::NotEqual, end, log);
        self.values.builder.ins().brif(any, copy, &[], done, &[]);
        self.values.builder.switch_to_block(copy);
        let entry = self.add(end, -16);
        let [address, word] = [0, 8]
            .map(|at| self.values.builder.ins().load(I64, MemFlagsData::trusted(), entry, at));
        self.values.builder.ins().store(MemFlagsData::trusted(), word, address, 0);
        self.put(self.log_end, entry);
        self.values.builder.ins().jump(test, &[]);
        self.values.builder.switch_to_block(done);
    }

    /// Computes the outputs that do not come straight from a flip-flop, and notes which changed.
    fn outputs(&mut self) {
        let layout = self.values.layout;
        let others = self.is_due(!OUTPUTS);
        self.put(self.due, others);
        for &(port, is_watched) in &layout.computed {
            let place = layout.ports[port];
            let (old, new) = (self.values.read(place), self.values.value(layout.flat.ports[port]));
            let differs = self.compare(IntCC::NotEqual, old, new);
            self.when(differs, |this| {
                for (index, word) in this.values.words(new).into_iter().enumerate() {
                    this.values.store(place.word + index, word);
                }
                if is_watched {
                    this.mark_changed(port);
                }
            });
        }
    }
}
