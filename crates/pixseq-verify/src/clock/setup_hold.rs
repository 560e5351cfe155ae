//! The rules `setup` and `hold`: a pin must be steady around each rise of the sensor's clock.

use pixseq_plan::Plan;
use pixseq_rules::{PinSet, Rule};
use pixseq_spec::Role;

use crate::pins::{Kind, Signals};
use crate::{Breach, RuleOutcome, Sampling, Time, Unchecked};

const SETUP: usize = 0;
const HOLD: usize = 1;

pub(crate) struct SetupAndHold<'a> {
    signals: &'a Signals,
    /// The pins in the trace that the sensor samples.
    pins: PinSet,
    rules: [RuleOutcome; 2],
    limits: [Time; 2],
    uncertainty: Time,
    /// The last rise, until a pin changes.
    rise: Option<Time>,
    /// The last change of a pin, until the clock rises.
    change: Option<(Time, usize)>,
    /// The pins that have changed at the very time of a rise, in a trace whose times are exact.
    undelayed: PinSet,
}

impl<'a> SetupAndHold<'a> {
    /// For a trace of the pins `present`. `None` if the sensor has no clock.
    pub fn new(
        plan: &Plan,
        signals: &'a Signals,
        present: &PinSet,
        sampling: Sampling,
        uncertainty: Time,
    ) -> Option<Self> {
        let clock = plan.sensor.clock_pin.as_ref()?;
        let all =
            signals.those(|signal| signal.kind == Kind::Sensor && signal.role == Role::Control);
        let pins: PinSet = all.intersection(present).collect();
        let times = clock.timing.map(|timing| [timing.least_setup, timing.least_hold]);
        let limits = times.map_or([Time(0); 2], |times| times.map(Time::at_least));
        let rule = |index: usize| {
            let (name, side) = [("setup", "before"), ("hold", "after")][index];
            let mut outcome = RuleOutcome::new(&Rule {
                name: name.to_owned(),
                demands: format!("inputs are steady {side} {} rises", clock.pin.name),
                source: clock.timing.map_or("", |timing| timing.source).to_owned(),
                needs: all.iter().map(|pin| PinSet::from_iter([pin, signals.clock])).collect(),
            });
            outcome.is_of_clock = true;
            outcome.unchecked = match sampling {
                _ if times.is_none() => Some(Unchecked::NoFigure),
                _ if !present.contains(signals.clock) => {
                    Some(Unchecked::Lacks(vec![clock.pin.name.clone()]))
                }
                Sampling::Synchronous(_) => Some(Unchecked::NoDelays),
                _ => (uncertainty >= limits[index]).then_some(Unchecked::TooCoarse(limits[index])),
            };
            outcome
        };
        let (rules, undelayed) = ([SETUP, HOLD].map(rule), PinSet::new());
        Some(Self {
            signals,
            pins,
            rules,
            limits,
            uncertainty,
            rise: None,
            change: None,
            undelayed,
        })
    }

    /// At `time` the signals `edges` change, and the clock `rises` or not.
    pub fn take(&mut self, time: Time, edges: &[usize], rises: bool) {
        let mut own = edges.iter().copied().filter(|&pin| self.pins.contains(pin));
        let mut pin = own.next();
        if rises && self.uncertainty == Time(0) {
            self.undelayed.extend(pin.take().into_iter().chain(own));
        }
        if rises {
            if let Some((since, pin)) = self.change.take() {
                self.weigh(SETUP, pin, since, time);
            }
            self.rise = Some(time);
        }
        if let Some(pin) = pin {
            if let Some(since) = self.rise.take() {
                self.weigh(HOLD, pin, since, time);
            }
            self.change = Some((time, pin));
        }
    }

    /// The trace has a gap.
    pub fn forget(&mut self) {
        (self.rise, self.change) = (None, None);
    }

    fn weigh(&mut self, index: usize, pin: usize, since: Time, at: Time) {
        let (outcome, limit, length) = (&mut self.rules[index], self.limits[index], at.0 - since.0);
        if outcome.unchecked.is_some() {
            return;
        }
        outcome.weigh(Time(length - limit.0), at);
        if length + self.uncertainty.0 < limit.0 {
            let [pin, clock] = [pin, self.signals.clock].map(|pin| self.signals.name(pin));
            let side = ["before", "after"][index];
            outcome.add(Breach {
                at,
                length: Some(Time(length)),
                measured: format!("{pin} changes {} {side} {clock} rises", Time(length)),
                limit: format!("at least {limit}"),
            });
        }
    }

    pub fn finish(mut self) -> [RuleOutcome; 2] {
        for outcome in self.rules.iter_mut().filter(|outcome| outcome.unchecked.is_none()) {
            outcome.without = self.signals.names(&self.undelayed);
            outcome.unchecked = (outcome.occasions == 0).then(|| match self.undelayed.is_empty() {
                true => Unchecked::NoOccasion,
                false => Unchecked::NoDelays,
            });
        }
        self.rules
    }
}
