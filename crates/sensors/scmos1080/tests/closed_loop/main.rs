//! What only the 1080p sCMOS does, against the figures of its paper.

mod columns;
mod traces;

use std::sync::Arc;

use pixseq_model::{Realism, Scene};
use pixseq_scmos1080::Scmos1080;
use pixseq_sim::{Design, Options, simulate};
use pixseq_spec::Ticks;
use pixseq_testing::{Bench, Recording, defaults, measured, options, passes, with};

fn design(changes: &[&str]) -> Design {
    with(
        &with(&defaults(Scmos1080), &["window.width=16", "window.y=100", "window.height=6"]),
        changes,
    )
}

fn refusal(changes: &[&str]) -> String {
    design(&[]).with(changes).err().unwrap_or_else(|| panic!("{changes:?} is accepted")).to_string()
}

fn frames_per_second(design: &Design) -> f64 {
    design.plan.clock.as_f64() / measured(&passes(design, 2), "frame_period").max.0 as f64
}

#[test]
fn whole_frames_come_at_the_rates_of_the_paper() {
    for (changes, rate) in
        [(&[][..], 100.0), (&["mode=global"], 50.0), (&["clock=35.25MHz", "window.width=16"], 50.0)]
    {
        let measured = frames_per_second(&with(&defaults(Scmos1080), changes));
        assert!((measured / rate - 1.0).abs() < 0.005, "{changes:?}: {measured}");
    }
}

#[test]
fn the_rate_is_inversely_proportional_to_the_rows() {
    for (mode, full) in [("mode=rolling", 100.0), ("mode=global", 50.0)] {
        for rows in [540, 270, 135] {
            let measured = frames_per_second(&design(&[mode, &format!("window.height={rows}")]));
            assert!(
                (measured * f64::from(rows) / 1080.0 / full - 1.0).abs() < 0.005,
                "{rows}: {measured}"
            );
        }
    }
}

#[test]
fn a_ramp_to_the_full_well_is_monotonic_and_within_one_low_gain_step() {
    let scene = Arc::new(Scene::new(
        1920,
        1080,
        (0..1920 * 1080).map(|at| (at + 1).min(37_000) as f32).collect(),
    ));
    // At 1890 the low gain reads less than the high one, and at the default more.
    for changes in
        [["mode=rolling", "merge.crossover=1900"], ["mode=global", "merge.crossover=1890"]]
    {
        let design = with(&with(&defaults(Scmos1080), &["window.height=20"]), &changes);
        let verdict = simulate(&design, Options::new(scene.clone()), 1).unwrap();
        assert_eq!(verdict.failures(), [""; 0]);
        let pixels = &verdict.image.unwrap().pixels[..37_000];
        assert!(pixels.is_sorted());
        for (electrons, &pixel) in (1..).zip(pixels) {
            let error = (f64::from(pixel) - 256.0) / 1.4325 - f64::from(electrons);
            let step = if electrons < 1200 { 1.0 / 1.4325 } else { 1.0 / 0.0475 };
            assert!(error.abs() < step, "{electrons} electrons read as {pixel}");
        }
    }
}

#[test]
fn turning_anti_bleed_off_spoils_the_edge_rows_of_a_window() {
    let (on, off) = (design(&["window.height=9"]), design(&["window.height=9", "anti_bleed=off"]));
    assert!(off.plan.warnings[0].to_string().contains("spoils its edge rows"));
    let (good, verdict) =
        (passes(&on, 1).image.unwrap(), simulate(&off, options(&off), 1).unwrap());
    assert!(verdict.violations.is_empty() && verdict.failures()[0].contains("pixels are wrong"));
    let bad = verdict.image.unwrap();
    let brighter = good
        .pixels
        .chunks(16)
        .zip(bad.pixels.chunks(16))
        .map(|(good, bad)| good.iter().zip(bad).any(|(good, bad)| bad > good));
    assert_eq!(
        brighter.collect::<Vec<_>>(),
        [true, true, false, false, false, false, false, true, true]
    );
}

