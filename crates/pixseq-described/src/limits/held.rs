//! Whether an interval stays within its limits for every value that the registers can hold.
//!
//! The steps are followed with ranges in place of lengths, through every order in which the core
//! might play them. That allows more than the core does, so the answer errs only towards no.

use pixseq_plan::{Control, Plan, largest};

use super::edges::Interval;
use super::{MOST_STEPS, driver};
use crate::description::Description;
use crate::drive::{Item, Share, Step};
use crate::plan::Amounts;

/// Each pin doubles the states.
const MOST_PINS: usize = 4;
/// A loop of up to this many passes is followed pass by pass.
const FEW_PASSES: u64 = 4;

/// The least and the most ticks. The most is `u64::MAX` if there is no bound.
type Range = (u64, u64);
/// For each combination of the pins' levels: `None` if it cannot occur, and otherwise for how long
/// the interval may have been running, if at all.
type States = Vec<Option<Option<Range>>>;

pub(super) struct Search<'a> {
    description: &'a Description,
    amounts: &'a Amounts<'a>,
    /// The least and the greatest value of each amount.
    extremes: [Vec<u64>; 2],
    steps_left: usize,
}

impl<'a> Search<'a> {
    pub fn new(description: &'a Description, amounts: &'a Amounts<'a>, plan: &Plan) -> Self {
        let mut extremes = [amounts.values.clone(), amounts.values.clone()];
        for (index, bounds) in super::bounds(description, amounts, plan).into_iter().enumerate() {
            let amount = &amounts.drive.amounts[index];
            if amount.is_register && plan.control == Control::Axi {
                let bounds = bounds.unwrap_or_default();
                extremes[0][index] = bounds.least;
                extremes[1][index] = bounds.most.unwrap_or(largest(amounts.bits(amount)).0);
            }
        }
        Self { description, amounts, extremes, steps_left: MOST_STEPS }
    }

    pub fn is_kept(&mut self, interval: &Interval) -> bool {
        let (drive, pins) = (self.amounts.drive, interval.pins());
        let is_limited_above = interval.most < u64::MAX;
        let driver = driver(drive, interval).filter(|_| pins.len() <= MOST_PINS);
        let Some(driver) = driver.filter(|_| interval.has_plain_edges || !is_limited_above) else {
            return false;
        };
        let idle = pins.iter().rev().map(|&pin| self.description.facts.pins[pin].idle_value());
        let mut states = vec![None; 1 << pins.len()];
        states[idle.fold(0, |levels, level| 2 * levels + level as usize)] = Some(None);
        let (start_up, trees, may_rest) = match driver.map(|clock| &drive.clocks[clock]) {
            Some(clock) => (None, vec![&clock.cycle], clock.is_train),
            None => {
                let trees = drive.sequences(&drive.modes).skip(drive.start_up.iter().count());
                (drive.start_up.as_ref(), trees.collect(), true)
            }
        };
        let mut walk = Walk { search: self, interval, stopped: vec![None; states.len()], pins };
        let outcome = start_up.iter().try_fold(states, |states, it| walk.item(it, states));
        let outcome = outcome.and_then(|states| {
            walk.closure(states, &|walk, states| {
                let rest = if may_rest { u64::MAX } else { 0 };
                trees.iter().try_fold(later(states.clone(), (0, rest)), |all, tree| {
                    let after = walk.item(tree, states.clone())?;
                    Some(joined(&joined(&all, &after, false), &walk.stopped, false))
                })
            })
        });
        outcome.is_some()
    }

    /// How long `step` may last.
    fn length(&self, step: &Step) -> Range {
        let [least, most] = [0, 1].map(|side| {
            let Some(length) = step.length else { return 1 };
            let [least, most] = [0, 1].map(|side| self.extremes[side][length.amount]);
            // The odd tick of a square wave always follows a half, and together they grow with the
            // period. A period of 0 acts as 2, and one of 1 as 3.
            let period = [least.max(2), if least < 2 { most.max(3) } else { most }][side];
            match length.share {
                Share::Whole => [least, most][side].max((!step.is_wait).into()),
                Share::Half => period / 2,
                Share::Remainder | Share::Is(_) => period % 2,
            }
        });
        (if step.is_wait { 0 } else { least }, if step.until.is_some() { u64::MAX } else { most })
    }
}

