//! Shows the changes of a trace, or of a running design, to everything that judges them.

use anyhow::Result;
use pixseq_board::Route;
use pixseq_sim::{AdcRules, Design};
use pixseq_spec::{Part, Seconds};

use crate::clock::{ClockMeter, Grid, SetupAndHold};
use crate::drivers::AtSensor;
use crate::excerpts::History;
use crate::inquiry::Inquiry;
use crate::pins::{Instant, Signals};
use crate::probes::Probes;
use crate::rehearsal::SharedRehearsal;
use crate::stillness::{Activity, Stillness};
use crate::subject::Subject;
use crate::unknowns::Unknowns;
use crate::{Channel, Outcome, RuleOutcome, Sampling, Time, Trace, Value, map};

/// What the user knows about a trace, and wants of it.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Each is `PIN=NAME`.
    pub maps: Vec<String>,
    /// The most that simultaneous edges differ by at the probes.
    pub skew: Option<Seconds>,
    /// The way of each pin on the board, if there is one.
    pub routes: Vec<Route>,
    /// Where on that way the trace was taken.
    pub point: ProbePoint,
    /// Fill [`Outcome::excerpts`].
    pub keeps_excerpts: bool,
}

/// Where on a board a trace was taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ProbePoint {
    /// At the core's ports: before the drivers, and with the sensor's polarity.
    Core,
    /// At the header pins: before the drivers, and inverted wherever a driver inverts.
    Header,
    /// At the sensor's socket, where the drivers have had their effect.
    #[default]
    Socket,
}

/// Checks `trace` against the rules of `design`'s sensor and of a real ADC, and compares its
/// intervals with the plan.
pub fn verify(design: &Design, trace: Trace<'_>, options: &Options) -> Result<Outcome> {
    let signals = Signals::of(&design.plan)?;
    Judge::of_trace(design, &signals, &trace, options)?.play(trace, &mut |_| Ok(()))
}

/// Takes the changes of some channels as they come, and gives an [`Outcome`] at the end.
pub struct Judge<'a> {
    design: &'a Design,
    signals: &'a Signals,
    routes: &'a [Route],
    sampling: Sampling,
    uncertainty: Time,
    probes: Probes,
    rehearsal: SharedRehearsal<'a>,
    watchers: Watchers<'a>,
    start: Option<Time>,
}

/// All that follows the pins.
struct Watchers<'a> {
    inquiries: Vec<Inquiry<'a>>,
    unknowns: Unknowns,
    activity: Activity,
    clock_pin: usize,
    clock: ClockMeter,
    grid: Grid,
    setup_and_hold: Option<SetupAndHold<'a>>,
    history: Option<History>,
    /// The signals besides the clock that go from one level to another in an instant.
    edges: Vec<usize>,
}

impl Watchers<'_> {
    fn take(&mut self, instant: Instant<'_>) -> Result<()> {
        let Instant { time, levels, changed, unknown } = instant;
        let is_edge = |pin: &usize| self.unknowns.has_level(*pin) && !unknown.contains(pin);
        self.edges.clear();
        self.edges.extend(changed.iter().copied().filter(is_edge));
        if self.edges.len() < changed.len() {
            self.grid.edge(None);
            self.setup_and_hold.iter_mut().for_each(SetupAndHold::forget);
        }
        let rises = levels[self.clock_pin] != 0 && self.edges.contains(&self.clock_pin);
        self.edges.retain(|&pin| pin != self.clock_pin);
        if rises {
            self.clock.rise(time);
        }
        if !self.edges.is_empty() {
            self.grid.edge(Some(time));
        }
        self.setup_and_hold.iter_mut().for_each(|rules| rules.take(time, &self.edges, rises));
        self.unknowns.take(&instant);
        self.activity.take(instant);
        self.inquiries.iter_mut().for_each(|inquiry| inquiry.take(instant));
        self.history.iter_mut().try_for_each(|history| history.take(instant))
    }
}

impl<'a> Judge<'a> {
    /// Finds `design`'s `signals` among `channels`.
    pub fn new(
        design: &'a Design,
        signals: &'a Signals,
        channels: Vec<Channel>,
        sampling: Sampling,
        options: &'a Options,
    ) -> Result<Self> {
        let (plan, point) = (&design.plan, options.point);
        let routes = if point == ProbePoint::Socket { &[] } else { &options.routes[..] };
        let wires = map::wires(plan, signals, &channels, &options.maps, routes, point)?;
        let probes = Probes::new(wires, channels, signals.idle.clone());
        let uncertainty =
            Time(sampling.lateness().0 + options.skew.map_or(0, |skew| Time::at_least(skew).0));
        let (present, rehearsal) = (probes.present(), SharedRehearsal::new(design, signals));
        let inquiries = (Subject::all(design, signals).into_iter())
            .map(|subject| Inquiry::new(subject, &present, uncertainty, routes, &rehearsal));
        let watchers = Watchers {
            inquiries: inquiries.collect::<Result<_>>()?,
            activity: Activity::new(signals, &probes.certain()),
            clock_pin: signals.clock,
            clock: ClockMeter::new(design),
            grid: Grid::default(),
            setup_and_hold: SetupAndHold::new(plan, signals, &present, sampling, uncertainty),
            history: options.keeps_excerpts.then(|| History::new(signals, &present)).transpose()?,
            unknowns: Unknowns::new(present),
            edges: Vec::new(),
        };
        let start = None;
        Ok(Self {
            design,
            signals,
            routes,
            sampling,
            uncertainty,
            probes,
            rehearsal,
            watchers,
            start,
        })
    }