#[test]
fn reset_and_data_frames_are_tagged_and_subtracting_takes_the_offsets_off() {
    let recording = Recording::of_run(&design(&["mode=global"]), 2);
    let starts = recording
        .of("m_axis_tuser")
        .into_iter()
        .map(|change| change.1)
        .filter(|user| user & 1 != 0);
    assert_eq!(starts.collect::<Vec<_>>(), [0b011, 0b101, 0b011, 0b101]);

    // In the dark, the rolling shutter shows 13 electrons of offset pattern, and a difference
    // has the noise of two reads.
    let spread = ["mode=rolling", "mode=global"].map(|mode| {
        let design = design(&[mode, "window.width=320"]);
        let dark = Options {
            realism: Realism::Realistic { seed: 1 },
            ..Options::new(Arc::new(design.scene("dark").unwrap()))
        };
        simulate(&design, dark, 1).unwrap().comparison.rms() / 1.4325
    });
    assert!((11.0..15.0).contains(&spread[0]) && spread[1] < 2.5, "{spread:?}");
}

/// Eight-bit registers, as many parts have, with rows counted from the first dark one.
const OTHER_MAP: &[&str] = &[
    "spi.mode=3",
    "spi.address_bits=8",
    "spi.data_bits=8",
    "spi.flag=after",
    "spi.read_level=0",
    "map.global_shutter=0x80[7]",
    "map.external_trigger=none",
    "map.anti_bleed=0x80[1]",
    "map.fast_tx1=none",
    "map.first_row=0x11[2:0], 0x10[7:0]",
    "map.last_row=0x11[6:4], 0x12[7:0]",
    "map.first_block=0x13[7:0]",
    "map.last_block=0x14[7:0]",
    "map.line_clocks=0x20[7:0], 0x21[7:0]",
    "map.row_origin=32",
    "map.block_origin=4",
    "map.constants=0xff=0xa5, 0x80=0x04",
];

/// The bits on MOSI at each rising edge of SCLK, a number to a word.
fn words(recording: &Recording) -> Vec<u32> {
    let (mosi, selects) = (recording.of("spi_mosi"), recording.of("spi_cs_n"));
    let level = |at| mosi.iter().rfind(|change| change.0 <= at).map_or(0, |change| change.1 as u32);
    let word = |pair: &[(Ticks, u128)]| {
        let rises = recording
            .of("spi_sclk")
            .into_iter()
            .filter(|edge| edge.1 == 1 && (pair[0].0..pair[1].0).contains(&edge.0));
        rises.fold(0, |word, edge| word << 1 | level(edge.0))
    };
    selects[1..].chunks_exact(2).map(word).collect()
}

#[test]
fn the_built_in_table_is_written_and_then_read() {
    let recording =
        Recording::of_run(&design(&["window.x=48", "window.width=32", "mode=global"]), 1);
    let writes = [0x01_0007, 0x02_0064, 0x03_0069, 0x04_0403, 0x05_09a4];
    assert_eq!(
        words(&recording),
        [writes, writes.map(|word| 0x80_0000 | word & 0x7f_0000)].concat()
    );
    let fast = design(&["tx1_edges=fast"]);
    assert_eq!(words(&Recording::of_run(&fast, 1))[0], 0x01_000e);
}

#[test]
fn another_map_reaches_the_pins_and_follows_a_commit() {
    let old = with(&design(&["window.y=300"]), OTHER_MAP);
    let table = [
        (0xff, 0xa5),
        (0x80, 0x06),
        (0x10, 0x4c),
        (0x11, 0x11),
        (0x12, 0x51),
        (0x13, 4),
        (0x14, 4),
        (0x20, 0x09),
        (0x21, 0xa4),
    ];
    assert_eq!(old.plan.sensor_registers, table);
    let (writes, reads) =
        (table.map(|(at, value)| at << 9 | 1 << 8 | value), table.map(|(at, _)| at << 9));
    assert_eq!(words(&Recording::of_run(&old, 1)), [writes, reads].concat());

    let new = with(&old, &["mode=global", "window.x=1888", "window.y=1074", "timing.t_line=20us"]);
    let mut bench = Bench::running(&old);
    bench.stop(&old);
    bench.apply(&new);
    bench.set("run", 1).unwrap();
    bench.expect_frame(&new);
}

#[test]
fn the_largest_table_is_played() {
    let constants = |count: u32| {
        format!(
            "map.constants={}",
            (0..count)
                .map(|at| format!("{}={}", 0xffff - at, u32::MAX - at))
                .collect::<Vec<_>>()
                .join(",")
        )
    };
    passes(&design(&["spi.address_bits=16", "spi.data_bits=32", &constants(123)]), 1);
    assert!(
        refusal(&["spi.address_bits=16", "spi.data_bits=32", &constants(124)])
            .contains("129 registers, more than the limit of 128")
    );
}

