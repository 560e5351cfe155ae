//! `device` on a core with a real ADC.

use super::board::Board;
use super::{CAMERA, design};
use crate::Desk;

fn with_ad9826() -> String {
    CAMERA.replace("timing.t_data = '1 us'", "adc.part = 'ad9826'")
}

#[test]
fn a_gain_and_an_offset_take_effect_between_two_frames() {
    let (desk, old) = (Desk::new(), design(&with_ad9826()));
    let changed = with_ad9826() + "adc.gain = '2, 1, 1, 6'\nadc.offset = '100 mV'\n";
    desk.write("camera.toml", &changed);
    let (new, mut board) = (design(&changed), Board::new(&old));
    (0..3).for_each(|_| board.pause());
    let applied = board.json(&desk, "apply camera.toml");
    assert_eq!(applied["applied"], true);
    // Code 38 is the nearest to a gain of 2: 6 / (1 + 5 x 25 / 63).
    assert_eq!(
        applied["plan"]["adc"]["outputs"][0]["gain"].as_f64().map(|gain| (gain * 1e4).round()),
        Some(20106.0)
    );

    // Every frame is wholly old or wholly new, and no old one follows a new one.
    let frames = board.frames(&[&old, &new]);
    assert!(
        frames.is_sorted() && frames.first() == Some(&0) && frames.last() == Some(&1),
        "{frames:?}"
    );
    let status = board.json(&desk, "status");
    let shown =
        ["adc_gain_0", "adc_gain_3", "adc_offset_1"].map(|name| status["settings"][name].as_u64());
    assert_eq!(shown, [38, 63, 85].map(Some));
    assert_eq!([&status["status"]["adc_ready"], &status["status"]["adc_fault"]], [1, 0]);

    board.refuses(&desk, "apply camera.toml --set adc.channels=3", 1, "which have no register");
    board.refuses(&desk, "apply camera.toml --set adc.part=ad9226", 1, "adc.part");
}

#[test]
fn an_adc_that_does_not_answer_is_reported() {
    let (desk, camera) = (Desk::new(), design(&with_ad9826()));
    desk.write("camera.toml", with_ad9826());
    let mut board = Board::new(&camera);
    board.rig.disconnect("adc_sdata_in").unwrap();
    board.refuses(&desk, "apply camera.toml", 1, "did not read back");
    assert!(
        board
            .run(&desk, "status")
            .out
            .contains("warning: the board has an ADC that did not read back")
    );
}

#[test]
fn a_new_list_of_regions_leaves_the_adc_as_it_is() {
    for adc in [
        "part = 'ad9826', channels = 3, gain = '1, 2, 3, 4, 5, 6, 1.5, 2.5', offset = '-0.1 V', full_scale = '2 V'",
        "part = 'ltc2324', sdo_mode = 'sdr', start_up = '11 ms', sample_point = '7 us'",
    ] {
        let (desk, lists) =
            (Desk::new(), ["x,y,width,height\n5,6,3,2\n", "x,y,width,height\n900,70,2,2\n"]);
        desk.write("first.csv", lists[0]);
        desk.write("second.csv", lists[1]);
        let list = desk.path("first.csv").display().to_string();
        let config = format!(
            "sensor = 'cis113'\nclock = '2 MHz'\nscrub = 'global'\nregions = '{list}'\nframe_period = '20 ms'\n\
             table = {{ rows = 20, runs = 40 }}\nadc = {{ {adc} }}\n"
        );
        let (old, new) = (design(&config), design(&config.replace("first.csv", "second.csv")));
        let mut board = Board::new(&old);
        board.json(&desk, "apply second.csv");
        let settings = board.json(&desk, "status")["settings"].clone();
        let of_adc = old.plan.settings.iter().filter(|(name, _)| name.starts_with("adc_"));
        assert!(of_adc.clone().count() > 6);
        of_adc.for_each(|(name, value)| assert_eq!(settings[name], *value, "{name} with {adc}"));
        (0..4).for_each(|_| board.pause());
        assert_eq!(board.frames(&[&old, &new]).last(), Some(&1), "{adc}");
    }
}
