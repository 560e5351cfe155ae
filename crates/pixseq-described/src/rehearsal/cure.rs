//! Searches for the nearest value of a key that keeps a broken rule, by planning again.

use pixseq_plan::{FRAME_BITS, Place, largest};
use pixseq_spec::{Hertz, Ticks};

use super::Rehearsal;
use super::stage::{Breach, MOST_EFFORT};
use crate::expression::Unit;
use crate::plan;

/// What a try costs besides its rehearsal, so that there are at most 200.
const EFFORT_OF_A_PLAN: u64 = 4 * MOST_EFFORT / 200;
/// How far from its value a key is tried, in turn.
const FACTORS: [u64; 4] = [2, 8, 128, 1 << 16];
/// A key is given up once so many of its values have left the breach just as it was.
const MOST_DUDS: usize = 3;

/// A key that changes the waveform.
pub(super) struct Knob<'a> {
    pub key: &'a str,
    pub is_given: bool,
    /// Where its value is written.
    pub place: Place,
    unit: Unit,
    /// A time or a frequency's period in ticks, or a number.
    value: u64,
}

impl<'a> Knob<'a> {
    pub fn all(rehearsal: &Rehearsal<'a>) -> Vec<Self> {
        let Rehearsal { description, plan, amounts, .. } = rehearsal;
        let config = &plan.config;
        let knob = |key, unit, value, default: Option<Place>| {
            let is_given = config.is_given(key).unwrap_or(false);
            let place = default.filter(|_| !is_given).unwrap_or_else(|| config.place(key));
            Self { key, is_given, place, unit, value }
        };
        let parameters = description.quantities.parameters().filter_map(|(index, quantity, it)| {
            let default = Some(&quantity.expression).filter(|_| it.plays.is_empty())?;
            Some(knob(&it.key, default.unit, amounts.parameter(index)?, Some(default.node.place())))
        });
        let sample_point = plan.adc.as_ref().map(|adc| ("adc.sample_point", adc.sample_point));
        let common = sample_point.into_iter().chain([("frame_period", plan.frame.period.achieved)]);
        parameters.chain(common.map(|(key, ticks)| knob(key, Unit::TIME, ticks.0, None))).collect()
    }

    fn text(&self, value: u64, clock: Hertz) -> String {
        match self.unit {
            Unit::TIME => clock.duration(Ticks(value)).to_string(),
            Unit::FREQUENCY => clock.rate(1, Ticks(value.max(1))).to_string(),
            _ => value.to_string(),
        }
    }
}

enum Outcome {
    StillBroken(Breach),
    /// The plan is refused for another reason, or breaks a rule that it kept.
    Refused,
    /// With the value that the key was rounded to.
    Cured(u64),
}

pub(super) struct Search<'a> {
    original: &'a Rehearsal<'a>,
    effort: u64,
}

impl<'a> Search<'a> {
    pub fn new(original: &'a Rehearsal<'a>) -> Self {
        Self { original, effort: 0 }
    }

    /// The nearest value of `knob` that mends `breach`, as it is written in a configuration.
    pub fn cure(&mut self, knob: &Knob<'_>, breach: &Breach) -> Option<String> {
        let found = [true, false].into_iter().find_map(|up| self.towards(knob, breach, up))?;
        let text = knob.text(found, self.original.plan.clock);
        Some(if knob.unit == Unit::NUMBER { text } else { format!("\"{text}\"") })
    }

    /// Moves away from the knob's value until the breach is gone, and then closes in.
    fn towards(&mut self, knob: &Knob<'_>, breach: &Breach, up: bool) -> Option<u64> {
        let mut far = FACTORS.into_iter().map(|factor| match up {
            true => knob.value.max(1).saturating_mul(factor).min(largest(FRAME_BITS).0),
            false => knob.value / factor,
        });
        let (mut broken, mut duds) = (knob.value, 0);
        // The nearest value at which the breach is gone, and what it is rounded to if it is a cure.
        let mut beyond: Option<(u64, Option<u64>)> = None;
        loop {
            let value = match beyond {
                None => far.find(|value| *value != broken)?,
                Some((value, cured)) if broken.abs_diff(value) <= 1 => {
                    // The rounded value reads better, if its text gives the same.
                    let rounded = cured?;
                    let is_same = matches!(self.attempt(knob, rounded, breach)?, Outcome::Cured(_));
                    return Some(if is_same { rounded } else { value });
                }
                Some((value, _)) => broken.midpoint(value),
            };
            match self.attempt(knob, value, breach)? {
                // A rule with two limits may be kept somewhere on the way.
                Outcome::StillBroken(now) if breach.misses_other_limit(&now) => {
                    beyond = Some((value, None));
                }
                Outcome::StillBroken(now) => {
                    duds += usize::from(now.measured == breach.measured);
                    let is_hopeless = duds >= MOST_DUDS || now.miss > breach.miss;
                    if is_hopeless && beyond.is_none_or(|(_, cured)| cured.is_none()) {
                        return None;
                    }
                    broken = value;
                }
                Outcome::Refused => beyond = Some((value, None)),
                Outcome::Cured(rounded) => beyond = Some((value, Some(rounded))),
            }
        }
    }

    /// `None` once the effort is spent.
    fn attempt(&mut self, knob: &Knob<'_>, value: u64, breach: &Breach) -> Option<Outcome> {
        self.effort += EFFORT_OF_A_PLAN;
        (self.effort < 4 * MOST_EFFORT)
            .then(|| self.rehearse(knob, value, breach.rule).unwrap_or(Outcome::Refused))
    }

    fn rehearse(&mut self, knob: &Knob<'_>, value: u64, rule: usize) -> Option<Outcome> {
        let Rehearsal { description, plan, breaches, .. } = self.original;
        let mut config = plan.config.clone();
        config.replace(knob.key, &knob.text(value, plan.clock)).ok()?;
        let (plan, _) = plan::plan(description, config).ok()?;
        let rehearsal = Rehearsal::new(description, &plan).ok()?;
        self.effort += rehearsal.stage.effort;
        let mut broken = rehearsal.breaches.iter().map(|(_, breach)| breach);
        if let Some(breach) = broken.clone().find(|breach| breach.rule == rule) {
            return Some(Outcome::StillBroken(breach.clone()));
        }
        let is_no_worse = broken.all(|new| breaches.iter().any(|(_, old)| old.rule == new.rule));
        let rounded = Knob::all(&rehearsal).into_iter().find(|it| it.key == knob.key)?.value;
        (is_no_worse && rehearsal.abandoned.is_none()).then_some(Outcome::Cured(rounded))
    }
}
