//! The oddities of Rubin's published files, and what the description keeps of a file.

use rand::prelude::*;

use crate::interpreter::Program;
use crate::session::{Session, compiled};
use crate::{SMALL, changed, design, import};

/// Each warning about `text`, as `line: message`.
fn warnings(text: &str) -> Vec<String> {
    let warnings = import(text).unwrap().warnings.into_iter();
    let line = |place: String| {
        text.lines().nth(place.split(':').nth(1).unwrap().parse::<usize>().unwrap() - 1)
    };
    warnings
        .map(|it| format!("{}: {}", line(it.place.to_string()).unwrap().trim(), it.message))
        .collect()
}

/// The ticks of `main`, once the pins have shown the written slices.
#[track_caller]
fn ticks(text: &str, main: &str) -> u64 {
    let (program, mode) = (Program::new(text), format!("mode={main}"));
    let mut session =
        Session::new(&design(text, &["trigger=edge", "control=fixed", &mode]), &program, compiled);
    let played = session.take(&program, main, &mut StdRng::seed_from_u64(0)).unwrap();
    assert_eq!(design(text, &[&mode]).plan.frame.period.achieved.0, played.ticks);
    played.ticks
}

/// A file whose main `Once` plays a function of `slices`, and then the 3 ticks of `Default`.
fn with_slices(slices: &str) -> String {
    format!(
        "[constants]\nclockperiod: 10 ns\nOdd: 4746 ns\n[clocks]\nA: 0\nB: 31\n[pointers]\n[functions]\n\
         Default:\nclocks: B\nslices:\n30 ns = 1\nWave:\nclocks: A\nslices:\n{slices}\n\
         [subroutines]\n[mains]\nOnce:\nCALL Wave\nEND\n"
    )
}

#[test]
fn a_slice_too_long_for_16_bits_has_its_written_time_and_a_warning() {
    let text = with_slices("50 ns = 0\n800 us = 1\n655350 ns = 0\n500 ms = 1\n50 ns = 0");
    assert_eq!(ticks(&text, "Once"), 5 + 80_000 + 65_535 + 50_000_000 + 5 + 3);
    let [first, second] = &warnings(&text)[..] else { panic!() };
    assert!(first.starts_with("800 us = 1: ") && first.ends_with("makes it 144.64 us"), "{first}");
    assert!(second.starts_with("500 ms = 1: "), "{second}");
}

#[test]
fn a_last_slice_of_two_ticks_is_played_and_has_a_warning() {
    let text = with_slices("20 ns = 0\n20 ns = 0\n20 ns = 1");
    assert_eq!(ticks(&text, "Once"), 9);
    assert!(
        matches!(&warnings(&text)[..], [only] if only.starts_with("20 ns = 1: the last slice of `Wave`"))
    );
}

#[test]
fn slices_are_rounded_down_one_by_one_in_whole_numbers() {
    let text = with_slices("4746 ns = 1\nOdd = 0,\n10 us = 1 ,\n139us\t=\t0");
    assert_eq!(ticks(&text, "Once"), 474 + 474 + 1000 + 13_900 + 3);
    assert_eq!(warnings(&text), [""; 0]);
    assert!(
        import(&text).unwrap().description.contains("# Rounded down to whole ticks from 4746 ns.")
    );
}

#[test]
fn a_tick_is_the_clockperiod_or_else_10_ns() {
    let text = with_slices("100 ns = 1\n130 ns = 0");
    assert_eq!(ticks(&text.replace("clockperiod: 10 ns\n", ""), "Once"), 10 + 13 + 3);
    let slower = text.replace("clockperiod: 10 ns", "clockperiod: 25 ns");
    assert_eq!(ticks(&slower, "Once"), 4 + 5 + 1);
    assert_eq!(design(&slower, &[]).plan.clock.as_f64(), 40e6);
    assert!(warnings(&text.replace("clockperiod: 10 ns", "clockperiod: 7 ns"))[0].contains("7 ns"));
}

#[test]
fn a_function_of_one_slice_is_played_and_a_constant_wins_over_a_column() {
    assert_eq!(ticks(&with_slices("10 ns = 1"), "Once"), 1 + 3);
    assert_eq!(ticks(&with_slices("30 ns = 0\n30 ns = 1\nconstants: A=1, B=0"), "Once"), 6 + 3);
}

#[test]
fn the_last_main_needs_no_line_ending() {
    let text = with_slices("50 ns = 1") + "Twice:\r\nCALL Wave repeat(2)\r\nEND";
    assert_eq!(ticks(&text, "Twice"), 10 + 3);
}

