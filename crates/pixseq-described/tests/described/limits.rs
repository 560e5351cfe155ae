//! Each limit in `docs/descriptions.md` is met at its value, and refused one above.

use pixseq_plan::Place;

use crate::design;
use crate::mistakes::error;

const STEP: &str = "{ a = 1, for = \"1 us\" }";

fn each(count: u64, part: impl Fn(u64) -> String) -> String {
    (0..count).map(part).collect()
}

/// A description with these top keys, further pins, items of its frame, and further text.
fn text(top: &str, pins: &str, items: &str, rest: &str) -> String {
    format!(
        "format = 1\nname = \"big\"\n{top}\n[pins]\na = {{}}\n{pins}\n[sequences]\nframe = [{items}]\n{rest}"
    )
}

fn with_rest(rest: String) -> String {
    text("", "", STEP, &rest)
}

fn with_length(length: String) -> String {
    text("", "", &format!("{{ a = 1, for = \"{length}\" }}"), "")
}

/// What is limited, its limit, and a description with so many.
type Limit = (&'static str, u64, fn(u64) -> String);

#[rustfmt::skip]
const LIMITS: &[Limit] = &[
    ("pins", 64, |n| text("", &each(n - 1, |i| format!("p{i} = {{}}\n")), &(each(n - 1, |i| format!("{{ p{i} = 1, for = \"1 us\" }}, ")) + STEP), "")),
    ("outputs", 16, |n| with_rest(format!("[array]\ncells = [{{ active = 1 }}]\nlayout = \"blocks\"\noutputs = {n}"))),
    ("cells", 65_535, |n| with_rest(format!("[array]\ncells = [{{ dark = 1 }}, {{ active = {} }}]", n - 1))),
    ("rows", 65_535, |n| with_rest(format!("[array]\ncells = [{{ active = 1 }}]\nrows = {n}"))),
    ("parameters and values", 256, |n| with_rest(format!("[parameters]\nk = 1\n[values]\n{}", each(n - 1, |i| format!("v{i} = 1\n"))))),
    ("names that need later ones", 16, |n| with_rest(format!("[values]\n{}v{} = 1", each(n - 1, |i| format!("v{i} = \"v{}\"\n", i + 1)), n - 1))),
    ("registers", 256, |n| text("", "", &each(n, |i| format!("{{ a = 1, for = \"t + {i} us\" }}, ")), "[parameters]\nt = \"1 us\"")),
    ("clocks and trains", 8, |n| text("", &each(n, |i| format!("p{i} = {{}}\n")), STEP, &format!("[clocks]\n{}[trains]\np0 = {{ period = \"1 us\" }}", each(n - 1, |i| format!("p{} = {{ period = \"1 us\" }}\n", i + 1))))),
    ("listed modes", 64, |n| with_rest(each(n, |i| format!("m{i} = [{STEP}]\n")) + "[modes]\n" + &each(n, |i| format!("m{i} = {{}}\n")))),
    ("unlisted modes", 64, |n| with_rest(each(n - 1, |i| format!("m{i} = [{STEP}]\n")))),
    ("a name", 40, |n| with_rest(format!("{} = [{STEP}]", "m".repeat(n as usize)))),
    ("text", 1000, |n| text(&format!("title = \"{}\"", "µ".repeat(n as usize)), "", STEP, "")),
    ("an expression", 500, |n| with_length(format!("1{}us", " ".repeat(n as usize - 3)))),
    ("brackets", 32, |n| with_length(format!("{}1 us{}", "(".repeat(n as usize), ")".repeat(n as usize)))),
    ("calls within calls", 16, |n| text("", "", "\"s0\"", &format!("{}s{} = [{STEP}]", each(n - 1, |i| format!("s{i} = [\"s{}\"]\n", i + 1)), n - 1))),
    ("steps and calls", 4096, |n| text("", "", &(each(n / 64, |_| "\"part\", ".to_owned()) + &each(n % 64, |_| format!("{STEP}, "))), &format!("part = [{}]", each(63, |_| format!("{STEP}, "))))),
    ("a length", (1 << 40) - 1, |n| with_length(format!("{n} ticks"))),
    ("a count", (1 << 40) - 1, |n| text("", "", &format!("{{ a = 1, for = \"1 tick\", times = {n} }}"), "")),
];

#[test]
fn each_limit_is_met_at_its_value_and_refused_above() {
    let mut faults = Vec::new();
    for &(what, limit, text) in LIMITS {
        faults.extend(error(&text(limit)).map(|error| format!("{limit} {what}: {error}")));
        match error(&text(limit + 1)) {
            Some(error)
                if matches!(error.place, Place::File { .. })
                    && format!("{} {}", error.message, error.fix).contains(&limit.to_string()) => {}
            other => faults.push(format!("too many {what}: {:?}", other.map(|it| it.to_string()))),
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// Nearly every limit at once, with 4,000 steps in one list and each call in a loop.
#[test]
fn the_largest_description_gets_its_verilog_and_its_bench() {
    let step = |i: u64| {
        let (pin, level, time) = (i % 55, i / 55 % 2, i % 200);
        match i % 3 {
            0 => format!("{{ wait = \"t{time}\" }}, "),
            1 => format!("{{ p{pin} = {level}, for = \"t{time}\", times = \"n{}\" }}, ", i % 30),
            _ => format!("{{ p{pin} = {level}, until = \"p{} falls\" }}, ", 55 + i % 8),
        }
    };
    let rest = [
        each(15, |i| format!("s{i} = [{{ play = \"s{}\", times = \"n{i}\" }}]\n", i + 1)),
        format!("s15 = [{}]\n", each(3900, step)),
        each(63, |i| format!("m{i} = [{STEP}]\n")),
        format!("[parameters]\n{}", each(200, |i| format!("t{i} = \"1 us\"\n"))),
        each(30, |i| format!("n{i} = 1\n")),
        format!("[clocks]\n{}", each(8, |i| format!("p{} = {{ period = \"t{i}\" }}\n", 55 + i))),
    ];
    let pins = each(63, |i| format!("p{i} = {{}}\n"));
    let design = design(&text("", &pins, "\"s0\"", &rest.concat()), &[""; 0]);
    let design = design.unwrap_or_else(|refusal| panic!("{refusal}"));
    let netlist = design.netlist().unwrap();
    assert!(netlist.verilog("core", "").contains("at_s15_3900"));
    assert!(design.testbench("core", &netlist).unwrap().contains("\"s15_3900\""));
}
