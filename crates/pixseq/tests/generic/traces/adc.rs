//! Captures of a real ADC's pins, with and without the sensor's.

use std::sync::LazyLock;

use pixseq_sim::Design;
use pixseq_spec::Role;
use pixseq_testing::trace::{Recording, Wire};
use pixseq_testing::verify::{analysed, check, rule};
use pixseq_verify::{Outcome, Unchecked};
use rand::prelude::*;

use crate::bench::{first_samples, is_described, name, seeds, shortened, with};

/// A design with a real ADC, and its pins for two frames.
pub struct Case {
    pub design: Design,
    pub whole: Recording,
}

/// The AD9826 behind every analogue sensor, since it has a mode for each kind. The other parts take
/// the sensors in Rust in turn.
pub static CASES: LazyLock<Vec<Case>> = LazyLock::new(|| {
    let analogue: Vec<_> = first_samples()
        .filter(|design| design.plan.adc.is_some())
        .map(|design| shortened(&design))
        .collect();
    let others =
        pixseq_adc::PARTS.into_iter().filter(|part| !["parallel", "ad9826"].contains(part));
    let pairs = analogue.iter().map(|design| ("ad9826", design));
    let case = |(part, design)| {
        let design = with(design, &[format!("adc.part={part}")]);
        // Tiny frames must still outlast the ADC's set-up.
        let (start_up, period) =
            (design.plan.converter().unwrap().start_up, design.plan.frame.period.achieved);
        Case { whole: Recording::of(&design, (8 * start_up.0 / period.0).max(2)), design }
    };
    let in_rust = analogue.iter().filter(|design| !is_described(design));
    pairs.chain(others.zip(in_rust.cycle())).map(case).collect()
});

impl Case {
    pub fn part(&self) -> &str {
        &self.design.plan.converter().unwrap().facts.name
    }

    /// The port of the edge that samples.
    pub fn strobe(&self) -> &str {
        let facts = &self.design.plan.converter().unwrap().facts;
        &facts.pins[facts.strobe.0].port
    }

    /// The port of the clock that brings the data.
    pub fn clock(&self) -> &'static str {
        self.design.plan.converter().unwrap().capture.unwrap().clock
    }

    /// The sensor's reset pin, if the ADC clamps after its pulses.
    pub fn output_reset(&self) -> Option<&str> {
        let pin = self.design.plan.sensor.pins.iter().find(|pin| pin.role == Role::OutputReset);
        pin.filter(|_| self.part() == "ad9826").map(|pin| &*pin.port)
    }

    /// The ADC's pins and the ports `more`, for 200 pixels from `share` of the way through its samples.
    fn capture(&self, share: f64, more: &[&str]) -> Recording {
        let (plan, adc) = (&self.design.plan, self.design.plan.converter().unwrap());
        let own = adc.facts.pins.iter().map(|pin| &*pin.port);
        let mut capture = self.whole.only(&Vec::from_iter(own.chain(more.iter().copied())));
        let samples = capture.edges(self.strobe());
        capture.from = samples[(samples.len() as f64 * share) as usize] - 1;
        capture.to = capture.to.min(capture.from + plan.clock.picoseconds(adc.pixel * 200) as i64);
        capture
    }

    /// In picoseconds.
    fn start_up(&self) -> i64 {
        let plan = &self.design.plan;
        plan.clock.picoseconds(plan.converter().unwrap().start_up) as i64
    }

    fn analysed(&self, capture: &Recording) -> Outcome {
        analysed(&self.design, capture, 1000, &mut StdRng::seed_from_u64(1))
    }
}

/// The index of the first rise of `label` that is well inside `capture`.
fn a_rise(capture: &mut Recording, label: &str) -> usize {
    let middle = capture.from.midpoint(capture.to);
    capture.edges(label).partition_point(|&edge| edge < middle).next_multiple_of(2)
}

fn broken(outcome: &Outcome) -> Vec<&str> {
    let broken = outcome.rules.iter().filter(|rule| rule.violations > 0);
    broken.map(|rule| &*rule.rule.name).collect()
}