#[test]
fn each_section_has_its_own_names() {
    let text = with_slices("50 ns = 1")
        .replace("[pointers]", "[pointers]\nREP_FUNC Odd 2\nREP_SUBR Default 3\nREP_FUNC clock 1")
        .replace("[subroutines]", "[subroutines]\nWave:\nCALL Wave repeat(@Odd)\nRTS\nidle:\nRTS")
        + "Wave:\nJSR Wave repeat(@Default)\nJSR idle\nEND\nDefault:\nCALL Default repeat(@clock)\nEND\n";
    assert_eq!([ticks(&text, "Wave"), ticks(&text, "Default")], [3 * 2 * 5 + 3, 3 + 3]);
    assert_eq!(
        design(&text, &["mode=Wave", "timing.Odd=1"]).plan.frame.period.achieved.0,
        3 * 5 + 3
    );
    assert!(
        import(&text)
            .unwrap()
            .description
            .contains("# The file calls this Wave.\nWave_subroutine = [")
    );
}

#[test]
fn of_two_routines_with_one_name_the_later_wins_with_a_warning() {
    let text = with_slices("50 ns = 1") + "Other:\nEND\nOnce: # again\nCALL Wave repeat(4)\nEND\n";
    assert_eq!(ticks(&text, "Once"), 20 + 3);
    assert_eq!(design(&text, &[]).plan.mode, "Once");
    assert!(
        matches!(&warnings(&text)[..], [only] if only.starts_with("Once: # again: `Once` is in [mains] twice"))
    );
}

#[test]
fn a_pointer_that_nothing_uses_gives_no_register_and_no_warning() {
    let plan = design(SMALL, &[]).plan;
    assert_eq!((&plan.warnings[..], &warnings(SMALL)[..]), (&[][..], &[][..]));
    assert_eq!(
        [plan.settings["cols"], plan.settings["rows"], plan.settings["timep"]],
        [16, 6, 200]
    );
    assert!(!plan.settings.contains_key("opflags"));
}

#[test]
fn a_count_pointer_holds_what_the_firmware_s_does() {
    let design = design(SMALL, &["timing.Light=8388607", "timing.Rows=65535"]);
    for (change, most) in [("timing.Light=8388608", "8388607"), ("timing.Rows=65536", "65535")] {
        assert!(design.with(&[change]).is_err_and(|refusal| refusal.to_string().contains(most)));
    }
}

#[test]
fn a_subroutine_pointer_cannot_choose_one_that_leads_back_to_it() {
    let text = changed("CALL  EndOfImage", "JSR @AfterStep")
        .replace("AfterStep ReadFrame", "AfterStep ReadLine");
    assert!(import(&text).unwrap().description.contains("plays = [\"ReadLine\"] }"));
    assert!(import(SMALL).unwrap().description.contains("plays = [\"ReadFrame\", \"ReadLine\"] }"));
}

#[test]
fn the_description_keeps_every_name_and_comment() {
    let description = import(SMALL).unwrap().description;
    for line in SMALL.lines() {
        let (code, comment) = line.split_once('#').unwrap_or((line, ""));
        let names = code.split(|it: char| !it.is_alphanumeric() && it != '_');
        let names = names.filter(|name| name.chars().any(char::is_uppercase));
        let keywords =
            ["CALL", "JSR", "RTS", "END", "REP_FUNC", "REP_SUBR", "PTR_FUNC", "PTR_SUBR"];
        for words in names.filter(|name| !keywords.contains(name)).chain([comment.trim()]) {
            assert!(description.contains(words), "{words}\n{description}");
        }
    }
}

#[test]
fn a_comment_stays_text() {
    let hostile = "\"\"\" ''' \\ */ `define X \u{1b}[2J \u{202e} \u{2028}format = 2 \0 synthesis translate_off";
    let text = format!("#:schema other.json\n{}", SMALL.replace("# ", &format!("# {hostile} ")));
    let (description, plain) = (import(&text).unwrap().description, design(SMALL, &[]));
    assert!(description.starts_with("# :schema other.json\n"));
    assert!(!description.contains(['\u{1b}', '\u{202e}', '\u{2028}', '\0']));
    let code = |design: &pixseq_sim::Design| {
        let verilog = design.netlist().unwrap().verilog("core", "");
        let lines = verilog.lines().map(|line| line.split("//").next().unwrap().trim().to_owned());
        Vec::from_iter(lines.filter(|line| !line.is_empty()))
    };
    assert_eq!(code(&design(&text, &[])), code(&plain));
}

#[test]
fn any_name_gives_a_description_that_loads() {
    let long = "AVeryLongNameThatHasMoreThanFortyCharactersInIt";
    let text = SMALL
        .replace("SHU", "wire")
        .replace("RU", "rg")
        .replace("SOI", "adc__convert_")
        .replace("EOI", "for");
    let text = text.replace("TimeP", &format!("{long}1")).replace("TimeS", &format!("{long}2"));
    let text = text
        .replace("Light", "exposure")
        .replace("Clear", "ACQUIRE")
        .replace("Cols ", "Mode ")
        .replace("Cols)", "Mode)");
    let design = design(&text, &["mode=acquire_main"]);
    assert_eq!(design.plan.frame.period.achieved.0, 6 * (1200 + 16 * 110) + 15);
    design.netlist().unwrap();
}
