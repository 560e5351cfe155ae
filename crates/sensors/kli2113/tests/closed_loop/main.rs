//! What only the KLI-2113 does, against the figures of its data sheet.

mod described_drive;
mod described_judge;
mod motion;
mod package;
mod traces;

use pixseq_kli2113::Kli2113;
use pixseq_plan::Trigger;
use pixseq_sim::{Design, Options, Picture, simulate};
use pixseq_spec::{Seconds, Ticks};
use pixseq_testing::{Bench, Recording, defaults, measured, options, passes, with};
use pixseq_testing::{commit, raised};
use rand::prelude::*;

fn design(changes: &[&str]) -> Design {
    with(&with(&defaults(Kli2113), &["window.height=2", "realign=off"]), changes)
}

fn refusal(changes: &[&str]) -> String {
    let refusal =
        design(&[]).with(changes).err().unwrap_or_else(|| panic!("{changes:?} is accepted"));
    assert!(refusal.is_limit(), "{refusal}");
    refusal.to_string()
}

/// The picture that `design` takes of its own noise scene, and each colour of that scene.
fn scan(design: &Design) -> (Picture, [Vec<u16>; 3]) {
    let scene = std::sync::Arc::new(design.scene("noise").unwrap());
    let plane = |colour| {
        let rows = (0..scene.height()).map(|y| scene.row_of(colour, y));
        rows.flat_map(|y| (0..2098).map(move |x| (x, y)))
            .map(|(x, y)| scene.at(x, y) as u16)
            .collect()
    };
    let verdict = simulate(design, Options::new(scene.clone()), 2).unwrap();
    assert_eq!(verdict.failures(), [""; 0]);
    (design.cut(&verdict.image.unwrap(), design.plan.window), [0, 1, 2].map(plane))
}

#[test]
fn lines_last_as_long_as_table_10_says() {
    for (changes, line, cell) in [
        (&[][..], 1_066_000, 500),
        (&["clock=120MHz", "timing.pixel_rate=20MHz"], 108_400, 50),
        (&["clock=200MHz", "timing.pixel_rate=20MHz", "mode=summing"], 108_400, 50),
    ] {
        let design = design(changes);
        let (recording, time) =
            (Recording::of_run(&design, 2), |ticks| design.plan.clock.duration(ticks));
        assert!(design.plan.warnings.iter().all(|warning| warning.message.contains("clock edge")));
        let (transfers, cells) = (recording.pulses("tg1"), recording.pulses("phi2"));
        assert_eq!(transfers.len(), 4);
        for pair in transfers.windows(2) {
            assert_eq!(time(pair[1].1 - pair[0].1), Seconds::ns(line));
            let between: Vec<_> =
                cells.iter().filter(|(rise, _)| (pair[0].1..pair[1].0).contains(rise)).collect();
            assert_eq!(between.len(), 2128);
            assert!(
                between.iter().all(|(rise, fall)| time((*fall - *rise) * 2) == Seconds::ns(cell))
            );
        }
    }
}

#[test]
fn a_scanned_picture_comes_back_exact_in_either_direction() {
    for changes in
        [["model.direction=forward", "trigger=free"], ["model.direction=reverse", "trigger=line"]]
    {
        let design = with(&design(&["window.height=11", "realign=on"]), &changes);
        let (picture, scene) = scan(&design);
        assert_eq!((design.plan.lines, picture.width, picture.height), (27, 2098, 11));
        assert!(picture.pixels == scene.concat());
    }
}

#[test]
fn without_realigning_the_colours_are_8_lines_apart() {
    let (picture, scene) = scan(&design(&["window.height=20"]));
    for (colour, mut expected) in scene.into_iter().enumerate() {
        expected.rotate_right(8 * colour * 2098);
        assert!(picture.pixels[colour * 20 * 2098..].starts_with(&expected));
    }
}

#[test]
fn a_mono_sensor_gives_the_same_picture_three_times() {
    let (picture, [red, green, blue]) = scan(&design(&["realign=on", "model.filter=mono"]));
    let grey: Vec<_> = (0..2 * 2098)
        .map(|at| ((u32::from(red[at] + green[at]) + u32::from(blue[at]) + 1) / 3) as u16)
        .collect();
    assert!(picture.pixels == grey.repeat(3));
}

