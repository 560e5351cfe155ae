//! The object of a scan, and the quadrature encoder that tells the core where it is.

use std::iter::Peekable;

use anyhow::{Context, Result};
use pixseq_plan::{Encoder, Plan, Trigger};
use pixseq_spec::Ticks;

use super::Rig;

/// Where the object is, in the encoder's counts from where the scan began.
pub(super) struct Carriage {
    divider: i64,
    counts: i64,
    path: Peekable<Box<dyn Iterator<Item = (Ticks, i64)> + Send>>,
}

impl Carriage {
    /// The line whose place is nearest at `now`. The first line's is one line from the start.
    pub fn line_at(&mut self, now: Ticks) -> i64 {
        while let Some((_, counts)) = self.path.next_if(|step| step.0 <= now) {
            self.counts = counts;
        }
        (self.counts + self.divider / 2).div_euclid(self.divider) - 1
    }
}

impl Rig<'_> {
    /// Moves the object along `path`, which has each count that it reaches and the time of that.
    /// It starts at count 0, and each is next to the one before.
    pub fn move_object(
        &mut self,
        plan: &Plan,
        path: impl Iterator<Item = (Ticks, i64)> + Clone + Send + 'static,
    ) -> Result<()> {
        let Encoder { divider, is_reversed } = plan.encoder.context("the core has no encoder")?;
        let [leading, trailing] =
            if is_reversed { ["encoder_b", "encoder_a"] } else { ["encoder_a", "encoder_b"] };
        for (name, lead) in [(leading, 1), (trailing, 0)] {
            let level = move |(at, counts): (Ticks, i64)| (at, (counts + lead).rem_euclid(4) >= 2);
            self.play(name, path.clone().map(level))?;
        }
        let path: Box<dyn Iterator<Item = _> + Send> = Box::new(path);
        self.carriage =
            Some(Carriage { divider: divider.into(), counts: 0, path: path.peekable() });
        Ok(())
    }

    /// Gives `plan` what starts its frames or lines, once in each `period` from now on: a steady
    /// motion if its lines follow an encoder, and else triggers.
    pub fn keep_triggering(&mut self, plan: &Plan, period: Ticks) -> Result<()> {
        let Some(encoder) = plan.encoder.filter(|_| plan.trigger == Trigger::Line) else {
            return self.start_triggers(plan, period);
        };
        let (start, divider) = (self.now, u128::from(encoder.divider));
        let time = move |counts: i64| (u128::from(period.0) * counts as u128).div_ceil(divider);
        self.move_object(
            plan,
            (1..).map(move |counts| (start + Ticks(time(counts) as u64), counts)),
        )
    }
}
