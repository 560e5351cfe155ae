//! Turns the chosen mode into passes through routines of steps.
//!
//! Each level has two stages. The first picks the calls of that level's routines one by one, and
//! lets a pass through a lower routine go by. The second repeats what the first has picked.

use anyhow::Result;
use pixseq_netlist::Flop;
use pixseq_netlist::ir::Expr;

use super::routines::{Call, Routines};
use super::skips::{Skips, chain, delayed, settled};
use super::{Pass, Stages};
use crate::rtl::bits::{all, any, bit, known, not};
use crate::rtl::countdown::{Controls, Loads};
use crate::rtl::cues::Cue;
use crate::rtl::thread::Thread;

/// Whether a level moves on depends on every level below it. So that this takes little logic, the
/// news reaches each group of so many levels a cycle late.
const LEVELS_IN_STEP: usize = 2;

pub(super) struct Levels<'a, 'b> {
    pub thread: &'b mut Thread<'a>,
    pub routines: &'b Routines<'a>,
    pub skips: &'b Skips,
    pub stages: &'b mut Stages,
}

/// The signals that move one level on.
struct Level {
    number: usize,
    /// The pass that it offers is taken. If the level `is_late`, it was in the cycle before.
    is_taken: Expr,
    /// That was the last pass of its call, so the next call moves up.
    picks: Expr,
    is_late: bool,
    /// The routine has another call after the one that is picked.
    has_more: Flop,
}

/// `call` as a pass, while it `is_picked`.
fn pass_of(call: Call<'_>, is_picked: &Expr) -> Pass {
    let (mut pass, item) = (Pass::default(), call.item);
    pass.or_plays(call.callee, is_picked.clone());
    // A step gives its own cues, as it is played.
    let own = Cue::of(item).filter(|_| item.step().is_none());
    let waits = [
        (item.awaits_trigger, Cue::Wait),
        (item.awaits_trigger && item.stops_on_abort, Cue::StoppingWait),
    ];
    for cue in own.chain(waits.into_iter().filter(|it| it.0).map(|it| it.1)) {
        pass.or_cue(cue, is_picked.clone());
    }
    pass
}

