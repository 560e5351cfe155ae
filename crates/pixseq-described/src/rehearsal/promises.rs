//! The intervals that the core must show at its pins, from rehearsals with rests of several lengths.

use anyhow::{Context, Result};
use pixseq_plan::{Plan, Refusal, Trigger};
use pixseq_rules::{IntervalId, PinSet};
use pixseq_sim::Promise;
use pixseq_spec::Ticks;

use super::spacing;
use super::stage::{Performance, Sighting, Stage};
use crate::description::Description;
use crate::drive::Item;
use crate::plan::survey::{self, Frame};
use crate::plan::timeline::{Role, Spacing, Timeline};
use crate::plan::{Amounts, amounts_of};

/// One rehearsal. A run's first frame, and each that is triggered, may come at any time.
struct Take {
    performance: Performance,
    frames: Vec<Frame>,
    /// The phase of each clock in which frames start and end, or `u64::MAX` where that varies.
    phases: Vec<u64>,
}

impl Take {
    /// The rests last `delay` longer than they must.
    fn new(
        description: &Description,
        amounts: &Amounts<'_>,
        plan: &Plan,
        delay: u64,
    ) -> Result<Self, Refusal> {
        let spacing = match spacing(plan) {
            _ if plan.trigger == Trigger::Edge && delay == 0 => Spacing::Apart(0),
            _ if plan.trigger == Trigger::Edge => {
                Spacing::Apart(plan.frame.period.achieved.0 + delay)
            }
            spacing => spacing,
        };
        let timeline = Timeline::delayed(amounts, spacing, delay)?;
        let mut stage = Stage::new(description, plan)?;
        let performance = stage.perform(amounts, &timeline.stretches, Some(plan));
        let mut phases = Vec::new();
        for (index, clock) in amounts.drive.clocks.iter().enumerate() {
            let period = amounts.cycle(index).pop().unwrap_or(1);
            let ends = timeline.with_role(Role::Frame).map(|frame| match clock.is_train {
                true => (frame.end - frame.trains_start) % period,
                false => frame.end % period,
            });
            let wakes = timeline.with_role(Role::Frame).map(|frame| frame.trains_start % period);
            let (ends, wakes): (Vec<_>, Vec<_>) = (ends.collect(), wakes.collect());
            let kinds = if clock.is_train { vec![ends] } else { vec![ends, wakes] };
            for kind in kinds {
                phases.push(if kind.iter().all(|it| *it == kind[0]) { kind[0] } else { u64::MAX });
            }
        }
        let frames =
            survey::frames(amounts, &timeline, description.array.length().max(plan.beats) as usize);
        Ok(Self { performance, frames, phases })
    }

    fn lengths(&self, interval: IntervalId, by: u64) -> impl Iterator<Item = u64> + Clone {
        let sightings = self.performance.sightings.iter();
        sightings.filter(move |it| it.interval == interval && it.to < by).map(|it| it.to - it.from)
    }

    /// An instant that even a run of one frame reaches.
    fn surely_reached(&self, plan: &Plan) -> u64 {
        let first = &self.frames[0];
        first.lines.last().map_or(first.start, |line| first.end.min(line.at + plan.frame.row.0))
    }
}

/// Each interval that comes in every run of `plan`, however many frames it has and whenever they
/// are asked for.
pub(crate) fn promises(description: &Description, plan: &Plan) -> Result<Vec<Promise>> {
    let book = description.rules.loaded();
    if description.drive.is_none() || book.intervals.is_empty() {
        return Ok(Vec::new());
    }
    let amounts = amounts_of(description, plan)?;
    // The longest rest outlasts a frame, so that an interval with a rest in it shows that it has no
    // upper bound. It is odd, so that it moves the phase of a clock.
    let delays = [0, 1, (2 * plan.frame.period.achieved.0 + 1000) | 1];
    let takes = delays.map(|delay| Take::new(description, &amounts, plan, delay));
    let takes: Vec<_> =
        takes.into_iter().flatten().filter(|take| take.performance.abandoned.is_none()).collect();
    if takes.len() < delays.len() {
        return Ok(Vec::new());
    }
    let is_in_phase =
        takes.iter().all(|it| it.phases == takes[0].phases && !it.phases.contains(&u64::MAX));
    let has_strobes = plan.adc.as_ref().is_some_and(|adc| !adc.runs_freely);
    let promise = |(index, (name, pins)): (usize, (&String, &PinSet))| {
        let interval = IntervalId(index);
        let is_certain = (has_strobes || !pins.contains(book.idle.len()))
            && (is_in_phase || ignores_phase(&amounts, pins))
            && takes
                .iter()
                .all(|it| it.lengths(interval, it.surely_reached(plan)).next().is_some());
        let lengths = takes.iter().map(|take| take.lengths(interval, u64::MAX));
        let least = Ticks(lengths.clone().flatten().min().filter(|_| is_certain)?);
        let longest: Vec<_> = lengths.map(Iterator::max).collect();
        Some(match longest[0].filter(|_| longest.iter().all(|it| *it == longest[0])) {
            Some(most) => Promise::between(name, least, Ticks(most)),
            None => Promise::at_least(name, least),
        })
    };
    Ok(book.intervals.iter().zip(&book.interval_pins).enumerate().filter_map(promise).collect())
}

/// Whether `pins` all belong to one free-running clock, or all to a sequence that waits for none.
fn ignores_phase(amounts: &Amounts<'_>, pins: &PinSet) -> bool {
    let drive = amounts.drive;
    let owners = drive.clocks.iter().filter(|clock| pins.iter().any(|pin| clock.cycle.drives(pin)));
    match owners.clone().next() {
        Some(clock) => !clock.is_train && pins.iter().all(|pin| clock.cycle.drives(pin)),
        None => {
            let trees = drive.sequences(std::slice::from_ref(amounts.mode));
            trees.flat_map(Item::steps).all(|(_, step)| step.until.is_none())
        }
    }
}

/// The frames of `plan`, and where the intervals of the rules lie among them.
pub(crate) fn sightings(
    description: &Description,
    plan: &Plan,
) -> Result<(Vec<Frame>, Vec<Sighting>)> {
    let amounts = amounts_of(description, plan).context("the description has no waveform")?;
    let take = Take::new(description, &amounts, plan, 0)?;
    Ok((take.frames, take.performance.sightings))
}
