//! The value of each parameter and value, for one configuration and clock.

use pixseq_plan::{Config, Refusal, Rounding, Timing, Trigger};
use pixseq_spec::words::{brief_seconds, significant};
use pixseq_spec::{Hertz, Seconds, Ticks};

use crate::array::counts::Counts;
use crate::expression::{Expression, Name, Number, Unit, exact, in_steps, nearest_ticks, to_f64};
use crate::file::Result;
use crate::quantities::{EXPOSURE, Parameter, Quantities, Quantity};

/// How a number of steps becomes a whole one.
pub(super) type Round = fn(&Number) -> Number;

/// What a configuration asks for, from which every quantity follows.
#[derive(Clone)]
pub(super) struct Asked<'a> {
    pub quantities: &'a Quantities,
    pub clock: Hertz,
    frame_period: Number,
    counts: Counts,
    /// For each quantity: its key's value, unless that is left to the description.
    pub given: Vec<Option<Number>>,
}

/// The value of every quantity.
pub(super) struct Scope {
    clock: Hertz,
    frame_period: Number,
    counts: Counts,
    /// Parameters have been rounded.
    values: Vec<Number>,
}

impl<'a> Asked<'a> {
    pub fn new(
        quantities: &'a Quantities,
        config: &Config,
        counts: Counts,
    ) -> Result<Self, Refusal> {
        let mut given = vec![None; quantities.0.len()];
        for (index, quantity, Parameter { key, plays, .. }) in quantities.parameters() {
            given[index] = match quantity.expression.unit {
                _ if !config.has_value(key)? => None,
                _ if !plays.is_empty() => Some(Number::from_integer(config.choice(key)?.0 as i128)),
                Unit::TIME => config.duration(key)?.map(|time| exact(time.ratio())),
                Unit::FREQUENCY => Some(exact(config.frequency(key)?.ratio())),
                _ => Some(Number::from_integer(config.integer(key)?.into())),
            };
        }
        let (clock, is_free) = (config.clock()?, config.trigger()? == Trigger::Free);
        let period = config.duration("frame_period")?.filter(|_| is_free);
        let period = clock.duration(period.map_or(Ticks(0), |period| clock.nearest(period)));
        Ok(Self { quantities, clock, frame_period: exact(period.ratio()), counts, given })
    }

    pub fn scope(&self) -> Result<Scope> {
        self.scope_with(None)
    }

    /// The same, but with one parameter at exactly the value that `forced` gives it.
    pub fn scope_with(&self, forced: Option<(usize, Number)>) -> Result<Scope> {
        let Self { clock, frame_period, counts, .. } = *self;
        let mut scope = Scope { clock, frame_period, counts, values: vec![] };
        for (index, (quantity, given)) in self.quantities.0.iter().zip(&self.given).enumerate() {
            let value = match (forced, &quantity.parameter) {
                (Some((parameter, value)), _) if parameter == index => value,
                (_, None) => scope.evaluate(&quantity.expression)?,
                (_, Some(parameter)) => {
                    let asked = given.map_or_else(|| scope.evaluate(&quantity.expression), Ok)?;
                    let round: Round =
                        if quantity.name == EXPOSURE { Number::round } else { Number::ceil };
                    scope.rounded(quantity, parameter.step.as_ref(), asked, round)?
                }
            };
            scope.values.push(value);
        }
        Ok(scope)
    }
}

impl Scope {
    pub fn evaluate(&self, expression: &Expression) -> Result<Number> {
        expression.evaluate(&|name| match name {
            Name::Clock => exact(self.clock.ratio()),
            Name::FramePeriod => self.frame_period,
            Name::Count(count) => Number::from_integer(self.counts.get(count).into()),
            Name::Quantity(index) => self.values[index],
        })
    }

    /// `value` of the parameter `quantity` as a multiple of `step`. For a frequency, that is its
    /// period. A step of time is at least one tick.
    pub fn rounded(
        &self,
        quantity: &Quantity,
        step: Option<&Expression>,
        value: Number,
        round: Round,
    ) -> Result<Number> {
        let (unit, node) = (quantity.expression.unit, &quantity.expression.node);
        let step = step.map(|step| self.evaluate(step)).transpose()?.unwrap_or(Number::ZERO);
        let step = match unit {
            Unit::NUMBER => Some(step.round().max(Number::ONE)),
            _ => nearest_ticks(step, self.clock)
                .and_then(|ticks| u64::try_from(ticks.max(1)).ok())
                .map(|ticks| exact(self.clock.duration(Ticks(ticks)).ratio())),
        };
        let rounded = step.and_then(|step| match unit {
            Unit::FREQUENCY if value <= Number::ZERO => None,
            Unit::FREQUENCY => Some(in_steps(value.recip(), step, round)?.max(step).recip()),
            _ => in_steps(value, step, round).filter(|_| value >= Number::ZERO),
        });
        rounded.ok_or_else(|| {
            let message = format!(
                "`{}` comes to {}, which cannot be timed",
                quantity.name,
                show(value, unit)
            );
            node.error(message, "give it a value above zero, and a step that suits it")
        })
    }