#[test]
fn a_map_that_cannot_work_is_refused_by_name() {
    for (change, complaint) in [
        ("map.first_row=0x80[10:0]", "needs 8 bits for register 0x80, but spi.address_bits = 7"),
        ("map.first_row=0x02[16:6]", "needs 17 bits for register 0x02, but spi.data_bits = 16"),
        ("map.first_row=0x02[5:0]", "has 6 bits, which cannot hold 100"),
        (
            "map.first_row=0x03[15:9]",
            "map.last_row and map.first_row both use bit 9 of register 0x03",
        ),
        ("map.first_row=6[15:0], 7[15:0], 8[0]", "33 bits, more than the limit of 32"),
        ("map.constants=1=0x8", "map.fast_tx1 and map.constants both use bit 3"),
        ("map.constants=9=1, 0x09=2", "sets register 0x09 twice"),
        ("map.constants=9=0x10000", "needs 17 bits"),
        ("map.anti_bleed=0x01", "has no [bits]"),
        ("window.x=24", "use 16 or 32"),
        ("window.width=40", "not a multiple of 16"),
        ("clock=282MHz", "a quarter of the pixel clock, which is 70.5 MHz or less"),
        ("timing.t_line=5us", "minimum of 5.4 us"),
        ("merge.ratio=nan", "does not start with a number"),
    ] {
        assert!(refusal(&[change]).contains(complaint), "{}", refusal(&[change]));
    }
    assert!(refusal(&["window.width=1920", "timing.t_line=6us"]).contains("take 484 ticks"));
}

#[test]
fn a_register_that_reads_back_wrong_stops_all_frames_until_a_commit_succeeds() {
    let design = design(&[]);
    let mut bench = Bench::new(&design);
    bench.set("run", 1).unwrap();
    // The third register is read in the eighth word.
    for level in [1, 0].repeat(8) {
        assert!(bench.wait_for("spi_cs_n", level, Bench::patience(&design)).unwrap());
    }
    bench.set("spi_miso", 1).unwrap();
    bench.wait(Bench::patience(&design)).unwrap();
    let status = ["configured", "read_back_failed", "failed_register"]
        .map(|field| bench.read(field).unwrap());
    assert_eq!((status, bench.get("sensor_fault").unwrap()), ([0, 1, 2], 1));
    assert_eq!(bench.take_frame_start(), None);

    bench.write("commit", 1).unwrap();
    bench.expect_frame(&design);
    assert_eq!(bench.get("sensor_fault").unwrap(), 0);
}

#[test]
fn a_dead_sensor_sets_the_fault_and_does_not_hang_the_core() {
    for mode in ["mode=rolling", "mode=global"] {
        let design = design(&[mode, "model.answers=no", "spi.read_back=off"]);
        let failures = simulate(&design, options(&design), 1).unwrap().failures();
        assert!(failures.iter().any(|failure| failure.contains("no pixels")), "{failures:?}");
        let mut bench = Bench::new(&design);
        bench.set("run", 1).unwrap();
        bench.wait(Bench::patience(&design) * 3).unwrap();
        assert_eq!(bench.stop(&design), []);
        assert_eq!(
            ["frame_timeout", "busy", "frames"].map(|field| bench.read(field).unwrap()),
            [1, 0, 0]
        );
        bench.write("clear_timeouts", 1).unwrap();
        bench.wait(Ticks(2)).unwrap();
        assert_eq!(bench.get("sensor_fault").unwrap(), 0);
    }
}

#[test]
fn standby_waits_for_the_frame_and_waking_writes_the_table_again() {
    let design = design(&[]);
    let mut bench = Bench::running(&design);
    bench.write("standby", 1).unwrap();
    assert!(bench.wait_for("pwdn_n", 0, Bench::patience(&design)).unwrap());
    bench.wait(Bench::patience(&design)).unwrap();
    assert_eq!(
        ["asleep", "configured", "flushed"].map(|field| bench.read(field).unwrap()),
        [1, 0, 0]
    );
    while let Some(frame) = bench.take_frame() {
        assert!(bench.is_of(&design, &frame));
    }
    bench.write("standby", 0).unwrap();
    bench.expect_frame(&design);
}
