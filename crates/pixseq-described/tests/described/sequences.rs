//! What planning makes of aborts, waits for a trigger, choices and shared calls. A tick is 10 ns.

use pixseq_sim::{Design, Spent};

use crate::design;

/// `frame` and the lists that it may play, with the further `tables`.
fn text(top: &str, frame: &str, tables: &str) -> String {
    format!(
        r#"format = 1
name = "made_up"
{top}
[pins]
a = {{}}
b = {{}}
[parameters]
rows = 5
Kind = {{ plays = ["Slow", "fast"], default = "fast" }}
[waveforms]
Slow = [{{ a = 1, for = "3 us" }}, {{ a = 0, for = "4 us" }}]
fast = [{{ a = 1, for = "1 us" }}, {{ a = 0, for = "1 us" }}]
[sequences]
row = [{{ b = 0, for = "500 ns" }}, {{ choose = "Kind", times = 2 }}]
frame = [{frame}]
{tables}"#
    )
}

const BOTH_WAYS: [&str; 2] = ["", "calls = 'shared'"];
const ROWS: &str = "{ play = 'row', times = 'rows' }";

#[track_caller]
fn planned(text: &str, changes: &[&str]) -> Design {
    design(text, changes).unwrap_or_else(|refusal| panic!("{refusal}"))
}

#[track_caller]
fn refused(text: &str, changes: &[&str]) -> String {
    design(text, changes).err().expect("it should be refused").to_string()
}

#[test]
fn a_choice_is_a_key_and_a_register_that_the_core_keeps_in_range() {
    for top in BOTH_WAYS {
        let text = text(top, ROWS, "");
        for (change, position, ticks) in [("timing.Kind=", 1, 200), ("timing.kind=slow", 0, 700)] {
            let plan = planned(&text, &[change]).plan;
            assert_eq!(
                (plan.settings["kind"], plan.frame.period.achieved.0),
                (position, 5 * (50 + 2 * ticks))
            );
        }
        assert!(refused(&text, &["timing.kind=nothing"]).contains("Slow, fast"));
        let map = planned(&text, &[]).registers().unwrap();
        assert!(map.field("kind").unwrap().1.about.ends_with("0: Slow, 1: fast"));
        assert!(map.field("kind_limited").is_some());
    }
}

#[test]
fn a_wait_is_planned_with_the_trigger_that_step_after_gives() {
    let frame = "{ wait = 'until trigger' }, { play = 'Slow', times = 'until trigger' }, 'row'";
    for top in BOTH_WAYS {
        // A wait lasts 8 ticks longer than its trigger takes, and then to the end of a pass.
        for (change, ticks) in [
            ("step_after=", 8 + 700),
            ("step_after=6.92 us", 700 + 700),
            ("step_after=6.93 us", 701 + 1400),
        ] {
            let plan = planned(&text(top, frame, ""), &[change]).plan;
            assert_eq!((plan.frame.period.achieved.0, plan.waits.unwrap().count), (ticks + 450, 2));
        }
    }
    assert!(refused(&text("", ROWS, ""), &["step_after=1 us"]).contains("step_after"));
}

/// The rule is broken only if the frame ends between rows, since `idle` then follows `a` at once.
const SETTLING: &str = "idle = [{ b = 1, for = '1 us' }]\n\
    [rules]\nsettling = { from = 'A falls', to = 'B rises', min = '5 us', source = 'page 1' }";

#[test]
fn the_rules_hold_wherever_an_abort_ends_the_frame() {
    for top in BOTH_WAYS {
        let with = |key: &str| {
            text(
                top,
                &format!("{{ play = 'row', times = 'rows'{key} }}, {{ for = '5 us' }}"),
                SETTLING,
            )
        };
        let design = planned(&with(""), &[]);
        assert_eq!(design.sensor.rules_held_in_hardware(&design.plan), ["settling"]);

        let error = refused(&with(", on_abort = 'stop'"), &[]);
        assert!(error.contains("only after an abort, which ends the frame early"), "{error}");
        assert!(error.contains("`settling`: 1.02 us, but needs at least 5 us"), "{error}");
        // With one row, the frame can end only before it. A register could give it more.
        let design = planned(&with(", on_abort = 'stop'"), &["timing.rows=1"]);
        assert_eq!(design.sensor.rules_held_in_hardware(&design.plan), [""; 0]);

        let endless = text(
            top,
            "{ b = 0, for = '1 us' }, { play = 'fast', times = 'until trigger' }, { for = '5 us' }",
            SETTLING,
        );
        let error = refused(&endless, &["mode=frame"]);
        assert!(error.contains("only after an abort"), "{error}");
    }
}

#[test]
fn the_rules_hold_from_one_pass_of_a_wait_to_the_next() {
    let frame =
        "{ b = 0, for = '9 us' }, { play = 'fast', times = 'until trigger' }, { for = '9 us' }";
    let rule = "[rules]\nrest = { pulse = 'A is low', min = '2 us', source = 'page 1' }";
    let error = refused(&text("", frame, rule), &["mode=frame"]);
    assert!(error.contains("only when a wait for a trigger has several passes"), "{error}");
    planned(&text("", &frame.replace("fast", "Slow"), rule), &["mode=frame"]);
}

/// Each of `spent` and its parts as `what passes ticks`.
fn outline(spent: &Spent) -> String {
    let parts = Vec::from_iter(spent.parts.iter().map(outline)).join(", ");
    let what = spent.plays.as_ref().unwrap_or(&spent.name);
    format!("{what} {} {} [{parts}]", spent.passes, spent.time.0).replace(" []", "")
}

