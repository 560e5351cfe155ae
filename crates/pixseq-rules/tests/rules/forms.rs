//! Each form of rule allows its limit and reports one step beyond it.

use pixseq_rules::{Monitor, RuleBook};
use pixseq_spec::{Hertz, Ticks};

use crate::{Bench, assert_edge, part};

#[test]
fn from_one_edge_to_another() {
    let file = r#"rules.t = { from = "a falls", to = "b rises", min = "10 ns", max = "20.5 ns" }"#;
    let needs = "but needs 10 to 20.5 ns";
    let gap = |gap: u64| format!("1 A=1; 5 A=0; {} B=1", 5 + gap);
    assert_edge(file, &gap(10), &gap(9), &format!("14 ns: 9 ns, {needs}"));
    assert_edge(file, &gap(20), &gap(21), &format!("26 ns: 21 ns, {needs}"));
    assert_edge(file, "1 B=1", "1 A=1; 5 A=0 B=1", &format!("5 ns: 0 ns, {needs}"));
}

#[test]
fn the_options_of_an_interval() {
    let script = "10 A=1; 12 B=1; 13 B=0; 17 B=1; 18 A=0 B=0; 20 A=1 B=1; 21 B=0 C=1; 29 B=1";
    for (options, expected) in [
        (r#"to = "B rises""#, (0, 2, 2)),
        (r#"to_next = "B rises""#, (2, 9, 2)),
        (r#"to = "B rises", repeat = true"#, (0, 9, 4)),
        (r#"to_next = "B rises", repeat = true"#, (2, 10, 4)),
        (r#"to_next = "B rises", unless = "C rises""#, (2, 2, 1)),
        (r#"to_next = "B rises", when = "C is high""#, (9, 9, 1)),
        (r#"to_next = "B rises", while = "C is low""#, (2, 2, 1)),
        (r#"to_next = "B rises", beyond = "3 ticks""#, (0, 6, 2)),
    ] {
        let bench = Bench::new(&format!(r#"intervals.t = {{ from = "A rises", {options} }}"#));
        assert_eq!(bench.play(script).measured("t"), Some(expected), "{options}");
    }
}

#[test]
fn a_pulse() {
    let file = r#"rules.t = { pulse = "N is low and A", min = "2 ticks", max = "2 ticks" }"#;
    let expected = "4 ns: 1 tick, but needs 2 ticks";
    assert_edge(file, "1 A=1; 3 N=0; 5 A=0", "1 A=1; 3 N=0; 4 N=1", expected);
}

#[test]
fn a_period_as_a_frequency() {
    let file = r#"rules.f = { period = "A rises", min = "50 MHz", max = "100 MHz" }"#;
    let period = |period: u64| format!("0 A=1; 1 A=0; {period} A=1");
    assert_edge(file, &period(10), &period(8), "8 ns: 125 MHz, but needs 50 to 100 MHz");
    assert_edge(file, &period(20), &period(25), "25 ns: 40 MHz, but needs 50 to 100 MHz");
}

#[test]
fn a_duty_cycle() {
    let file = r#"rules.d = { duty = "A", min = "40 %", max = "70 %" }"#;
    let high = |high: u64| format!("0 A=1; {high} A=0; 100 A=1");
    let fault = |high: u64| {
        let halves = format!("A high for {high} ns and low for {} ns", 100 - high);
        format!("100 ns: {halves}, but needs a duty cycle of 40 to 70 %")
    };
    assert_edge(file, &high(40), &high(39), &fault(39));
    assert_edge(file, &high(70), &high(71), &fault(71));
}

#[test]
fn the_clock_input() {
    let faults = |megahertz| {
        let book = RuleBook::parse(r#"rules.f = { clock = "CLK", max = "66 MHz" }"#, &part(), &[]);
        let mut monitor = Monitor::new(book.unwrap(), Hertz::mhz(megahertz), vec![]).unwrap();
        monitor.observe(Ticks(1), &[1, 0, 0, 0, 0, 1]);
        monitor.observe(Ticks(2), &[0, 0, 0, 0, 0, 1]);
        monitor.findings().violation_count()
    };
    assert_eq!([faults(66), faults(67)], [0, 1]);
}

#[test]
fn levels_that_never_or_always_go_together_are_reported_as_they_begin() {
    let (legal, broken) = ("1 A=1; 2 A=0 B=1", "1 A=1; 2 B=1; 3 C=1");
    let expected = "2 ns: A was high and B was high, but needs that never to happen";
    assert_edge(r#"rules.r.never = "A is high and B is high""#, legal, broken, expected);
    let expected = "2 ns: A high, B high, but needs A to be low or B to be low";
    assert_edge(r#"rules.r.always = "A is low or B is low""#, legal, broken, expected);
    let expected = "2 ns: A and B both high, but needs one at a time";
    assert_edge(r#"rules.r.apart = ["A", "B", "EN"]"#, legal, broken, expected);
}

#[test]
fn an_edge_that_must_never_come_is_reported_each_time() {
    let bench = Bench::new(r#"rules.r.never = "BUS changes and A""#);
    assert_eq!(bench.play("1 BUS=1; 2 A=1; 3 BUS=2; 4 BUS=3").faults().len(), 2);
}

#[test]
fn a_level_at_an_edge() {
    let file = r#"rules.r = { at = "ADC_CONVERT rises", holds = "BUS is 3 to 5" }"#;
    let expected = "2 ns: ADC_CONVERT rose with BUS 6, but needs BUS to be 3 to 5";
    assert_edge(file, "1 BUS=5; 2 strobe; 2 BUS=6", "1 BUS=6; 2 strobe", expected);
}

#[test]
fn a_bus_that_is_steady() {
    let at = r#"rules.r = { steady = "BUS", at = "A rises" }"#;
    let expected = "2 ns: BUS changed as A rose, but needs a steady level at the edge";
    assert_edge(at, "1 BUS=1; 2 A=1; 3 BUS=2", "1 BUS=1; 2 A=1 BUS=2", expected);

    let timed = r#"rules.r = { steady = "BUS", at = "A rises", setup = "5 ns", hold = "2 ns" }"#;
    let legal = "1 BUS=1; 6 A=1; 8 BUS=2";
    assert_edge(timed, legal, "1 BUS=1; 5 A=1", "5 ns: 4 ns, but needs at least 5 ns");
    assert_edge(timed, legal, "6 A=1; 7 BUS=2", "7 ns: 1 ns, but needs at least 2 ns");
    assert_edge(timed, legal, "6 A=1 BUS=2", "6 ns: 0 ns, but needs at least 5 ns");

    let during = r#"rules.r = { steady = "BUS", during = "A is high" }"#;
    let expected = "2 ns: BUS changed while A was high, but needs a steady level";
    assert_edge(during, "1 A=1 BUS=1; 2 A=0 BUS=2", "1 A=1; 2 BUS=2", expected);
}

#[test]
fn edges_counted_between_two_events() {
    let file =
        r#"rules.r = { count = "A changes", from = "B rises", to = "B rises", min = 2, max = 2 }"#;
    // An edge that comes with `to` belongs to the next count.
    let legal = "1 A=1; 2 A=0; 3 B=1 A=1; 4 B=0 A=0; 5 B=1";
    assert_edge(file, legal, "1 A=1; 2 A=0 B=1", "2 ns: a count of 1, but needs 2");
    assert_edge(file, legal, "1 A=1; 2 A=0; 3 A=1; 4 B=1", "4 ns: a count of 3, but needs 2");
}

#[test]
fn an_order_gives_one_message_and_starts_again_at_its_first_edge() {
    let file = r#"rules.r.order = ["A rises", "B rises", "A falls", "B falls"]"#;
    let legal = "1 A=1; 2 B=1; 3 A=0; 4 B=0; 5 A=1 B=1; 6 A=0 B=0";
    let broken = "1 A=1; 2 A=0; 3 B=1; 4 B=0; 5 A=1; 6 B=1; 7 A=0; 8 B=0";
    assert_edge(file, legal, broken, "2 ns: A fell, but needs B to rise first");
    assert_edge(file, "0 join; 1 B=1; 2 B=0", "1 B=1", "1 ns: B rose, but needs A to rise first");
}

#[test]
fn one_instant_gives_one_message_for_each_word_of_a_list() {
    let file = r#"
        lists.gate = ["A", "B"]
        [rules.r]
        never = "{gate} rises and C"
        message = "{gate} rose with BUS at {BUS}, but needs C low"
        also.never = "{gate} and C"
    "#;
    let faults = ["A", "B"].map(|gate| format!("2 ns: {gate} rose with BUS at 9, but needs C low"));
    assert_eq!(Bench::new(file).play("1 C=1 BUS=9; 2 A=1 B=1").faults(), faults);
}

#[test]
fn a_rule_is_measured_under_its_name_unless_an_interval_has_that() {
    let rule = r#"rules.t = { pulse = "A", min = "1 ns" }"#;
    let measured = |file: &str| Bench::new(file).play("1 A=1 B=1; 4 A=0; 8 B=0").measured("t");
    assert_eq!(measured(rule), Some((3, 3, 1)));
    assert_eq!(measured(&format!("{rule}\nintervals.t.pulse = \"B\"")), Some((7, 7, 1)));
}

#[test]
fn the_pins_that_a_rule_needs_follow_from_what_it_names() {
    let file = r#"
        powered = "EN"
        lists.gate = ["A", "B"]
        signals.row = { gray = "BUS" }
        rules.each = { never = "{gate} and row is 3", message = "N {N}, but needs nothing" }
        rules.pairs.apart = ["A", "B", "C"]
        rules.strobe = { from = "powered rises", to = "ADC_CONVERT rises", min = "1 ns" }
        rules.clock = { clock = "CLK", max = "1 MHz" }
        rules.given = { never = "A and B", needs = ["A", "N {gate}"] }
    "#;
    let book = RuleBook::parse(file, &part(), &[]).unwrap();
    let needs = book
        .rules
        .iter()
        .map(|rule| format!("{:?}", rule.needs.iter().map(Vec::from_iter).collect::<Vec<_>>()));
    let expected = [
        "[[0, 4], [1, 4]]",
        "[[0, 1], [1, 2], [0, 2]]",
        "[[3, 6]]",
        "[[7]]",
        "[[0], [0, 5], [1, 5]]",
    ];
    assert_eq!(Vec::from_iter(needs), expected);
    assert_eq!(book.rules[2].demands, "from powered rises, to ADC_CONVERT rises, min 1 ns");
}
