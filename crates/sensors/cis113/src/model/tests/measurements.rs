//! Each interval is measured between the edges that Tables 4 to 6 name.
//!
//! An interval on one half's pins counts once for each half.

use super::bench::*;

/// The script with other waits. All are made different, so that no interval passes for another.
fn timed<const N: usize>(
    mut script: [(usize, u32, u64); N],
    waits: [u64; N],
) -> [(usize, u32, u64); N] {
    for (edge, ticks) in script.iter_mut().zip(waits) {
        edge.2 = ticks;
    }
    script
}

fn span(bench: &Bench, name: &str) -> Option<(u64, u64, u64)> {
    bench.monitor.findings().measured(name).map(|span| (span.min.0, span.max.0, span.count))
}

#[test]
fn every_interval_of_a_rolling_read() {
    let mut bench = Bench::off();
    bench.wait(7).set(CHIP_ENABLE, 1).wait(3).power_up();
    for y in [5, 6] {
        bench.row(y).both(&timed(READ, [2, 3, 4, 5, 6, 7, 8, 9])).toggle();
    }
    #[rustfmt::skip]
    bench.assert_measured(&[
        ("t_enable", 20_003, 1), ("t_clear", 500, 9216), ("t1", 25, 9220),
        ("t2", 2, 4), ("t3", 3, 4), ("t_shr", 4, 2), ("t4", 5, 4), ("t_tra", 6, 4), ("t5", 7, 4),
        ("t_shs", 8, 2), ("t6", 9, 2), ("row", 646 + 44, 1),
    ]);
    for name in ["t_rst_global", "t_global_rst", "t_global_tra", "t_data"] {
        assert_eq!(span(&bench, name), None, "{name}");
    }
}

#[test]
fn the_row_clock_is_measured_from_rise_to_rise() {
    Bench::off().enable().row(5).assert_measured(&[("t_row_clk", 46, 2 * 13)]);
}

#[test]
fn only_columns_of_pixels_have_a_data_time_and_a_sample_point() {
    let mut bench = Bench::ready();
    bench.both(&READ).toggle().scan([[0; 8], [239; 8], [240; 8]], 48);
    bench.assert_measured(&[
        ("t_col_clk", 6, 6 * 8 - 1),
        ("t_data", 48, 2),
        ("sample_point", 48, 2),
    ]);
}

#[test]
fn the_sample_point_is_the_first_sample_after_a_load() {
    let mut bench = Bench::ready();
    bench.shift_columns([7; 8], false, T_DATA);
    bench.shift_columns([PRECHARGE; 8], true, T_DATA);
    bench.sample();
    bench.wait(10).shift_columns([PRECHARGE; 8], true, T_DATA);
    bench.assert_measured(&[("sample_point", 47, 1), ("t_data", 60, 1)]);
}

#[test]
fn exposure_runs_from_a_clear_a_read_or_a_direct_reset() {
    let mut bench = Bench::ready();
    bench.expose(1050).both(&READ).toggle().both(&READ).toggle();
    bench.play(&DRAIN).wait(1050 - READ_TO_TRA_FALL).both(&READ);
    bench.assert_measured(&[("exposure", 1050, 6), ("t_rst_global", 500, 1)]);
}

#[test]
fn every_interval_of_a_global_exposure() {
    let mut bench = Bench::ready();
    bench.set(PIX_GLB_SHUTTER, 1).play(&timed(DRAIN, [11, 1000])).both(&timed(STORE, [2, 3, 4, 5]));
    bench.set(PIX_GLB_SHUTTER, 0).both(&timed(READ_STORED, [6, 7])).toggle();
    #[rustfmt::skip]
    bench.assert_measured(&[
        ("t_rst_global", 11, 1), ("t_global_rst", 2, 2), ("t_global_tra", 4, 2),
        ("exposure", 1009, 2), ("t_shs", 6, 1), ("t6", 7, 1),
    ]);
    for name in ["t2", "t3", "t_shr", "t4", "t_tra", "t5"] {
        assert_eq!(span(&bench, name), None, "{name}");
    }
}

#[test]
fn the_second_reset_of_the_transfer_function_stands_in_for_tra() {
    let mut bench = Bench::ready();
    bench.play(&TRANSFER);
    bench.assert_measured(&[("t2", 150, 1), ("t4", 25, 1), ("t_tra", 500, 1), ("t5", 50, 1)]);
    assert_eq!(span(&bench, "exposure"), None);
}

#[test]
fn a_half_with_no_row_is_not_measured() {
    let mut bench = Bench::ready();
    bench.load_rows([NO_ROW, 8]).both(&READ).assert_measured(&[("t2", 150, 1), ("t_tra", 500, 1)]);
}

#[test]
fn an_interval_cut_by_chip_rst_is_not_measured() {
    let mut bench = Bench::ready();
    bench.play(&READ[..4]).set(TRA, 1).wait(3).set(CHIP_RST, 0).wait(3).set(TRA, 0).wait(US);
    bench.set(CHIP_RST, 1).row(8).play(&READ);
    bench.assert_measured(&[("t_tra", 500, 1), ("t_shr", 100, 2), ("t_enable", 200 * US, 1)]);
}
