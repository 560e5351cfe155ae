//! The rule `pause`, which compares two periods of a clock. The rule grammar has only fixed limits.

use pixseq_rules::{Call, Code, Findings, RuleId};
use pixseq_spec::{Hertz, Ticks};

/// Is called at each rise of the clock.
pub struct Pause {
    rule: RuleId,
    /// A period may be this many times as long as the one before it.
    factor: u64,
    timebase: Hertz,
    last_rise: Option<Ticks>,
    last_period: Option<Ticks>,
}

impl Pause {
    pub fn new(rule: RuleId, factor: u64, timebase: Hertz) -> Self {
        Self { rule, factor, timebase, last_rise: None, last_period: None }
    }
}

impl Code for Pause {
    fn restart(&mut self, _now: Ticks, _joined: bool) {
        (self.last_rise, self.last_period) = (None, None);
    }

    fn call(&mut self, call: &Call<'_>, findings: &mut Findings) -> u64 {
        let period = self.last_rise.replace(call.now).map(|rise| call.now - rise);
        let previous = std::mem::replace(&mut self.last_period, period);
        let Some((previous, period)) = previous.zip(period) else { return 0 };
        findings.meet(self.rule);
        // A recording may be wrong about both periods.
        let longest = (previous + findings.allowance(previous)) * self.factor;
        if findings.falls_short(longest, period) {
            let [period, previous, longest] =
                [period, previous, previous * self.factor].map(|it| self.timebase.duration(it));
            let found = format_args!("a period of {period} after one of {previous}");
            findings.violate(self.rule, call.now, found, format_args!("at most {longest}"));
        }
        0
    }
}
