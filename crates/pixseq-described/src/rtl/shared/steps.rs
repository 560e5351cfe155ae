//! Plays the steps of each pass that the levels offer, and decides whether the frame goes on.

use pixseq_netlist::ir::Expr;
use pixseq_netlist::{CircuitBuilder, Flop};

use super::routines::{Routine, Routines};
use super::{Pass, Stages};
use crate::drive::Item;
use crate::rtl::bits::{all, any, bit, not};
use crate::rtl::countdown::Loads;
use crate::rtl::cues::{Cue, Cues};
use crate::rtl::lengths::Size;
use crate::rtl::sequence::{Orders, Takes};
use crate::rtl::thread::Thread;

/// A length that is held in flip-flops.
struct Held {
    ticks: Flop,
    is_long: Flop,
}

impl Held {
    fn new(module: &mut CircuitBuilder, name: &str, bits: u32, about: &str) -> Self {
        let ticks = module.register(&format!("{name}_ticks"), bits, 0, about);
        Self {
            ticks,
            is_long: module.register(&format!("{name}_is_long"), 1, 0, "It is 2 or more."),
        }
    }
}

/// The lengths of some `steps`, each with the signal that it is wanted.
fn lengths<'a>(thread: &Thread<'_>, steps: impl Iterator<Item = (&'a Item, Expr)>) -> Loads {
    let mut lengths = Loads::default();
    for (step, is_wanted) in steps {
        thread.length(step).into_iter().for_each(|size| lengths.add(size, &is_wanted, 1));
    }
    lengths
}

/// The step at `position` of `routine`. After its last step comes its first again.
fn step_at<'a>(routine: &Routine<'a>, position: usize) -> &'a Item {
    &routine.steps[position % routine.steps.len()]
}