    /// Checks each parameter against its limits. Gives the record of each that is a time or a rate,
    /// but for the exposure.
    pub fn check(
        &self,
        quantities: &Quantities,
        rounding: &mut Rounding<'_>,
    ) -> Result<Vec<Timing>, Refusal> {
        let (config, mut timings) = (rounding.config, Vec::new());
        for (index, quantity, parameter) in quantities.parameters() {
            let (unit, key, value) =
                (quantity.expression.unit, &*parameter.key, self.values[index]);
            let limits = [
                (&parameter.min, "below the minimum", "more"),
                (&parameter.max, "above the maximum", "less"),
            ];
            for (is_max, (limit, beyond, inside)) in [false, true].into_iter().zip(limits) {
                let Some(limit) = limit.as_ref().map(|it| self.evaluate(it)).transpose()? else {
                    continue;
                };
                if if is_max { value > limit } else { value < limit } {
                    let (value, limit) = (self.show(value, unit, rounding), show(limit, unit));
                    let message = format!(
                        "{key} comes to {value}, {beyond} of {limit} ({})",
                        parameter.source
                    );
                    rounding.refuse(key, message, format!("use {limit} or {inside}"));
                }
            }
            let literal =
                |limit: &Option<Expression>| limit.as_ref().map(|it| it.text().to_owned());
            let (asked, time, minimum) = match unit {
                Unit::TIME if quantity.name != EXPOSURE => (
                    config.duration(key)?,
                    value,
                    literal(&parameter.min).and_then(|it| it.parse().ok()),
                ),
                Unit::FREQUENCY => {
                    let most = literal(&parameter.max).and_then(|it| it.parse::<Hertz>().ok());
                    let asked =
                        config.has_value(key)?.then(|| config.frequency(key)).transpose()?;
                    asked.into_iter().for_each(|asked| warn_of_rate(rounding, key, asked, value));
                    (asked.map(Hertz::period), value.recip(), most.map(Hertz::period))
                }
                _ => continue,
            };
            let minimum = minimum.filter(|least: &Seconds| *least > Seconds::ns(0));
            timings.push(Timing {
                key: key.to_owned(),
                asked,
                achieved: self.ticks(time),
                minimum,
            });
        }
        Ok(timings)
    }

    /// The quantity at `index` as a whole number: a time or a frequency's period in ticks.
    pub fn whole(&self, index: usize, unit: Unit) -> Option<u64> {
        match (unit, self.values[index]) {
            (Unit::TIME, time) => Some(self.ticks(time).0),
            (Unit::FREQUENCY, rate) => (rate > Number::ZERO).then(|| self.ticks(rate.recip()).0),
            (_, number) => number.to_integer().try_into().ok(),
        }
    }

    /// The nearest count to `time`, or the largest there is.
    fn ticks(&self, time: Number) -> Ticks {
        let ticks = nearest_ticks(time, self.clock).and_then(|ticks| ticks.try_into().ok());
        Ticks(ticks.unwrap_or(u64::MAX))
    }

    /// A rounded `value`, with its ticks if it is a time.
    fn show(&self, value: Number, unit: Unit, rounding: &Rounding<'_>) -> String {
        if unit == Unit::TIME { rounding.show(self.ticks(value)) } else { show(value, unit) }
    }
}

fn warn_of_rate(rounding: &mut Rounding<'_>, key: &str, asked: Hertz, achieved: Number) {
    // A rate that has given way to the ADC is in whole hertz.
    if ![achieved, achieved.ceil()].contains(&exact(asked.ratio())) {
        let (achieved, clock) = (show(achieved, Unit::FREQUENCY), rounding.clock);
        let message = format!(
            "{key} = {asked} is rounded to {achieved}, the next that a clock of {clock} gives"
        );
        rounding.warn(
            key,
            message,
            "ask for that, or use a clock that is a multiple of the rate".to_owned(),
        );
    }
}

/// `value` with its unit, for messages.
pub(super) fn show(value: Number, unit: Unit) -> String {
    let (sign, size) = (if value < Number::ZERO { "-" } else { "" }, to_f64(value).abs());
    let size = match unit {
        Unit::TIME => brief_seconds(size).replace('µ', "u"),
        Unit::FREQUENCY if size >= 1e6 => format!("{} MHz", significant(size / 1e6, 7)),
        Unit::FREQUENCY if size >= 1e3 => format!("{} kHz", significant(size / 1e3, 7)),
        Unit::FREQUENCY => format!("{} Hz", significant(size, 7)),
        _ => significant(size, 7),
    };
    format!("{sign}{size}")
}
