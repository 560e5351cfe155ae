//! The rule `pause`, which compares a period of a clock with its neighbours. The rule grammar has only fixed limits.

use pixseq_rules::{Call, Code, Findings, RuleId};
use pixseq_spec::{Hertz, Ticks};

/// Is called at each rise of the clock.
pub struct Pause {
    rule: RuleId,
    /// A period may be this many times as long as the longer of its neighbours. A clock that has
    /// been set to a slower rate then makes no pause.
    factor: u64,
    timebase: Hertz,
    last_rise: Option<Ticks>,
    /// The last two periods, the older first.
    last_periods: [Option<Ticks>; 2],
}

impl Pause {
    pub fn new(rule: RuleId, factor: u64, timebase: Hertz) -> Self {
        Self { rule, factor, timebase, last_rise: None, last_periods: [None; 2] }
    }
}

impl Code for Pause {
    fn restart(&mut self, _now: Ticks, _joined: bool) {
        (self.last_rise, self.last_periods) = (None, [None; 2]);
    }

    fn call(&mut self, call: &Call<'_>, findings: &mut Findings) -> u64 {
        let after = self.last_rise.replace(call.now).map(|rise| call.now - rise);
        let [before, period] = self.last_periods;
        self.last_periods = [period, after];
        let (Some(before), Some(period), Some(after)) = (before, period, after) else { return 0 };
        findings.meet(self.rule);
        // A recording may be wrong about every period.
        let usual = before.max(after);
        let longest = (usual + findings.allowance(usual)) * self.factor;
        if findings.falls_short(longest, period) {
            let [period, usual, longest] =
                [period, usual, usual * self.factor].map(|it| self.timebase.duration(it));
            let found = format_args!("a period of {period} among those of {usual}");
            findings.violate(self.rule, call.now - after, found, format_args!("at most {longest}"));
        }
        0
    }
}
