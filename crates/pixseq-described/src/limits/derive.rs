//! The bounds that rules put on single registers.
//!
//! The steps are followed in the order in which the rehearsal plays them, with lengths as sums of
//! registers. Only an interval that is sure to be played gives a bound, so `check` refuses every
//! value outside it.

use std::collections::BTreeMap;

use pixseq_plan::{FRAME_BITS, largest};
use pixseq_spec::Facts;

use super::edges::Interval;
use super::{MOST_STEPS, driver};
use crate::drive::{AmountId, Item, Length, Mode, Step};
use crate::plan::{Amounts, Bounds};

/// A time, as how often each length occurs in it.
type Sum = BTreeMap<Length, u64>;

/// For each amount, the values with which some mode that uses it keeps all of `intervals`.
pub(super) fn bounds(facts: &Facts, amounts: &Amounts<'_>, intervals: &[Interval]) -> Vec<Bounds> {
    let (drive, mut steps_left) = (amounts.drive, MOST_STEPS);
    let mut widest: Vec<Option<Bounds>> = vec![None; drive.amounts.len()];
    for mode in &drive.modes {
        let mut found = vec![Bounds::default(); drive.amounts.len()];
        let trees: Vec<_> = drive.trees(std::slice::from_ref(mode)).collect();
        let uses = uses(&trees, found.len());
        for interval in intervals {
            let levels = facts.pins.iter().map(|pin| Some(pin.idle_value() != 0)).collect();
            let (found, uses, steps_left) = (&mut found, &uses, &mut steps_left);
            let (running, starts, optional) = Default::default();
            Walk { amounts, interval, uses, found, steps_left, levels, running, starts, optional }
                .mode(mode);
        }
        for ((widest, found), _) in widest.iter_mut().zip(found).zip(uses).filter(|it| it.1 > 0) {
            let Bounds { least, most } = widest.unwrap_or(found);
            let most = most.zip(found.most).map(|(most, other)| most.max(other));
            *widest = Some(Bounds { least: least.min(found.least), most });
        }
    }
    widest.into_iter().map(Option::unwrap_or_default).collect()
}

/// How often `trees` name each of so many `amounts`.
fn uses(trees: &[&Item], amounts: usize) -> Vec<usize> {
    let mut uses = vec![0; amounts];
    for item in trees.iter().flat_map(|tree| tree.all()) {
        let length = item.step().and_then(|step| step.length);
        length.into_iter().chain(item.times).for_each(|it| uses[it.amount] += 1);
    }
    uses
}

struct Walk<'a> {
    amounts: &'a Amounts<'a>,
    interval: &'a Interval,
    /// How often the mode names each amount.
    uses: &'a [usize],
    found: &'a mut Vec<Bounds>,
    steps_left: &'a mut usize,
    /// Each pin's level, where that does not depend on a register.
    levels: Vec<Option<bool>>,
    /// The time since the interval started, if it has and that is a sum.
    running: Option<Sum>,
    /// How often `running` has been started or dropped.
    starts: usize,
    /// The innermost item in progress whose count is a register, and may be 0.
    optional: Option<&'a Item>,
}

impl<'a> Walk<'a> {
    fn mode(mut self, mode: &'a Mode) {
        let drive = self.amounts.drive;
        match driver(drive, self.interval).filter(|_| *self.steps_left > 0) {
            Some(Some(clock)) => {
                let clock = &drive.clocks[clock];
                self.passes(&clock.cycle, if clock.is_train { 1 } else { 2 });
            }
            Some(None) => {
                drive.start_up.iter().for_each(|start_up| self.item(start_up));
                drive.idle.iter().for_each(|idle| self.item(idle));
                self.restart(None);
                mode.prime.iter().chain([&mode.frame]).for_each(|item| self.item(item));
            }
            None => {}
        }
    }

    fn restart(&mut self, running: Option<Sum>) {
        (self.running, self.starts) = (running, self.starts + 1);
    }

