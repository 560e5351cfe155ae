//! Plays trees of steps, one step at a time.
//!
//! Each step has a flip-flop, `at_*`. Which step comes next is worked out all the time, from those
//! flip-flops alone, and acted on in the cycle in which the step `ends`. So a call, a repeat or an
//! item that is skipped costs no tick. Two kinds of signal carry that through a tree:
//!
//! - `*_finishes`: the step in progress is the last of that item. It is worked out from the leaves up.
//! - `*_is_next`: a pass through that item comes next. It is worked out from the root down.
//!
//! The first never depends on the second, so there is no loop in the logic.

use std::collections::BTreeMap;

use anyhow::Result;
use pixseq_netlist::ir::{Expr, NetId, Term};
use pixseq_netlist::{CircuitBuilder, Flop};
use pixseq_spec::Pin;

use super::bits::{all, any, bit, known, named, not};
use super::countdown::{Controls, Loads};
use super::cues::{Cue, Cues};
use super::interruptions::Interruptions;
use super::lengths::{Size, Sizes};
use crate::drive::{Body, Item, Step};

/// An item that has its flip-flops, and may now be told when it is next.
pub(super) struct Built<'a> {
    item: &'a Item,
    /// It takes no time with these settings.
    pub is_skipped: Expr,
    /// The step in progress is its last.
    pub finishes: Expr,
    /// The step in progress is the last of a pass.
    pass_finishes: Expr,
    /// The loop counter that it uses, if it may be played more than once.
    counter: Option<usize>,
    flop: Option<Flop>,
    children: Vec<Built<'a>>,
}

/// A step, with its flip-flop and the signal that it is next.
struct Placed<'a> {
    step: &'a Step,
    flop: Flop,
    is_next: Expr,
}

pub(super) struct Thread<'a> {
    pub module: CircuitBuilder,
    pub sizes: Sizes,
    /// The steps that take their length from elsewhere than `sizes`, by name.
    pub own_sizes: BTreeMap<String, Size>,
    /// Each item that has been entered, and the signal that a pass through it is next.
    pub passes: Vec<(&'a Item, Expr)>,
    pub interruptions: Interruptions,
    /// The signals that a wait for a trigger is next.
    pub waits: Cues,
    steps: Vec<Placed<'a>>,
    /// For each named signal: how many flip-flops and inputs it is worked out from.
    inputs: BTreeMap<NetId, usize>,
    timer: Loads,
    /// For each depth of loops: its counts, and the signals that a pass finishes.
    counters: Vec<(Loads, Vec<Expr>)>,
}

impl<'a> Thread<'a> {
    pub fn new(module: CircuitBuilder, sizes: Sizes) -> Self {
        let (own_sizes, passes, waits, steps, inputs, timer, counters) = Default::default();
        let interruptions = Interruptions::none();
        Self {
            module,
            sizes,
            own_sizes,
            passes,
            interruptions,
            waits,
            steps,
            inputs,
            timer,
            counters,
        }
    }

    pub fn named(&mut self, name: &str, value: Expr) -> Expr {
        let (inputs, signal) = (self.inputs_of(&value), named(&mut self.module, name, value));
        if let Term::Bits(net, _) = signal.term {
            self.inputs.insert(net, inputs);
        }
        signal
    }

    fn inputs_of(&self, value: &Expr) -> usize {
        match &value.term {
            Term::Bits(net, _) => self.inputs.get(net).copied().unwrap_or(1),
            Term::Unary(_, inner) => self.inputs_of(inner),
            Term::Binary(_, left, right) => {
                self.inputs_of(left).saturating_add(self.inputs_of(right))
            }
            _ => 0,
        }
    }

    /// The length of `item`, if it is a step that has one.
    pub fn length(&self, item: &Item) -> Option<Size> {
        let length = item.step()?.length?;
        Some(self.own_sizes.get(&item.name).unwrap_or(&self.sizes[&length]).clone())
    }

    /// High if the settings leave `item` no time.
    fn is_skipped(&self, item: &Item) -> Expr {
        let no_passes = item.times.map(|times| self.sizes[&times].is_zero.clone());
        let is_empty = match &item.body {
            Body::Step(step) => {
                self.length(item).filter(|_| step.is_optional()).map(|it| it.is_zero)
            }
            Body::Group(items) => {
                Some(all(&Vec::from_iter(items.iter().map(|it| self.is_skipped(it)))))
            }
        };
        any(no_passes.iter().chain(&is_empty))
    }

