//! A sequence that is joined to a sensor is held to its rules, and gives its picture.

use pixseq_described::Described;
use pixseq_plan::Diagnostic;
use pixseq_rubin::{Imported, Join};
use pixseq_sim::{Design, Sensor, Verdict, simulate};

use crate::{SMALL, changed, design_of};

const SHELF: &[(&str, &str)] = &[("ccd.toml", include_str!("ccd.toml"))];
const MAP: &str = "P1=v1 P2=V2 p3=v3 S1=h1 S2=h2 S3=h3 SHU=shutter 1=drain";

/// `flags` has the map's pairs, and may have `sample:EDGE` and `line:NAME`.
fn join(text: &str, flags: &str) -> Result<Imported, Diagnostic> {
    let sensor = Described::read(SHELF[0].0, SHELF[0].1, &[]).unwrap();
    let words = || flags.split(' ');
    let map = Vec::from_iter(words().filter(|word| !word.contains(':')).map(str::to_owned));
    let sample =
        words().find_map(|word| word.strip_prefix("sample:")).map(|it| it.replace('_', " "));
    let lines =
        Vec::from_iter(words().filter_map(|word| word.strip_prefix("line:")).map(str::to_owned));
    let join = Join {
        base: "ccd",
        sensor: sensor.facts(),
        map: &map,
        sample: sample.as_deref(),
        lines: &lines,
    };
    pixseq_rubin::import("made_up.seq", text, Some(&join))
}

#[track_caller]
fn joined(text: &str, flags: &str, changes: &[&str]) -> Design {
    design_of(
        &join(text, flags).unwrap_or_else(|error| panic!("{error}")).description,
        SHELF,
        changes,
    )
}

fn run(design: &Design) -> Verdict {
    simulate(design, pixseq_testing::options(design), 2).unwrap()
}

/// The run of `design` must pass, and have so many pixels in each frame, all compared with the scene.
#[track_caller]
fn is_exact(design: &Design, pixels: u64) -> Verdict {
    let verdict = run(design);
    assert_eq!((verdict.failures(), verdict.must_be_exact), (vec![], true));
    assert_eq!((verdict.comparison.pixels, verdict.comparison.wrong), (2 * pixels, 0));
    verdict
}

fn is_flat(verdict: &Verdict) -> bool {
    verdict.levels().range.is_some_and(|(lowest, highest)| lowest == highest)
}

#[test]
fn the_samples_between_soi_and_eoi_are_the_scene() {
    assert_eq!(join(SMALL, MAP).unwrap().warnings, []);
    let design = joined(SMALL, MAP, &[]);
    assert_eq!(design.plan.frame.exposure.as_ref().unwrap().achieved.0, 50 * 2000);
    assert!(!is_flat(&is_exact(&design, 6 * 16)));
    assert!(is_flat(&is_exact(&design.with(&["timing.Light=0"]).unwrap(), 6 * 16)));
    is_exact(
        &joined(SMALL, &format!("{MAP} sample:RU_falls"), &["trigger=edge", "control=fixed"]),
        6 * 16,
    );
}

#[test]
fn a_wrong_phase_or_sample_spoils_the_picture() {
    for flags in
        [MAP.replace("P1=v1", "P1=v3").replace("p3=v3", "P3=v1"), format!("{MAP} sample:RG_falls")]
    {
        assert!(run(&joined(SMALL, &flags, &[])).comparison.wrong > 0, "{flags}");
    }
}

#[test]
fn the_sensor_s_rules_refuse_a_pointer_or_a_map_that_breaks_them() {
    let refusal = joined(SMALL, MAP, &[]).with(&["timing.TimeP=900ns"]).err().unwrap().to_string();
    assert!(
        refusal.contains("`v_width`: 2.7 us") && refusal.contains("timing.timep = \"1 us\""),
        "{refusal}"
    );
    let inverted = join(SMALL, &MAP.replace("S1=h1", "!S1=h1")).unwrap().description;
    assert!(
        crate::try_design(&inverted, SHELF, &[]).err().unwrap().to_string().contains("`parked`")
    );
}

