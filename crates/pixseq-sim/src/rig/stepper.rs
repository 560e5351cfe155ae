//! The host that ends each wait for a trigger within a frame.

use pixseq_plan::{Plan, Trigger, Waits};
use pixseq_spec::Ticks;

/// Answers `ready` with a pulse on `trigger`.
pub(super) struct Stepper {
    pub ready: usize,
    pub trigger: usize,
    waits: Waits,
    /// Frames start with a trigger too, which is not this host's to give.
    is_triggered: bool,
    /// The level between pulses, and the length of one.
    pulse: (bool, Ticks),
    /// How often `ready` has risen.
    rises: u64,
    /// When `trigger` is next to change, and whether a pulse then begins.
    next: Option<(Ticks, bool)>,
}

impl Stepper {
    pub fn new([ready, trigger]: [usize; 2], waits: Waits, plan: &Plan) -> Self {
        let (is_triggered, pulse) = (plan.trigger == Trigger::Edge, plan.trigger_pulse());
        Self { ready, trigger, waits, is_triggered, pulse, rises: 0, next: None }
    }

    pub fn due(&self) -> Option<Ticks> {
        self.next.map(|next| next.0)
    }

    /// Tells it that `ready` has risen at `now`.
    pub fn sees_ready(&mut self, now: Ticks) {
        let asks_for_frame = self.is_triggered && self.rises.is_multiple_of(self.waits.count + 1);
        self.rises += 1;
        if !asks_for_frame {
            self.next = Some((now + self.waits.step_after, true));
        }
    }

    /// The new level of `trigger`, if it changes at `now`.
    pub fn settle(&mut self, now: Ticks) -> Option<u128> {
        let (_, begins) = self.next.take_if(|next| next.0 == now)?;
        let (rests_high, length) = self.pulse;
        self.next = begins.then_some((now + length, false));
        Some((begins != rests_high).into())
    }
}
