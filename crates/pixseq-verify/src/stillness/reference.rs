//! Chooses the runs of the configured design that the suspects are held to.

use anyhow::Result;
use pixseq_plan::{Plan, Trigger};
use pixseq_sim::Design;
use pixseq_spec::Ticks;

use super::Suspect;
use super::activity::{Bits, Seen};
use super::search::Search;
use crate::Time;
use crate::pins::Signals;

/// Waits are cut short in a design that is this many times slower than it could be.
const SLOW: u64 = 8;
/// A bit of a bus has no witness that changes less often than this. Another design may put a pulse
/// that comes once in a frame at any address.
const RARE: u64 = 8;

/// Sets the `finding` of each of `suspects` that is surely at fault in `seen`.
pub(super) fn examine(
    design: &Design,
    signals: &Signals,
    bits: &Bits,
    seen: &Seen,
    suspects: &mut [Suspect],
) -> Result<()> {
    for suspect in suspects.iter_mut() {
        let least = if bits.list[suspect.bit].is_alone { 0 } else { RARE };
        suspect.testimony =
            seen.changes.iter().map(|&it| if it < least { 0 } else { it }).collect();
    }
    let plan = &design.plan;
    let is_slow = fastest_pace(design).is_some_and(|pace| plan.pace().achieved > pace * SLOW);
    let has_waits = is_slow || plan.trigger != Trigger::Free || plan.encoder.is_some();
    let run = |design: &Design, suspects: &[Suspect], may_stop| {
        Search::new(&design.plan, signals, bits, seen, suspects, may_stop).through(design)
    };
    // A host ends a wait within a frame when it likes, so nothing bounds a stretch.
    if plan.waits.is_some() {
        return Ok(());
    } else if has_waits {
        // What goes on during a wait proves nothing, since the wait may be of any length.
        let few = design.with_few_rows(&[]).ok();
        let spaced = |factor| with_waits(few.as_ref()?, factor, |_, wait| wait);
        let Some((short, long)) = spaced(3).zip(spaced(6)) else { return Ok(()) };
        let [short, long] =
            [run(&short, suspects, false)?.cases, run(&long, suspects, false)?.cases];
        for ((suspect, short), long) in suspects.iter_mut().zip(short).zip(long) {
            let counts = suspect.testimony.iter_mut().zip(short.most).zip(long.most);
            counts.filter(|((_, short), long)| long > short).for_each(|((seen, _), _)| *seen = 0);
        }
    }
    let shortened = if is_slow { with_waits(design, 3, Ticks::min) } else { Some(design.clone()) };
    let Some(shortened) = shortened else { return Ok(()) };
    let search = run(&shortened, suspects, true)?;
    for (suspect, case) in suspects.iter_mut().zip(&search.cases) {
        suspect.finding = search.finding(case, has_waits);
        suspect.shortest_pulse = case.shortest_pulse.map(|pulse| Time::of(plan.clock, pulse));
    }
    Ok(())
}

fn has_exposure(plan: &Plan) -> bool {
    plan.frame.exposure.as_ref().is_some_and(|exposure| exposure.key == "exposure")
}

/// The period of `design`'s frames or lines if it never waited.
fn fastest_pace(design: &Design) -> Option<Ticks> {
    let changes = ["frame_period=", "exposure="];
    let hurried = design.with(&changes[..1 + usize::from(has_exposure(&design.plan))]);
    Some(hurried.ok()?.plan.pace().achieved)
}

/// `design` with an exposure of `factor` times its fastest pace, and a period of twice that. `choose`
/// picks between each configured length and that one.
fn with_waits(design: &Design, factor: u64, choose: fn(Ticks, Ticks) -> Ticks) -> Option<Design> {
    let (plan, wait) = (&design.plan, fastest_pace(design)? * factor);
    let period = format!("frame_period={}", choose(plan.pace().achieved, wait * 2));
    let exposure = plan.frame.exposure.as_ref().filter(|_| has_exposure(plan));
    let exposure = exposure.map(|it| format!("exposure={}", choose(it.achieved, wait)));
    let both = Vec::from_iter(exposure.into_iter().chain([period]));
    // In some modes, one of the two keys sets the other.
    let tries = [&both[..], &both[..1], &both[both.len() - 1..]];
    tries.into_iter().find_map(|changes| design.with(changes).ok())
}