impl<'a> Levels<'a, '_> {
    /// Gives the pass that is on offer. It is taken in the cycle before `advance` is high.
    pub fn add(&mut self, chosen: &[Expr], advance: &Expr) -> Result<Pass> {
        let highest = self.routines.iter().map(|routine| routine.level).max().unwrap_or(0);
        let (mut levels, mut is_taken) = (Vec::new(), advance.clone());
        for number in 1..=highest {
            let (module, is_late) = (
                &mut self.thread.module,
                number > 1 && (number - 1).is_multiple_of(LEVELS_IN_STEP),
            );
            if is_late {
                is_taken = delayed(module, &format!("advance_{number}"), is_taken);
            }
            let mut calls =
                self.routines.iter().filter(|it| it.level == number).flat_map(|it| &it.calls);
            let may_repeat = |times| known(&self.thread.sizes[&times].is_long) != Some(false);
            let is_last_pass = match calls.any(|call| call.item.times.is_some_and(may_repeat)) {
                true => module.await_output(
                    &format!("loop_at_{number}_done"),
                    1,
                    "The call on offer is in its last pass.",
                ),
                false => bit(true),
            };
            let about = "Another call follows the one that this level has picked.";
            let has_more = self.stages.flop(module, &format!("more_{number}"), about);
            let picks =
                self.thread.named(&format!("picks_{number}"), all([&is_taken, &is_last_pass]));
            let takes = self
                .thread
                .named(&format!("takes_{number}"), all([&picks, &not(&has_more.value())]));
            levels.push(Level {
                number,
                is_taken: std::mem::replace(&mut is_taken, takes),
                picks,
                is_late,
                has_more,
            });
        }
        let mut pass = self.of_mode(chosen, &is_taken);
        for level in levels.iter().rev() {
            let (calls, passing) = self.pick(level, &pass);
            pass = self.repeat(level, &calls, passing)?;
            if level.is_late {
                pass = self.with_spare(&format!("spare_{}", level.number), &pass, &level.is_taken);
            }
        }
        Ok(self.with_spare("spare_1", &pass, advance))
    }

    /// What is on offer from a stage that has `pass`, and learns a cycle late that an offer was
    /// taken. It moves on once too often, so that pass is kept as the spare.
    fn with_spare(&mut self, name: &str, pass: &Pass, advance: &Expr) -> Pass {
        let spare = self.hold(name, pass, advance);
        let Pass { mut plays, cues } = pass.only_if(advance).or(spare.only_if(&not(advance)));
        for (&index, value) in &mut plays {
            *value = self
                .thread
                .named(&format!("{name}_or_offer_{}", self.routines[index].name), value.clone());
        }
        Pass { plays, cues }
    }

    /// Flip-flops that take `pass` while `enable` is high.
    fn hold(&mut self, stage: &str, pass: &Pass, enable: &Expr) -> Pass {
        let (module, mut loads) = (&mut self.thread.module, Vec::new());
        let held = self.stages.hold(module, self.routines, stage, pass, &mut loads);
        module.when(enable.clone(), loads);
        held
    }

    /// The chosen mode's prime, and then its frame again and again.
    fn of_mode(&mut self, chosen: &[Expr], is_taken: &Expr) -> Pass {
        let module = &mut self.thread.module;
        let (mut primes, mut frames) = (Pass::default(), Pass::default());
        for (&[prime, frame], is_chosen) in self.routines.modes.iter().zip(chosen) {
            let mut is_played = is_chosen.clone();
            for (call, pass) in [(frame, &mut frames), (prime, &mut primes)] {
                let Some(call) = call else { break };
                let value = all([&is_played, &not(&self.skips.0[call.callee].is_empty)]);
                is_played = settled(module, &format!("chooses_{}", call.item.name), value);
                *pass = std::mem::take(pass).or(pass_of(call, &is_played));
            }
        }
        frames.or_cue(Cue::Frame, bit(true));
        let has_prime = settled(module, "has_prime", any(primes.plays.values()));
        let primed = self.stages.flop(module, "primed", "The mode's first pass has been given.");
        module.when(is_taken.clone(), vec![primed.load(bit(true))]);
        let is_prime = self.thread.named("gives_prime", all([&has_prime, &not(&primed.value())]));
        self.hold("mode", &primes.only_if(&is_prime).or(frames.only_if(&not(&is_prime))), is_taken)
    }

    /// The first stage of `level`. Gives each call with the signal that it is picked, and what goes
    /// by of the `offered` pass: its cues, and the routine if that is of a lower level.
    fn pick(&mut self, level: &Level, offered: &Pass) -> (Vec<(Call<'a>, Expr)>, Pass) {
        let mut taken = offered.only_if(&not(&level.has_more.value()));
        let (module, mut picked, mut loads, mut more) =
            (&mut self.thread.module, vec![], vec![], vec![]);
        let own = self.routines.iter().enumerate().filter(|it| it.1.level == level.number);
        for (index, routine) in own {
            let (flags, begins) = (&self.skips.0[index], any(&taken.plays.remove(&index)));
            let flops = Vec::from_iter(routine.calls.iter().map(|call| {
                self.stages.flop(
                    module,
                    &format!("picked_{}", call.item.name),
                    &call.item.node.summary(),
                )
            }));
            // A call is reached from the one before it, or past that if it is skipped.
            let sources = [begins.clone()].into_iter().chain(flops.iter().map(|flop| flop.value()));
            let reached = match routine.is_choice() {
                true => vec![begins; flops.len()],
                false => {
                    let passes = [bit(false)].into_iter().chain(flags.is_skipped.iter().cloned());
                    let links =
                        sources.clone().zip(passes).map(<[Expr; 2]>::from).take(flops.len());
                    chain(module, &format!("reach_of_{}", routine.name), links.collect())
                }
            };
            for ((flop, reached), is_skipped) in flops.iter().zip(reached).zip(&flags.is_skipped) {
                loads.push(flop.load(all([&reached, &not(is_skipped)])));
            }
            more.extend(sources.zip(&flags.two_from).map(|(source, two)| all([&source, two])));
            picked.extend(routine.calls.iter().copied().zip(flops.iter().map(|flop| flop.value())));
        }
        loads.push(level.has_more.load(any(&more)));
        let stage = format!("passing_{}", level.number);
        let passing = self.stages.hold(module, self.routines, &stage, &taken, &mut loads);
        module.when(level.picks.clone(), loads);
        (picked, passing)
    }

    /// The second stage of `level`, which offers each of the `picked` calls as often as it is played.
    fn repeat(
        &mut self,
        level: &Level,
        picked: &[(Call<'a>, Expr)],
        passing: Pass,
    ) -> Result<Pass> {
        let (mut counts, mut own) = (Loads::default(), Pass::default());
        for (call, is_picked) in picked {
            call.item
                .times
                .iter()
                .for_each(|it| counts.add(self.thread.sizes[it].clone(), is_picked, 1));
            own = own.or(pass_of(*call, is_picked));
        }
        let controls = Controls {
            ends: level.is_taken.clone(),
            advance: level.is_taken.clone(),
            cut: self.stages.flush.clone(),
        };
        counts.add_to(&mut self.thread.module, &format!("loop_at_{}", level.number), controls)?;

        // The cues of an outer call come only with the first pass of this one.
        let (module, mut loads) = (&mut self.thread.module, Vec::new());
        let of_call = Pass { plays: Default::default(), cues: own.cues.clone() };
        let kept = self.stages.hold(
            module,
            self.routines,
            &format!("kept_{}", level.number),
            &of_call,
            &mut loads,
        );
        let (first, first_flop) = (own.or(passing), self.stages.flops.len());
        let offered = self.stages.hold(
            module,
            self.routines,
            &format!("offer_{}", level.number),
            &first,
            &mut loads,
        );
        let cue_flops = &self.stages.flops[first_flop + offered.plays.len()..];
        let again =
            cue_flops.iter().zip(offered.cues.keys()).map(|(flop, &cue)| flop.load(kept.cue(cue)));
        module.when(level.is_taken.clone(), again.collect());
        module.when(level.picks.clone(), loads);
        Ok(offered)
    }
}
