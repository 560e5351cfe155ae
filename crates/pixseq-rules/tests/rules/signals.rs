//! Each form of derived signal, the power, and rules in Rust.

use pixseq_rules::{Call, Code, Findings, Monitor, RuleBook, names};
use pixseq_spec::{Hertz, Ticks};

use crate::{Bench, assert_edge, part};

/// The value of the signal `s` at each strobe of `script`.
fn values(signal: &str, script: &str) -> Vec<String> {
    let probe = r#"rules.r = { never = "ADC_CONVERT rises", message = "{s}, but needs nothing" }"#;
    let bench = Bench::new(&format!("{probe}\nsignals.s = {signal}")).play(script);
    bench.monitor.findings().violations().iter().map(|it| it.measured.clone()).collect()
}

#[test]
fn a_window_opens_even_if_it_closes_at_the_same_instant() {
    let window = r#"{ from = "A rises", to = "B changes", joined = "C" }"#;
    let script = "0 strobe; 1 A=1; 2 strobe; 3 B=1 A=0; 4 strobe; 5 A=1 B=0; 6 strobe";
    assert_eq!(values(window, script), ["low", "high", "low", "high"]);
    assert_eq!(values(window, "0 join C=1; 1 strobe; 2 join C=0; 3 strobe"), ["high", "low"]);
}

#[test]
fn a_count_is_unknown_from_joining_until_it_restarts() {
    let count = r#"{ count = "A changes", from = "B rises" }"#;
    let script = "1 A=1; 2 A=0; 3 strobe; 4 join; 5 A=1; 6 strobe; 7 B=1 A=0; 8 strobe";
    assert_eq!(values(count, script), ["2", "unknown", "1"]);
}

#[test]
fn ticks_since_an_edge() {
    let age = r#"{ ticks_since = "A rises", first = 2 }"#;
    assert_eq!(values(age, "1 strobe; 10 A=1; 15 strobe; 40 strobe"), ["unknown", "7", "32"]);
}

#[test]
fn a_gray_address() {
    let script = "1 BUS=3; 2 strobe; 3 BUS=8; 4 strobe";
    assert_eq!(values(r#"{ gray = "BUS" }"#, script), ["2", "15"]);
}

#[test]
fn a_serial_address_needs_all_of_its_bits_unless_it_has_a_reset_value() {
    let serial = |reset: &str| {
        format!(r#"{{ serial = "A", bits = 3, clock = "B changes", load = "C changes"{reset} }}"#)
    };
    // The bits are 1, 1, 0. A change that comes with the clock counts for the next bit.
    let script = "1 A=1; 2 B=1; 3 B=0 A=0; 4 C=1; 5 strobe; 6 B=1; 7 strobe; 8 C=0 B=0; 9 strobe";
    assert_eq!(values(&serial(""), script), ["unknown", "unknown", "6"]);
    assert_eq!(values(&serial(", reset = 0b111"), script), ["7", "7", "6"]);
}

#[test]
fn a_number_is_compared_before_and_after_it_changes() {
    let file = r#"
        signals.s = { count = "A changes" }
        rules.r = { at = "B rises", holds = "s was at most 1 and s is at least 1" }
    "#;
    let expected =
        "3 ns: B rose with s 2, but needs s to have been at most 1 and s to be at least 1";
    assert_edge(file, "1 A=1; 2 A=0 B=1", "1 A=1; 2 A=0; 3 B=1", expected);
}

#[test]
fn states_take_simultaneous_edges_in_the_order_of_the_table() {
    let file = r#"
        rules.r.order = "read"
        intervals.t = { from = "read enters open", to = "read enters busy" }
        [signals.read.on]
        "A rises" = { idle = "open" }
        "B rises" = { open = "busy" }
        "C rises" = { open = "busy" }
        "A falls" = { any = "idle" }
    "#;
    let legal = "1 B=1; 2 B=0; 3 A=1 B=1; 4 A=0; 5 A=1; 9 C=1";
    assert_eq!(Bench::new(file).play(legal).measured("t"), Some((0, 4, 2)));
    let file = file.replace("{ any = \"idle\" }", "{ busy = \"idle\" }");
    let expected = "2 ns: A fell, but needs B to rise or C to rise first";
    assert_edge(&file, legal, "1 A=1; 2 A=0; 3 B=1", expected);
}

#[test]
fn power_off_cuts_every_interval_and_has_rules_of_its_own() {
    let file = r#"
        powered = "EN"
        rules.t = { pulse = "A", min = "10 ns" }
        rules.off = { unpowered = true, always = "{pin} is idle" }
    "#;
    let legal = "1 EN=1; 2 A=1 N=0; 3 EN=0 A=0 N=1";
    assert_edge(file, legal, "1 EN=1; 2 N=0; 3 EN=0", "3 ns: N low, but needs N to be idle");
    assert_edge(file, "0 join EN=1 BUS=2", "0 join BUS=2", "0 ns: BUS 2, but needs BUS to be idle");
}

names!(struct Names { RuleId: even; NumberId: edges });

/// Wants an even count at each rise of B, and sets its level while the count is odd.
struct Parity(Names);

impl Code for Parity {
    fn restart(&mut self, _now: Ticks, _joined: bool) {}

    fn call(&mut self, call: &Call<'_>, findings: &mut Findings) -> u64 {
        let ([_, b_rises], odd) = (call.conditions(), call.number(self.0.edges).unwrap() % 2);
        if b_rises && odd == 1 {
            findings.violate(self.0.even, call.now, "an odd count", "an even one");
        }
        odd
    }
}

#[test]
fn code_checks_rules_and_gives_signals() {
    let file = r#"
        signals.edges = { count = "A changes" }
        signals.parity = { code = ["A changes", "B rises"], levels = ["odd"] }
        rules.even = { code = "parity", needs = "A B" }
        rules.data = { never = "C rises and odd" }
    "#;
    let book = || RuleBook::parse(file, &part(), &[]).unwrap();
    let code = Box::new(Parity(Names::find(&book()).unwrap()));
    let monitor = Monitor::new(book(), Hertz::mhz(1000), vec![("parity", code)]).unwrap();
    let bench = Bench { part: part(), monitor, pins: book().idle };
    let bench = bench.play("1 B=1 C=1; 2 B=0 C=0 A=1; 3 C=1; 4 B=1");
    let rules = bench.monitor.findings().violations().iter().map(|it| &it.rule);
    assert_eq!(Vec::from_iter(rules), ["data", "even"]);

    let without_code = Monitor::new(book(), Hertz::mhz(1000), vec![]).err().unwrap();
    assert_eq!(without_code.to_string(), "there is no built-in code called \"parity\"");
    let without_names = Names::find(&RuleBook::parse("", &part(), &[]).unwrap()).err().unwrap();
    assert_eq!(without_names.to_string(), "there is no rule called \"even\"");
}