#[test]
fn an_adcs_pipeline_may_empty_into_the_next_line() {
    for cells in [0, 16, 30] {
        let [core, part] = ["", "model."].map(|table| format!("{table}leading_cells={cells}"));
        for gap in ["timing.t_tg2=500ns", "timing.t_tg2=800ns", "timing.t_tg2=1100ns"] {
            passes(&design(&["mode=summing", "adc.latency=15", &core, &part, gap]), 2);
        }
    }
}

#[test]
fn summing_gives_1049_pixels_each_the_sum_of_two() {
    for cells in [16, 15] {
        let [core, part] = ["", "model."].map(|table| format!("{table}leading_cells={cells}"));
        let design = design(&["realign=on", "mode=summing", &core, &part, "adc.latency=15"]);
        let (picture, scene) = scan(&design);
        assert_eq!(picture.width, 1049);
        assert!(
            picture.pixels.into_iter().eq(scene.concat().chunks(2).map(|pair| pair[0] + pair[1]))
        );
    }
    // "A 75 % duty cycle signal at 1/2 the frequency" of a 50-tick cell.
    let pulses = Recording::of_run(&design(&["mode=summing"]), 1).pulses("phi2s");
    assert!(
        pulses[..1064]
            .windows(2)
            .all(|pair| (pair[0].1 - pair[0].0, pair[1].0 - pair[0].0) == (Ticks(75), Ticks(100)))
    );
    assert!(refusal(&["mode=summing", "window.width=7"]).contains("use 6 or 8"));
}

#[test]
fn each_colour_follows_its_own_exposure() {
    for trigger in ["trigger=free", "trigger=edge", "trigger=line"] {
        let design = design(&[
            "realign=on",
            trigger,
            "exposure=1ms",
            "exposure_r=250us",
            "exposure_b=500us",
        ]);
        let (picture, scene) = scan(&design);
        for ((pixels, scene), share) in
            picture.pixels.chunks(2 * 2098).zip(scene).zip([0.25, 1.0, 0.5])
        {
            assert!(
                pixels
                    .iter()
                    .zip(scene)
                    .all(|(&pixel, light)| (f64::from(pixel) - f64::from(light) * share).abs()
                        <= 0.5)
            );
        }
    }
}

#[test]
fn log_rises_as_tg1_falls_and_falls_with_the_register_clocks() {
    let recording = Recording::of_run(&design(&["window.height=4", "exposure_r=333.3us"]), 1);
    let (transfers, cells) = (recording.pulses("tg1"), recording.pulses("phi2"));
    let drained = recording.pulses("log_r");
    assert_eq!(drained.len(), 4);
    for ((rise, fall), pair) in drained[1..].iter().zip(transfers.windows(2)) {
        assert_eq!(*rise, pair[0].1);
        assert!(cells.iter().any(|cell| cell.0 == *fall));
        assert_eq!(pair[1].1 - *fall, Ticks(33_350));
    }
    // An exposure of the whole line needs no pulse but the flush.
    assert_eq!(recording.pulses("log_g").len(), 1);
}

#[test]
fn a_line_period_of_its_own_is_exact() {
    let design = design(&["frame_period=3.00007ms", "exposure_g=100.03us"]);
    let verdict = passes(&design, 2);
    let lengths = ["line", "exposure_r", "exposure_g"].map(|name| measured(&verdict, name).max.0);
    assert_eq!(lengths, [300_007, 300_007, 10_003]);
}

#[test]
fn a_cell_of_an_odd_number_of_ticks_is_rounded_and_reported() {
    let design = design(&["timing.pixel_rate=20MHz"]);
    let warning = design.plan.warnings[0].to_string();
    assert!(
        warning.contains("20 MHz is rounded to 16.666667 MHz (6 ticks)")
            && warning.contains("120 MHz"),
        "{warning}"
    );
    assert_eq!(measured(&passes(&design, 1), "cell").min, Ticks(6));
}

