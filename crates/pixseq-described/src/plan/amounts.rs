//! Each length in ticks and each count, and the range in which its parameter keeps it.

use pixseq_plan::{Diagnostic, FRAME_BITS, Refusal, Rounding, Severity, Timing, largest};
use pixseq_spec::Ticks;

use super::keys::STEP_AFTER;
use super::parameters::{Asked, Round, Scope, show};
use super::widths::Room;
use crate::description::Description;
use crate::drive::{Amount, Drive, Item, Mode, Share};
use crate::expression::{Name, Number, Unit, exact, nearest_ticks, to_f64};
use crate::file::{Result, too_many};

/// A step that rounding changes by more than this share gets a warning.
const NOTABLE_ROUNDING: f64 = 0.1;

/// The most steps and calls of one mode, with shared calls written out.
const MOST_WRITTEN_OUT: usize = 30_000;

/// As many as a frame's label has for a time.
const LONGEST_EXPOSURE_BITS: usize = 48;

/// The drive's numbers under one configuration.
pub(crate) struct Amounts<'a> {
    pub drive: &'a Drive,
    /// The mode that is chosen.
    pub mode: &'a Mode,
    /// The value of each of the drive's amounts.
    pub values: Vec<u64>,
    /// The parameters that are times or rates, as asked for and as achieved.
    pub timings: Vec<Timing>,
    /// The ticks for which a wait for a trigger is taken to be left waiting, with those that a shaped
    /// input adds.
    pub step_after: u64,
    asked: Asked<'a>,
    room: Room,
}

/// The values that a register may take.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Bounds {
    pub least: u64,
    pub most: Option<u64>,
}

impl<'a> Amounts<'a> {
    pub fn new(description: &'a Description, rounding: &mut Rounding<'_>) -> Result<Self, Refusal> {
        let (drive, quantities) = (description.drive()?, &description.quantities);
        let mode = &drive.modes[rounding.config.choice("mode")?.0];
        let window = super::window::Asked::new(&description.array, rounding)?;
        let counts = window.map(|window| window.counts).unwrap_or_default();
        let asked = Asked::new(quantities, rounding.config, counts)?;
        let scope = asked.scope()?;
        let timings = scope.check(quantities, rounding)?;
        rounding.checkpoint()?;
        let room = Room::new(description, rounding.clock);
        let step_after = drive.awaits_trigger().then(|| rounding.nearest(STEP_AFTER, FRAME_BITS));
        let step_after = step_after.flatten().map_or(0, |(_, ticks)| ticks.0)
            + rounding.timekeeping.shaping.map_or(0, |shaping| shaping.latency().0);
        rounding.checkpoint()?;
        let mut amounts =
            Self { drive, mode, values: Vec::new(), timings, step_after, asked, room };
        let mut errors = Vec::new();
        for (amount, used) in drive.amounts.iter().zip(amounts.uses()) {
            let (value, most) = (amounts.whole(&scope, amount)?, amounts.most(amount));
            match used {
                Some((item, least)) if !(least..=most).contains(&value) => {
                    errors.push(amounts.refusal(rounding, &scope, amount, item, least)?);
                }
                Some((item, _)) => amounts.check_rounding(rounding, &scope, amount, item)?,
                // The registers of another mode hold what comes nearest.
                None => {}
            }
            amounts.values.push(value.clamp(0, most) as u64);
        }
        Refusal::unless_empty(errors)?;
        amounts.check_size()?;
        Ok(amounts)
    }

