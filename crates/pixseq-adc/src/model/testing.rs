//! What the tests of every ADC are made of.

use pixseq_model::testing::Driven;
use pixseq_rules::{Monitor, Part, RuleBook};
use pixseq_spec::{Hertz, Pin, Ticks};

use super::{Answer, Converter, Surroundings};
use crate::facts::Fitted;

/// A timebase whose ticks are nanoseconds.
pub const GIGAHERTZ: Hertz = Hertz::mhz(1000);

/// The signals of the rules of `fitted`, which include `OUTPUT_RESET` for any AD9826.
pub fn part_of(fitted: &Fitted, outputs: usize) -> Part {
    let reset = Pin::to_board("RESET", "reset", "The sensor's output reset");
    let reset = matches!(fitted, Fitted::Ad9826 { .. }).then_some(&reset);
    super::part(&fitted.facts(outputs).pins, reset)
}

/// Each rule's name, and after it each set of pins that it needs.
pub fn needs(book: &RuleBook, part: &Part) -> Vec<String> {
    let names = |set: &pixseq_rules::PinSet| {
        set.iter().map(|pin| &*part.pins[pin].name).collect::<Vec<_>>().join(" ")
    };
    let sets = |rule: &pixseq_rules::Rule| rule.needs.iter().map(names).collect::<Vec<_>>();
    book.rules.iter().map(|rule| format!("{}: {}", rule.name, sets(rule).join(", "))).collect()
}

/// The names of the rules whose source says that they are unverified.
pub fn unverified(book: &RuleBook) -> Vec<&str> {
    let rules = book.rules.iter().filter(|rule| rule.source.contains("unverified"));
    rules.map(|rule| &*rule.name).collect()
}

/// An [`Answer`] that has been given.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Given {
    pub lanes: Option<Vec<u16>>,
    pub held: u64,
    pub valid: u64,
}

/// What the converters are wired to.
#[derive(Default)]
pub struct Wires {
    /// The voltage of each of the sensor's outputs.
    pub volts: Vec<f64>,
    /// How often the converters have sampled them.
    pub samples: usize,
    /// The latest answer on each pin that the converters drive.
    pub answers: [Given; 2],
}

impl Surroundings for Wires {
    fn inputs(&mut self, volts: &mut [f64]) {
        volts.copy_from_slice(&self.volts);
        self.samples += 1;
    }

    fn answer(&mut self, Answer { pin, lanes, held, valid }: Answer<'_>) {
        assert!(valid > held);
        self.answers[pin] = Given { lanes: lanes.map(Vec::from), held: held.0, valid: valid.0 };
    }
}

/// A model on its wires. It is given the levels of all the signals of [`part_of`].
pub struct Board {
    pub wires: Wires,
    converter: Box<dyn Converter>,
    /// The index of POWER, which follows the ADC's own pins. RST is the next.
    power: usize,
    /// The levels from each instant on, starting with the idle ones.
    history: Vec<(u64, Vec<u32>)>,
}

impl Driven for Board {
    fn apply(&mut self, now: Ticks, pins: &[u32]) {
        let (before, own) = (&self.history.last().unwrap().1, ..self.power);
        if pins[self.power] > before[self.power] {
            self.converter.power_up(now);
        }
        if pins[self.power] != 0 && pins[own] != before[own] {
            self.converter.drive(now, &pins[own], &mut self.wires);
        }
        self.history.push((now.0, pins.to_vec()));
    }
}

impl Board {
    /// A board without power, and a monitor of its rules.
    pub fn new(fitted: &Fitted, outputs: usize, clock: Hertz) -> (Self, Monitor) {
        let monitor = super::monitor(fitted, &part_of(fitted, outputs), clock).unwrap().unwrap();
        let board = Self {
            wires: Wires { volts: vec![0.0; outputs], ..Wires::default() },
            converter: super::converter(fitted, outputs, clock).unwrap(),
            power: fitted.facts(outputs).pins.len(),
            history: vec![(0, monitor.book().idle.clone())],
        };
        (board, monitor)
    }

    /// The lanes of the latest answer on `pin`, which must not float.
    #[track_caller]
    pub fn lanes(&self, pin: usize) -> Vec<u16> {
        self.wires.answers[pin].lanes.clone().expect("the pin floats")
    }

    /// Checks that the run so far breaks no rule. Then checks, for each instant of it, a recording
    /// that starts there, and a reset there after which the run starts again at once.
    #[track_caller]
    pub fn assert_legal_from_anywhere(&self, monitor: &mut Monitor) {
        // The run starts with the first edge after power-up.
        let (idle, run) = (&self.history[1].1, &self.history[2..]);
        let mut now = run[run.len() - 1].0;
        let play = |monitor: &mut Monitor, now: &mut u64, steps: &[(u64, Vec<u32>)]| {
            for pair in steps.windows(2) {
                *now += pair[1].0 - pair[0].0;
                monitor.observe(Ticks(*now), &pair[1].1);
            }
        };
        for (index, (_, pins)) in run.iter().enumerate() {
            monitor.join(Ticks(now), pins);
            play(monitor, &mut now, &run[index..]);

            let mut in_reset = pins.clone();
            in_reset[self.power + 1] = 1;
            for pins in [&in_reset, idle, &run[0].1] {
                now += 1;
                monitor.observe(Ticks(now), pins);
            }
            play(monitor, &mut now, run);
            assert_eq!(monitor.findings().violations(), [], "from step {index}");
        }
    }

    /// Gives the ADC's pins random levels at random times, and returns how many samples it took.
    /// `scale` is the longest wait in ticks.
    pub fn shake(&mut self, scale: u64) -> usize {
        let (mut state, mut now) = (1u64, self.history.last().unwrap().0);
        let mut pins = vec![0; self.power];
        for _ in 0..200_000 {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            let pin = (state >> 56) as usize % pins.len();
            pins[pin] = (state >> 48) as u32 & 1;
            now += 1 + (state >> 16) % scale;
            self.converter.drive(Ticks(now), &pins, &mut self.wires);
        }
        self.wires.samples
    }
}
