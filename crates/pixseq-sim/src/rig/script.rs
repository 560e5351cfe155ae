//! Inputs of the core that change at given times: triggers, a leader's sync line, a second's mark.

use anyhow::Result;
use pixseq_plan::Plan;
use pixseq_plan::timekeeping::{Role, Stamps, Sync};
use pixseq_spec::{Seconds, Ticks};

use super::{Rig, wiring};

/// When a rig's `pps` first rises.
pub const FIRST_PPS: Seconds = Seconds::us(5000);

/// What is still to happen at one input.
pub(super) struct Script {
    pub port: usize,
    /// When it next changes, and to which level.
    pub next: Option<(Ticks, bool)>,
    later: Box<dyn Iterator<Item = (Ticks, bool)> + Send>,
}

impl Script {
    /// The new level, if it changes at `now`.
    pub fn settle(&mut self, now: Ticks) -> Option<u128> {
        let (_, level) = self.next.take_if(|next| next.0 == now)?;
        self.next = self.later.find(|change| change.0 > now);
        Some(level.into())
    }
}

/// Endless pulses of `length`, from `first` on and `period` apart.
fn pulses(
    first: Ticks,
    period: Ticks,
    length: Ticks,
) -> impl Iterator<Item = (Ticks, bool)> + Send {
    let starts = (0..).map(move |count| first + period * count);
    starts.flat_map(move |start| [(start, true), (start + length, false)])
}

impl Rig<'_> {
    /// Gives the input `name` each level of `changes` at its time, in place of any earlier script.
    /// A change that is not later than the one before it, or than now, is left out.
    pub fn play(
        &mut self,
        name: &str,
        mut changes: impl Iterator<Item = (Ticks, bool)> + Send + 'static,
    ) -> Result<()> {
        let (port, next) = (wiring::find(&self.ports, name)?, changes.find(|it| it.0 > self.now));
        self.scripts.retain(|script| script.port != port);
        self.scripts.push(Script { port, next, later: Box::new(changes) });
        Ok(())
    }

    /// Gives `plan`'s trigger from now on, once in each `period`, which must be longer than that.
    pub(super) fn start_triggers(&mut self, plan: &Plan, period: Ticks) -> Result<()> {
        let (rests_high, length) = plan.trigger_pulse();
        let changes = pulses(self.now + Ticks(1), period, length);
        self.play("trigger", changes.map(move |(at, is_on)| (at, is_on != rests_high)))
    }

    /// Gives `plan`'s trigger once, and returns as the pulse ends.
    pub fn trigger(&mut self, plan: &Plan) -> Result<()> {
        let (rests_high, length) = plan.trigger_pulse();
        self.set("trigger", (!rests_high).into())?;
        self.wait(length)?;
        self.set("trigger", rests_high.into())
    }

    /// Stands in for what `plan` expects around its core: a trigger at rest, a leader whose
    /// oscillator is exact, and the seconds.
    pub(super) fn surround(&mut self, plan: &Plan) -> Result<()> {
        if plan.trigger_pulse().0 {
            self.set("trigger", 1)?;
        }
        let length = Sync::pulse(plan.clock);
        if let Some(sync) = plan.timekeeping.sync.filter(|sync| sync.role == Role::Follower) {
            self.play("sync_in", pulses(Ticks(8), sync.period, length))?;
        }
        if plan.timekeeping.stamps == Stamps::Pps {
            let [first, second] =
                [FIRST_PPS, Seconds::us(1_000_000)].map(|it| plan.clock.nearest(it));
            self.play("pps", pulses(first, second, length))?;
        }
        Ok(())
    }
}