#[test]
fn a_rate_over_20_mhz_or_a_broken_table_10_limit_is_refused() {
    assert!(refusal(&["clock=200MHz", "timing.pixel_rate=20.1MHz"]).contains("maximum of 20 MHz"));
    for (key, least) in [
        ("t_pd", 1000),
        ("t_tg1", 500),
        ("t_tg2", 500),
        ("t_log1", 1000),
        ("t_log2", 1000),
        ("t_rst", 9),
        ("t_cd", 5),
        ("t_sd", 5),
    ] {
        // A tick is 4 ns.
        let message =
            refusal(&["clock=250MHz", &format!("timing.{key}={}ns", (least - 1) / 4 * 4)]);
        assert!(
            message.contains(&format!("minimum of {} (Table 10)", Seconds::ns(least))),
            "{message}"
        );
    }
    assert!(
        refusal(&["clock=120MHz", "timing.pixel_rate=20MHz", "frame_period=107us"])
            .contains("108.4 us")
    );
    assert!(refusal(&["exposure_b=1.9us"]).contains("shorter than 2 us"));
    assert!(
        refusal(&["clock=40MHz", "timing.pixel_rate=20MHz"]).contains("a pixel is 50 ns (2 ticks")
    );
    assert!(refusal(&["adc.sample_point=100ns"]).contains("adc_sample has fallen"));
}

fn line_triggered(changes: &[&str]) -> Design {
    let design = with(
        &design(&["clock=12MHz", "window.height=3", "window.width=8", "trigger=line"]),
        changes,
    );
    assert_eq!(design.plan.trigger, Trigger::Line);
    design
}

#[test]
fn an_uneven_encoder_changes_no_exposure_and_its_early_pulses_are_counted() {
    let design = line_triggered(&["exposure=600us", "exposure_r=200us"]);
    let (mut bench, mut rng, line) =
        (Bench::new(&design), StdRng::seed_from_u64(0), design.plan.pace().achieved.0);
    bench.set("run", 1).unwrap();
    bench.wait(design.plan.frame.power_up + Ticks(10)).unwrap();
    let (mut accepted, mut missed) = (0, 0);
    while accepted < 60 {
        *if bench.get("ready").unwrap() == 1 { &mut accepted } else { &mut missed } += 1;
        bench.pulse("trigger", Ticks(1)).unwrap();
        bench
            .wait(Ticks(if rng.random() {
                rng.random_range(5..3 * line)
            } else {
                line - rng.random_range(0..14)
            }))
            .unwrap();
    }
    let frames = bench.stop(&design);
    assert!(frames.len() == 20 && frames.iter().all(|frame| bench.is_of(&design, frame)));
    assert!(missed > 5 && bench.read("missed_triggers").unwrap() == missed, "{missed}");
    bench.expect_no_fault(&design);
}

#[test]
fn a_line_triggered_frame_is_finished_before_a_stop_or_a_commit_and_abort_ends_it() {
    let (old, new) = (line_triggered(&[]), line_triggered(&["mode=summing", "exposure=300us"]));
    let mut bench = Bench::new(&old);
    let line = |bench: &mut Bench<'_>| {
        assert!(bench.wait_for("ready", 1, Bench::patience(&old)).unwrap());
        bench.pulse("trigger", Ticks(1)).unwrap();
        bench.wait(old.plan.pace().achieved * 3).unwrap();
    };
    bench.set("run", 1).unwrap();
    line(&mut bench);
    bench.apply(&new);
    bench.set("run", 0).unwrap();
    (0..2).for_each(|_| line(&mut bench));
    assert_eq!([bench.get("ready").unwrap(), bench.read("commit_pending").unwrap().into()], [0, 0]);
    bench.expect_frame(&old);

    bench.set("run", 1).unwrap();
    line(&mut bench);
    bench.pulse("abort", Ticks(1)).unwrap();
    bench.wait(Ticks(10)).unwrap();
    (0..3).for_each(|_| line(&mut bench));
    assert_eq!(bench.take_frame().unwrap().lines, 1);
    bench.expect_frame(&new);
    assert_eq!(bench.read("frames").unwrap(), 2);
}