    fn item(&mut self, item: &'a Item) {
        if item.awaits_trigger {
            self.restart(None);
            self.passes(item, 1);
            return self.restart(None);
        }
        let Some(count) = item.times else { return self.passes(item, 1) };
        if !self.amounts.drive.amounts[count.amount].is_register {
            return self.passes(item, self.amounts.values[count.amount]);
        }
        let (before, outer) = (self.levels.clone(), self.optional.replace(item));
        self.restart(None);
        self.passes(item, 1);
        self.restart(None);
        self.optional = outer;
        for (level, before) in self.levels.iter_mut().zip(before) {
            *level = level.filter(|_| *level == before);
        }
    }

    /// Every pass after the second does what that did.
    fn passes(&mut self, item: &'a Item, times: u64) {
        for pass in 0..times.min(2) {
            let Some(left) = self.steps_left.checked_sub(1) else { return };
            *self.steps_left = left;
            let before = (pass == 1).then(|| (self.starts, self.running.clone()));
            item.step().into_iter().for_each(|step| self.step(step));
            item.children().iter().for_each(|inner| self.item(inner));
            if let (Some((starts, Some(before))), Some(sum)) = (before, &mut self.running)
                && starts == self.starts
            {
                for (length, often) in sum {
                    let each = *often - before.get(length).unwrap_or(&0);
                    *often = often.saturating_add(each.saturating_mul(times - 2));
                }
            }
        }
    }

    fn step(&mut self, step: &Step) {
        let mut edges = Vec::new();
        for &(pin, level) in &step.levels {
            match self.levels[pin].replace(level) {
                Some(before) => edges.extend((before != level).then_some((pin, level))),
                None if self.interval.pins().contains(&pin) => return self.lose_track(step),
                None => {}
            }
        }
        let (starts, ends) = self.interval.meets(&edges);
        let starts_first = starts && !self.interval.is_strict;
        if let Some(sum) = self.running.take_if(|_| ends).filter(|_| !starts_first) {
            self.solve(&sum);
        }
        if starts || ends {
            self.restart((starts && !(starts_first && ends)).then(Sum::new));
        }
        match (step.length.filter(|_| !step.is_wait && step.until.is_none()), &mut self.running) {
            (Some(length), Some(sum)) => {
                let often = sum.entry(length).or_default();
                *often = often.saturating_add(1);
            }
            _ => self.restart(None),
        }
    }

    /// `step` may or may not make an edge.
    fn lose_track(&mut self, step: &Step) {
        step.levels.iter().for_each(|&(pin, level)| self.levels[pin] = Some(level));
        self.restart(None);
    }

    /// Bounds the register of `sum`, if it has just one.
    fn solve(&mut self, sum: &Sum) {
        let (drive, &Interval { least, most, .. }) = (self.amounts.drive, self.interval);
        let mut registers =
            sum.keys().map(|it| it.amount).filter(|it| drive.amounts[*it].is_register);
        let register = registers.next().filter(|first| registers.all(|other| other == *first));
        let Some(register) = register.filter(|it| self.is_decisive(*it)) else { return };
        let mut values = self.amounts.values.clone();
        // The first value that makes the interval `ticks` or longer.
        let mut first = |ticks: u64| {
            let (mut below, mut enough) = (0, largest(FRAME_BITS).0 + 1);
            while below < enough {
                values[register] = below.midpoint(enough);
                let terms = sum.iter().map(|(it, often)| it.ticks(&values).saturating_mul(*often));
                match terms.fold(0, u64::saturating_add) >= ticks {
                    true => enough = values[register],
                    false => below = values[register] + 1,
                }
            }
            enough
        };
        let most = most.checked_add(1).map(|beyond| first(beyond).saturating_sub(1));
        self.found[register] = self.found[register].within(Bounds { least: first(least), most });
    }

    /// Whether the steps in progress are played whenever `register` has any effect.
    fn is_decisive(&self, register: AmountId) -> bool {
        // A shared list is counted once, even if it is also played from elsewhere.
        self.optional.is_none_or(|it| {
            !self.amounts.drive.shares_calls
                && uses(&[it], self.uses.len())[register] == self.uses[register]
        })
    }
}
