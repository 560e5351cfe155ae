//! The sequence: the start-up, the rest, and each mode's prime and frame.

use anyhow::Result;
use pixseq_netlist::ir::{Binary, Expr};
use pixseq_netlist::{CircuitBuilder, Part};
use pixseq_plan::Control;
use pixseq_rtl::hdl::Plan;

use super::bits::{all, any, bit, not};
use super::cues::{Cue, Cues};
use super::interruptions::Interruptions;
use super::thread::{Built, Thread};
use super::{lengths, registers, shared};
use crate::drive::Mode;
use crate::plan::Amounts;

const ABOUT: &str = "Plays the description's sequences. Each step has a flip-flop, at_*, and when \
    the step ends, the one whose *_is_next is high follows it.\n\nA call costs no cycle: *_finishes \
    says that the step in progress is the last of a call, and *_is_next that a pass through one is \
    to follow. One timer gives each step its length, and one for each depth counts the passes of loops.";

const ABOUT_SHARED: &str = "Plays the description's sequences. Each step has a flip-flop, at_*, and \
    each waveform and sequence is here once.\n\nCalls are worked out ahead, so they cost no cycle. \
    The chosen mode, mode_*, goes down through numbered levels. Each picks the calls of its \
    sequences in turn, picked_*, and offers each as often as it is played, offer_*. next_* holds the \
    waveform that follows the one in progress. skips_* tell which calls the settings leave no time.";

/// The modes that the core has. With fixed settings, that is only the chosen one.
pub(super) fn modes<'a>(amounts: &Amounts<'a>, plan: &Plan) -> &'a [Mode] {
    match plan.control {
        Control::Axi => &amounts.drive.modes,
        Control::Fixed => std::slice::from_ref(amounts.mode),
    }
}

/// What the modes are told.
pub(super) struct Orders {
    /// For each mode: it is chosen.
    pub chosen: Vec<Expr>,
    /// The sequence is at rest, and a frame could start as the step in progress ends.
    pub is_free: Expr,
    pub go: Expr,
    pub follow: Expr,
    pub hold: Expr,
    pub abort: Expr,
    pub flushed: Expr,
    pub busy: Expr,
}

/// What the modes do as the step in progress ends.
pub(super) struct Takes {
    /// The sequence leaves its rest.
    pub starts: Expr,
    /// It comes to rest.
    pub stops: Expr,
    pub frame_over: Expr,
    pub cues: Cues,
    /// At any time: a frame could start.
    pub prepared: Expr,
}

pub(super) fn build(amounts: &Amounts<'_>, plan: &Plan) -> Result<Part> {
    let (drive, modes) = (amounts.drive, modes(amounts, plan));
    let about = if drive.shares_calls { ABOUT_SHARED } else { ABOUT };
    let mut module = CircuitBuilder::clocked("sequence", about, "");
    let go = module.input("go", 1, "A frame may start from rest.");
    let follow = module.input("follow", 1, "A frame may follow this one with no gap.");
    let hold = module.input("orders_hold", 1, "Start nothing, since the settings are to change.");
    let abort = module.input("orders_abort", 1, "Cut every wait short.");
    let trees: Vec<_> = drive.sequences(modes).collect();
    let sizes = lengths::add(&mut module, amounts, plan.control, &trees, false)?;
    let chosen = choose(&mut module, modes.len());
    let mut thread = Thread::new(module, sizes);
    let of_modes = Vec::from_iter(modes.iter().flat_map(Mode::trees));
    thread.interruptions = Interruptions::new(&mut thread.module, &of_modes, &abort);

    let resting = thread.module.register("resting", 1, 1, "No step is being played.");
    let flushed = thread.module.register("flushed", 1, 0, "The start-up is over.");
    let busy = thread.module.register("busy", 1, 0, "A prime or a frame is being played.");
    let [start_up, idle] =
        [&drive.start_up, &drive.idle].map(|it| it.as_ref().map(|it| thread.build(it)));
    let is_flushed = if start_up.is_some() { flushed.value() } else { bit(true) };

    let wakes = thread.named("wakes", all([&resting.value(), &not(&is_flushed), &not(&hold)]));
    let is_free = any([&finishes(&idle), &all([&resting.value(), &is_skipped(&idle)])]);
    let orders = Orders {
        chosen,
        is_free,
        go,
        follow,
        hold,
        abort,
        flushed: flushed.value(),
        busy: busy.value(),
    };
    let (takes, connect_shared) = match drive.shares_calls {
        true => shared::add(&mut thread, modes, &orders).map(|it| (it.0, Some(it.1)))?,
        false => (write_out(&mut thread, modes, &orders), None),
    };
    let (Takes { starts, stops, frame_over, mut cues, prepared }, hold) = (takes, &orders.hold);
    let (of_modes, halted) = (thread.passes.len(), thread.interruptions.halted());
    let (starts, stops) =
        (thread.named("starts", starts), thread.named("stops", any([&stops, &halted])));
    start_up.iter().for_each(|start_up| thread.enter(start_up, &wakes));
    let stays = all([
        &any([&finishes(&idle), &resting.value()]),
        &not(&starts),
        &not(&all([&wakes, &not(&is_skipped(&start_up))])),
    ]);
    let rests = thread.named("rests", any([&finishes(&start_up), &stays, &stops]));
    idle.iter().for_each(|idle| thread.enter(idle, &all([&rests, &not(hold)])));
    cues.add_passes(&thread.passes[of_modes..], |cue| matches!(cue, Cue::Video | Cue::Reference));

    let ends = thread.connect(&orders.abort)?;
    connect_shared.into_iter().for_each(|connect| connect(&mut thread.module, &ends));
    thread.interruptions.connect(&mut thread.module, &ends, &cues);
    let comes_up = any([&finishes(&start_up), &all([&wakes, &is_skipped(&start_up)])]);
    let updates = vec![
        resting.load(all([&rests, &any([hold, &is_skipped(&idle)])])),
        flushed.load(any([&is_flushed, &comes_up])),
        busy.load(any([&starts, &all([&busy.value(), &not(&stops)])])),
    ];
    thread.module.when(ends.clone(), updates);
    thread.module.output(
        "progress_starting",
        all([&ends, &starts]),
        "The sequence leaves its rest with the next cycle.",
    );
    for (name, flop) in [("resting", resting), ("flushed", flushed), ("busy", busy)] {
        thread.module.output(&format!("progress_{name}"), flop.value(), "");
    }
    thread.module.output("progress_prepared", prepared, "");
    thread.module.output("progress_halted", halted.clone(), "");
    thread.mark(
        "progress_frame_over",
        &ends,
        &any([&frame_over, &halted]),
        "A frame's last step has ended.",
    );

    let first_of_cell = if cues.has(Cue::Reference) { Cue::Reference } else { Cue::Video };
    for (name, cue, about) in [
        ("progress_line", Cue::Line, "A line's readout begins."),
        ("progress_opens", Cue::Opens, "An exposure starts."),
        ("progress_closes", Cue::Closes, "A frame's exposure ends."),
        ("progress_video", Cue::Video, "The outputs begin to show a cell."),
        ("progress_cell", first_of_cell, "A cell's first sample begins."),
    ] {
        thread.mark(name, &ends, &cues.next(cue), about);
    }
    thread.drive(&plan.sensor.pins, |pin| !drive.clocks.iter().any(|it| it.cycle.drives(pin)));
    Ok(Part::new(thread.module.finish()?)?)
}

