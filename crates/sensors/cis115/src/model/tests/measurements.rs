//! Each interval is measured between the edges that Table 4 names.

use super::bench::*;

#[test]
fn every_interval_of_a_frame() {
    let mut bench = Bench::off();
    bench.wait(7).enable().wait(20_003).clear_rows(0..2000);
    for y in [5, 6] {
        let mut script = READ;
        for (edge, ticks) in script.iter_mut().zip([51, 2, 3, 4, 5, 6, 7, 8, 9, 11]) {
            edge.2 = ticks;
        }
        bench.row(y).play(&script).set(C_ADDR, PRECHARGE).set(C_ADDR_EN, 1).wait(12);
        for column in [375, 376, 1] {
            bench.set(C_ADDR, gray(column)).wait(13).sample();
            bench.wait(1).sample();
            bench.wait(1);
        }
        bench.wait(1).set(C_ADDR_EN, 0).wait(1).sample();
    }
    #[rustfmt::skip]
    bench.assert_measured(&[
        ("t_enable", 20_003, 1), ("t_clear", 100, 2000),
        ("t1", 51, 2), ("t2", 2, 2), ("t3", 3, 2), ("t_shr", 4, 2), ("t4", 5, 2), ("t_tra", 6, 2),
        ("t5", 7, 2), ("t_shs", 8, 2), ("t6", 9, 2), ("t7", 11, 2), ("t8", 70, 1), ("t9", 12, 2),
        ("t_data", 15, 4), ("sample_point", 13, 6), ("last_column", 16, 2), ("row", 165, 1),
    ]);
    assert_eq!(bench.monitor.findings().measured("t_start"), None);
}

#[test]
fn exposure_runs_from_a_clear_or_from_the_previous_read() {
    let mut bench = Bench::ready();
    bench.expose(3, 600).play(&READ).play(&READ);
    bench.assert_measured(&[("exposure", 600, 2)]);
    assert_eq!(bench.monitor.findings().measured("row"), None);
}

#[test]
fn a_span_holds_both_extremes() {
    let mut bench = Bench::ready();
    for t_data in [20, 11, 30, 15] {
        bench.scan(1..=2, t_data);
    }
    let span = bench.monitor.findings().measured("t_data").unwrap();
    assert_eq!((span.min.0, span.max.0, span.count), (11, 30, 4));
}

#[test]
fn the_second_reset_of_the_transfer_function_stands_in_for_tra() {
    let mut bench = Bench::ready();
    bench.play(&TRANSFER);
    bench.assert_measured(&[("t2", 10, 1), ("t4", 50, 1), ("t_tra", 100, 1), ("t5", 50, 1)]);
    assert_eq!(bench.monitor.findings().measured("exposure"), None);
}

#[test]
fn the_thermometer_is_not_a_column_of_pixels() {
    let mut bench = Bench::ready();
    bench.scan([0], MS + 3);
    bench.assert_measured(&[("t_start", MS + 3, 1)]);
    for name in ["t_data", "last_column", "sample_point"] {
        assert_eq!(bench.monitor.findings().measured(name), None, "{name}");
    }
}

#[test]
fn an_interval_cut_by_a_shutdown_is_not_measured() {
    let mut bench = Bench::ready();
    bench.play(&READ[..5]).set(TRA, 1).wait(3).shut_down().wait(US).power_up().play(&READ);
    bench.assert_measured(&[("t_tra", 100, 1), ("t_shr", 100, 2), ("t_enable", 200 * US, 2)]);
    assert_eq!(bench.monitor.findings().measured("t8"), None);
}
