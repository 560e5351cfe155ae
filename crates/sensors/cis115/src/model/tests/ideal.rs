//! The ideal model is exact after a right sequence and wrong after a wrong one.

use pixseq_model::{Motion, Realism};
use pixseq_spec::{Ticks, Volts};

use super::super::{Cis115, Conditions, TestOutput};
use super::bench::*;

/// Row `y` of the scene in volts, after `exposures` times the exposure that collects it.
fn scene(y: u32, exposures: f64) -> Vec<f64> {
    (0..1504).map(|x| f64::from(NOISE.at(x, y)) * exposures * CVF).collect()
}

#[track_caller]
fn assert_spoilt(row: &[f64], y: u32) {
    let right = row.iter().zip(scene(y, 1.0)).filter(|(got, want)| (*got - want).abs() < CVF / 2.0);
    assert!(right.count() < 5, "the image came through");
}

#[test]
fn a_whole_frame_is_exact() {
    let mut bench = Bench::ready();
    for frame in 0..2 {
        for y in 0..2000 {
            bench.until(10 * MS + frame * 2 * PER + u64::from(y) * 67 * US).row(y).play(&READ);
            if frame == 1 {
                assert!(bench.scan_row(16) == scene(y, 2.0), "row {y}");
            }
        }
    }
    bench.assert_legal();
}

#[test]
fn signal_is_in_proportion_to_exposure_without_bound() {
    let mut bench = Bench::ready();
    for (ticks, exposures) in [(PER, 1.0), (PER / 4, 0.25), (PER * 36_000, 36_000.0)] {
        assert!(bench.expose(1999, ticks).play(&READ).scan_row(10) == scene(1999, exposures));
    }
    bench.assert_legal();
}

#[test]
fn a_moving_scene_is_smeared_over_the_exposure() {
    let mut setup = setup(NOISE.clone(), Realism::Ideal);
    setup.light.motion = Motion::Drift(Ticks(PER / 2));
    let mut bench = Bench::off();
    bench.model = Cis115::new(setup, Conditions::default());
    // The clear's TRA falls as the scene makes its first move.
    let row = bench.power_up().until(PER / 2 - 110).expose(8, PER).play(&READ).scan_row(16);
    let seen = |x: u32, moves: u32| f64::from(NOISE.at((x + 1504 - moves) % 1504, 8));
    assert!((0..1504).all(|x| row[x as usize] == (seen(x, 1) + seen(x, 2)) / 2.0 * CVF));
}

#[test]
fn a_held_row_outlasts_work_on_other_rows_and_can_be_scanned_in_any_order() {
    let mut bench = Bench::ready();
    let samples = bench.expose(8, PER).play(&READ).clear_rows([8, 9]).scan([376, 1, 377], 16);
    let row = scene(8, 1.0);
    let columns = |numbers: [usize; 4]| numbers.map(|number| row[number - 1]);
    assert_eq!(samples, [columns([376, 752, 1128, 1504]), columns([1, 377, 753, 1129]), [0.0; 4]]);
    assert_eq!(bench.set(C_ADDR, 1).wait(16).sample(), [0.0; 4]);
    bench.assert_legal();
}

#[test]
fn leaving_out_a_pulse_spoils_the_image() {
    for left_out in [SEL, SHR, TRA, SHS] {
        let script =
            READ.map(|(pin, level, ticks)| (pin, level * u32::from(pin != left_out), ticks));
        assert_spoilt(&Bench::ready().expose(8, PER).play(&script).scan_row(16), 8);
    }
}

#[test]
fn pulses_out_of_order_spoil_the_image() {
    let swap = |a, b| {
        READ.map(|(pin, level, ticks)| {
            (
                if pin == a {
                    b
                } else if pin == b {
                    a
                } else {
                    pin
                },
                level,
                ticks,
            )
        })
    };
    let mut long_reset = READ;
    long_reset[2].1 = 1;
    let mut long_shr = READ;
    long_shr[4].1 = 1;
    for script in [swap(SHR, SHS), swap(SHR, TRA), swap(TRA, SHS), long_reset, long_shr] {
        let mut bench = Bench::ready();
        assert_spoilt(&bench.expose(8, PER).play(&script).scan_row(16), 8);
        assert!(!bench.messages().is_empty());
    }
}