#[test]
fn the_register_keeps_shifting_while_no_line_is_wanted() {
    let (design, mut recording) = (design(&[]), Recording::default());
    Bench::with_options(&design, Options { trace: Some(&mut recording), ..options(&design) })
        .wait(Ticks(500_000))
        .unwrap();
    assert!(recording.pulses("phi2").len() > 9990);
    assert_eq!((recording.of("tg1").len(), recording.of("log_g").len()), (0, 1));
}

#[test]
fn the_clocks_start_with_a_whole_cell_and_log_with_a_whole_pulse() {
    let design = with(
        &defaults(Kli2113),
        &[
            "window.height=1",
            "realign=off",
            "timing.pixel_rate=20MHz",
            "clock=120MHz",
            "timing.t_log1=300us",
        ],
    );
    let recording = Recording::of_run(&design, 1);
    let first = |pin| recording.pulses(pin).first().map(|&(rise, fall)| fall - rise).unwrap();
    assert_eq!([first("phi1"), first("phi2")], [Ticks(3); 2]);
    assert!(first("log_r") >= Ticks(36_000));
}

/// The pins of a default core whose registers are given `changes`, and its flags.
fn with_registers(changes: &[(&str, u64)]) -> (Recording, Vec<String>) {
    let design = with(&defaults(Kli2113), &["window.height=1", "realign=off"]);
    let mut recording = Recording::default();
    let trace = Some(&mut recording as _);
    let mut bench = Bench::with_options(&design, Options { trace, ..options(&design) });
    bench.set("power_good", 0).unwrap();
    commit(&mut bench, &design, changes);
    ["power_good", "run"].into_iter().for_each(|input| bench.set(input, 1).unwrap());
    bench.wait(Bench::patience(&design)).unwrap();
    assert_eq!(bench.findings().violations(), [], "{changes:?}");
    assert!(bench.read("frames").unwrap() > 1, "{changes:?}");
    let flags = raised(&mut bench, &design);
    drop(bench);
    (recording, flags)
}

/// At 100 MHz a default cell is 50 ticks, and Table 10's 5 ns and 9 ns are one tick each.
#[test]
fn values_that_would_harm_the_sensor_are_held_at_their_limits() {
    let (pins, flags) = with_registers(&[("half_cell", 1)]);
    assert!(pins.pulses("phi2").iter().all(|(rose, fell)| *fell - *rose == Ticks(3)));
    assert!(flags.contains(&"half_cell_limited".to_owned()));

    let (pins, flags) = with_registers(&[("t_rst", 0xffff)]);
    let (reset, next_pixel) = (pins.pulses("phi_r")[5], pins.pulses("phi2s")[6]);
    assert_eq!((next_pixel.1 - reset.1, flags), (Ticks(1), vec!["pixel_limited".to_owned()]));

    // The colour keeps the shortest exposure that there is, and the others are hardly longer.
    let (pins, flags) = with_registers(&[("delay_r", (1 << 40) - 1)]);
    let transfer = pins.pulses("tg1")[1].0;
    let (_, opened) = *pins.pulses("log_r").iter().rfind(|pulse| pulse.1 < transfer).unwrap();
    assert_eq!((transfer - opened, flags), (Ticks(100), vec!["exposure_limited".to_owned()]));
}

/// The sensor has no enable pin. Its phases stay complementary for as long as any gate is high.
#[test]
fn a_shutdown_lowers_the_gates_with_the_last_phase() {
    let design = with(&defaults(Kli2113), &["window.width=12", "window.height=2", "realign=off"]);
    let mut recording = Recording::default();
    let trace = Some(&mut recording as _);
    let mut bench = Bench::with_options(&design, Options { trace, ..options(&design) });
    bench.set("run", 1).unwrap();
    bench.expect_frame(&design);
    bench.write("power_off", 1).unwrap();
    bench.wait(Bench::patience(&design)).unwrap();
    assert_eq!(bench.read("off").unwrap(), 1);
    drop(bench);
    let last_edge = |port| *recording.of(port).last().unwrap();
    assert_eq!(["log_r", "log_g", "log_b"].map(last_edge), [(last_edge("phi1").0, 0); 3]);
}
