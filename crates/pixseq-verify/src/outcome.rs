//! What a trace showed.

use std::fmt;

use pixseq_rules::Rule;
use pixseq_sim::AdcRules;

use crate::{Sampling, Time};

/// The most violations of one rule that are kept. A fault usually repeats on every row, so later
/// ones are only counted.
pub(crate) const KEPT: usize = 100;

/// One time that a rule was broken.
#[derive(Clone, Debug)]
pub struct Breach {
    /// By the trace's own clock.
    pub at: Time,
    /// What the pins did.
    pub measured: String,
    /// What they should have done.
    pub limit: String,
}

/// Why a rule was not checked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Unchecked {
    /// These pins are not in the trace.
    Lacks(Vec<String>),
    /// The trace is too coarse. Its sample period and skew together would have to be less than
    /// this.
    TooCoarse(Time),
    /// With only the pins that can be used, even the configured design would seem to break the
    /// rule.
    Misleading,
    /// It says when a pixel may be sampled, and the ADC is a real one. Its pins do not show which of
    /// its conversions the core keeps.
    Waived,
    /// The pins never did what it is about.
    NoOccasion,
}

impl fmt::Display for Unchecked {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Lacks(pins) => write!(f, "needs {}", pins.join(", ")),
            Self::TooCoarse(most) => write!(f, "needs a sample period under {most}"),
            Self::Misleading => f.write_str("needs more of the pins in this mode"),
            Self::Waived => f.write_str(
                "the ADC converts all the time, and its pins do not show which samples are kept",
            ),
            Self::NoOccasion => f.write_str("does not come up in the trace"),
        }
    }
}

/// How one rule fared.
#[derive(Clone, Debug)]
pub struct RuleOutcome {
    /// The rule.
    pub rule: Rule,
    /// Why it was not checked, if it was not.
    pub unchecked: Option<Unchecked>,
    /// The rule's pins that were not available when it was checked.
    pub without: Vec<String>,
    /// How often the pins did what it is about.
    pub occasions: u64,
    /// For a rule with a limit, the least margin and when it occurred.
    pub margin: Option<(Time, Time)>,
    /// How often it was broken.
    pub violations: u64,
    /// The first hundred of those violations.
    pub breaches: Vec<Breach>,
}

impl RuleOutcome {
    pub(crate) fn new(rule: &Rule) -> Self {
        Self {
            rule: rule.clone(),
            unchecked: None,
            without: vec![],
            occasions: 0,
            margin: None,
            violations: 0,
            breaches: vec![],
        }
    }

    /// True for a rule of the ADC whose limit was not read in a datasheet.
    pub fn is_unverified(&self) -> bool {
        self.rule.name.starts_with(AdcRules::PREFIX) && self.rule.source.ends_with("unverified")
    }

    pub(crate) fn weigh(&mut self, margin: Time, at: Time) {
        self.occasions += 1;
        self.margin = Some(self.margin.map_or((margin, at), |worst| worst.min((margin, at))));
    }

    pub(crate) fn add(&mut self, breach: Breach) {
        self.violations += 1;
        self.occasions = self.occasions.max(self.violations);
        self.breaches.extend((self.breaches.len() < KEPT).then_some(breach));
    }
}

/// A length at the pins against the configuration's.
#[derive(Clone, Debug)]
pub struct Interval {
    /// What is measured.
    pub name: String,
    /// The shortest that the plan allows.
    pub least: Time,
    /// The longest, if there is a bound.
    pub most: Option<Time>,
    /// The shortest and the longest seen.
    pub extremes: Option<(Time, Time)>,
    /// How many were seen.
    pub count: u64,
    /// How many were equal to `least`, within the trace's uncertainty.
    pub as_planned: u64,
    /// How many were shorter than `least` by more than the uncertainty.
    pub too_short: u64,
    /// How many were longer than `most` by more than the uncertainty.
    pub too_long: u64,
    /// When each of the first short ones ended, and its length.
    pub short: Vec<(Time, Time)>,
}

