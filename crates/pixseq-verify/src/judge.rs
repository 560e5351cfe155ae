//! Plays a trace to the monitors.

use anyhow::Result;
use pixseq_board::Route;
use pixseq_model::Needs;
use pixseq_sim::Design;
use pixseq_spec::Seconds;

use crate::clock::ClockMeter;
use crate::coverage::{Cover, Coverage};
use crate::drivers::{self, AtSensor, DrivenLane};
use crate::pins::{CLOCK, Set, names};
use crate::probes::{Instant, Probes};
use crate::{Outcome, RuleOutcome, Time, Trace, Unchecked, map};

/// What the user knows about a trace.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Each is `PIN=NAME`.
    pub maps: Vec<String>,
    /// The most that simultaneous edges differ by at the probes.
    pub skew: Option<Seconds>,
}

/// Where on a board a trace was taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProbePoint {
    /// At the core's ports: before the drivers, and with the sensor's polarity.
    Core,
    /// At the header pins: before the drivers, and inverted wherever a driver inverts.
    Header,
    /// At the sensor's socket, where the drivers have had their effect.
    Socket,
}

/// Follows the stretches in which pins are neither high nor low.
#[derive(Default)]
struct Unknowns {
    present: Set,
    /// The pins that have had a level.
    known: Set,
    /// Those that have none now.
    unknown: Set,
    /// How often all were lost at once, as when a recording is paused.
    gaps: u64,
    /// When some were first lost while others were not, and which.
    first_loss: Option<(Time, Set)>,
}

impl Unknowns {
    fn take(&mut self, instant: &Instant<'_>) {
        let lost = instant.unknown & self.known & !self.unknown;
        if lost != 0 && instant.unknown == self.present {
            self.gaps += 1;
        } else if lost != 0 {
            self.first_loss.get_or_insert((instant.time, lost));
        }
        self.known |= self.present & !instant.unknown;
        self.unknown = instant.unknown;
    }
}

/// Holds `trace` against the rules of `design`'s sensor, and against its plan.
pub fn verify(design: &Design, trace: Trace<'_>, options: &Options) -> Result<Outcome> {
    verify_on_board(design, trace, options, &[], ProbePoint::Socket)
}

/// The same for a trace that was taken at `point`, on a board with `routes`.
pub fn verify_on_board(
    design: &Design,
    mut trace: Trace<'_>,
    options: &Options,
    routes: &[Route],
    point: ProbePoint,
) -> Result<Outcome> {
    let routes = if point == ProbePoint::Socket { &[] } else { routes };
    let sensor = &design.plan.sensor;
    let channels = std::mem::take(&mut trace.channels);
    let wires = map::wires(sensor, &channels, &options.maps, routes, point)?;
    let mut probes = Probes::new(wires, channels);
    let uncertainty =
        Time(trace.sampling.period().0 + options.skew.map_or(0, |skew| Time::at_least(skew).0));
    let coverage = Coverage::new(design, probes.present(), uncertainty)?;

    let drivers = drivers::stated(design, routes)?;
    let lane = |&pins| DrivenLane::new(design, pins, uncertainty, drivers.as_ref());
    let mut lanes: Vec<_> = coverage.lanes.iter().map(lane).collect();
    let (mut clock, mut start) = (ClockMeter::new(design), None);
    let mut unknowns = Unknowns { present: probes.present(), ..Unknowns::default() };
    let mut take = |instant: Instant<'_>| {
        let Instant { time, levels, changed, unknown } = instant;
        if changed & unknowns.known & !unknown & CLOCK != 0 && levels[Needs::CLOCK] != 0 {
            clock.rise(time);
        }
        unknowns.take(&instant);
        lanes.iter_mut().for_each(|lane| lane.take(time, levels, changed, unknown));
    };
    let end = trace.play(&probes.wanted(), &mut |time, channel, value| {
        start.get_or_insert(time);
        probes.move_to(Some(time)).map(&mut take);
        probes.set(channel, value)
    })?;
    probes.move_to(None).map(take);
    lanes.iter_mut().for_each(|lane| lane.finish(end.at));

    let mut at_sensor = AtSensor::new(design, routes);
    lanes.iter().for_each(|lane| lane.add_to(design, &mut at_sensor));
    let AtSensor { mut faults, mut warnings, .. } = at_sensor;
    let listed = |pins| names(sensor, pins).join(", ");
    faults.extend(
        unknowns.first_loss.map(|(at, pins)| format!("{} became unknown at {at}", listed(pins))),
    );
    let never = unknowns.present & !unknowns.known;
    faults.extend(
        (never != 0).then(|| {
            format!("{} never had a level; leave a pin out with --map PIN=", listed(never))
        }),
    );
    warnings
        .extend((unknowns.gaps > 0).then(|| {
            format!("the trace has {} gaps, each checked afresh after it", unknowns.gaps)
        }));
    warnings.extend(
        end.is_cut.then(|| "the file's last entry is unfinished, and was left out".to_owned()),
    );

    let rules = design.sensor.rules().iter().zip(coverage.rules).enumerate().map(
        |(index, (rule, cover))| {
            let mut outcome = RuleOutcome::new(rule);
            match cover {
                Cover::Not(reason) => outcome.unchecked = Some(reason),
                Cover::Clock => faults.extend(clock.judge(&mut outcome, uncertainty)),
                Cover::Lane(lane, without) => {
                    outcome = RuleOutcome {
                        without: names(sensor, without),
                        ..lanes[lane].rule(design, index)
                    };
                }
            }
            if outcome.occasions == 0 {
                outcome.unchecked.get_or_insert(Unchecked::NoOccasion);
            }
            outcome
        },
    );
    let rules = rules.collect();
    let intervals = coverage.intervals.iter().filter_map(|&(name, lane)| {
        let mut intervals = lanes[lane].lane.tally.intervals.iter().map(|watch| &watch.interval);
        intervals.find(|interval| interval.name == name && interval.count > 0).cloned()
    });
    Ok(Outcome {
        format: trace.format,
        span: (start.unwrap_or(end.at), end.at),
        sampling: trace.sampling,
        uncertainty,
        probes: probes.summary(),
        rules,
        intervals: intervals.collect(),
        faults,
        warnings,
    })
}
