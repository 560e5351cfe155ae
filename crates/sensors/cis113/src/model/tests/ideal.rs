//! The ideal model is exact after a right sequence and wrong after a wrong one.

use pixseq_model::Realism;
use pixseq_spec::Ticks;

use super::bench::*;

/// Row `y` of the scene in volts, after `exposures` times the exposure that collects it.
fn scene(y: u32, exposures: f64) -> Vec<f64> {
    (0..1920).map(|x| f64::from(NOISE.at(x, y)) * exposures * CVF).collect()
}

#[track_caller]
fn assert_spoilt(row: &[f64], y: u32) {
    let right = row.iter().zip(scene(y, 1.0)).filter(|(got, want)| (*got - want).abs() < CVF / 2.0);
    assert!(right.count() < 5, "the image came through");
}

#[test]
fn a_whole_pipelined_frame_is_exact_with_13_clocks_a_row() {
    let mut bench = Bench::ready();
    bench.shift_rows([0; 2], false);
    for frame in 0..2 {
        for y in 0..4608 {
            bench.until(2 * PER + frame * 8 * PER + u64::from(y) * 140 * US);
            bench.shift_rows([address((y + 1) % 4608); 2], true).both(&READ);
            if frame == 1 && y > 0 {
                assert!(bench.scan_row(T_DATA) == scene(y - 1, 8.0), "row {}", y - 1);
            }
            bench.toggle();
        }
    }
    assert!(bench.scan_row(T_DATA) == scene(4607, 8.0));
    bench.assert_legal();
}

#[test]
fn the_addresses_of_table_9_select_their_rows_in_14_clocks() {
    let mut bench = Bench::ready();
    for (segment, first) in [(0b00, 0), (0b01, 1152), (0b11, 2304), (0b10, 3456)] {
        for (low, y) in [(0, first), (1, first + 1), (0b100_0111_1111, first + 1151)] {
            bench.load_rows([segment << 11 | low; 2]);
            assert!(bench.expose(PER).read_out(&READ) == scene(y, 1.0), "row {y}");
        }
    }
    bench.assert_legal();
}

#[test]
fn signal_is_in_proportion_to_exposure_without_bound() {
    let mut bench = Bench::ready();
    for (ticks, exposures) in [(PER / 4, 0.25), (PER * 36_000, 36_000.0)] {
        assert!(bench.expose(ticks).read_out(&READ) == scene(8, exposures));
    }
    bench.assert_legal();
}

#[test]
fn each_half_has_its_own_row() {
    let mut bench = Bench::ready();
    let row = bench.load_rows([address(4000), address(3)]).expose(PER).read_out(&READ);
    assert!(row[..960] == scene(4000, 1.0)[..960] && row[960..] == scene(3, 1.0)[960..]);
    bench.assert_legal();
}

#[test]
fn reading_a_half_row_empties_it_and_leaves_the_other_half() {
    for (side, exposures) in [(0, [1.0, 4.0]), (1, [4.0, 1.0])] {
        let mut bench = Bench::ready();
        let row =
            bench.expose(3 * PER).play_on(&[side], &READ).toggle().wait(PER - 1050).read_out(&READ);
        assert!(row[..960] == scene(8, exposures[0])[..960], "side {side}");
        assert!(row[960..] == scene(8, exposures[1])[960..], "side {side}");
        bench.assert_legal();
    }
}

#[test]
fn each_channel_has_its_own_column() {
    let mut bench = Bench::ready();
    let sets = [[239, 0, 1, 128, 77, 2, 200, 15], [3, 239, 170, 85, 0, 2, 64, 238]];
    let row = scene(8, 1.0);
    let wanted =
        sets.map(|set| std::array::from_fn(|channel| row[240 * channel + set[channel] as usize]));
    assert_eq!(bench.expose(PER).both(&READ).toggle().scan(sets, T_DATA), wanted);
    bench.assert_legal();
}

#[test]
fn pre_charge_and_unused_column_addresses_give_no_signal() {
    let mut bench = Bench::ready();
    let sets = [[5; 8], [PRECHARGE, 240, 254, PRECHARGE, 247, PRECHARGE, PRECHARGE, 5]];
    let samples = bench.expose(PER).both(&READ).toggle().scan(sets, T_DATA);
    assert_eq!(samples[1], [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, scene(8, 1.0)[7 * 240 + 5]]);
    bench.assert_legal();
}

#[test]
fn either_bank_holds_its_row_through_every_edge_of_the_next_read() {
    for bank in 0..2 {
        let mut bench = Bench::ready();
        bench.set(PIX_LOAD_BUF, bank).expose(PER).both(&READ).toggle().row(9);
        for edge in READ {
            assert!(bench.both(&[edge]).scan_row(T_DATA) == scene(8, 1.0), "{bank}: {edge:?}");
        }
        bench.assert_legal();
    }
}

#[test]
fn a_direct_reset_restarts_the_exposure_of_the_addressed_half_rows_only() {
    let mut bench = Bench::ready();
    // A load and a drain take 11.46 µs.
    bench.expose(2 * PER + READ_TO_TRA_FALL - 1146).load_rows([8, 9]).play(&DRAIN);
    let start = bench.now;
    let row = bench.row(8).until(start + 2 * PER - READ_TO_TRA_FALL).read_out(&READ);
    assert!(row[..960] == scene(8, 2.0)[..960] && row[960..] == scene(8, 4.0)[960..]);
    bench.assert_legal();
}