#[test]
fn a_sense_node_keeps_its_charge_until_it_is_reset() {
    let mut bench = Bench::ready();
    bench.expose(8, PER).play(&READ).wait(PER - 600);
    // Without RST and SHR, the second exposure lands on the first and meets the old reference.
    bench.wait(50).set(SEL, 1).wait(200).play(&READ[5..]);
    assert!(bench.scan_row(16) == scene(8, 2.0));
}

#[test]
fn the_wrong_row_or_no_row_spoils_the_image() {
    let mut bench = Bench::ready();
    assert_spoilt(&bench.expose(8, PER).play(&READ[..5]).row(9).play(&READ[5..]).scan_row(16), 8);
    assert_eq!(bench.row(2000).play(&READ).scan_row(16), [0.0; 1504]);
    assert_eq!(bench.row(8).set(R_ADDR_EN, 0).play(&READ).scan_row(16), [0.0; 1504]);
}

#[test]
fn an_open_sample_and_hold_shows_on_the_outputs() {
    let mut bench = Bench::ready();
    bench.expose(8, PER).play(&READ).row(9).play(&READ[..3]).set(SHS, 1);
    assert_eq!(bench.scan([1], 16), [[0.0; 4]]);
}

#[test]
fn charge_from_before_each_power_up_stays_unless_flushed_after_the_wait() {
    let mut bench = Bench::ready();
    bench.shut_down().wait(US).enable().wait(US).expose(8, PER);
    assert!(bench.play(&READ).scan_row(16).iter().all(|&volts| volts > 33_000.0 * CVF));
}

#[test]
fn the_outputs_are_dead_without_enable() {
    let mut bench = Bench::ready();
    assert_eq!(bench.expose(8, PER).play(&READ).set(ENABLE, 0).scan([1], 16), [[0.0; 4]]);
}

#[test]
fn the_transfer_function_and_the_column_buffer_test_give_the_vrefr_step() {
    for (address, script) in [(gray(8), &TRANSFER[..]), (COLUMN_BUFFERS, &BUFFER_TEST)] {
        let mut bench = Bench::ready();
        assert_eq!(bench.set(R_ADDR, address).play(script).scan_row(16), [0.5; 1504]);
        bench.assert_legal();
    }
}

#[test]
fn the_column_buffer_row_drives_nothing_once_rst_has_fallen() {
    let mut bench = Bench::ready();
    assert_eq!(bench.set(R_ADDR, COLUMN_BUFFERS).play(&TRANSFER).scan_row(16), [0.0; 1504]);
    assert_eq!(bench.broken_rules(), ["column_buffer_reset"; 2]);
}

#[test]
fn the_transfer_function_can_repeat_with_sel_held_high() {
    let mut bench = Bench::ready();
    bench.set(SEL, 1).wait(US);
    for _ in 0..2 {
        bench.set(VREFR_SEL, 0).set(RST, 1).wait(US).play(&TRANSFER[2..10]);
        assert_eq!(bench.scan([7], 16), [[0.5; 4]]);
    }
    bench.set(SEL, 0).assert_legal();
}

#[test]
fn the_thermometer_follows_table_11_on_the_first_output() {
    for (temperature_c, volts) in [(20.0, -0.5), (60.0, -0.5536), (-20.0, -0.4464)] {
        let conditions = Conditions { temperature_c, ..Conditions::default() };
        let mut bench = Bench::new(NOISE.clone(), Realism::Ideal, conditions);
        let [first, others @ ..] = bench.power_up().scan([0], MS)[0];
        assert!((first - volts).abs() < 1e-12, "{first} V at {temperature_c} C");
        assert_eq!(others, [0.0; 3]);
    }
}

#[test]
fn test_addresses_bring_out_the_levels_of_table_9() {
    use TestOutput::*;
    let mut bench = Bench::ready();
    assert_eq!(bench.model.test_output(), None);
    let mut select = |low: u32| bench.set(R_ADDR, 1 << 10 | low).wait(MS).model.test_output();
    for (low, range) in [(0b000, 1.0..=1.1), (0b001, 2.3..=2.5), (0b011, 1.9..=2.2)] {
        assert!(matches!(select(low), Some(Atest1Volts(Volts(level))) if range.contains(&level)));
    }
    assert_eq!(select(0b010), Some(Atest1Amperes(8e-6 / 3.0)));
    assert_eq!(select(0b110), Some(Atest1Amperes(60e-6)));
    assert_eq!(select(0b111), Some(Atest1Volts(Volts(1.0))));
    assert_eq!(select(0b100), Some(VideoVolts(Volts(1.0))));
    assert_eq!(bench.sample(), [0.0; 4]);
}
