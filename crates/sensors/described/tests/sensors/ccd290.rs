//! The CCD290-99 against its datasheet.

use pixseq_sim::{Options, simulate};
use pixseq_spec::Window;
use pixseq_testing::{Recording, Trials, with};

use crate::areas::*;
use crate::{edges, last_period, shipped};

#[test]
fn it_reads_out_in_the_datasheets_times_and_a_line_of_each_is_measured_at_the_pins() {
    let scene = scene(&shipped("ccd290", &[]));
    for (rate, hertz, seconds) in
        [("500kHz", 5e5, "12.3"), ("1MHz", 1e6, "6.8"), ("3MHz", 3e6, "3.2")]
    {
        let whole = shipped("ccd290", &[&format!("timing.pixel_rate={rate}")]);
        let readout = whole.plan.clock.duration(whole.plan.frame.readout).as_f64();
        assert_eq!(format!("{readout:.1}"), seconds);

        let (design, mut pins) = (with(&whole, &["window.height=2"]), Recording::default());
        let options = Options { trace: Some(&mut pins), ..Options::new(scene.clone()) };
        assert_eq!(simulate(&design, options, 1).unwrap().failures(), [""; 0]);
        let transfers = edges(&pins, "i4", 1);
        let line = last_period(&design, &transfers).as_f64();
        // The datasheet's 300 us leave out the overlap of the last pair of edges, which is 4 ticks.
        let ticks = |seconds: f64| (seconds * 120e6).round();
        assert_eq!(ticks(line), ticks(300e-6 + 1179.0 / hertz) + 4.0, "at {rate}");
        assert!((4616.0 * line - readout).abs() < 1e-6, "{line} at {rate}");
        let last_line = transfers[transfers.len() - 1];
        assert_eq!(edges(&pins, "sw", 0).iter().filter(|at| **at > last_line).count(), 1179);
    }
}

#[test]
fn a_window_where_four_outputs_meet_is_exact_with_bins_and_overscan() {
    let whole = shipped("ccd290", &["timing.pixel_rate=3MHz"]);
    let scene = scene(&whole);
    // The first has outputs that shift the same way, and the second ones that mirror each other.
    for (x, bin, overscan) in [(2300, (1, 1), (0, 0)), (4602, (3, 2), (2, 1))] {
        let window = Window { x, y: 4612, width: 15, height: 10 };
        let design = with(&whole, &keys(window, bin, overscan));
        assert_shows(&design, &scene, window, bin, (2 * overscan.0, 2 * overscan.1));
    }
}

#[test]
fn two_image_phases_exchanged_move_the_charge_away_from_the_registers() {
    let text = Trials::short_description("ccd290").unwrap();
    let exchanged = [("i1 =", "i5 ="), ("i3 =", "i1 ="), ("i5 =", "i3 =")];
    let design = unchecked(miswired(&text, &exchanged));
    let (verdict, picture) = take(&design, &scene(&design));
    assert!(verdict.violations.iter().any(|violation| violation.rule == "row_order"));
    assert!(picture.pixels.len() == 32 * 12 && picture.pixels.iter().all(|&code| code == BLACK));

    // One such transfer ahead of the readout puts each half a row nearer the middle.
    let back = ["i1 = 1, i3 = 0", "i4 = 1, i2 = 0", "i3 = 1, i1 = 0", "i2 = 1, i4 = 0"];
    let back = back.map(|pins| format!("{{ {pins}, for = \"t_oi\" }},")).concat();
    let design = unchecked(miswired(&text, &[("readout = [", &format!("readout = [{back}"))]));
    let (verdict, picture) = take(&design, &scene(&design));
    assert!(verdict.violations.iter().any(|violation| violation.rule == "row_order"));
    let column: Vec<_> = picture.pixels.iter().step_by(32).map(|code| code - BLACK).collect();
    let rows = [0, 1, 2, 3, 4, 7, 8, 9, 10, 11].map(|y| electrons(0, y));
    assert_eq!(column, [&[0], &rows[..], &[0]].concat());
}

#[test]
fn a_dead_pin_spoils_the_picture() {
    let text = Trials::short_description("ccd290").unwrap();
    for pin in ["i1", "i2", "i3", "i4", "tga", "tgd", "r1", "r2", "r3", "sw", "rg", "shutter"] {
        let design = unchecked(miswired(&text, &[(&format!("{pin} = 1"), &format!("{pin} = 0"))]));
        assert!(take(&design, &scene(&design)).0.comparison.wrong > 0, "{pin}");
    }
}

#[test]
fn each_rule_refuses_a_drive_that_breaks_it() {
    assert_each_rule_is_broken(
        "ccd290",
        "120MHz",
        &[
            (
                "t_i",
                "{ i3 = 1, for = \"t_di\" }, { i1 = 0, tgd = 0, for = \"round_up(30 us, 1 tick)",
                "{ i3 = 1, for = \"t_di\" }, { i1 = 0, tgd = 0, for = \"29 us",
            ),
            ("t_drt", "round_up(15 us, 1 tick)", "15 us - 1 tick"),
            ("t_dtr", "\"t_dtr\"", "\"29 us\""),
            (
                "t_oi",
                "{ i3 = 0, for = \"t_oi - t_di\"",
                "{ i3 = 0, for = \"25 us - t_di - 1 tick\"",
            ),
            ("t_di", "{ i2 = 1, for = \"t_di\"", "{ i2 = 1, for = \"500 ns + 1 tick\""),
            ("row_order", "{ i3 = 0, for = \"t_oi - t_di\"", "{ for = \"t_oi - t_di\""),
            (
                "transfer_gates",
                "{ i1 = 1, tgd = 1, for = \"t_di\" }, { i3 = 0, for = \"t_oi",
                "{ i1 = 1, for = \"t_di\" }, { i3 = 0, for = \"t_oi",
            ),
            ("register_parked", "\"register_stopped\", r2 = 1", "\"register_stopped\", r2 = 0"),
            ("t_dp", "\"t_dp\"", "\"2.9 ms\""),
            ("t_pp", "\"t_pp\"", "\"t_pp - 1 tick\""),
            ("t_rr", "\"5 * twelfth\"", "\"5 * twelfth - 1 tick\""),
            ("cell_order", "{ r1 = 0, for = \"before_reset\"", "{ for = \"before_reset\""),
            (
                "t_or",
                "{ r3 = 1, sw = 1, for = \"t_or\" }, { r2 = 0,",
                "{ r2 = 0, for = \"t_or\" }, { r3 = 1, sw = 1,",
            ),
            (
                "t_w2",
                "{ r2 = 1, r1 = 0, for = \"twelfth\" },\n    { rg = 1, for = \"twelfth\" }",
                "{ r2 = 1, r1 = 0, rg = 1, for = \"twelfth\" }",
            ),
            (
                "t_wx",
                "{ rg = 1, for = \"twelfth\" },\n    { r3 = 1,",
                "{ for = \"twelfth\" },\n    { rg = 1, r3 = 1,",
            ),
            ("t_dx", "{ r2 = 0, for = \"t_dx\"", "{ r2 = 0, for = \"2 ticks\""),
            ("reset_first", "\"reference\", rg = 0,", "\"reference\","),
            ("shutter_delay", "\"shutter_delay\"", "\"4 ms\""),
        ],
    );
}
