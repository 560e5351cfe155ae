//! `verify` on a made-up part with 70 pins, of which every other one idles high.

use std::fmt::Write;
use std::sync::Arc;

use anyhow::Result;
use pixseq_model::Setup;
use pixseq_plan::{Config, Key, Plan, Refusal};
use pixseq_rtl::Hardware;
use pixseq_rules::{Monitor, RuleBook};
use pixseq_sim::diagram::{Diagram, Recorded};
use pixseq_sim::{Channel, Design, Device, Framing, Layout, Promise, Response, Sensor};
use pixseq_spec::{Facts, Hertz, Idle, Pin};
use pixseq_testing::verify::{check, rule};

use crate::bench::first_samples;

const PINS: usize = 70;

const RULES: &str = r#"
[rules]
width = { pulse = "not {pin} is idle", min = "50 ns" }
gap = { from = "P1 falls", to = "P69 falls", min = "100 ns" }
strobe = { at = "ADC_CONVERT rises", holds = "P68 is low" }
"#;

/// Has its own pins and rules, and borrows all that a whole trace does not need from a real sensor.
struct MadeUp(Facts, Arc<dyn Sensor>);

impl Sensor for MadeUp {
    fn facts(&self) -> &Facts {
        &self.0
    }
    fn rules(&self) -> Result<RuleBook> {
        Ok(RuleBook::parse(RULES, &self.facts().into(), &[])?)
    }
    fn monitor(&self, _: &Config, timebase: Hertz) -> Result<Monitor> {
        Ok(Monitor::new(self.rules()?, timebase, Vec::new())?)
    }
    fn promises(&self, _: &Plan) -> Result<Vec<Promise>> {
        Ok(Vec::new())
    }
    fn own_keys(&self) -> Vec<Key> {
        self.1.own_keys()
    }
    fn plan(&self, config: Config) -> Result<(Plan, Arc<dyn Framing>), Refusal> {
        self.1.plan(config)
    }
    fn hardware(&self) -> &dyn Hardware {
        self.1.hardware()
    }
    fn layout(&self) -> Layout {
        self.1.layout()
    }
    fn model(&self, config: &Config, setup: Setup) -> Result<Device> {
        self.1.model(config, setup)
    }
    fn response(&self, plan: &Plan) -> Result<Response> {
        self.1.response(plan)
    }
    fn diagrams(&self, run: &Recorded<'_>) -> Result<Vec<Diagram>> {
        self.1.diagrams(run)
    }
    fn channels(&self, plan: &Plan) -> Vec<Channel> {
        self.1.channels(plan)
    }
}

fn design() -> Design {
    let pin = |index: usize| Pin {
        idle: [Idle::Low, Idle::High][index % 2],
        ..Pin::to_board(&format!("P{index}"), &format!("p{index}"), "")
    };
    let facts =
        Facts { name: "made_up".into(), pins: (0..PINS).map(pin).collect(), ..Facts::default() };
    let mut design = first_samples().next().unwrap();
    design.plan.sensor = Arc::new(facts.clone());
    design.sensor = Arc::new(MadeUp(facts, design.sensor));
    design
}

/// Each pin leaves its idle level in turn, 200 ns after the one before. The last does so for
/// `last_width` and the others for 50 ns. Then the ADC is strobed.
fn trace(last_width: usize) -> String {
    let mut vcd = "$timescale 1ns $end\n$var wire 1 s adc_convert $end\n".to_owned();
    (0..PINS).for_each(|pin| writeln!(vcd, "$var wire 1 p{pin} p{pin} $end").unwrap());
    vcd += "$enddefinitions $end\n#0\n0s\n";
    (0..PINS).for_each(|pin| writeln!(vcd, "{}p{pin}", pin % 2).unwrap());
    for pin in 0..PINS {
        let (start, idle) = (200 * (pin + 1), pin % 2);
        let end = start + if pin == PINS - 1 { last_width } else { 50 };
        writeln!(vcd, "#{start}\n{}p{pin}\n#{end}\n{idle}p{pin}", 1 - idle).unwrap();
    }
    vcd + "#15000\n1s\n#16000\n"
}

#[test]
fn every_pin_is_checked_from_its_idle_level() {
    let outcome = check(&design(), trace(50), &[]).unwrap();
    assert_eq!(outcome.failures(true), [""; 0]);
    let occasions = ["width", "gap", "strobe"].map(|name| rule(&outcome, name).occasions);
    assert_eq!(occasions, [PINS as u64, 1, 1]);

    let outcome = check(&design(), trace(49), &[]).unwrap();
    let expected = "width at 14.049 us: 49 ns, but needs at least 50 ns (no source given)";
    assert_eq!(outcome.failures(true), [expected]);
}
