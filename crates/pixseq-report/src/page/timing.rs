//! The report's table of margins, and its bars that show how a frame's time is spent.

use pixseq_plan::{Plan, Timing};
use pixseq_sim::{Design, Measured, Verdict};
use pixseq_spec::{Floor, Ticks};

use super::table::{CODE, NUMBER, STRONG, Table, WORDS};
use pixseq_spec::words::{brief, significant};

/// The name under which the monitor measures `timing`.
fn measure_of<'a>(plan: &Plan, timing: &'a Timing) -> &'a str {
    match timing.key.as_str() {
        "adc.start_up" => &timing.key,
        "frame_period" if plan.line_period.is_some() => "line",
        key => key.rsplit('.').next().unwrap_or(key),
    }
}

/// What the pins did, and a warning if that is not what was planned.
fn at_the_pins(plan: &Plan, measured: &Measured) -> [String; 2] {
    let time = |ticks| brief(plan.clock.duration(ticks));
    let seen = measured.span.map_or("never".to_owned(), |span| match span.min == span.max {
        true => time(span.min),
        false => format!("{} to {}", time(span.min), time(span.max)),
    });
    [seen, if measured.is_kept() { "" } else { "not as planned" }.to_owned()]
}

/// Every duration that has a key.
pub(super) fn margins(plan: &Plan, verdict: &Verdict) -> Table {
    let row = |timing: &Timing| {
        let name = measure_of(plan, timing);
        let measured = verdict.timing.iter().find(|measured| measured.promise.name == name);
        let [seen, warning] = measured.map(|one| at_the_pins(plan, one)).unwrap_or_default();
        let interval = plan.sensor.intervals.iter().find(|interval| interval.key == name);
        let typical = interval
            .filter(|one| matches!(one.floor, Floor::Typical(_)) && one.source != "assumed")
            .map(|one| format!("typ. {}", brief(one.default)));
        let floor = timing.minimum.map(|least| format!("min. {}", brief(least))).or(typical);
        let [asked, achieved, limit, margin] = plan.as_rates(timing).unwrap_or([
            timing.asked.map(brief).unwrap_or_default(),
            brief(plan.clock.duration(timing.achieved)),
            floor.unwrap_or_default(),
            plan.margin(timing).map(brief).unwrap_or_default(),
        ]);
        [
            timing.key.clone(),
            asked,
            achieved,
            timing.achieved.0.to_string(),
            seen,
            warning,
            limit,
            margin,
            interval.map(|one| format!("{} ({})", one.about, one.source)).unwrap_or_default(),
        ]
    };
    let heads = [
        (CODE, "Key"),
        (NUMBER, "Asked"),
        (NUMBER, "Achieved"),
        (NUMBER, "Ticks"),
        (NUMBER, "At the pins"),
        (STRONG, "Verdict"),
        (NUMBER, "Datasheet"),
        (NUMBER, "Margin"),
        (WORDS, "What it is"),
    ];
    Table::new(heads, plan.timings().map(row))
}

/// The table of the measured intervals that no key sets.
pub(super) fn other_measurements(plan: &Plan, verdict: &Verdict) -> Table {
    let has_key = |name: &str| plan.timings().any(|timing| measure_of(plan, timing) == name);
    let others = verdict.timing.iter().filter(|measured| !has_key(&measured.promise.name));
    let rows = others.map(|measured| {
        let [seen, warning] = at_the_pins(plan, measured);
        let count = measured.span.map_or(0, |span| span.count);
        // A line sensor's key `frame_period` sets the line's.
        let name = Some(&*measured.promise.name).filter(|name| *name != "frame_period");
        [name.unwrap_or("whole frame").to_owned(), seen, count.to_string(), warning]
    });
    let heads =
        [(CODE, "Interval"), (NUMBER, "At the pins"), (NUMBER, "Times"), (STRONG, "Verdict")];
    Table::new(heads, rows)
}

pub(super) struct Share {
    pub name: &'static str,
    pub time: String,
    pub percent: String,
}

/// A length of time, divided into its parts.
pub(super) struct Bar {
    pub title: String,
    pub shares: Vec<Share>,
}

impl Bar {
    fn new(plan: &Plan, title: &str, parts: &[(&'static str, Ticks)]) -> Self {
        let whole = Ticks(parts.iter().map(|(_, ticks)| ticks.0).sum());
        let share = |&(name, ticks): &(&'static str, Ticks)| Share {
            name,
            time: brief(plan.clock.duration(ticks)),
            percent: significant(100.0 * ticks.0 as f64 / whole.0 as f64, 3),
        };
        Self {
            title: format!("{title}: {}", brief(plan.clock.duration(whole))),
            shares: parts.iter().filter(|(_, ticks)| ticks.0 > 0).map(share).collect(),
        }
    }
}

/// Up to three bars: the period divided by what the sensor is doing, the period divided by whether
/// a pixel collects light, and a row divided into its parts.
pub(super) fn bars(design: &Design) -> Vec<Bar> {
    let plan = &design.plan;
    let (frame, period) = (&plan.frame, plan.pace().achieved);
    let (unit, row, busy) = match (&plan.line_period, design.framing.cutouts()) {
        (Some(_), _) => ("A line", "Its readout", frame.row),
        (None, [_, ..]) => ("A frame", "The longest row", frame.readout),
        (None, []) => ("A frame", "A row", frame.readout),
    };
    let exposure = frame.exposure.as_ref().map(|exposure| exposure.achieved.min(period));
    // Each activity gets its own length, or what the earlier ones leave of the period if that is
    // less.
    let mut left = period;
    let doing = [
        ("readout", busy),
        ("reset frame", design.sensor.reset_frame(plan)),
        ("exposure alone", exposure.unwrap_or_default()),
        ("waiting", period),
    ]
    .map(|(name, most)| {
        let share = most.min(left);
        left = left - share;
        (name, share)
    });
    let light = exposure.map(|exposure| {
        let parts = [("collecting light", exposure), ("blind", period - exposure)];
        Bar::new(plan, "The same period for a pixel", &parts)
    });
    let mut bars = vec![Bar::new(plan, unit, &doing)];
    bars.extend(light.into_iter().chain([Bar::new(plan, row, &frame.row_parts)]));
    bars
}
