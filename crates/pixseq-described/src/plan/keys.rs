//! The keys of a described sensor's configuration.

use std::collections::BTreeSet;

use pixseq_plan::{Diagnostic, FRAME_BITS, Key, Kind, Severity, largest};
use pixseq_spec::{Floor, Interval, Seconds};

use crate::description::Description;
use crate::drive::Drive;
use crate::expression::{Expression, Name, Unit};
use crate::quantities::{EXPOSURE, Parameter, Quantities, Quantity};

/// The key that gives way to a slow ADC, if the description has that parameter.
pub(super) const PIXEL_RATE: &str = "timing.pixel_rate";
/// The key that stands in for the host which ends a wait for a trigger.
pub(super) const STEP_AFTER: &str = "step_after";
/// What the ideal ADC makes one code of, for a description without charge.
const USUAL_VOLTS_PER_CODE: f64 = 50e-6;

/// The parameters that are plain times, as the datasheet's intervals.
pub(crate) fn intervals(quantities: &Quantities) -> Vec<Interval> {
    let time = |it: &Expression| it.text().parse::<Seconds>().ok();
    let interval = |(_, quantity, parameter): (_, &Quantity, &Parameter)| {
        let least = parameter.min.as_ref().and_then(time).filter(|least| *least > Seconds::ns(0));
        let is_plain = quantity.name != EXPOSURE && parameter.step.is_none();
        let default = time(&quantity.expression).filter(|_| is_plain)?;
        let floor = least.map_or(Floor::Unknown, Floor::Minimum);
        Some(Interval::new(
            &quantity.name.to_lowercase(),
            default,
            floor,
            &parameter.source,
            &parameter.about,
        ))
    };
    quantities.parameters().filter_map(interval).collect()
}

/// The keys that it adds to the common ones, or replaces.
pub(crate) fn own_keys(description: &Description) -> Vec<Key> {
    let rows = i64::from(description.array.row_count());
    let mut keys = match description.array.is_area() {
        true => super::window::keys(description),
        false => vec![
            Key::new("window.y", Kind::Integer(0, 0), 0, "Always 0: a frame has all of its lines"),
            Key::new("window.height", Kind::Integer(rows, rows), rows, "The lines of a frame"),
        ],
    };
    keys.push(Key::dark_cells());
    let clock = |clock| Key::new("clock", Kind::Frequency, clock, "The sequencer's clock");
    keys.extend(description.clock.as_ref().map(clock));
    let parameters = description.quantities.parameters();
    keys.extend(parameters.map(|(_, quantity, parameter)| key(quantity, parameter)));
    if description.drive.as_ref().is_some_and(Drive::awaits_trigger) {
        let about = "For `check`, `sim` and the bench: how long after `ready` a frame that waits for a trigger gets one. It changes nothing in the core";
        keys.push(Key::new(STEP_AFTER, Kind::Duration, "1 ms", about).derived("at once"));
    }
    let charge = description.charge.as_ref();
    let step = charge.map_or(USUAL_VOLTS_PER_CODE, |charge| charge.volts_per_electron());
    keys.extend(pixseq_adc::keys(&pixseq_spec::Volts(step * 65_536.0).to_string()));
    let about = "Time from the start of a cell's video to the ADC's sampling edge";
    keys.push(
        Key::new("adc.sample_point", Kind::Duration, "300 ns", about)
            .derived("the end of the video"),
    );
    keys
}

/// A warning for each parameter whose key would change nothing, since nothing names it.
pub(super) fn idle_keys(quantities: &Quantities, drive: &Drive) -> Vec<Diagnostic> {
    let in_parameters = quantities.parameters().flat_map(|(_, quantity, it)| {
        [&it.min, &it.max, &it.step].into_iter().flatten().chain([&quantity.expression])
    });
    let expressions = drive.amounts.iter().map(|amount| &amount.expression).chain(in_parameters);
    let used: BTreeSet<_> = expressions.flat_map(|it| quantities.inputs(it)).collect();
    let warning = |(_, quantity, parameter): (_, &Quantity, &Parameter)| {
        let message = format!(
            "no step or clock uses the parameter `{}`, so {} changes nothing",
            quantity.name, parameter.key
        );
        let fix = "name it in a step's length or count, or remove it";
        Diagnostic { severity: Severity::Warning, ..quantity.expression.node.error(message, fix) }
    };
    let is_idle = |(index, ..): &(usize, _, _)| !used.contains(&Name::Quantity(*index));
    quantities.parameters().filter(is_idle).map(warning).collect()
}

fn key(quantity: &Quantity, parameter: &Parameter) -> Key {
    let default = &quantity.expression;
    let count =
        |limit: &Option<Expression>| limit.as_ref()?.text().parse::<u32>().ok().map(i64::from);
    // A limit that contradicts the other, or the default, is reported as the plan is made.
    let usual = default.text().parse::<i64>().unwrap_or(1);
    let least_count = count(&parameter.min).filter(|least| *least <= usual).unwrap_or(0);
    let most_count =
        count(&parameter.max).filter(|most| *most >= usual).unwrap_or(largest(FRAME_BITS).0 as i64);
    let lists =
        Vec::from_iter(parameter.plays.iter().flat_map(|list| list.text()).map(str::to_owned));
    if let Some(usual) = default.text().parse().ok().and_then(|index: usize| lists.get(index)) {
        return Key::new(&parameter.key, Kind::Choice(lists.clone()), usual, &parameter.about);
    }
    let (kind, example) = match default.unit {
        Unit::TIME if quantity.name == EXPOSURE => (Kind::Duration, "20 ms"),
        Unit::TIME => (Kind::Duration, "1 us"),
        Unit::FREQUENCY => (Kind::Frequency, "1 MHz"),
        _ => (Kind::Integer(least_count, most_count), "1"),
    };
    let [least, most] =
        [&parameter.min, &parameter.max].map(|it| it.as_ref().map(Expression::text));
    let limits = match (least, most) {
        (Some(least), Some(most)) => format!(" ({least} to {most}, {})", parameter.source),
        (Some(least), None) => format!(" (minimum {least}, {})", parameter.source),
        (None, Some(most)) => format!(" (maximum {most}, {})", parameter.source),
        (None, None) => String::new(),
    };
    let about = format!("{}{limits}", parameter.about);
    let text = default.text();
    let is_plain = match kind {
        Kind::Duration => text.parse::<Seconds>().is_ok(),
        Kind::Frequency => default.is_literal() && text.parse::<pixseq_spec::Hertz>().is_ok(),
        _ => text.parse().is_ok_and(|count: u64| count <= largest(FRAME_BITS).0),
    };
    let key = match is_plain {
        true => Key::new(&parameter.key, kind, text, &about),
        false => Key::new(&parameter.key, kind, example, &format!("{about}; by default {text}"))
            .derived("as the description has it"),
    };
    if parameter.key == PIXEL_RATE { key.giving_way() } else { key }
}
