//! A bad file gives an error that names the line, the value and what is allowed.

use pixseq_rules::{Monitor, Part, RuleBook};
use pixseq_spec::{Hertz, Ticks};
use rand::prelude::*;

use crate::{part, pin};

/// Each line is a file, then `=>`, then its error.
const CASES: &str = r#"
rules.r = { never = "A" => this is not valid TOML
rule.r.never = "A" => the key `rule` does not belong here; this entry takes powered, resting, lists, signals, intervals or rules
rules.r = "A" => found "A", but expected a table
rules.r = { source = "x" } => needs one of the keys count, from, pulse, period, duty, clock, never
rules.r = { never = "A", min = "1 ns" } => the key `min` does not belong here; this entry takes never, message, demands
rules.r.never = "BUSS is 1" => `BUSS` is not a pin, or a signal that comes earlier; the nearest is `BUS`
rules.r.never = "{side} rises" => `{side}` names a list that is not in [lists]
rules.r.never = "A goes up" => in "A goes up": found `goes`, but expected rises, falls, changes, is, was or stays
rules.r.never = "A is 3" => found `3`, but expected high, low or, for a pin, idle
rules.r.never = "BUS is 5 to 2" => found `2`, but expected a whole number of 5 or more
rules.r.never = "(A and B" => found the end, but expected `and`, `or` or `)`
rules.r.never = "A and" => found the end, but expected the name of a pin or signal
rules.r.never = "true" => the rule `r` is about no pin
rules.r.never = ["A"] => found a list of 1, but expected text in quotes
rules.r.always = "A rises" => found "A rises", but expected a level that lasts
rules.r = { never = "A", message = "bad" } => found "bad", but expected a message of the shape
rules.r = { never = "A", unpowered = "yes" } => found "yes", but expected true or false
rules.r = { from = "A", to = "B rises", min = "1 ns" } => found "A", but expected an edge, such as "A rises"
rules.r = { from = "A rises", min = "1 ns" } => `from` needs either `to` or `to_next`
rules.r = { from = "A rises", to = "A rises", min = "1 ns" } => the same edge; write it as `period`
rules.r = { pulse = "A" } => this rule needs `min`, `max` or both
rules.r = { pulse = "A", min = 5 } => "5" has no unit; expected a time, such as "100 ns"
rules.r = { pulse = "A", min = "5 MHz" } => "5 MHz" has the unknown unit "MHz"; expected a time
rules.r = { pulse = "A", min = "2 us", max = "1 us" } => found "1 us", but expected no less than `min`, which is "2 us"
rules.r = { pulse = "A", min = "2 ticks", max = "1 us" } => found "1 us", but expected a whole number of ticks
rules.r = { period = "A rises", min = "0 Hz" } => found "0 Hz", but expected a frequency
rules.r = { duty = "A", max = "120 %" } => found "120 %", but expected "0 %" to "100 %"
rules.r = { clock = "A", max = "1 MHz" } => found "A", but expected the clock input, CLK
rules.r = { steady = "A" } => `steady` takes either `during`, or `at`
rules.r = { at = "A rises" } => this entry needs the key `holds`
rules.r.apart = ["A"] => found a list of 1, but expected a list of 2 to 64 signals
rules.r.order = ["A rises", "A rises"] => found "A rises", but expected each edge once
rules.r.order = "A" => found "A", but expected a list of edges, or a signal that has states
rules.r = { code = "x", needs = "A" } => found "x", but expected the name of a `code` signal
signals.A = "B" => `A` is a pin or signal already
signals.and = "B" => found "and", but expected a name of letters, digits and underscores
signals.s = "s" => `s` is not a pin, or a signal that comes earlier
signals.s.gray = "A" => found "A", but expected a bus of two bits or more
signals.s = { serial = "A", bits = 99 } => found "99", but expected a whole number from 1 to 63
signals.s.on."A rises".opne = "open" => found "opne", but expected `any` or a state that is led to: idle or open
resting.BUS = 16 => found "16", but expected "high", "low" or a whole number up to 15
lists.side = [] => found a list of 0, but expected at least one word
powered = "EN rises" => found "EN rises", but expected a level
"#;

fn error(file: &str, part: &Part) -> String {
    RuleBook::parse(file, part, &[]).expect_err(file).to_string()
}

#[test]
fn each_mistake_is_named_with_its_line() {
    for (file, expected) in CASES.trim().lines().map(|case| case.split_once(" => ").unwrap()) {
        let error = error(&format!("# A comment\n\n{file}"), &part());
        assert!(error.starts_with("line 3: ") && error.contains(expected), "{file}: {error}");
    }
    let in_a_table = "[rules.r]\nfrom = \"A rises\"\nto = \"B rises\"\nmin = \"soon\"\n";
    assert!(error(in_a_table, &part()).starts_with("line 4: \"soon\""));
}

#[test]
fn ticks_need_a_clock_input() {
    let file = r#"rules.r = { pulse = "A", min = "2 ticks" }"#;
    assert!(error(file, &Part { clock: None, ..part() }).contains("only for a part with a clock"));
}

#[test]
fn nesting_and_repetition_have_limits() {
    let nested = format!("rules.r.never = \"{}A\"", "not (".repeat(10_000));
    assert!(error(&nested, &part()).ends_with("at most 32 levels of `not` and `(`"));
    let part =
        Part { pins: (0..70).map(|index| pin(&format!("P{index}"), 1, 0)).collect(), ..part() };
    let words = vec!["\"P1\""; 70].join(", ");
    let repeated = format!("lists.other = [{words}]\nrules.r.never = \"{{pin}} and {{other}}\"");
    assert_eq!(error(&repeated, &part), "line 2: {other} repeats this entry more than 4096 times");
    let pairs = format!("rules.r.apart = [\"{{pin}}\", {}]", vec!["\"P1\""; 60].join(", "));
    assert!(error(&pairs, &part).contains("more than 10000 signals, timers and checks"));
}

/// The examples of the reference, as one file.
fn documented() -> String {
    let page = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/rules.md");
    let page = std::fs::read_to_string(page).unwrap();
    page.split("```toml\n").skip(1).map(|block| block.split("```").next().unwrap()).collect()
}

fn documented_part() -> Part {
    let bits = ["ENABLE", "PHI", "SEL", "RST", "SHR", "TRA", "SHS", "SCLK", "SDI"];
    let mut pins = Vec::from(bits.map(|name| pin(name, 1, 0)));
    pins.extend([pin("CS_N", 1, 1), pin("ADDR", 11, 0)]);
    Part { pins, ..part() }
}

#[test]
fn the_examples_of_the_reference_are_valid() {
    let book = RuleBook::parse(&documented(), &documented_part(), &[]).unwrap();
    assert!(book.rules.len() > 12);
}

#[test]
fn a_damaged_file_is_refused_or_runs() {
    let (file, part, mut rng) = (documented(), documented_part(), StdRng::seed_from_u64(2));
    let is_break = |letter: char| !letter.is_alphanumeric() && letter != '_';
    let words: Vec<_> = file.split_inclusive(is_break).collect();
    let odd = ["", "0", "18446744073709551615", "1e8", "true", "{pin}", "é", "100"];
    let (mut refused, mut ran) = (0, 0);
    for _ in 0..1500 {
        let mut damaged: Vec<_> = words.iter().map(ToString::to_string).collect();
        let word = damaged.iter_mut().filter(|word| word.len() > 1).choose(&mut rng).unwrap();
        let other = if rng.random_bool(0.3) { &odd[..] } else { &words }.choose(&mut rng).unwrap();
        *word = format!("{}{}", other.trim_end_matches(is_break), word.pop().unwrap());
        let Ok(book) = RuleBook::parse(&damaged.concat(), &part, &[]) else {
            refused += 1;
            continue;
        };
        let mut pins = book.idle.clone();
        let mut monitor = Monitor::new(book, Hertz::mhz(100), Vec::new()).unwrap();
        monitor.keep_log(1.0);
        for now in 0..60 {
            let pin = if now == 0 { 0 } else { rng.random_range(1..pins.len()) };
            pins[pin] ^= 1;
            monitor.observe(Ticks(now), &pins);
        }
        ran += 1;
    }
    assert!(refused > 100 && ran > 100, "{refused} refused, {ran} ran");
}