    /// The same for the channels of `trace`.
    pub fn of_trace(
        design: &'a Design,
        signals: &'a Signals,
        trace: &Trace<'_>,
        options: &'a Options,
    ) -> Result<Self> {
        Self::new(design, signals, trace.channels.clone(), trace.sampling, options)
    }

    /// Whether the signal at `port` has a channel for every bit, and for a clock, one that shows its edges.
    pub fn has(&self, port: &str) -> bool {
        // An analyser that samples on the clock itself sees it at one level.
        let shows_edges =
            self.watchers.clock.is_resolved_by(self.sampling.period().max(self.uncertainty));
        let is_shown =
            |pin| self.probes.present().contains(pin) && (pin != self.signals.clock || shows_edges);
        self.signals.at_port(port).is_some_and(is_shown)
    }

    /// The channels that feed the signals, in order.
    pub fn wanted(&self) -> Vec<usize> {
        self.probes.wanted()
    }

    /// A `channel` that is wanted takes `value` in the instant under way.
    pub fn set(&mut self, channel: usize, value: Value) -> Result<()> {
        self.probes.set(channel, value)
    }

    /// Begins the instant at `time`, or with `None` just ends the one under way. Gives the instant that
    /// has ended, if a pin changed in it.
    pub fn move_to(&mut self, time: Option<Time>) -> Result<Option<Instant<'_>>> {
        self.start = self.start.or(time);
        let Some(instant) = self.probes.move_to(time) else { return Ok(None) };
        self.watchers.take(instant)?;
        Ok(Some(instant))
    }

    /// Goes through all of `trace`, and shows each instant to `onlooker` as well.
    pub fn play(
        mut self,
        mut trace: Trace<'_>,
        onlooker: &mut dyn FnMut(Instant<'_>) -> Result<()>,
    ) -> Result<Outcome> {
        let end = trace.play(&self.wanted(), &mut |time, channel, value| {
            self.move_to(Some(time))?.map(&mut *onlooker).transpose()?;
            self.set(channel, value)
        })?;
        self.move_to(None)?.map(onlooker).transpose()?;
        let mut outcome = self.finish(trace.format, end.at)?;
        let cut = "the file's last entry is unfinished, and was left out";
        outcome.warnings.extend(end.is_cut.then(|| cut.to_owned()));
        Ok(outcome)
    }

    /// The verdict on all that came before `end`, from a source of this `format`.
    pub fn finish(self, format: &'static str, end: Time) -> Result<Outcome> {
        let clock_pin = self.design.plan.sensor.clock_pin.as_ref();
        let shows_clock = clock_pin.is_some_and(|clock| self.has(&clock.pin.port));
        let Self { design, signals, sampling, uncertainty, probes, .. } = self;
        let Watchers { mut inquiries, unknowns, mut activity, clock, .. } = self.watchers;
        let plan = &design.plan;
        let mut at_sensor = AtSensor::new(design, self.routes)?;
        inquiries.iter_mut().for_each(|inquiry| inquiry.finish(end, &mut at_sensor));
        let AtSensor { mut faults, mut warnings, .. } = at_sensor;
        faults.extend(unknowns.faults(signals));
        warnings.extend(unknowns.warning());
        warnings.extend((uncertainty > Time(0) && !plan.sensor.has(Part::Drive)).then(|| {
            format!(
                "edges within {uncertainty} of each other count as simultaneous; make sure that your \
                 controller's are either simultaneous or more than twice that apart"
            )
        }));

        activity.end_part(end);
        let stillness = Stillness::of(design, signals, activity, uncertainty, &self.rehearsal)?;
        faults.extend(stillness.faults);
        warnings.extend(stillness.warnings);

        let mut wrong_clock = None;
        let mut rules: Vec<_> =
            inquiries.iter().flat_map(|it| it.rules(&clock, &mut wrong_clock)).collect();
        rules.extend(self.watchers.setup_and_hold.into_iter().flat_map(SetupAndHold::finish));
        if !clock.has_run() && shows_clock && rules.iter().any(|rule| rule.occasions > 0) {
            let name = signals.name(signals.clock);
            faults.push(format!("{name} never moves; check the pin and its probe"));
        } else if !clock.has_run() && rules.iter().any(|rule| rule.violations > 0) {
            wrong_clock = self.watchers.grid.other_clock(plan, uncertainty);
        }

        let is_checked_of_adc = |rule: &RuleOutcome| {
            rule.unchecked.is_none() && rule.rule.name.starts_with(AdcRules::PREFIX)
        };
        let adc = plan.adc.as_ref().filter(|_| rules.iter().any(is_checked_of_adc));
        let mut outcome = Outcome {
            format,
            span: (self.start.unwrap_or(end), end),
            sampling,
            uncertainty,
            probes: probes.summary(),
            rules,
            intervals: inquiries.iter().flat_map(Inquiry::intervals).collect(),
            wrong_clock,
            faults,
            warnings,
            caveat: adc.and_then(|adc| adc.facts.caveat.clone()),
            excerpts: Vec::new(),
        };
        outcome.warnings.extend(outcome.advice().filter(|_| outcome.shortfall().is_none()));
        if let Some(history) = self.watchers.history {
            outcome.excerpts = history.excerpts(signals, &outcome)?;
        }
        Ok(outcome)
    }
}
