//! Plays the modes of a description with `calls = "shared"`. Each waveform and sequence is in the
//! hardware once, and calls are worked out ahead of their time.
//!
//! ```text
//! mode ─► level N ─► ... ─► level 1 ─► next_* ─► the steps, at_*
//!         picks the calls of a sequence, and repeats each
//! ```
//!
//! What one stage hands to the next is a `Pass`: which routine to play once, and its cues. Calls
//! that take no time are never picked, so each pass that a stage takes gives one or more. Every
//! stage can therefore give a pass in each cycle, and the steps never have to wait for one.
//!
//! The levels give the prime, and then frames without end. Only the steps look at `follow`, the
//! trigger and the abort, so each of those acts as late as it does without `shared`.

mod levels;
mod routines;
mod skips;
mod steps;

use std::collections::BTreeMap;

use anyhow::Result;
use pixseq_netlist::ir::{Binary, Expr, Statement};
use pixseq_netlist::{CircuitBuilder, Flop};

use super::bits::{all, any, bit, known, not};
use super::cues::Cue;
use super::sequence::{Orders, Takes};
use super::thread::Thread;
use crate::drive::Mode;
use crate::plan::timeline::LOOK_AHEAD;
use routines::Routines;
use skips::Skips;

/// The cycles of a rest in which the levels are kept empty, while [`Skips`] follows the settings.
/// The rest of [`LOOK_AHEAD`] fills them. Each half has two cycles for each level, and some to spare.
const SETTLING: u64 = LOOK_AHEAD / 2;
/// From the count reaching its end until a frame's first step.
const COUNT_TO_STEP: u64 = 2;

/// One pass through a routine, or nothing.
#[derive(Default)]
struct Pass {
    /// For each routine that it may be: the signal that it is.
    plays: BTreeMap<usize, Expr>,
    cues: BTreeMap<Cue, Expr>,
}

/// The flip-flops that look ahead.
struct Stages {
    /// Empties them all.
    flush: Expr,
    flops: Vec<Flop>,
}

impl Stages {
    fn flop(&mut self, module: &mut CircuitBuilder, name: &str, about: &str) -> Flop {
        self.flops.push(module.register(name, 1, 0, about));
        self.flops[self.flops.len() - 1]
    }

    /// Adds flip-flops for `pass`, whose names begin with `stage`, and their `loads`.
    fn hold(
        &mut self,
        module: &mut CircuitBuilder,
        routines: &Routines<'_>,
        stage: &str,
        pass: &Pass,
        loads: &mut Vec<Statement>,
    ) -> Pass {
        let mut held = |name: String, value: &Expr| {
            let flop = self.flop(module, &name, "");
            loads.push(flop.load(value.clone()));
            flop.value()
        };
        let is_possible = |value: &Expr| known(value) != Some(false);
        let plays = pass.plays.iter().filter(|it| is_possible(it.1));
        let plays = plays.map(|(&index, it)| {
            (index, held(format!("{stage}_plays_{}", routines[index].name), it))
        });
        let plays = plays.collect();
        let cues = pass.cues.iter().filter(|it| is_possible(it.1));
        let cues = cues.map(|(&cue, it)| (cue, held(format!("{stage}_cue_{}", cue.word()), it)));
        Pass { plays, cues: cues.collect() }
    }
}

impl Pass {
    /// Lets it also be of `routine`, while `condition` is high.
    fn or_plays(&mut self, routine: usize, condition: Expr) {
        let value = any(self.plays.get(&routine).into_iter().chain([&condition]));
        self.plays.insert(routine, value);
    }

    fn or_cue(&mut self, cue: Cue, condition: Expr) {
        let value = any(self.cues.get(&cue).into_iter().chain([&condition]));
        self.cues.insert(cue, value);
    }

    fn cue(&self, cue: Cue) -> Expr {
        any(self.cues.get(&cue))
    }

    /// This pass while `condition` is high, and otherwise nothing.
    fn only_if(&self, condition: &Expr) -> Self {
        Self {
            plays: self.plays.iter().map(|(&index, it)| (index, all([condition, it]))).collect(),
            cues: self.cues.iter().map(|(&cue, it)| (cue, all([condition, it]))).collect(),
        }
    }

    fn or(mut self, other: Self) -> Self {
        other.plays.into_iter().for_each(|(routine, it)| self.or_plays(routine, it));
        other.cues.into_iter().for_each(|(cue, it)| self.or_cue(cue, it));
        self
    }
}

/// Adds the primes and frames of `modes` to `thread`. Also gives what finishes the work, once the
/// thread has its signal `ends`.
pub(super) fn add<'a>(
    thread: &mut Thread<'a>,
    modes: &'a [Mode],
    orders: &Orders,
) -> Result<(Takes, impl FnOnce(&mut CircuitBuilder, &Expr) + use<>)> {
    let routines = Routines::new(modes, &thread.sizes);
    let skips = Skips::new(&mut thread.module, &routines, &thread.sizes);
    let (flush, prepared) = time_the_rest(&mut thread.module, orders);
    let mut stages = Stages { flush, flops: Vec::new() };
    let about = "The levels move on. It follows the steps' demand by a cycle, which the spare_* make up for.";
    let advance = thread.module.register("advance_1", 1, 0, about);
    let mut levels =
        levels::Levels { thread, routines: &routines, skips: &skips, stages: &mut stages };
    let offered = levels.add(&orders.chosen, &advance.value())?;
    let (takes, connect_steps) = steps::add(thread, &routines, &mut stages, &offered, orders);
    let connect = move |module: &mut CircuitBuilder, ends: &Expr| {
        let pulls = connect_steps(module, ends);
        module.add(advance.load(pulls));
        module.when(stages.flush, stages.flops.iter().map(|flop| flop.load(bit(false))).collect());
    };
    Ok((Takes { prepared, ..takes }, connect))
}

/// Counts the cycles of each rest. Gives the signals that empty the levels, and that they are full.
fn time_the_rest(module: &mut CircuitBuilder, orders: &Orders) -> (Expr, Expr) {
    let bits = LOOK_AHEAD.ilog2() + 1;
    let number = |value: u64| Expr::number(bits, value.into());
    let age = module.register("rest_age", bits, 0, "The cycles since the last frame or commit.");
    let flush = module.register("emptying", 1, 1, "The calls that were worked out are dropped.");
    let prepared = module.register("prepared", 1, 0, "The first calls of a frame are worked out.");
    let is_over = age.value().binary(Binary::Eq, number(LOOK_AHEAD - COUNT_TO_STEP));
    let restarts = any([&orders.busy, &orders.hold, &not(&orders.flushed)]);
    module.when(not(&is_over), vec![age.load(age.value().binary(Binary::Add, number(1)))]);
    module.when(restarts.clone(), vec![age.load(number(0))]);
    let is_early = age.value().binary(Binary::Lt, number(SETTLING));
    module.add(flush.load(all([&not(&orders.busy), &is_early])));
    module.add(prepared.load(all([&not(&restarts), &is_over])));
    (flush.value(), prepared.value())
}
