//! Each interval is measured between the edges that its name stands for.

use super::bench::*;

#[test]
fn every_interval_of_a_sequential_frame() {
    let mut bench = Bench::off();
    bench.wait(7).wake().wait(53).pulse(LRST_N, 2).wait(9).pulse(CAL_STRT_N, 2).wait(200);
    bench.pulse(PG_N, 70).wait(500).pulse(TX_N, 80).wait(6).set(PG_N, 0);
    for _ in 0..3 {
        bench.row(&[(LD_SHFT_N, 0..120), (DATA_READ_EN_N, 1..111), (ROW_STRT_N, 4..9)]).wait(8);
    }
    bench.set(PG_N, 1);
    #[rustfmt::skip]
    bench.assert_measured(&[
        ("t_standby", 53, 1), ("pg", 70, 1), ("tx", 80, 1), ("exposure", 580, 1), ("tx_to_pg", 6, 1),
        ("row", 140, 2), ("row_strt", 5, 3), ("ld_shft", 120, 3), ("data_read_en", 110, 3),
        ("shift_to_start", 4, 3), ("line", 140, 2), ("line_blanking", 6, 2),
    ]);
}

#[test]
fn every_interval_of_a_simultaneous_frame() {
    let mut bench = Bench::ready();
    bench.read_with(0..6, simultaneous(2, 5));
    #[rustfmt::skip]
    bench.assert_measured(&[
        ("pg", 64, 1), ("tx", 64, 1), ("exposure", 3 * ROW, 1), ("row", 132, 5), ("row_strt", 2, 6),
        ("ld_shft", 131, 7), ("data_read_en", 131, 7), ("shift_to_start", 2, 6),
    ]);
}

#[test]
fn a_clear_is_not_a_tx_pulse() {
    let mut bench = Bench::ready();
    bench.clear(30).wait(100).pulse(TX_N, 12).wait(2).clear(40);
    bench.assert_measured(&[("tx", 12, 1), ("exposure", 112, 1)]);
}

#[test]
fn ers_exposure_is_between_reads_of_one_row_in_one_spell() {
    let mut bench = Bench::ready();
    for _ in 0..2 {
        bench.set(TX_N, 0).read(0..3);
        bench.read(0..3);
        bench.set(TX_N, 1).wait(1000);
    }
    bench.assert_measured(&[("exposure", 4 * ROW, 6)]);
    assert_eq!(bench.monitor.findings().measured("tx"), None);
}

#[test]
fn burst_readout_has_no_shift_to_start() {
    let mut bench = Bench::ready();
    bench.row(&[START]).row(&[LOAD, READ]).row(&[START]);
    bench.assert_measured(&[("row", 2 * ROW, 1)]);
    assert_eq!(bench.monitor.findings().measured("shift_to_start"), None);
}

#[test]
fn an_interval_cut_by_standby_is_not_measured() {
    let mut bench = Bench::ready();
    bench.row(&[START]).set(TX_N, 0).wait(5).set(STANDBY_N, 0).wait(5).wake().calibrate();
    bench.row(&[START]).assert_measured(&[("t_standby", 66, 2)]);
    for name in ["row", "tx", "exposure"] {
        assert_eq!(bench.monitor.findings().measured(name), None, "{name}");
    }
}