fn finishes(tree: &Option<Built<'_>>) -> Expr {
    tree.as_ref().map_or(bit(false), |it| it.finishes.clone())
}

fn is_skipped(tree: &Option<Built<'_>>) -> Expr {
    tree.as_ref().map_or(bit(true), |it| it.is_skipped.clone())
}

/// Adds the primes and frames of `modes` to `thread`, with every call written out.
fn write_out<'a>(thread: &mut Thread<'a>, modes: &'a [Mode], orders: &Orders) -> Takes {
    let Orders { chosen, is_free, go, follow, abort, .. } = orders;
    let (mut starts, mut stops, mut frames_over) = (Vec::new(), Vec::new(), Vec::new());
    let mut cues = Cues::default();
    for (mode, is_chosen) in modes.iter().zip(chosen) {
        let (prime, frame) =
            (mode.prime.as_ref().map(|it| thread.build(it)), thread.build(&mode.frame));
        let start = all([is_free, go, is_chosen, &not(&frame.is_skipped)]);
        let start = thread.named(&format!("starts_{}", mode.name), start);
        let before = thread.passes.len();
        prime.iter().for_each(|prime| thread.enter(prime, &start));
        cues.add_passes(&thread.passes[before..], Cue::counts_in_prime);
        let ways_in = [
            all([&start, &is_skipped(&prime)]),
            all([&finishes(&prime), &not(abort)]),
            all([&frame.finishes, follow]),
        ];
        let before = thread.passes.len();
        thread.enter(&frame, &any(&ways_in));
        cues.add_passes(&thread.passes[before..], |_| true);
        stops.extend([all([&finishes(&prime), abort]), all([&frame.finishes, &not(follow)])]);
        frames_over.push(frame.finishes);
        starts.push(start);
    }
    cues.add(Cue::Wait, thread.waits.next(Cue::Wait));
    let (starts, stops, frame_over) = (any(&starts), any(&stops), any(&frames_over));
    Takes { starts, stops, frame_over, cues, prepared: bit(true) }
}

/// For each of so many `modes`, the signal that it is chosen. Any other value chooses the first.
fn choose(module: &mut CircuitBuilder, modes: usize) -> Vec<Expr> {
    if modes == 1 {
        return vec![bit(true)];
    }
    let setting = module.input("settings_mode", registers::mode_bits(modes) as u32, "");
    let is =
        |mode: usize| setting.clone().binary(Binary::Eq, Expr::number(setting.width, mode as u128));
    let others: Vec<_> = (1..modes).map(is).collect();
    [not(&any(&others))].into_iter().chain(others).collect()
}
