//! Logs, uncertainty, many pins and long runs.

use pixseq_rules::{Event, Part, RuleBook};
use pixseq_spec::Ticks;
use rand::prelude::*;

use crate::{Bench, part, pin};

#[test]
fn a_log_has_occasions_and_margins_and_allows_for_the_uncertainty() {
    let file = r#"
        rules.t = { pulse = "A", min = "10 ns", max = "30 ns" }
        rules.r = { never = "B and C" }
    "#;
    let mut bench = Bench::new(file).play("1 B=1; 2 B=0");
    bench.monitor.keep_log(2.0);
    bench = bench.play("3 B=1; 10 A=1; 18 A=0; 20 A=1; 27 A=0; 30 A=1; 59 A=0");
    assert_eq!(bench.faults(), ["27 ns: 7 ns, but needs 10 to 30 ns"]);
    let log = bench.monitor.take_log().filter_map(|event| match event {
        Event::Met(rule) => Some(format!("met {}", rule.0)),
        Event::Margin(_, ticks) => Some(format!("margin {ticks}")),
        Event::Broken(..) => Some("broken".to_owned()),
        Event::Measured(..) | Event::Missed(..) => None,
    });
    assert_eq!(Vec::from_iter(log), ["met 1", "margin -2", "margin -3", "broken", "margin 1"]);
}

#[test]
fn nothing_that_began_before_joining_is_checked() {
    let file = r#"
        rules.t = { pulse = "A", min = "10 ns" }
        rules.r = { never = "B and C" }
        rules.n = { count = "A falls", from = "EN rises", to = "EN falls", min = 5 }
    "#;
    let script = "A=1 B=1 C=1 EN=1; 1 A=0; 2 EN=0";
    assert_eq!(Bench::new(file).play(&format!("0 join {script}")).faults(), [""; 0]);
    assert_eq!(Bench::new(file).play(&format!("0 {script}")).faults().len(), 3);
}

#[test]
fn a_part_may_have_any_number_of_pins_and_they_may_idle_high() {
    for count in [63, 64, 70, 200] {
        let pins = (0..count).map(|index| pin(&format!("P{index}"), 1, index % 2)).collect();
        let part = Part { pins, has_strobe: true, clock: None };
        let file = r#"
            rules.width = { pulse = "not {pin} is idle", min = "5 ns" }
            rules.strobe = { at = "ADC_CONVERT rises", holds = "{pin} is idle" }
        "#;
        let mut bench = Bench::of(part, file).play("1 strobe");
        for index in 0..count {
            let (now, idle) = (100 * (index + 1), index % 2);
            let pulse = |from, to| format!("{from} P{index}={}; {to} P{index}={idle}", 1 - idle);
            bench = bench.play(&pulse(now, now + 5));
            assert_eq!(bench.monitor.findings().violation_count(), u64::from(2 * index));
            let short = pulse(now + 10, now + 14).replace(';', &format!("; {} strobe;", now + 11));
            bench = bench.play(&short);
        }
        assert_eq!(bench.monitor.findings().violation_count(), u64::from(2 * count));
        assert_eq!(bench.monitor.book().rules[1].needs.len(), count as usize);
    }
}

#[test]
fn a_pin_that_is_set_and_set_back_has_not_changed() {
    let mut bench = Bench::new(r#"rules.r.never = "A changes""#);
    bench.monitor.set(0, 1);
    bench.monitor.set(0, 0);
    bench.monitor.settle(Ticks(1));
    assert_eq!(bench.faults(), [""; 0]);
}

#[test]
fn resting_levels_are_the_idle_ones_unless_the_file_gives_others() {
    let book = RuleBook::parse(r#"resting = { EN = "high", bus = 9 }"#, &part(), &[]).unwrap();
    assert_eq!((book.idle, book.resting), (vec![0, 0, 0, 0, 0, 1], vec![0, 0, 0, 1, 9, 1]));
}

/// `keep_log` empties the cache, so a monitor that is given it at every instant never uses one.
#[test]
fn the_cache_changes_no_finding() {
    let file = r#"
        powered = "EN or N"
        lists.gate = ["A", "B", "C"]
        [signals]
        row = { gray = "BUS" }
        edges = { count = "A changes", from = "B rises", while = "N" }
        age = { ticks_since = "C rises" }
        word = { serial = "A", bits = 2, clock = "B rises", load = "C falls" }
        open = { from = "row is 3 to 9 and A rises", to = "edges was 2" }
        [rules]
        t = { from = "{gate} rises", to_next = "word changes", unless = "open falls", min = "4 ns" }
        d = { duty = "open", min = "30 %", max = "60 %" }
        n = { never = "{gate} and age is 2 to 6 and row was at least 8 and word is 1" }
        s = { at = "ADC_CONVERT rises", holds = "edges is at most 3" }
        o = { order = ["A rises", "B rises", "C rises"] }
    "#;
    let [mut cached, mut fresh] = [file; 2].map(|file| Bench::new(file).monitor);
    cached.keep_log(0.0);
    let (mut rng, mut pins, mut now) = (StdRng::seed_from_u64(1), [0, 0, 0, 0, 0, 1], 0);
    for _ in 0..60_000 {
        for _ in 0..rng.random_range(1..3) {
            let pin = rng.random_range(0..pins.len());
            pins[pin] = rng.random_range(0..if pin == 4 { 16 } else { 2 });
        }
        now += rng.random_range(1..4);
        fresh.keep_log(0.0);
        let kind = rng.random_range(0..100);
        let logs = [&mut cached, &mut fresh].map(|monitor| {
            match kind {
                0 => monitor.join(Ticks(now), &pins),
                1..10 => monitor.sampled(Ticks(now)),
                _ => monitor.observe(Ticks(now), &pins),
            }
            format!("{:?}", Vec::from_iter(monitor.take_log()))
        });
        assert_eq!(logs[0], logs[1], "at {now}");
    }
    assert_eq!(cached.findings().broken_rules(), ["t", "d", "n", "s", "o"]);
}