fn channels<'a>(outcome: &'a Outcome, pin: &str) -> &'a [String] {
    outcome.probes.iter().find(|probe| probe.pin == pin).map_or(&[], |probe| &probe.channels)
}

#[test]
fn a_whole_trace_meets_every_rule_of_the_adc() {
    for Case { design, whole } in &*CASES {
        let outcome = check(design, whole.vcd(), &[]).unwrap();
        assert_eq!(outcome.failures(true), [""; 0], "{}", name(design));
        assert_eq!(outcome.warnings, [""; 0], "{}", name(design));
        let of_adc = || outcome.rules.iter().filter(|rule| rule.rule.name.starts_with("adc."));
        let unmet = of_adc().filter(|rule| rule.unchecked.is_some()).map(|rule| &rule.rule.name);
        assert_eq!(Vec::from_iter(unmet), [""; 0], "{}", name(design));
        assert!(of_adc().count() >= 3);
        assert!(outcome.intervals.iter().any(|interval| interval.name.starts_with("adc.")));
        assert_eq!(outcome.caveat, design.plan.converter().unwrap().facts.caveat);

        let book = design.sensor.rules().unwrap();
        for own in &book.rules {
            let is_waived = rule(&outcome, &own.name).unchecked == Some(Unchecked::Waived);
            assert_eq!(is_waived, book.is_about_strobe(own));
        }
        let promises = design.sensor.promises(&design.plan).unwrap();
        assert_eq!(
            outcome.intervals.iter().any(|interval| interval.name == "sample_point"),
            promises.iter().any(|promise| promise.name == "sample_point")
        );
    }
}

#[test]
fn the_adcs_pins_alone_pass_from_anywhere_in_a_run() {
    let mut rng = StdRng::seed_from_u64(11);
    for case in &*CASES {
        for round in 0..seeds(1) {
            let mut capture = case.capture(rng.random_range(0.0..0.9), &[]);
            capture.from += rng.random_range(0..2_000_000);
            // Later rounds also lose pins, and are sampled too slowly for some rules.
            capture.wires.retain(|wire| round == 0 || wire.port == case.clock() || rng.random());
            let megahertz =
                if round == 0 { 500 } else { *[24, 100, 500].choose(&mut rng).unwrap() };
            let outcome = analysed(&case.design, &capture, megahertz, &mut rng);
            let expected = &["no rule could be checked"][..usize::from(outcome.checked() == 0)];
            let about = format!("{} from {} at {megahertz} MHz", name(&case.design), capture.from);
            assert_eq!(outcome.failures(true), expected, "{about}");
            assert!(round > 0 || outcome.checked() >= 3, "{about}");
            assert!(
                outcome.probes.iter().all(|probe| !["power_good", "rst"].contains(&&*probe.pin))
            );
        }
    }
}

#[test]
fn the_sensors_pins_alone_pass() {
    for Case { design, whole } in CASES.iter().filter(|case| case.part() == "ad9826") {
        let ports: Vec<_> = design.plan.sensor.pins.iter().map(|pin| &*pin.port).collect();
        let outcome = check(design, whole.only(&ports).vcd(), &[]).unwrap();
        assert_eq!((outcome.failures(true), &outcome.warnings), (vec![], &vec![]));
        let lacks = Unchecked::Lacks(vec!["ADCCLK".to_owned()]);
        assert_eq!(
            (&rule(&outcome, "adc.t_adclk").unchecked, &outcome.caveat),
            (&Some(lacks), &None)
        );
    }
}

#[test]
fn a_runt_on_the_clock_breaks_its_rule() {
    for case in &*CASES {
        let mut capture = case.capture(0.5, &[]);
        let rise = a_rise(&mut capture, case.clock());
        let edges = capture.edges(case.clock());
        edges[rise + 1] = edges[rise] + 2000;
        let expected = match case.part() {
            "ad9826" => "adc.t_adclk",
            "ltc2324" => "adc.t_sck_half",
            "ad7476a" => "adc.sclk_duty",
            _ => "adc.t_clk_half",
        };
        let outcome = check(&case.design, capture.vcd(), &[]).unwrap();
        assert!(broken(&outcome).contains(&expected), "{:?}", outcome.failures(false));
    }
}

