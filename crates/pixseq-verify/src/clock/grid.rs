//! Tells the rate of a sensor's clock from the edges of its other pins, for a trace that lacks it.

use pixseq_plan::Plan;

use crate::Time;

/// How many steps from one edge to the next are looked at.
const STEPS: usize = 2000;
/// The shortest of them is taken to be at most this many cycles.
const MOST_CYCLES: u32 = 16;

#[derive(Default)]
pub(crate) struct Grid {
    last: Option<Time>,
    /// In picoseconds.
    steps: Vec<i64>,
}

impl Grid {
    /// A pin has an edge at `time`. After a gap in the trace, that is `None`.
    pub fn edge(&mut self, time: Option<Time>) {
        if self.steps.len() < STEPS {
            let last = std::mem::replace(&mut self.last, time);
            self.steps.extend(time.zip(last).map(|(time, last)| time.0 - last.0));
        }
    }

    /// Says so if the edges fit another clock than that of `plan`. Each may be late by `uncertainty`.
    pub fn other_clock(mut self, plan: &Plan, uncertainty: Time) -> Option<String> {
        plan.sensor.clock_pin.as_ref().filter(|clock| clock.multiple == 1)?;
        // Times are rounded to picoseconds.
        let (error, configured) = (uncertainty.0 as f64 + 2.0, 1e12 / plan.clock.as_f64());
        self.steps.retain(|&step| step as f64 > error);
        self.steps.sort();
        // Each step is a whole number of periods, and so tells the period more exactly than the last.
        let refined = |mut period: f64, mut doubt: f64| {
            for step in self.steps.iter().map(|&step| step as f64) {
                let cycles = (step / period).round().max(1.0);
                if cycles * doubt > period / 4.0 {
                    break;
                } else if (step - cycles * period).abs() > error + cycles * doubt {
                    return None;
                } else if error / cycles < doubt {
                    (period, doubt) = (step / cycles, error / cycles);
                }
            }
            Some(period)
        };
        if refined(configured, configured / 1e3).is_some() {
            return None;
        }
        let shortest = *self.steps.first()? as f64;
        let counts =
            (1..=MOST_CYCLES).map(f64::from).filter(|count| shortest / count > 4.0 * error);
        let period = counts.filter_map(|count| refined(shortest / count, error / count)).next()?;
        let fastest = plan.sensor.fastest_clock.map_or(f64::INFINITY, |clock| 1.1 * clock.as_f64());
        (1e12 / period < fastest).then(|| {
            format!(
                "the pins' edges fit a clock of {rate:.3} MHz, but clocks were counted at {:.3} MHz; if \
                 that is the sensor's clock, give --set clock={rate:.3}MHz",
                1e6 / configured,
                rate = 1e6 / period,
            )
        })
    }
}
