//! A sensor's pins against the clock that the board forwards to it.

use pixseq_board::Route;
use pixseq_plan::Plan;
use pixseq_spec::Pin;

use super::delays::Delay;
use crate::Time;

/// A time against a clock. The FPGA's own pads and the traces must fit in its margin.
#[derive(Clone, Copy, Debug)]
pub struct PadMargin {
    /// `setup`, `hold` or `round_trip`, or `clock_pulse` for half a period of the sensor's clock.
    pub name: &'static str,
    /// The time that there would be with plain wires.
    pub available: Time,
    /// The part of that time which the sensor or the ADC needs.
    pub needed: Time,
    /// The part of that time which the drivers take.
    pub loss: Time,
}

impl PadMargin {
    /// What is left. Below zero, the limit is broken.
    pub fn margin(&self) -> Time {
        Time(self.available.0 - self.needed.0 - self.loss.0)
    }

    pub(crate) fn fault(&self) -> Option<String> {
        let Self { name, available, needed, loss } = self;
        (self.margin() < Time(0)).then(|| {
            format!(
                "{name} has {available}, but the sensor needs {needed} and the drivers take {loss}"
            )
        })
    }

    /// Every such margin of `plan`'s sensor.
    pub(crate) fn all(plan: &Plan, routes: &[Route]) -> Vec<Self> {
        let Some(clock_pin) = &plan.sensor.clock_pin else { return Vec::new() };
        let delay =
            |pins: &[Pin]| Delay::of(routes, &Vec::from_iter(pins.iter().map(|pin| &*pin.port)));
        let clock = Delay::of(routes, &[&clock_pin.pin.port]);
        let period = Time::at_least(plan.clock.period()).0 / i64::from(clock_pin.multiple);
        let margin = |name, available, needed, loss| Self {
            name,
            available: Time(available),
            needed,
            loss: Time(loss),
        };
        let mut margins = vec![margin("clock_pulse", period / 2, Time(0), clock.rise)];
        if let Some(timing) = &clock_pin.timing {
            // The sensor's inputs change half a period away from its clock's rise. What it puts out
            // after one rise is sampled at the next.
            let (pins, answers) = (delay(&plan.sensor.pins), delay(&plan.sensor.answers));
            let there_and_back = clock.latest + answers.latest + (clock.rise + answers.rise) / 2;
            margins.extend([
                margin("setup", period / 2, Time::at_least(timing.setup), pins.loss_to(clock)),
                margin("hold", period / 2, Time::at_least(timing.hold), clock.loss_to(pins)),
                margin("round_trip", period, Time::at_least(timing.answer.1), there_and_back),
            ]);
        }
        margins
    }
}