    /// Adds the flip-flops of `tree`.
    pub fn build(&mut self, tree: &'a Item) -> Built<'a> {
        self.build_inside(tree, 0)
    }

    /// The same for an `item` inside so many `loops`.
    fn build_inside(&mut self, item: &'a Item, loops: usize) -> Built<'a> {
        let name = &item.name;
        let is_skipped = self.named(&format!("{name}_is_skipped"), self.is_skipped(item));
        let (finishes, pass_finishes) = (bit(false), bit(false));
        let mut built = Built {
            item,
            is_skipped,
            finishes,
            pass_finishes,
            counter: None,
            flop: None,
            children: vec![],
        };
        if known(&built.is_skipped) == Some(true) {
            return built;
        }
        let may_repeat = |times| known(&self.sizes[&times].is_long) != Some(false);
        built.counter = item.times.is_some_and(may_repeat).then_some(loops);
        let last_pass = built.counter.map(|depth| self.last_pass(depth));
        let last_pass = last_pass.or(self.repeats(item).map(|repeats| not(&repeats)));
        if item.step().is_some() {
            let flop = self.flop(item);
            (built.flop, built.pass_finishes) = (Some(flop), flop.value());
        }
        for inner in item.children() {
            let child = self.build_inside(inner, loops + usize::from(built.counter.is_some()));
            let finishes = any([&child.finishes, &all([&built.pass_finishes, &child.is_skipped])]);
            built.pass_finishes = self.named(&format!("{}_is_passed", inner.name), finishes);
            built.children.push(child);
        }
        let finishes = all([&built.pass_finishes].into_iter().chain(&last_pass));
        built.finishes = self.named(&format!("{name}_finishes"), finishes);
        built
    }

    /// Adds the flip-flop of `step`.
    pub fn flop(&mut self, step: &Item) -> Flop {
        self.module.register(&format!("at_{}", step.name), 1, 0, &step.node.summary())
    }

    /// If `item` waits for a trigger: the signal that it is to have another pass.
    fn repeats(&self, item: &Item) -> Option<Expr> {
        item.awaits_trigger.then(|| self.interruptions.repeats(&bit(item.stops_on_abort)))
    }

    /// The flag of the loop counter at `depth`, which is added if it is new.
    fn last_pass(&mut self, depth: usize) -> Expr {
        let name = format!("loop_{}_done", depth + 1);
        if depth == self.counters.len() {
            self.counters.push(Default::default());
            let about = "The loop at this depth is in its last pass, or none is being played.";
            self.module.await_output(&name, 1, about);
        }
        self.module.read(&name)
    }

    /// Says that `built` is `reached` as the step in progress ends.
    pub fn enter(&mut self, built: &Built<'a>, reached: &Expr) {
        let Built { item, is_skipped, pass_finishes, .. } = built;
        if known(is_skipped) == Some(true) {
            return;
        }
        let mut is_next = all([reached, &not(is_skipped)]);
        if let Some((depth, times)) = built.counter.zip(item.times) {
            let begins = self.named(&format!("{}_begins", item.name), is_next);
            let again = all([pass_finishes, &not(&self.last_pass(depth))]);
            let inputs = self.inputs_of(&begins);
            let (counts, passes) = &mut self.counters[depth];
            counts.add(self.sizes[&times].clone(), &begins, inputs);
            passes.push(pass_finishes.clone());
            is_next = any([&begins, &again]);
        }
        if let Some(repeats) = self.repeats(item) {
            let begins = self.named(&format!("{}_begins", item.name), is_next);
            is_next = any([&begins, &all([pass_finishes, &repeats])]);
            self.waits.add(Cue::Wait, begins);
        }
        let is_next = self.named(&format!("{}_is_next", item.name), is_next);
        match built.flop {
            Some(flop) => self.place(item, flop, is_next.clone()),
            None => self.passes.push((item, is_next.clone())),
        }
        self.length(item).into_iter().for_each(|size| self.time(size, &is_next));
        let mut reached = is_next;
        for (position, child) in built.children.iter().enumerate() {
            if let Some(before) = position.checked_sub(1).map(|it| &built.children[it]) {
                let value = any([&before.finishes, &all([&reached, &before.is_skipped])]);
                reached = self.named(&format!("{}_is_reached", child.item.name), value);
            }
            self.enter(child, &reached);
        }
    }

    /// Has the step `item` begin if it `is_next` as another ends.
    pub fn place(&mut self, item: &'a Item, flop: Flop, is_next: Expr) {
        self.passes.push((item, is_next.clone()));
        self.steps.extend(item.step().map(|step| Placed { step, flop, is_next }));
    }

    /// Has the timer count out `size` for a step that `is_next`.
    pub fn time(&mut self, size: Size, is_next: &Expr) {
        let inputs = self.inputs_of(is_next);
        self.timer.add(size, is_next, inputs);
    }

    /// High during each step that `is_chosen`.
    fn during(&self, is_chosen: impl Fn(&Step) -> bool) -> Expr {
        let steps = self.steps.iter().filter(|it| is_chosen(it.step));
        any(&Vec::from_iter(steps.map(|it| it.flop.value())))
    }

    /// Adds the timers and the transitions, once every tree has been entered. `cut` ends a wait
    /// early. Gives the signal that the step in progress ends with this cycle.
    pub fn connect(&mut self, cut: &Expr) -> Result<Expr> {
        let mut conditions = Vec::new();
        let timers: Vec<_> = std::mem::take(&mut self.timer).split().collect();
        for (name, _) in &timers {
            let about = "The step has lasted its length, or does not need this timer.";
            conditions.push(self.module.await_output(&format!("{name}_done"), 1, about));
        }
        let edges = self.steps.iter().filter_map(|it| it.step.until.as_ref());
        for (name, edge) in BTreeMap::from_iter(edges.map(|edge| (&edge.name, edge))) {
            let comes = self.module.input(
                &format!("edge_{name}"),
                1,
                "That edge comes with the next step.",
            );
            let is_waiting = self.during(|step| step.until.as_ref() == Some(edge));
            conditions.push(any([&comes, &not(&is_waiting)]));
        }
        let halting = self.interruptions.halting();
        conditions.push(not(&halting));
        let ends = self.module.wire("ends", all(&conditions), "The step ends with this cycle.");
        let cut = any([&all([cut, &self.during(|step| step.is_wait)]), &halting]);
        for (name, lengths) in timers {
            let controls = Controls { ends: ends.clone(), advance: bit(true), cut: cut.clone() };
            lengths.add_to(&mut self.module, name, controls)?;
        }
        for (depth, (counts, passes)) in (1..).zip(&self.counters) {
            let advance = all([&ends, &any(passes)]);
            let controls = Controls { ends: ends.clone(), advance, cut: halting.clone() };
            counts.add_to(&mut self.module, &format!("loop_{depth}"), controls)?;
        }
        let transitions = self.steps.iter().map(|it| it.flop.load(it.is_next.clone())).collect();
        self.module.when(ends.clone(), transitions);
        if known(&halting).is_none() {
            self.module
                .when(halting, self.steps.iter().map(|it| it.flop.load(bit(false))).collect());
        }
        Ok(ends)
    }

    /// Adds an output `level_*` for each of `pins` that `is_driven`. It follows the steps by a cycle.
    pub fn drive(&mut self, pins: &[Pin], is_driven: impl Fn(usize) -> bool) {
        for (index, pin) in pins.iter().enumerate().filter(|(index, _)| is_driven(*index)) {
            let level =
                self.module.register(&format!("held_{}", pin.port), 1, pin.idle_value().into(), "");
            let [lowered, raised] =
                [false, true].map(|to| self.during(|it| it.levels.contains(&(index, to))));
            let load = level.load(any([&raised, &all([&level.value(), &not(&lowered)])]));
            match self.interruptions.halting() {
                halting if known(&halting).is_none() => self.module.when(not(&halting), vec![load]),
                _ => self.module.add(load),
            }
            self.module.output(&format!("level_{}", pin.port), level.value(), "");
        }
    }

    /// Adds the output `name`, which is high in the first cycle of a step for which `is_next` was.
    pub fn mark(&mut self, name: &str, ends: &Expr, is_next: &Expr, about: &str) {
        let pulse = self.module.register(&format!("{name}_pulse"), 1, 0, "");
        self.module.add(pulse.load(all([ends, is_next])));
        self.module.output(name, all([&pulse.value(), &not(&self.interruptions.halting())]), about);
    }
}
