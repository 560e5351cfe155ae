//! Turns picoseconds into the ticks of a model, and back.

use pixseq_plan::Plan;
use pixseq_spec::Ticks;

/// An analogue sensor's ticks are picoseconds. A digital one counts the edges of its clock pin, or
/// without that pin, periods of the configured clock.
pub(super) struct Pacing {
    /// In picoseconds, for a digital sensor.
    period: Option<f64>,
    /// From a tick to the outputs that it changes, in picoseconds.
    delay: f64,
    /// An instant and its tick. Counting from the last change keeps drift from building up.
    anchor: Option<(Ticks, Ticks)>,
}

impl Pacing {
    pub fn new(plan: &Plan, has_clock_pin: bool) -> Self {
        let period = plan.adc.is_none().then(|| 1e12 / plan.clock.as_f64());
        let timing = plan.sensor.clock_pin.as_ref().and_then(|clock| clock.timing);
        let delay = match timing.filter(|_| has_clock_pin) {
            Some(timing) => timing.answer.1.as_f64() * 1e12,
            // Well clear of both edges of the design's clock.
            None => period.unwrap_or(0.0) / 4.0,
        };
        Self { period, delay, anchor: None }
    }

    pub fn has_begun(&self) -> bool {
        self.anchor.is_some()
    }

    pub fn anchor(&mut self, time: Ticks, tick: Ticks) {
        self.anchor = Some((time, tick));
    }

    /// The tick of an edge of the clock pin at `time`.
    pub fn count_edge(&mut self, time: Ticks) -> Ticks {
        let tick = self.anchor.map_or(Ticks(0), |(_, last)| last + Ticks(1));
        self.anchor(time, tick);
        tick
    }

    pub fn tick(&self, time: Ticks) -> Ticks {
        let (Some(period), (since, tick)) = (self.period, self.anchor.unwrap_or_default()) else {
            return time;
        };
        tick + Ticks(((time - since).0 as f64 / period).round() as u64)
    }

    /// When the outputs of `tick` appear.
    pub fn time_of(&self, tick: Ticks) -> Ticks {
        let (Some(period), (since, from)) = (self.period, self.anchor.unwrap_or_default()) else {
            return tick;
        };
        since + Ticks((tick.0.saturating_sub(from.0) as f64 * period + self.delay) as u64)
    }
}
