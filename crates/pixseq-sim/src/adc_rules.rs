//! The rules of a design's ADC, and what its plan promises at the ADC's pins.

use anyhow::{Context, Result};
use pixseq_adc::facts::ad9826::unverified::T_C2C1;
use pixseq_adc::{Setup, model};
use pixseq_plan::{AdcInterval, Plan};
use pixseq_rules::{Monitor, Part, RuleBook};
use pixseq_spec::Hertz;

use crate::Promise;

/// What judges the pins of a real ADC. It stands beside the sensor's own rules.
#[derive(Clone, Debug)]
pub struct AdcRules {
    /// The signals that the rules see: the ADC's pins, and a few around it.
    pub part: Part,
    setup: Setup,
}

impl AdcRules {
    /// In a verdict, the names of the ADC's rules and intervals start with this.
    pub const PREFIX: &str = "adc.";

    /// Those of `plan`'s ADC. `None` unless that is a real one.
    pub fn of(plan: &Plan) -> Result<Option<Self>> {
        let Some(adc) = plan.adc.as_ref().filter(|adc| adc.runs_freely) else { return Ok(None) };
        let setup = Setup::of(&plan.config)?;
        Ok(Some(Self {
            part: model::part(&adc.facts.pins, setup.clamps_after(&plan.sensor)),
            setup,
        }))
    }

    /// The rules.
    pub fn book(&self) -> Result<RuleBook> {
        Ok(model::rules(&self.setup.fitted, &self.part).context("the ADC has no rules")??)
    }

    /// A monitor of them, for instants that are counted in periods of `timebase`.
    pub fn monitor(&self, timebase: Hertz) -> Result<Monitor> {
        Ok(model::monitor(&self.setup.fitted, &self.part, timebase)
            .context("the ADC has no rules")??)
    }

    /// The intervals that a monitor of `book` must measure if the hardware follows `plan`. Their
    /// names have no prefix.
    pub fn promises(plan: &Plan, book: &RuleBook) -> Vec<Promise> {
        let planned = plan.adc.iter().flat_map(|adc| &adc.intervals);
        let measured = planned
            .filter(|interval| book.intervals.iter().any(|name| name == interval.limit.name));
        let promise = |&AdcInterval { limit, achieved }| {
            // This one runs from a pixel to the next, and a line of one pixel has no next.
            let is_reached = limit.name != T_C2C1.name || plan.beats > 1;
            let promise = if is_reached { Promise::shortest } else { Promise::at_least };
            promise(limit.name, achieved)
        };
        measured.map(promise).collect()
    }
}
