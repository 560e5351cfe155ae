//! The KAF-50100 against its datasheet.

use pixseq_sim::{Options, simulate};
use pixseq_spec::Window;
use pixseq_testing::{Recording, Trials, with};

use crate::areas::*;
use crate::{edges, shipped};

#[test]
fn a_line_takes_275_7_us_and_a_pair_315_7_at_the_pins() {
    let whole = shipped("kaf50100", &["clock=108MHz", "window.height=6"]);
    let scene = scene(&whole);
    for (outputs, shifts, vertical_us, microseconds) in [(2, 1, 45, "275.7"), (4, 2, 85, "315.7")] {
        let (design, mut pins) =
            (with(&whole, &[format!("outputs={outputs}")]), Recording::default());
        let options = Options { trace: Some(&mut pins), ..Options::new(scene.clone()) };
        assert_eq!(simulate(&design, options, 1).unwrap().failures(), [""; 0]);
        let [.., from, to] =
            Vec::from_iter(edges(&pins, "v2", 0).into_iter().rev().step_by(shifts).rev())[..]
        else {
            panic!("fewer than two lines");
        };
        assert_eq!(format!("{:.1}", (to - from).0 as f64 / 108.0), microseconds);
        assert_eq!((to - from).0, vertical_us * 108 + 4152 * 6);

        // 4152 cells at 18 MHz.
        let cells: Vec<_> =
            edges(&pins, "h1l", 0).into_iter().filter(|at| (from..to).contains(at)).collect();
        assert_eq!(cells.len(), 4152);
        assert!(cells.windows(2).all(|pair| (pair[1] - pair[0]).0 == 6));
        // RG never rests for more than 2 us in a line.
        let resets: Vec<_> =
            edges(&pins, "rg", 1).into_iter().filter(|at| (from..to).contains(at)).collect();
        assert!(resets.len() > 4152 && resets.windows(2).all(|pair| (pair[1] - pair[0]).0 <= 216));
    }
}

#[test]
fn all_6220_rows_take_1_71_s_or_0_98() {
    for (outputs, seconds) in [("outputs=2", "1.71"), ("outputs=4", "0.98")] {
        let plan = shipped("kaf50100", &["dark_cells=keep", outputs]).plan;
        assert_eq!((plan.window.width, plan.window.height), (2 * 4152, 6220));
        assert_eq!(format!("{:.2}", plan.clock.duration(plan.frame.readout).as_f64()), seconds);
    }
}

#[test]
fn a_window_across_the_middle_is_exact_with_bins_and_overscan() {
    let whole = shipped("kaf50100", &[]);
    let (scene, window) = (scene(&whole), Window { x: 4082, y: 201, width: 18, height: 9 });
    for (outputs, bin, overscan) in [(4, (1, 1), (0, 0)), (2, (2, 3), (3, 0)), (4, (6, 3), (2, 3))]
    {
        let design =
            with(&with(&whole, &keys(window, bin, overscan)), &[format!("outputs={outputs}")]);
        assert_shows(&design, &scene, window, bin, (2 * overscan.0, overscan.1));
    }
}

#[test]
fn a_dump_takes_40_us_a_row() {
    let period = |y: u32| {
        let plan = shipped("kaf50100", &[&format!("window.y={y}"), "window.height=2"]).plan;
        plan.clock.duration(plan.frame.period.achieved).as_f64()
    };
    assert!((period(6000) - period(0) - 6000.0 * 40e-6).abs() < 1e-9);
}

#[test]
fn shielded_cells_and_rows_are_black_and_come_with_the_rest() {
    let design = with(&short("kaf50100"), &["dark_cells=keep"]);
    let (verdict, picture) = take(&design, &scene(&design));
    assert_eq!((verdict.failures(), picture.width, picture.height), (vec![], 36, 19));
    // The short part has 5 unlit cells and a buffer at each side, 3 dark rows and a buffer below,
    // and a buffer and 2 unlit rows above.
    for (index, &code) in (0_u32..).zip(&picture.pixels) {
        let (x, y) = (index % 36, index / 36);
        let is_lit = (5..31).contains(&x) && (3..17).contains(&y);
        let seen = electrons(x.clamp(6, 29) - 6, y.clamp(4, 15) - 4);
        assert_eq!(code, BLACK + if is_lit { seen } else { 0 }, "({x}, {y})");
    }
}

#[test]
fn a_dead_pin_spoils_the_picture() {
    let text = Trials::short_description("kaf50100").unwrap();
    for pin in ["v1", "v2", "h1a", "h1b", "h1l", "h2", "rg", "xg", "pfg", "shutter"] {
        let design = unchecked(miswired(&text, &[(&format!("{pin} = 1"), &format!("{pin} = 0"))]));
        assert!(take(&design, &scene(&design)).0.comparison.wrong > 0, "{pin}");
    }
}

#[test]
fn each_rule_refuses_a_drive_that_breaks_it() {
    let beats = "{ play = \"reset_beat\", times = \"v_beats\" }]\n# The row";
    assert_each_rule_is_broken(
        "kaf50100",
        "216MHz",
        &[
            ("f_h", "for = \"fast_half - t_rg\"", "for = \"fast_half - t_rg - 1 tick\""),
            (
                "h_width",
                "h2 = 1, for = \"fast_half\" }",
                "h2 = 1, for = \"2 ticks\" }, { h2 = 0, for = \"1 tick\" }",
            ),
            (
                "h_phases",
                "{ h1a = 0, h1b = 0, h1l = 0, h2 = 1, for = \"fast_half\"",
                "{ h1b = 0, h1l = 0, h2 = 1, for = \"fast_half\"",
            ),
            ("reset_first", "{ rg = 0, for = \"fast_half - t_rg\"", "{ for = \"fast_half - t_rg\""),
            ("t_rg", "[{ rg = 1, for = \"half_beat\"", "[{ rg = 1, for = \"1 tick\""),
            (
                "t_v",
                "pfg = 1, h1a = 1, h1b = 1, h1l = 1, h2 = 0, for = \"t_v\"",
                "pfg = 1, h1a = 1, h1b = 1, h1l = 1, h2 = 0, for = \"t_v - 1 tick\"",
            ),
            ("f_v", beats, &beats.replace("v_beats", "v_beats - 1")),
            (
                "v_order",
                "shift = [\"v1_high\", { v1 = 0, v2 = 1, for",
                "shift = [\"v1_high\", { v1 = 0, for = \"beat\" }, { v2 = 1, for",
            ),
            ("h_parked", "shifted = [{ v2 = 0, h1a = 1", "shifted = [{ v2 = 0, h1a = 0"),
            ("t_hs", "t_hs / beat - 1", "t_hs / beat - 2"),
            ("t_d1", "t_d1 / beat - 1", "t_d1 / beat - 2"),
            ("t_d2", "(t_v - t_d3) / beat - 1", "(t_v - t_d3) / beat - 2"),
            ("t_d3", "times = \"t_d3 / beat - 1", "times = \"t_d3 / beat - 2"),
            ("a_to_b", "\"a_to_b\", h1a = 0", "\"a_to_b\", h1a = 0, h1b = 0"),
            ("t_pfg", "\"t_pfg\"", "\"t_pfg - 1 tick\""),
            ("t_fdg", "\"t_fdg\"", "\"t_fdg - 1 tick\""),
            ("shutter_delay", "\"shutter_delay\"", "\"5 ms - 1 tick\""),
        ],
    );
}