/// Adds the stage `next_*`, which holds the `offered` pass until its time comes, and the steps.
/// Also gives what connects that stage once the signal `ends` exists, and tells when it takes a pass.
pub(super) fn add<'a>(
    thread: &mut Thread<'a>,
    routines: &Routines<'a>,
    stages: &mut Stages,
    offered: &Pass,
    orders: &Orders,
) -> (Takes, impl FnOnce(&mut CircuitBuilder, &Expr) -> Expr + use<>) {
    let (module, mut loads) = (&mut thread.module, Vec::new());
    let next = stages.hold(module, routines, "next", offered, &mut loads);
    let is_present = stages.flop(module, "next_is_present", "next_* holds a pass.");
    let is_single = stages.flop(module, "next_is_single", "It has only one step.");
    let singles = offered.plays.iter().filter(|it| routines[*it.0].steps.len() == 1);
    loads.extend([
        is_present.load(any(offered.plays.values())),
        is_single.load(any(singles.map(|it| it.1))),
    ]);
    let playing = module.register("playing", 1, 0, "A step of a prime or a frame is being played.");
    let at_last = module.register("pass_is_ending", 1, 0, "That is the last step of its routine.");
    let in_frame = module.register("in_frame", 1, 0, "It is of a frame.");
    let stopping_wait = module.register(
        "in_stopping_wait",
        1,
        0,
        "It is of a wait that an abort ends the frame in.",
    );

    let repeats = thread.named("repeats", thread.interruptions.repeats(&stopping_wait.value()));
    let finishes = thread.named("pass_finishes", all([&at_last.value(), &not(&repeats)]));
    let is_between = thread.named("is_between_passes", any([&finishes, &not(&playing.value())]));
    let at_border = all([&finishes, &next.cue(Cue::Frame)]);
    let is_wanted = any([
        &all([&in_frame.value(), &orders.follow]),
        &all([&not(&in_frame.value()), &not(&orders.abort)]),
    ]);
    let is_over = thread.named("is_over", all([&next.cue(Cue::Frame), &not(&is_wanted)]));
    let starts =
        thread.named("leaves_rest", all([&orders.is_free, &orders.go, &is_present.value()]));
    let takes = thread.named("takes_next", any([&starts, &all([&finishes, &not(&is_over)])]));

    let (first_pass, mut two_ahead, mut before_last) =
        (thread.passes.len(), Vec::new(), Vec::new());
    for (&index, is_next) in &next.plays {
        let routine = &routines[index];
        let flops = Vec::from_iter(routine.steps.iter().map(|step| thread.flop(step)));
        let last = flops.len() - 1;
        let again = all([&flops[last].value(), &repeats]);
        for (position, step) in routine.steps.iter().enumerate() {
            let is_next = match position.checked_sub(1) {
                Some(before) => flops[before].value(),
                None => thread.named(
                    &format!("{}_is_next", step.name),
                    any([&all([&takes, is_next]), &again]),
                ),
            };
            thread.place(step, flops[position], is_next);
            two_ahead.push((step_at(routine, position + 2), flops[position].value()));
        }
        before_last.push(last.checked_sub(1).map_or(again, |before| flops[before].value()));
    }

    // Choosing among all lengths takes most of a cycle, so each is chosen a step early.
    let two_ahead = lengths(thread, two_ahead.into_iter());
    let bits = two_ahead.bits().unwrap_or(1);
    let [first, second] = [(0, "first"), (1, "second")].map(|(position, word)| {
        let steps = offered
            .plays
            .iter()
            .map(|(&index, it)| (step_at(&routines[index], position), it.clone()));
        let (lengths, module) = (lengths(thread, steps), &mut thread.module);
        let (ticks, is_long) = lengths.choose(module, &format!("offered_{word}"), bits);
        let held = Held::new(
            module,
            &format!("next_{word}"),
            bits,
            &format!("The length of its {word} step."),
        );
        loads.extend([held.ticks.load(ticks), held.is_long.load(is_long)]);
        held
    });
    let module = &mut thread.module;
    let coming =
        Held::new(module, "coming", bits, "The length of the step after this one in its routine.");
    let (later_ticks, later_is_long) = two_ahead.choose(module, "two_ahead", bits);
    let mut either = |name: &str, of_next: Flop, otherwise: Expr| {
        module.select(name, is_between.clone(), of_next.value(), otherwise)
    };
    let goes_on = all([&playing.value(), &not(&finishes)]);
    let next_in_frame =
        any([&all([&takes, &next.cue(Cue::Frame)]), &all([&in_frame.value(), &playing.value()])]);
    let updates = vec![
        coming.ticks.load(either("then_ticks", second.ticks, later_ticks)),
        coming.is_long.load(either("then_is_long", second.is_long, later_is_long)),
        stopping_wait.load(any([
            &all([&takes, &next.cue(Cue::StoppingWait)]),
            &all([&goes_on, &stopping_wait.value()]),
        ])),
        playing.load(any([&takes, &goes_on])),
        at_last.load(any([&all([&takes, &is_single.value()]), &any(&before_last)])),
        in_frame.load(next_in_frame.clone()),
    ];
    let value = either("called_ticks", first.ticks, coming.ticks.value());
    let is_timed =
        any([&all([&takes, &first.is_long.value()]), &all([&goes_on, &coming.is_long.value()])]);
    let size = Size {
        name: "called".to_owned(),
        is_register: true,
        value,
        is_long: bit(true),
        is_zero: bit(false),
    };
    thread.time(size, &is_timed);

    let mut own = Cues::default();
    own.add_passes(&thread.passes[first_pass..], |_| true);
    next.cues.iter().for_each(|(&cue, it)| own.add(cue, all([&takes, it])));
    if next.cues.contains_key(&Cue::StoppingWait) {
        own.add(Cue::Stop, all([&at_last.value(), &stopping_wait.value()]));
    }
    let mut cues = Cues::default();
    for (cue, is_next) in own.merged() {
        cues.add(
            cue,
            if cue.counts_in_prime() { is_next } else { all([&is_next, &next_in_frame]) },
        );
    }

    let (halting, demands) = (thread.interruptions.halting(), any([&starts, &finishes]));
    let connect = move |module: &mut CircuitBuilder, ends: &Expr| {
        module.when(ends.clone(), updates);
        module.when(halting, [playing, at_last].map(|flop| flop.load(bit(false))).into());
        let pulls = any([&all([ends, &demands]), &not(&is_present.value())]);
        let pulls = module.wire("pulls", pulls, "next_* takes the pass on offer.");
        module.when(pulls.clone(), loads);
        pulls
    };
    let (stops, frame_over) = (all([&finishes, &is_over]), all([&at_border, &in_frame.value()]));
    (Takes { starts, stops, frame_over, cues, prepared: bit(true) }, connect)
}