#[test]
fn a_global_exposure_is_exact_however_late_a_row_is_read() {
    let mut bench = Bench::ready();
    for (ticks, exposures) in [(PER, 1.0), (PER / 4, 0.25)] {
        bench.expose_globally(ticks);
        for y in [4607, 0, 8, 2304] {
            assert!(
                bench.wait(PER).row(y).read_out(&READ_STORED) == scene(y, exposures),
                "row {y}"
            );
        }
    }
    bench.assert_legal();
}

#[test]
fn a_moving_scene_is_skewed_by_the_rolling_shutter_but_not_by_the_global_one() {
    let moving = || {
        let mut setup = setup(NOISE.clone(), Realism::Ideal);
        setup.light.motion = pixseq_model::Motion::Drift(Ticks(PER));
        let mut bench = Bench::new(setup);
        bench.power_up().until(PER);
        bench
    };
    let moves = |row: Vec<f64>, y| {
        let still = scene(y, 0.5);
        (0..1920).find(|moves| (0..1920).all(|x| row[(x + moves) % 1920] == still[x]))
    };
    // Rows are read one move apart, and every exposure falls between two moves.
    let (mut rolling, mut global) = (moving(), moving());
    global.expose_globally(PER / 2);
    for y in 2..6 {
        let turn = u64::from(y) * PER;
        let row = rolling.until(turn).row(y).expose(PER / 2).read_out(&READ);
        assert_eq!(moves(row, y), Some(y as usize));
        assert_eq!(moves(global.until(turn).row(y).read_out(&READ_STORED), y), Some(1));
    }
    rolling.assert_legal();
    global.assert_legal();
}

#[test]
fn the_transfer_function_gives_the_vrefr_step_and_leaves_the_photodiodes_alone() {
    let mut bench = Bench::ready();
    let due = bench.expose(PER).now + PER;
    for _ in 0..2 {
        assert_eq!(bench.read_out(&TRANSFER), [VREFR_STEP; 1920]);
    }
    assert!(bench.until(due).read_out(&READ) == scene(8, 2.0));
    bench.assert_legal();
}

#[test]
fn without_a_toggle_the_row_before_comes_out() {
    let mut bench = Bench::ready();
    bench.expose(PER).read_out(&READ);
    assert!(bench.row(9).expose(PER).both(&READ).scan_row(T_DATA) == scene(8, 1.0));
    // So far the pins could be a pipelined second scan of row 8. The next read shows the fault.
    assert_eq!(bench.both(&READ).broken_rules(), ["overwrite"]);
}

#[test]
fn charge_from_before_each_power_up_stays_unless_flushed() {
    let mut bench = Bench::ready();
    let row = bench.shut_down().wait(US).enable().row(8).read_out(&READ);
    assert!(row.iter().all(|&volts| volts >= 19_000.0 * CVF));
    assert_eq!(bench.broken_rules(), ["flush"]);
}

#[test]
fn leaving_out_a_pulse_spoils_the_image() {
    for left_out in [PIX_SHR, TRA, PIX_SHS] {
        let script =
            READ.map(|(pin, level, ticks)| (pin, level * u32::from(pin != left_out), ticks));
        let mut bench = Bench::ready();
        // Ideal reset levels are all alike, so a stale one shows only if VREFR has moved since.
        bench.set(VREFR_SEL, 1).both(&READ).toggle().both(&READ).toggle().set(VREFR_SEL, 0);
        assert_spoilt(&bench.expose(PER).read_out(&script), 8);
        assert!(!bench.messages().is_empty());
    }
}

#[test]
fn pulses_out_of_order_spoil_the_image() {
    for (a, b) in [(PIX_SHR, PIX_SHS), (PIX_SHR, TRA), (TRA, PIX_SHS), (RST, TRA)] {
        let mut script = READ;
        for edge in script.iter_mut().filter(|edge| edge.0 == a || edge.0 == b) {
            edge.0 = if edge.0 == a { b } else { a };
        }
        let mut bench = Bench::ready();
        assert_spoilt(&bench.expose(PER).read_out(&script), 8);
        assert!(!bench.messages().is_empty());
    }
}

#[test]
fn a_load_on_the_thirteenth_clock_misses_the_row() {
    let mut bench = Bench::ready();
    bench.row(9);
    for bit in (0..13).rev() {
        bench.row_clock([8 >> bit & 1; 2], bit == 0);
    }
    // The register was still one bit short of the address.
    assert!(bench.expose(PER).read_out(&READ) == scene(4, 1.0));
}

#[test]
fn a_read_that_selects_no_row_gives_no_signal() {
    let mut bench = Bench::ready();
    for address in [0b100_1000_0000, NO_ROW] {
        assert_eq!(bench.load_rows([address; 2]).read_out(&READ), [0.0; 1920]);
    }
    bench.row(8).set(CHIP_RST, 0).wait(US).set(CHIP_RST, 1).wait(US);
    assert_eq!(bench.read_out(&READ), [0.0; 1920]);
    assert_eq!(bench.row(8).both(&[(SEL, 0, 10)]).read_out(&READ), [0.0; 1920]);
}