    /// The items directly inside `item`, but of a choice only the one that is chosen.
    pub fn chosen_in<'b>(&self, item: &'b Item) -> impl Iterator<Item = &'b Item> {
        let is_passed_over =
            |it: &Item| it.is_option() && it.times.is_some_and(|it| it.ticks(&self.values) == 0);
        item.children().iter().filter(move |inner| !is_passed_over(inner))
    }

    /// Refuses a mode whose shared calls come to too many, since a timeline writes each out.
    fn check_size(&self) -> Result<()> {
        let mut open = Vec::from_iter(self.mode.trees());
        for _ in 0..=MOST_WRITTEN_OUT {
            let Some(item) = open.pop() else { return Ok(()) };
            open.extend(self.chosen_in(item));
        }
        let things =
            format!("steps and calls in `{}`, with each call's counted anew", self.mode.name);
        let error = too_many(&self.mode.frame.node.place(), MOST_WRITTEN_OUT, &things);
        Err(Diagnostic {
            severity: Severity::Limit,
            fix: "repeat a call with `times`".to_owned(),
            ..error
        })
    }

    /// The width of the register for `amount`, or the most that a constant may have.
    pub fn bits(&self, amount: &Amount) -> usize {
        if amount.is_register { self.room.bits(&amount.expression) } else { FRAME_BITS }
    }

    /// The largest value that `amount` can have.
    fn most(&self, amount: &Amount) -> i128 {
        largest(self.bits(amount)).0.into()
    }

    /// The rounded parameter at `index`: a time or a frequency's period in ticks, or a number.
    pub fn parameter(&self, index: usize) -> Option<u64> {
        self.asked.scope().ok()?.whole(index, self.asked.quantities.0[index].expression.unit)
    }

    /// The exposure that the mode states, if it does and that is not 0.
    pub fn stated_exposure(&self) -> Result<Option<Ticks>> {
        let Some(expression) = &self.mode.exposure else { return Ok(None) };
        let time = self.asked.scope()?.evaluate(expression)?;
        let ticks = nearest_ticks(time, self.asked.clock).and_then(|it| u64::try_from(it).ok());
        match ticks.filter(|ticks| *ticks < 1 << LONGEST_EXPOSURE_BITS) {
            Some(ticks) => Ok((ticks > 0).then_some(Ticks(ticks))),
            None => {
                let message = format!("the exposure comes to {}", show(time, Unit::TIME));
                let fix = format!("make it 0 to {}", largest(LONGEST_EXPOSURE_BITS));
                Err(Diagnostic { severity: Severity::Limit, ..expression.node.error(message, fix) })
            }
        }
    }

    /// For each amount that the mode uses: the item that needs the most of it, and how much that is.
    fn uses(&self) -> Vec<Option<(&'a Item, i128)>> {
        let mut uses = vec![None; self.drive.amounts.len()];
        for item in self.drive.trees(std::slice::from_ref(self.mode)).flat_map(Item::all) {
            let length = item.step().and_then(|step| {
                let length = step.length?;
                Some((
                    length.amount,
                    if length.share == Share::Whole { (!step.is_wait).into() } else { 2 },
                ))
            });
            for (amount, least) in
                length.into_iter().chain(item.times.map(|count| (count.amount, 0)))
            {
                if uses[amount].is_none_or(|(_, known)| known < least) {
                    uses[amount] = Some((item, least));
                }
            }
        }
        uses
    }

    /// The nearest number of ticks, or the count. It may be out of range.
    fn whole(&self, scope: &Scope, amount: &Amount) -> Result<i128> {
        let value = scope.evaluate(&amount.expression)?;
        Ok(match amount.expression.unit {
            Unit::TIME => nearest_ticks(value, self.asked.clock).unwrap_or(i128::MAX),
            _ => value.round().to_integer(),
        })
    }

    /// Refuses a count with a fraction, and warns of a length that the clock is too slow for.
    fn check_rounding(
        &self,
        rounding: &mut Rounding<'_>,
        scope: &Scope,
        amount: &Amount,
        item: &Item,
    ) -> Result<()> {
        let (expression, name) = (&amount.expression, &item.name);
        let (value, text) = (scope.evaluate(expression)?, expression.text());
        if expression.unit == Unit::NUMBER && !value.is_integer() {
            let message =
                format!("`{name}` is played {text:?} = {} times", show(value, Unit::NUMBER));
            let error = expression.node.error(message, "make it whole, as with round_up(x, 1)");
            return Err(Diagnostic { severity: Severity::Limit, ..error });
        }
        let ticks = Ticks(self.whole(scope, amount)? as u64);
        let change = (rounding.clock.duration(ticks).as_f64() - to_f64(value)).abs();
        if expression.unit == Unit::TIME
            && ticks > Ticks(0)
            && change > NOTABLE_ROUNDING * to_f64(value)
        {
            let (asked, achieved) = (show(value, Unit::TIME), rounding.show(ticks));
            let message = format!("`{name}` is to last {asked}, which is rounded to {achieved}");
            let warning =
                expression.node.error(message, "use a faster clock, or a whole number of ticks");
            rounding.warnings.push(Diagnostic { severity: Severity::Warning, ..warning });
        }
        Ok(())
    }

    /// The error for an `amount` that is below `least` or more than its register holds. It points at
    /// a key that the user has given, if one has a part in it.
    fn refusal(
        &self,
        rounding: &Rounding<'_>,
        scope: &Scope,
        amount: &Amount,
        item: &Item,
        least: i128,
    ) -> Result<Diagnostic> {
        let (expression, config) = (&amount.expression, rounding.config);
        let (unit, value) = (expression.unit, self.whole(scope, amount)?);
        let problem = match unit {
            _ if value > self.most(amount) => {
                let bits = self.bits(amount);
                let ticks = if unit == Unit::TIME { " ticks" } else { "" };
                format!("is more than the {}{ticks} that its {bits} bits hold", self.most(amount))
            }
            _ if value < 0 => "is below zero".to_owned(),
            _ if value == 0 => format!("rounds to nothing at {}", rounding.clock),
            _ => {
                format!("is under the {least} ticks that a square wave needs at {}", rounding.clock)
            }
        };
        let size = show(scope.evaluate(expression)?, unit);
        let message =
            format!("in `{}`, {:?} comes to {size}, which {problem}", item.name, expression.text());
        let inputs = self.asked.quantities.inputs(expression);
        let parameters =
            self.asked.quantities.parameters().filter(|it| inputs.contains(&Name::Quantity(it.0)));
        let mut given = parameters.filter(|(.., it)| config.is_given(&it.key).unwrap_or(false));
        let cure = given
            .find_map(|(index, _, it)| Some((&it.key, self.cure(index, amount, least, rounding)?)));
        if let Some((key, fix)) = cure {
            return Ok(config.limit(key, format!("{key} is out of range: {message}"), fix));
        }
        let keys = self.asked.quantities.keys(expression);
        let fix = match () {
            () if value > self.most(amount) && self.bits(amount) < FRAME_BITS => {
                format!("change {}, or give its parameter a larger `max`", keys.join(" or "))
            }
            () if !keys.is_empty() => format!("change {}, or the clock", keys.join(" or ")),
            () if value == 0 => {
                "use a longer step or a faster clock, or `wait` for a step that may be left out"
                    .to_owned()
            }
            () if value > 0 && value < least => "use a longer period or a faster clock".to_owned(),
            () => "change the expression".to_owned(),
        };
        let place = keys.iter().find(|key| config.is_given(key).unwrap_or(false));
        let place = place.map_or_else(|| expression.node.place(), |key| config.place(key));
        Ok(Diagnostic { severity: Severity::Limit, place, message, fix })
    }

    /// In words, the nearest value of the time `parameter` that brings `amount` into its range.
    fn cure(
        &self,
        parameter: usize,
        amount: &Amount,
        least: i128,
        rounding: &Rounding<'_>,
    ) -> Option<String> {
        let is_time = self.asked.quantities.0[parameter].expression.unit == Unit::TIME;
        let now = nearest_ticks(self.asked.given[parameter].filter(|_| is_time)?, rounding.clock)?;
        let side = |ticks: i128| {
            let mut asked = self.asked.clone();
            asked.given[parameter] =
                Some(exact(rounding.clock.duration(Ticks(ticks as u64)).ratio()));
            let value = self.whole(&asked.scope().ok()?, amount).ok()?;
            Some(value.cmp(&value.clamp(least, self.most(amount))))
        };
        let wrong = side(now)?;
        let ends = [(i128::from(largest(FRAME_BITS + 1).0), "more"), (0, "less")];
        let (mut good, word) =
            ends.into_iter().find(|end| side(end.0).is_some_and(|it| it != wrong))?;
        let mut bad = now;
        while good.abs_diff(bad) > 1 {
            let middle = good.midpoint(bad);
            *if side(middle)? == wrong { &mut bad } else { &mut good } = middle;
        }
        side(good)?.is_eq().then(|| format!("use {} or {word}", rounding.show(Ticks(good as u64))))
    }

    /// The range that the limits of its parameter leave the amount at `index`, if it follows only one.
    pub fn bounds(&self, index: usize) -> Option<Bounds> {
        let (amount, quantities) = (&self.drive.amounts[index], self.asked.quantities);
        let [Name::Quantity(input)] = Vec::from_iter(quantities.inputs(&amount.expression))[..]
        else {
            return None;
        };
        let (quantity, scope) = (&quantities.0[input], self.asked.scope().ok()?);
        let parameter = quantity.parameter.as_ref()?;
        if let Some(last) = parameter.plays.len().checked_sub(1) {
            return Some(Bounds { least: 0, most: Some(last as u64) });
        }
        let is_fixed = |it: &&_| quantities.inputs(it).is_empty();
        let at =
            |value| self.whole(&self.asked.scope_with(Some((input, value))).ok()?, amount).ok();
        // The amount at the last value inside a limit, and whether values further in give more.
        let extreme = |limit: Option<&_>, is_max: bool| {
            let is_longest = is_max != (quantity.expression.unit == Unit::FREQUENCY);
            let inwards: Round = if is_longest { Number::floor } else { Number::ceil };
            let limit = scope.evaluate(limit.filter(is_fixed)?).ok()?;
            let last = scope
                .rounded(quantity, parameter.step.as_ref().filter(is_fixed), limit, inwards)
                .ok()?;
            let (value, further) = (at(last)?, at(if is_max { last / 2 } else { last * 2 })?);
            (value != further)
                .then_some((value.clamp(0, self.most(amount)) as u64, further > value))
        };
        let mut bounds = Bounds::default();
        let extremes =
            [extreme(parameter.min.as_ref(), false), extreme(parameter.max.as_ref(), true)];
        for (value, is_least) in extremes.into_iter().flatten() {
            if is_least { bounds.least = value } else { bounds.most = Some(value) }
        }
        // An expression that rises and falls may have its extremes elsewhere.
        let holds_plan =
            (bounds.least..=bounds.most.unwrap_or(u64::MAX)).contains(&self.values[index]);
        (holds_plan && bounds != Bounds::default()).then_some(bounds)
    }
}
