//! A subject: a part whose pins are judged by its own rules. That is the sensor, or a real ADC.
//!
//! A part's monitor numbers its pins from 0. Outside a [`Lane`](crate::lane::Lane), pins go by their
//! indices in [`Signals`], since two parts may watch the same wire.

use anyhow::Result;
use pixseq_rules::{Monitor, PinSet, Rule, RuleBook};
use pixseq_sim::{AdcRules, Design, Promise};
use pixseq_spec::{ClockPin, Hertz, PICOSECONDS};

use crate::pins::{Signal, Signals};

/// A part's rules and intervals, under the names that are shown and with the indices of [`Signals`].
pub(crate) struct Book {
    pub rules: Vec<Rule>,
    pub intervals: Vec<String>,
    pub interval_pins: Vec<PinSet>,
    /// For each rule, whether the monitor has dropped it.
    pub is_waived: Vec<bool>,
}

#[derive(Clone)]
pub(crate) struct Subject<'a> {
    pub design: &'a Design,
    pub signals: &'a Signals,
    /// `None` for the sensor.
    adc: Option<&'a AdcRules>,
    /// The signal at each of the monitor's pins.
    pub inputs: Vec<usize>,
}

impl<'a> Subject<'a> {
    /// The sensor, and then the ADC if it is a real one.
    pub fn all(design: &'a Design, signals: &'a Signals) -> Vec<Self> {
        let inputs = (0..design.plan.sensor.pins.len()).collect();
        let mut subjects = vec![Self { design, signals, adc: None, inputs }];
        if let Some(rules) = &signals.adc {
            let inputs = signals.adc_inputs.clone();
            subjects.push(Self { design, signals, adc: Some(rules), inputs });
        }
        subjects
    }

    /// The same part in `design`, which has the same pins.
    pub fn within(&self, design: &'a Design) -> Self {
        Self { design, ..self.clone() }
    }

    /// What it is called in a message.
    pub fn noun(&self) -> &'static str {
        if self.adc.is_some() { "ADC" } else { "sensor" }
    }

    /// The edge at which its monitor is told of a sample: a signal, and its level afterwards.
    pub fn strobe(&self) -> Option<(usize, u32)> {
        self.adc.is_none().then_some(self.signals.strobe)
    }

    /// Its clock input, if it has logic of its own.
    pub fn clock_pin(&self) -> Option<&'a ClockPin> {
        self.design.plan.sensor.clock_pin.as_ref().filter(|_| self.adc.is_none())
    }

    /// What its monitor counts in a trace: cycles of that clock input, or else picoseconds.
    pub fn timebase(&self) -> Hertz {
        if self.clock_pin().is_some() { self.design.plan.clock } else { PICOSECONDS }
    }

    fn watches(&self, signal: &Signal) -> bool {
        self.inputs.contains(&signal.index)
            || self.strobe().is_some_and(|(strobe, _)| strobe == signal.index)
    }

    /// The signals that its monitor looks at.
    pub fn watched(&self) -> PinSet {
        self.signals.those(|signal| self.watches(signal))
    }

    /// Those of them that the sequencer drives.
    pub fn driven(&self) -> PinSet {
        self.signals.those(|signal| self.watches(signal) && !signal.is_context())
    }

    pub fn monitor(&self) -> Result<Monitor> {
        if let Some(rules) = self.adc {
            return rules.monitor(self.timebase());
        }
        let mut monitor = self.design.monitor(self.timebase())?;
        monitor.presume(&self.design.plan.sensor_registers);
        Ok(monitor)
    }

    /// The name under which its rule or interval `name` is shown.
    pub fn shown(&self, name: &str) -> String {
        [self.adc.map_or("", |_| AdcRules::PREFIX), name].concat()
    }

    /// Its rules, as its monitor has them.
    pub fn rules(&self) -> Result<RuleBook> {
        self.adc.map_or_else(|| self.design.sensor.rules(), AdcRules::book)
    }

    /// Those `rules`, as the rest of this crate needs them.
    pub fn book(&self, rules: &RuleBook) -> Book {
        // A rule numbers the part's pins, then the strobe, then the clock.
        let indices = [&self.inputs[..], &[self.signals.strobe.0, self.signals.clock]].concat();
        let renumbered = |pins: &PinSet| pins.iter().map(|pin| indices[pin]).collect();
        let shown = |rule: &Rule| Rule {
            name: self.shown(&rule.name),
            needs: rule.needs.iter().map(renumbered).collect(),
            ..rule.clone()
        };
        let is_waived = |rule| self.signals.adc.is_some() && rules.is_about_strobe(rule);
        Book {
            rules: rules.rules.iter().map(shown).collect(),
            intervals: rules.intervals.iter().map(|name| self.shown(name)).collect(),
            interval_pins: rules.interval_pins.iter().map(renumbered).collect(),
            is_waived: rules.rules.iter().map(is_waived).collect(),
        }
    }

    /// The lengths that the plan gives for the intervals of those `rules`, by the monitor's names.
    pub fn promises(&self, rules: &RuleBook) -> Result<Vec<Promise>> {
        match self.adc {
            Some(_) => Ok(AdcRules::promises(&self.design.plan, rules)),
            None => self.design.sensor.promises(&self.design.plan),
        }
    }
}