#[test]
fn pointers_give_the_picture_its_size() {
    let design = joined(SMALL, MAP, &["timing.Rows=2", "timing.Cols=5", "timing.SkipCols=2"]);
    let verdict = run(&design);
    assert_eq!((verdict.failures(), verdict.comparison.pixels), (vec![], 2 * 2 * 7));
}

#[test]
fn a_main_with_no_image_delivers_nothing_and_passes() {
    for trigger in ["trigger=free", "trigger=edge"] {
        // `Clear` has no line at all. The others play none with these pointers.
        for changes in [
            ["mode=Clear", "timing.Rows=6"],
            ["mode=Acquire", "timing.Rows=0"],
            ["mode=Integrate", "timing.AfterStep=ReadLine"],
        ] {
            let verdict = run(&joined(SMALL, MAP, &[changes[0], changes[1], trigger]));
            assert_eq!(
                (verdict.failures(), verdict.frames, verdict.image.is_none()),
                (vec![], 2, true)
            );
        }
    }
}

#[test]
fn an_endless_call_is_stepped_after_the_time_that_is_asked_for() {
    for trigger in ["trigger=free", "trigger=edge"] {
        let brightest = |step_after: &str| {
            let design = joined(SMALL, MAP, &["mode=Integrate", trigger, step_after]);
            // The scene is what falls in this time.
            let options = pixseq_testing::options(&design);
            let options =
                pixseq_sim::Options { scene_exposure: Some(pixseq_spec::Ticks(20_000)), ..options };
            let verdict = simulate(&design, options, 2).unwrap();
            assert_eq!((verdict.failures(), verdict.must_be_exact), (vec![], false));
            // The first frame has what the array held at power-up.
            let pixels = verdict.image.unwrap().pixels;
            f64::from(pixels.iter().max().unwrap() - pixels.iter().min().unwrap())
        };
        // One pass of 20 us, and then five.
        let ratio = brightest("step_after=90 us") / brightest("step_after=1 us");
        assert!((ratio - 5.0).abs() < 0.02, "{ratio}");
    }
}

#[test]
fn a_line_is_the_innermost_subroutine_that_shifts_rows_and_samples() {
    let text = changed("CALL  ReadPixel     repeat(@Cols)", "JSR Pair repeat(8)")
        .replace("[subroutines]", "[subroutines]\nPair:\nCALL ReadPixel repeat(2)\nRTS");
    is_exact(&joined(&text, MAP, &[]), 6 * 16);
    let named = joined(&text, &format!("{MAP} line:Pair"), &["adc.latency=0"]).plan;
    assert_eq!((named.lines, named.beats), (6 * 8, 2));

    let flat = changed(
        "JSR   ReadLine      repeat(@Rows)\n        CALL  EndOfImage",
        "CALL TransferLine\nCALL ReadPixel repeat(9)\nCALL EndOfImage",
    );
    let plan = joined(&flat, MAP, &[]).plan;
    assert_eq!((plan.lines, plan.beats), (1, 9));
}

#[test]
fn a_pin_with_no_clock_gets_a_warning_and_a_wrong_flag_an_error() {
    let warnings = join(SMALL, &MAP.replace(" SHU=shutter 1=drain", "")).unwrap().warnings;
    assert!(matches!(&warnings[..], [only] if only.message.ends_with("stay idle: drain, shutter")));
    for (flag, words) in [
        ("S1", "--map S1: there is no `=`"),
        ("S9=rg", "\"S9\" is not in [clocks]"),
        ("S1=h9", "\"h9\" is not a pin of ccd"),
        ("RU=h1", "`h1` is mapped twice"),
        ("sample:RU_drops", "this is not an edge"),
        ("sample:Q_rises", "\"Q\" is not in [clocks]"),
        ("line:ReadPixel", "\"ReadPixel\" is not in [subroutines]"),
    ] {
        let error = join(SMALL, &format!("{MAP} {flag}")).err().unwrap().to_string();
        assert!(error.contains(words), "{error}");
    }
}
