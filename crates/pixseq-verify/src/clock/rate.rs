//! The frequency of a sensor's clock, where the trace has it.

use pixseq_sim::Design;

use crate::{Breach, RuleOutcome, Time};

/// A gap of more than this many periods is a pause in the clock, and is left out of the mean
/// period.
const PAUSE: f64 = 8.0;

pub(crate) struct ClockMeter {
    /// In picoseconds: the configured period, and the datasheet's shortest.
    configured: f64,
    shortest: f64,
    multiple: f64,
    rose: Option<Time>,
    periods: u64,
    total: i64,
    /// The number of stretches between pauses. The length of each has the uncertainty of one edge.
    stretches: u64,
}

impl ClockMeter {
    pub fn new(design: &Design) -> Self {
        let (clock, sensor) = (design.plan.clock, &design.plan.sensor);
        let multiple = f64::from(sensor.clock_pin.as_ref().map_or(1, |clock| clock.multiple));
        let [configured, shortest] = [clock, sensor.fastest_clock.unwrap_or(clock)]
            .map(|rate| 1e12 / rate.as_f64() / multiple);
        Self { configured, shortest, multiple, rose: None, periods: 0, total: 0, stretches: 0 }
    }

    pub fn rise(&mut self, time: Time) {
        match self.rose.replace(time).map(|rose| time.0 - rose.0) {
            Some(period) if (period as f64) < PAUSE * self.configured => {
                (self.periods, self.total) = (self.periods + 1, self.total + period);
            }
            _ => self.stretches += 1,
        }
    }

    /// Whether the clock has been seen to run.
    pub fn has_run(&self) -> bool {
        self.rose.is_some()
    }

    /// Whether a trace with this `uncertainty` must show the clock's edges.
    pub fn is_resolved_by(&self, uncertainty: Time) -> bool {
        4.0 * (uncertainty.0 as f64) < self.configured
    }

    /// Checks the mean period against the datasheet's limit, and records the result in `outcome`.
    /// Returns a fault if the period differs from the configured one, since the other rules counted
    /// clock cycles by that.
    pub fn judge(&self, outcome: &mut RuleOutcome, uncertainty: Time) -> Option<String> {
        let at = self.rose.filter(|_| self.periods > 0)?;
        let period = self.total as f64 / self.periods as f64;
        // A simulator rounds each half period to a picosecond.
        let error =
            uncertainty.0 as f64 * self.stretches as f64 / self.periods as f64 + period / 1e4 + 1.0;
        let megahertz = |period: f64| format!("{:.3} MHz", 1e6 / period);
        outcome.weigh(Time((period - self.shortest).round() as i64), at);
        outcome.occasions = self.periods;
        if period + error < self.shortest {
            let limit = format!("at most {}", megahertz(self.shortest));
            let length = Some(Time(period.round() as i64));
            outcome.add(Breach { at, length, measured: megahertz(period), limit });
        }
        ((period - self.configured).abs() > error + period / 1e3).then(|| {
            format!(
                "the sensor's clock is at {}, but clocks were counted at {}; give --set clock={:.3}MHz",
                megahertz(period),
                megahertz(self.configured),
                1e6 / period / self.multiple
            )
        })
    }
}
