//! A mechanical shutter, which follows its pin late.

use std::collections::VecDeque;

use pixseq_spec::{Hertz, Seconds, Ticks};

use crate::file::{Node, Result};
use crate::model::conditions::{Condition, ConditionList, Truths};
use crate::model::figures::time;

/// The key `shutter` of `[charge]`.
#[derive(Clone, Copy)]
pub(in crate::model) struct Shutter {
    open: Condition,
    /// It takes as long to open as to close.
    delay: Seconds,
}

impl Shutter {
    pub fn read(table: &Node, conditions: &mut ConditionList) -> Result<Self> {
        table.allow(&["open", "delay"])?;
        let none = Seconds::ns(0);
        Ok(Self {
            open: conditions.level(table.need("open", "open = \"SHUTTER is high\"")?)?,
            delay: table.get("delay").map_or(Ok(none), |delay| time(delay, none))?,
        })
    }
}

/// When light reaches the array. With no shutter, it always does.
pub(in crate::model) struct Blades {
    open: Option<Condition>,
    delay: Ticks,
    is_told_to_open: bool,
    /// When the blades will move, each time the other way.
    movements: VecDeque<Ticks>,
    is_open: bool,
    /// The light up to here has been given out.
    since: Ticks,
}

impl Blades {
    pub fn new(shutter: Option<Shutter>, clock: Hertz) -> Self {
        Self {
            open: shutter.map(|shutter| shutter.open),
            delay: shutter.map_or(Ticks(0), |shutter| clock.at_least(shutter.delay)),
            is_told_to_open: shutter.is_none(),
            movements: VecDeque::new(),
            is_open: shutter.is_none(),
            since: Ticks(0),
        }
    }

    #[inline]
    pub fn follow(&mut self, now: Ticks, truths: Truths) {
        if self.open.is_some_and(|open| truths.has(open) != self.is_told_to_open) {
            self.is_told_to_open = !self.is_told_to_open;
            self.movements.push_back(now + self.delay);
        }
    }

    /// The next stretch of light before `now` that has not been given out.
    pub fn next_light(&mut self, now: Ticks) -> Option<(Ticks, Ticks)> {
        while self.since < now {
            let movement = self.movements.pop_front_if(|at| *at <= now);
            let (from, to, was_open) = (self.since, movement.unwrap_or(now), self.is_open);
            (self.since, self.is_open) = (to, was_open != movement.is_some());
            if was_open && from < to {
                return Some((from, to));
            }
        }
        None
    }
}
