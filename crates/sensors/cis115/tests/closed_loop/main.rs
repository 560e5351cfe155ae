//! What is particular to the CIS115. Figures are from its datasheet.

mod package;
mod traces;

use pixseq_cis115::Cis115;
use pixseq_sim::Design;
use pixseq_spec::Ticks;
use pixseq_testing::{Bench, Recording, defaults, measured, options, passes, with};

fn design(changes: &[&str]) -> Design {
    with(&defaults(Cis115), changes)
}

#[test]
fn a_full_frame_is_exact_at_seven_and_a_half_frames_a_second() {
    let design = design(&[]);
    let verdict = passes(&design, 2);
    assert!(100e6 / measured(&verdict, "frame_period").max.0 as f64 >= 7.5);
    let (image, scene) = (verdict.image.unwrap(), options(&design).scene);
    assert_eq!((image.pixels.len(), image.lines), (1504 * 2000, 2000));
    // 50 uV for each electron is one code of the default ADC.
    let mut pixels = image.pixels.iter().zip(0..);
    assert!(pixels.all(|(&code, at)| f32::from(code) == scene.at(at % 1504, at / 1504)));
}

#[test]
fn windows_that_cross_output_blocks_are_exact() {
    for (x, width) in
        [(375, 2), (370, 376), (1, 377), (751, 378), (300, 1000), (1, 1503), (1127, 377), (1503, 1)]
    {
        passes(
            &design(&[&format!("window.x={x}"), &format!("window.width={width}"), "window.y=1997"]),
            2,
        );
    }
}

#[test]
fn the_last_row_and_column_have_the_codes_of_tables_7_and_10() {
    let recording =
        Recording::of_run(&design(&["window.x=375", "window.width=1", "window.y=1999"]), 1);
    let during = |port, pulse: (Ticks, Ticks)| {
        recording.of(port).iter().rfind(|change| change.0 < pulse.1).unwrap().1
    };
    assert_eq!(during("r_addr", recording.pulses("sel")[0]), 0b100_0010_1000);
    assert_eq!(during("c_addr", recording.pulses("c_addr_en")[0]), 0b1_1100_0100);
}

#[test]
fn each_test_address_is_selected() {
    let levels = pixseq_cis115::facts::TEST_ADDRESSES.map(|address| {
        let design = design(&["mode=test", "window.width=3", &format!("test.address={address}")]);
        let recording = Recording::of_run(&design, 2);
        let sampled = recording.pulses("adc_convert")[0].0;
        recording.of("r_addr").iter().rfind(|change| change.0 < sampled).unwrap().1
    });
    // Table 8: the Gray codes of rows 2048 down to 2041.
    assert_eq!(
        levels,
        [0b000, 0b001, 0b011, 0b010, 0b110, 0b111, 0b101, 0b100].map(|low| 0b100_0000_0000 | low)
    );
}

#[test]
fn the_transfer_function_follows_the_vrefr_step() {
    for (step, code) in [("100mV", 2000), ("1V", 20_000)] {
        let design = design(&[
            "mode=transfer",
            "window.width=4",
            "window.height=2",
            &format!("model.vrefr_step={step}"),
        ]);
        assert_eq!(passes(&design, 1).image.unwrap().pixels, [code; 8]);
    }
}

#[test]
fn the_column_buffer_test_keeps_rst_high_and_steps_vrefr_between_the_samples() {
    for control in ["control=axi", "control=fixed"] {
        let design =
            design(&["mode=test", "test.address=column_buffers", "window.width=3", control]);
        let recording = Recording::of_run(&design, 1);
        let [sel, shr, shs, step] =
            ["sel", "shr", "shs", "vrefr_sel"].map(|port| recording.pulses(port)[0]);
        let reset = recording.pulses("pix_rst").into_iter().find(|pulse| pulse.1 > sel.0).unwrap();
        assert!(reset.0 < shr.0 && shs.1 < reset.1, "{reset:?}");
        // t4 and t6 of Table 4.
        assert_eq!((step.0 - shr.1, step.1 - shs.1), (Ticks(50), Ticks(50)));
        assert_eq!(passes(&design, 1).image.unwrap().pixels, [10_000; 3]);
    }
}

#[test]
fn the_host_reads_the_temperature_between_frames() {
    let design = design(&[
        "window.width=5",
        "window.height=5",
        "model.temperature=-30",
        "adc.black_level=30000",
    ]);
    let mut bench = Bench::running(&design);
    for delay in (0..4000).step_by(370) {
        bench.wait(Ticks(delay)).unwrap();
        bench.write("read_temperature", 1).unwrap();
        assert_eq!(bench.read("temperature_valid").unwrap(), 0);
        (0..4).for_each(|_| bench.expect_frame(&design));
        assert_eq!(bench.read("temperature_valid").unwrap(), 1);
        // Table 11: -500 mV at 20 C and -1.34 mV/K, so -433 mV, at 50 uV a code.
        assert_eq!(bench.read("temperature_code").unwrap(), 30_000 - 8660);
    }
}

#[test]
fn the_column_address_selects_nothing_as_its_enable_rises_and_rests_while_rows_are_cleared() {
    let mut bench = Bench::new(&design(&["window.width=3", "window.height=2"]));
    let no_column = 377 ^ (377 >> 1);
    bench.set("run", 1).unwrap();
    assert!(bench.wait_for("sel", 1, Ticks(500_000)).unwrap());
    assert_eq!(bench.get("c_addr").unwrap(), 0);
    assert!(bench.wait_for("c_addr_en", 1, Ticks(500_000)).unwrap());
    assert_eq!(bench.get("c_addr").unwrap(), no_column);
}