/// Each method gives the states afterwards, or `None` if the interval may be outside its limits.
struct Walk<'a, 'b> {
    search: &'b mut Search<'a>,
    interval: &'b Interval,
    pins: Vec<usize>,
    /// The states in which an abort may have ended a frame.
    stopped: States,
}

impl Walk<'_, '_> {
    fn item(&mut self, item: &Item, states: States) -> Option<States> {
        let (least, most) = match item.times {
            _ if item.awaits_trigger => (1, u64::MAX),
            _ if item.is_option() => (0, 1),
            Some(count) => self.search.extremes.each_ref().map(|it| it[count.amount]).into(),
            None => (1, 1),
        };
        if least == most && most <= FEW_PASSES {
            return (0..most).try_fold(states, |states, _| self.pass(item, states));
        }
        if most == 1 {
            return Some(joined(&states.clone(), &self.pass(item, states)?, false));
        }
        let states = if least > 0 { self.pass(item, states)? } else { states };
        self.closure(states, &|walk, states| walk.pass(item, states))
    }

    /// The states after `step` has been taken any number of times.
    fn closure(
        &mut self,
        mut states: States,
        step: &dyn Fn(&mut Self, States) -> Option<States>,
    ) -> Option<States> {
        // An interval that still grows after two rounds spans the loop.
        for round in 0.. {
            let more = joined(&states, &step(self, states.clone())?, round >= 2);
            if std::mem::replace(&mut states, more) == states {
                break;
            }
        }
        Some(states)
    }

    fn pass(&mut self, item: &Item, states: States) -> Option<States> {
        self.search.steps_left = self.search.steps_left.checked_sub(1)?;
        if item.stops_on_abort {
            self.stopped = joined(&self.stopped, &states, false);
        }
        match item.step() {
            Some(step) => self.step(step, &states),
            None => item.children().iter().try_fold(states, |states, it| self.item(it, states)),
        }
    }

    fn step(&self, step: &Step, states: &States) -> Option<States> {
        let (interval, mut after) = (self.interval, vec![None; states.len()]);
        for (mut levels, running) in states.iter().enumerate() {
            let (Some(mut running), mut edges) = (*running, Vec::new()) else { continue };
            for (bit, &pin) in self.pins.iter().enumerate() {
                let edge = (pin, levels >> bit & 1 == 0);
                if step.levels.contains(&edge) {
                    edges.push(edge);
                    levels ^= 1 << bit;
                }
            }
            let (starts, ends) = interval.meets(&edges);
            if starts && !interval.is_strict {
                running = Some((0, 0));
            }
            if let Some((least, most)) = running.take_if(|_| ends) {
                (interval.least <= least && most <= interval.most).then_some(())?;
            }
            if starts && interval.is_strict {
                running = Some((0, 0));
            }
            after[levels] = Some(either(after[levels].flatten(), running, false));
        }
        Some(later(after, self.search.length(step)))
    }
}

fn later(mut states: States, ticks: Range) -> States {
    for running in states.iter_mut().flatten().flatten() {
        *running = (running.0.saturating_add(ticks.0), running.1.saturating_add(ticks.1));
    }
    states
}

/// With `widens`, a time that has grown from `old` to `new` is taken to grow without end.
fn joined(old: &States, new: &States, widens: bool) -> States {
    let join = |(old, new): (&Option<Option<Range>>, &Option<Option<Range>>)| {
        old.or(*new).map(|_| either(old.flatten(), new.flatten(), widens))
    };
    old.iter().zip(new).map(join).collect()
}

fn either(old: Option<Range>, new: Option<Range>, widens: bool) -> Option<Range> {
    let Some((old, new)) = old.zip(new) else { return old.or(new) };
    Some((old.0.min(new.0), if widens && new.1 > old.1 { u64::MAX } else { old.1.max(new.1) }))
}
