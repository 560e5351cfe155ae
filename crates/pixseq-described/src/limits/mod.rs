//! The limits that the core keeps by itself, whatever is written to its registers.
//!
//! A register's bounds come from its parameter's `min` and `max`, and from each rule whose interval
//! it alone decides. `edges` reads the rules as intervals, `derive` finds those bounds, and `held`
//! finds the rules that no value within the bounds can break.

mod derive;
mod edges;
mod held;

use pixseq_plan::{Control, Diagnostic, Plan, Refusal, Severity, largest};
use pixseq_sim::Safeguard;

use crate::description::Description;
use crate::drive::{Drive, Item, Share};
use crate::expression::{Expression, Name};
use crate::plan::{Amounts, Bounds, amounts_of};
use edges::Interval;

/// The most steps that one search goes through. What it has not shown by then is not claimed.
const MOST_STEPS: usize = 200_000;

/// The range in which the hardware keeps each of the drive's amounts, where it needs one.
pub(crate) fn bounds(
    description: &Description,
    amounts: &Amounts<'_>,
    plan: &Plan,
) -> Vec<Option<Bounds>> {
    let (mut intervals, _) = edges::intervals(description.rules.loaded(), plan.clock);
    intervals.retain(|it| it.is_unconditional && description.is_checked);
    let of_rules = derive::bounds(&description.facts, amounts, &intervals);
    let floors = natural_floors(amounts.drive);
    let merged = |(index, of_rules): (usize, Bounds)| {
        let amount = Some(&amounts.drive.amounts[index]).filter(|it| it.is_register)?;
        let largest = largest(amounts.bits(amount)).0;
        let Bounds { least, most } = of_rules.within(amounts.bounds(index).unwrap_or_default());
        let least = if least > floors[index] { least.min(largest) } else { 0 };
        let most = most.filter(|most| *most < largest).map(|most| most.max(least));
        Some(Bounds { least, most }).filter(|bounds| *bounds != Bounds::default())
    };
    of_rules.into_iter().enumerate().map(merged).collect()
}

/// For each amount, what a smaller value acts as without any bound: a step lasts at least a tick.
fn natural_floors(drive: &Drive) -> Vec<u64> {
    let mut floors = vec![2; drive.amounts.len()];
    for item in drive.trees(&drive.modes).flat_map(Item::all) {
        item.times.into_iter().for_each(|count| floors[count.amount] = 0);
        if let Some((step, length)) = item.step().and_then(|step| Some((step, step.length?))) {
            let floor = if length.share == Share::Whole { (!step.is_wait).into() } else { 2 };
            floors[length.amount] = floors[length.amount].min(floor);
        }
    }
    floors
}

impl Bounds {
    /// The values that both allow.
    fn within(self, other: Self) -> Self {
        let most = self.most.into_iter().chain(other.most).min();
        Self { least: self.least.max(other.least), most }
    }
}

/// The clock or train that drives all the pins of `interval`, or `None` for the sequence. The outer
/// `None` is for pins that do not share one.
fn driver(drive: &Drive, interval: &Interval) -> Option<Option<usize>> {
    let driver = |pin| drive.clocks.iter().position(|clock| clock.cycle.drives(pin));
    let mut drivers = interval.pins().into_iter().map(driver);
    drivers.next().filter(|first| drivers.all(|other| other == *first))
}

/// Brings each setting of `plan` inside its bounds, with a warning, so that no commit is changed by
/// them. The rehearsal has refused a value that breaks a rule, so this is for one that is not played.
pub(crate) fn settle(description: &Description, plan: &mut Plan) -> Result<(), Refusal> {
    if description.drive.is_none() || plan.control == Control::Fixed {
        return Ok(());
    }
    let amounts = amounts_of(description, plan)?;
    for (amount, bounds) in amounts.drive.amounts.iter().zip(bounds(description, &amounts, plan)) {
        let Some((value, bounds)) = plan.settings.get_mut(&amount.name).zip(bounds) else {
            continue;
        };
        let asked = *value;
        *value = asked.clamp(bounds.least, bounds.most.unwrap_or(u64::MAX));
        if *value != asked {
            let message = format!(
                "the register `{}` gets {value}, since {asked} would break a rule wherever it is played",
                amount.name
            );
            let keys = description.quantities.keys(&amount.expression).join(" or ");
            let warning = amount.expression.node.error(message, format!("change {keys}"));
            plan.warnings.push(Diagnostic { severity: Severity::Warning, ..warning });
        }
    }
    Ok(())
}

/// The names of the rules that the core of `plan` cannot break.
pub(crate) fn rules_held(description: &Description, plan: &Plan) -> Vec<String> {
    let Ok(amounts) = amounts_of(description, plan) else { return Vec::new() };
    let book = description.rules.loaded();
    let (intervals, mut doubtful) = edges::intervals(book, plan.clock);
    let mut search = held::Search::new(description, &amounts, plan);
    doubtful.extend(intervals.iter().filter(|it| !search.is_kept(it)).map(|it| it.rule));
    let is_held = |rule| !doubtful.contains(&rule) && intervals.iter().any(|it| it.rule == rule);
    let rules = book.rules.iter().enumerate().filter(|(index, _)| is_held(*index));
    rules.map(|(_, rule)| rule.name.clone()).collect()
}

/// Each rule and each parameter's range, for a core with registers.
pub(crate) fn safeguards(description: &Description, plan: &Plan) -> Vec<Safeguard> {
    let amounts = amounts_of(description, plan).ok().filter(|_| plan.control == Control::Axi);
    let Some(amounts) = amounts else { return Vec::new() };
    let (held, quantities) = (rules_held(description, plan), &description.quantities);
    let rules = description.rules.loaded().rules.iter().map(|rule| Safeguard {
        name: rule.name.clone(),
        demands: rule.demands.clone(),
        in_hardware: held.contains(&rule.name),
    });
    let ranges = quantities.parameters().filter_map(|(index, _, parameter)| {
        let is_zero = |it: &Expression| it.text().split_whitespace().next() == Some("0");
        let least = parameter.min.as_ref().filter(|it| !is_zero(it)).map(Expression::text);
        let most = parameter.max.as_ref().map(Expression::text);
        let (demands, sides) = match (least, most) {
            (Some(least), Some(most)) => (format!("{least} to {most}"), 2),
            (Some(least), None) => (format!("{least} or more"), 1),
            (None, most) => (format!("{} or less", most?), 1),
        };
        let in_hardware = amounts.drive.amounts.iter().enumerate().any(|(amount, it)| {
            quantities.inputs(&it.expression) == [Name::Quantity(index)].into()
                && amounts.bounds(amount).is_some_and(|bounds| {
                    usize::from(bounds.least > 0) + usize::from(bounds.most.is_some()) >= sides
                })
        });
        Some(Safeguard { name: parameter.key.clone(), demands, in_hardware })
    });
    rules.chain(ranges).collect()
}
