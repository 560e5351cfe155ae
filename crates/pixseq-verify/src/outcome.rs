//! What a trace showed.

use std::fmt;

use anyhow::{Result, ensure};
use pixseq_rules::{PinSet, Rule};
use pixseq_sim::AdcRules;

use crate::{Excerpt, Sampling, Time};

/// The most violations of one rule that are kept. A fault usually repeats on every row, so later
/// ones are only counted.
pub(crate) const KEPT: usize = 100;

/// One time that a rule was broken.
#[derive(Clone, Debug)]
pub struct Breach {
    /// By the trace's own clock.
    pub at: Time,
    /// The length that missed a limit, if one did. It ends at `at`.
    pub length: Option<Time>,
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
    /// The datasheet has no figure for it.
    NoFigure,
    /// It is about delays within a cycle, which a simulation of RTL or a capture on the design's own
    /// clock does not have.
    NoDelays,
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
            Self::NoFigure => f.write_str("the datasheet gives no figure"),
            Self::NoDelays => f.write_str("the trace has no delays within a cycle of the clock"),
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
    /// It was checked on a clock alone, or only against one. That says nothing of the sequence.
    pub is_of_clock: bool,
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
            is_of_clock: false,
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
    /// The signals that it is measured on.
    pub(crate) pins: PinSet,
    /// The shortest that the plan allows.
    pub least: Time,
    /// The longest, if there is a bound.
    pub most: Option<Time>,
    /// The shortest and the longest seen.
    pub extremes: Option<(Time, Time)>,
    /// The last one seen.
    pub last: Option<Time>,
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
    pub(crate) fn new(name: String, pins: PinSet, least: Time, most: Option<Time>) -> Self {
        Self {
            name,
            pins,
            least,
            most,
            extremes: None,
            last: None,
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
    /// For a pin that was not found: a channel whose name is nearly its own.
    pub near_miss: Option<NearMiss>,
}

/// A channel that may be a pin's.
#[derive(Clone, Debug)]
pub struct NearMiss {
    /// The argument of `--map` that would take it for the pin.
    pub map: String,
    /// The two names differ in polarity, so the channel may need a `~`.
    pub may_be_inverted: bool,
}

impl fmt::Display for NearMiss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "_=.".contains(letter);
        let map = self.map.replace(char::is_control, "?");
        match map.chars().all(is_plain) {
            true => write!(f, "--map {map}"),
            false => write!(f, "--map '{}'", map.replace('\'', "'\\''")),
        }
    }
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
    /// Says that the sensor's clock is not the configured one. Rules that count its cycles are then
    /// judged wrongly.
    pub wrong_clock: Option<String>,
    /// What else is wrong.
    pub faults: Vec<String>,
    /// What the user should know about the file.
    pub warnings: Vec<String>,
    /// What to know before relying on the ADC's rules, if any of them was checked.
    pub caveat: Option<String>,
    /// The pins around each listed violation, if [`Options::keeps_excerpts`](crate::Options) is set.
    pub excerpts: Vec<Excerpt>,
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
        let breaches =
            self.breaches().into_iter().map(|(rule, Breach { at, measured, limit, .. })| {
                format!("{} at {at}: {measured}, but needs {limit} ({})", rule.name, rule.source)
            });
        let mut failures: Vec<_> = self.wrong_clock.iter().cloned().chain(breaches).collect();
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
        failures.extend(self.shortfall());
        failures
    }

    /// Names the channels that are nearly named after pins that were not found.
    pub(crate) fn advice(&self) -> Option<String> {
        near_misses(self.probes.iter().filter_map(|probe| probe.near_miss.as_ref()))
    }

    /// Says so if too little was checked for a pass to mean anything.
    pub fn shortfall(&self) -> Option<String> {
        let mut checked = self.rules.iter().filter(|rule| rule.unchecked.is_none());
        let words = match self.checked() {
            0 => "no rule could be checked",
            _ => checked.all(|rule| rule.is_of_clock).then_some("only a clock was checked")?,
        };
        Some(self.advice().map_or(words.to_owned(), |hint| format!("{words}; {hint}")))
    }

    /// A line for each of the rules `required` that was not checked. `all` stands for every rule that
    /// any trace could show.
    pub fn unmet(&self, required: &[String]) -> Result<Vec<String>> {
        let names: Vec<_> = self.rules.iter().map(|outcome| &*outcome.rule.name).collect();
        for name in required {
            ensure!(
                name == "all" || names.contains(&&**name),
                "--require: there is no rule {name:?}; use all, or any of {}",
                names.join(", ")
            );
        }
        let unmet = self.rules.iter().filter_map(|RuleOutcome { rule, unchecked, .. }| {
            let reason = unchecked.as_ref()?;
            let is_possible = !matches!(reason, Unchecked::Waived | Unchecked::NoFigure);
            (required.iter().any(|name| *name == rule.name || name == "all" && is_possible))
                .then(|| format!("{} is required, but was not checked: {reason}", rule.name))
        });
        Ok(unmet.collect())
    }
}

/// Advice on `misses`, if there are any.
pub(crate) fn near_misses<'a>(misses: impl Iterator<Item = &'a NearMiss>) -> Option<String> {
    let misses: Vec<_> = misses.collect();
    let maps: Vec<_> = misses.iter().map(ToString::to_string).collect();
    let polarity = match misses.iter().any(|miss| miss.may_be_inverted) {
        true => ", with a ~ after the = for a channel that is inverted",
        false => "",
    };
    (!maps.is_empty()).then(|| {
        format!(
            "some names are nearly a pin's. If they are those pins, give {}{polarity}",
            maps.join(" ")
        )
    })
}