#[test]
fn the_time_is_given_call_by_call() {
    let frame = format!("{ROWS}, {{ play = 'row', times = 0 }}, {{ name = 'end', for = '2 us' }}");
    for top in BOTH_WAYS {
        let design = planned(&text(top, &frame, "[modes]\nframe = { prime = 'Slow' }"), &[]);
        let spent = design.sensor.time_spent(&design.plan);
        let outlines =
            Vec::from_iter(spent.iter().map(|it| format!("{}: {}", it.name, outline(it))));
        let whole =
            "frame: frame 1 2450 [row 5 2250 [row_1 5 250, fast 10 2000], row 0 0, end 1 200]";
        assert_eq!(outlines, ["prime: Slow 1 700", whole]);
        assert_eq!(spent[1].parts[0].parts[1].chosen_by.as_deref(), Some("Kind"));
    }
}

#[test]
fn shared_calls_are_counted_once_but_a_mode_has_a_limit_of_its_own() {
    let doubled = |depth: usize| {
        let lists = (1..=depth).map(|level| format!("s{level} = ['s{0}', 's{0}']\n", level - 1));
        format!("s0 = ['row']\n{}", String::from_iter(lists))
    };
    let with = |top, depth| text(top, &format!("'s{depth}'"), &doubled(depth));
    assert!(refused(&with("", 10), &[]).contains("add calls = \"shared\""));
    assert_eq!(planned(&with(BOTH_WAYS[1], 10), &[]).plan.frame.period.achieved.0, 1024 * 450);
    assert!(
        refused(&with(BOTH_WAYS[1], 12), &[]).contains("limit of 30000 steps and calls in `frame`")
    );
    // A list that has been read from a shallow call is as deep as ever under a later one.
    let deep = text(BOTH_WAYS[1], "'s7', 's14'", &doubled(14));
    assert!(refused(&deep, &[]).contains("limit of 16 calls within calls"));
}

#[test]
fn a_call_that_does_not_capture_has_no_lines_or_samples() {
    let tables = "cell = [{ for = '1 us', sample = 'video' }]\nline = [{ play = 'cell', times = 4 }, 'row']\n\
        lines = [{ play = 'line', times = 2, line = true }]\n[array]\ncells = [{ active = 4 }]\nrows = 2";
    for top in BOTH_WAYS {
        for frame in [
            "{ play = 'lines', capture = false }, 'lines'",
            "'lines', { play = 'lines', capture = false }",
        ] {
            assert_eq!(
                planned(&text(top, frame, tables), &[]).plan.frame.period.achieved.0,
                4 * 850
            );
            let both = frame.replace("false", "true");
            assert!(refused(&text(top, &both, tables), &[]).contains("has 4 lines"));
        }
    }
}

#[test]
fn each_mistake_is_named() {
    for (top, frame, tables, words) in [
        ("", "{ play = 'row', on_abort = 'halt' }", "", "use one of: stop"),
        ("", "{ play = 'Kind' }", "", "write choose = \"Kind\""),
        ("", "{ choose = 'rows' }", "", "\"rows\" is not a parameter that has `plays`"),
        ("", "{ choose = 'Kind', play = 'row' }", "", "`play` or `choose`, and not both"),
        ("", "{ play = 'row', times = 'Kind' }", "", "`Kind` chooses what a call plays"),
        ("", "'row', { for = '1 us', capture = false }", "", "only a call can have `capture`"),
        ("", "'row'", "SLOW = ['row']", "`Slow` and `SLOW` differ only in their capitals"),
        ("", "'row', { wait = 'until trigger', times = 2 }", "", "cannot have `times`"),
        ("", "'row', { wait = 'until trigger', a = 1 }", "", "cannot have `a`"),
        ("", "{ play = 'row', times = 'until trigger', line = true }", "", "cannot have a mark"),
        (
            "",
            "{ play = 'own', times = 'until trigger' }",
            "own = [{ play = 'row', line = true }]",
            "no line can begin inside it",
        ),
        (
            "",
            "{ play = 'own', times = 'until trigger' }",
            "own = ['row', { wait = 'until trigger' }]",
            "nothing inside it can",
        ),
        ("", "'row'", "idle = [{ wait = 'until trigger' }]", "only a prime or a frame can"),
        (
            "",
            "{ a = 1, for = '1 us' }",
            "[trains]\nt = [{ for = '1 us' }, { wait = 'until trigger' }]",
            "cannot wait for a trigger",
        ),
        (
            "calls = 'shared'",
            "{ play = 'row', times = 'until trigger' }",
            "",
            "it can play only plain steps",
        ),
        ("calls = 'all'", "'row'", "", "use one of: inline, shared"),
        ("replaces = 'drive'", "'row'", "", "add `base`"),
    ] {
        let error = refused(&text(top, frame, tables), &[]);
        assert!(error.contains(words) && error.starts_with("error: made_up.toml:"), "{error}");
    }
    for (plays, words) in [
        ("[]", "1 to 256 waveforms"),
        ("['fast', 'fast']", "`fast` is in this list twice"),
        ("['Slow', 'fast', 'gone']", "\"gone\" is not a waveform"),
        ("['Slow']", "\"fast\" is not known here"),
        ("['fast', 'row']", "`row` plays itself: row plays Kind plays row"),
    ] {
        let error = refused(&text("", "'row'", "").replace(r#"["Slow", "fast"]"#, plays), &[]);
        assert!(error.contains(words), "{error}");
    }
}