#[test]
fn a_conversion_without_clocks_breaks_its_rule() {
    for case in &*CASES {
        let mut capture = case.capture(0.5, &[]);
        let rise = a_rise(&mut capture, case.strobe());
        let samples = capture.edges(case.strobe());
        let silence = samples[rise]..samples[rise + 6];
        let edges = capture.edges(case.clock());
        let [from, to] = [silence.start, silence.end]
            .map(|time| edges.partition_point(|&edge| edge < time).next_multiple_of(2));
        edges.drain(from..to);
        let expected = match case.part() {
            "ad9826" => "adc.conversions",
            "ltc2324" => "adc.nap",
            "ad7476a" => "adc.frame",
            _ => "adc.pause",
        };
        let outcome = case.analysed(&capture);
        assert!(broken(&outcome).contains(&expected), "{expected}: {:?}", outcome.failures(false));
    }
}

#[test]
fn a_clamp_during_the_reset_pulse_breaks_its_rule() {
    for case in &*CASES {
        let Some(reset) = case.output_reset() else { continue };
        let mut capture = case.capture(0.5, &[reset]);
        let rise = a_rise(&mut capture, "adc_cdsclk1");
        let clamp = capture.edges("adc_cdsclk1")[rise];
        let edges = capture.edges(reset);
        let fall = edges.partition_point(|&edge| edge <= clamp) - 1;
        edges[fall] = clamp + 20_000;
        assert!(broken(&case.analysed(&capture)).contains(&"adc.clamp"));
    }
}

#[test]
fn a_dead_pin_is_named() {
    for case in &*CASES {
        let without = |label: &str| {
            let mut capture = case.capture(0.5, &[]);
            // While an ADC is being set up, its clock may run without samples.
            capture.to += 2 * case.start_up();
            capture.edges(label).clear();
            check(&case.design, capture.vcd(), &[]).unwrap()
        };
        let failures = without(case.strobe()).failures(false).concat();
        let words = if case.strobe() == case.clock() { "no rule" } else { "never moves" };
        assert!(failures.contains(words), "{}: {failures}", name(&case.design));
        if case.output_reset().is_some() {
            // It is only a warning if the design ever rests the clamp for as long as the capture.
            let outcome = without("adc_cdsclk1");
            let said = [outcome.failures(false), outcome.warnings].concat().concat();
            assert!(
                said.contains("CDSCLK1 never moves") || said.contains("no edge of CDSCLK1"),
                "{said}"
            );
        }
    }
}

#[test]
fn the_cores_clk_and_rst_are_not_taken_for_pins() {
    for Case { design, whole } in CASES.iter().filter(|case| case.strobe() == "adc_convert") {
        let of_sensor = &design.plan.sensor.pins.iter().find(|pin| pin.width == 1).unwrap().port;
        let found = |labels: &[&str], maps: &[&str]| {
            let wire = |label: &&str| Wire {
                port: String::new(),
                label: label.to_string(),
                edges: vec![],
            };
            let capture = Recording { wires: labels.iter().map(wire).collect(), ..*whole };
            let outcome = check(design, capture.vcd(), maps).unwrap();
            ["CLK", "RST", "rst"].map(|pin| channels(&outcome, pin).concat())
        };
        assert_eq!(found(&["clk", "rst"], &[]), ["clk", "", ""]);
        assert_eq!(found(&["clk", "rst", "power_good", "adc_clk"], &[]), ["adc_clk", "", "rst"]);
        assert_eq!(found(&["clk", of_sensor], &[])[0], "");
        assert_eq!(found(&["clk", of_sensor], &["clk=clk"])[0], "clk");
        assert_eq!(found(&["CLK", of_sensor], &[])[0], "CLK");
    }
}