impl Interval {
    pub(crate) fn new(name: String, least: Time, most: Option<Time>) -> Self {
        Self {
            name,
            least,
            most,
            extremes: None,
            count: 0,
            as_planned: 0,
            too_short: 0,
            too_long: 0,
            short: vec![],
        }
    }

    /// True if it occurred, and always as the plan has it.
    pub fn is_as_planned(&self) -> bool {
        self.count > 0 && self.too_short + self.too_long == 0
    }

    /// True if some were too short although at least as many were right. That shows a fault: a design
    /// that merely has other timing than the configuration's would have none right.
    pub fn has_runts(&self) -> bool {
        (1..=self.as_planned).contains(&self.too_short)
    }
}

/// Where a pin was found.
#[derive(Clone, Debug)]
pub struct Probe {
    /// The pin.
    pub pin: String,
    /// Its channels from bit 0, with `~` if inverted. None if it is not in the trace.
    pub channels: Vec<String>,
    /// The bits that have no channel. A pin that lacks any is not used.
    pub missing_bits: Vec<u32>,
    /// How often it changed.
    pub changes: u64,
}

/// The result of [`verify`](crate::verify).
#[derive(Clone, Debug)]
pub struct Outcome {
    /// The file's format.
    pub format: &'static str,
    /// Its first and last instant.
    pub span: (Time, Time),
    /// How it was sampled.
    pub sampling: Sampling,
    /// By how much a length may be wrong: the sample period and the skew.
    pub uncertainty: Time,
    /// Every pin.
    pub probes: Vec<Probe>,
    /// Every rule: the sensor's, then a real ADC's.
    pub rules: Vec<RuleOutcome>,
    /// The intervals that occurred.
    pub intervals: Vec<Interval>,
    /// What else is wrong.
    pub faults: Vec<String>,
    /// What the user should know about the file.
    pub warnings: Vec<String>,
    /// What to know before relying on the ADC's rules, if any of them was checked.
    pub caveat: Option<String>,
}

impl Outcome {
    /// How many rules were checked.
    pub fn checked(&self) -> usize {
        self.rules.iter().filter(|rule| rule.unchecked.is_none()).count()
    }

    /// The first violations of every rule, in order of time.
    pub fn breaches(&self) -> Vec<(&Rule, &Breach)> {
        let each = self
            .rules
            .iter()
            .flat_map(|rule| rule.breaches.iter().map(|breach| (&rule.rule, breach)));
        let mut breaches: Vec<_> = each.collect();
        breaches.sort_by_key(|(_, breach)| breach.at);
        breaches
    }

    /// Everything that is wrong, a line each. With `strict`, so is any timing but the configuration's.
    pub fn failures(&self, strict: bool) -> Vec<String> {
        let breaches = self.breaches().into_iter().map(|(rule, Breach { at, measured, limit })| {
            format!("{} at {at}: {measured}, but needs {limit} ({})", rule.name, rule.source)
        });
        let mut failures: Vec<_> = breaches.collect();
        for rule in self.rules.iter().filter(|rule| rule.violations > KEPT as u64) {
            failures.push(format!(
                "{} {} more times",
                rule.rule.name,
                rule.violations - KEPT as u64
            ));
        }
        for interval @ Interval { name, least, count, as_planned, .. } in &self.intervals {
            if interval.has_runts() {
                failures.extend(interval.short.iter().map(|(at, length)| {
                    format!("{name} at {at}: {length}, but {as_planned} others have the configured {least}")
                }));
            } else if strict && !interval.is_as_planned() {
                let differing = interval.too_short + interval.too_long;
                failures
                    .push(format!("{name} is not as configured in {differing} of {count} cases"));
            }
        }
        failures.extend(self.faults.iter().cloned());
        failures.extend((self.checked() == 0).then(|| "no rule could be checked".to_owned()));
        failures
    }
}
