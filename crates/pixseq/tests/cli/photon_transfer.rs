//! `pixseq photon-transfer`. The expected figures are typed in from the datasheets.

use serde_json::Value;

use crate::Desk;
use crate::manual::assert_drawn;

/// `channel` must have the conversion gain within 5 %, and the read noise and full well within 10 %.
#[track_caller]
fn assert_recovers(channel: &Value, datasheet: [f64; 3]) {
    let limits = [("conversion_gain", 0.05), ("read_noise", 0.1), ("full_well", 0.1)];
    for ((name, limit), expected) in limits.into_iter().zip(datasheet) {
        let [measured, shown] =
            ["measured", "datasheet"].map(|key| channel[name][key].as_f64().unwrap());
        assert!((measured / expected - 1.0).abs() < limit, "{name} is {measured}, not {expected}");
        assert!((shown / expected - 1.0).abs() < 0.001, "{name} is held against {shown}");
        assert_eq!(channel[name]["bound"], Value::Null);
    }
}

fn channels(arguments: &str) -> Value {
    Desk::new().json(&format!("photon-transfer {arguments} --steps 6"))["channels"].take()
}

#[test]
fn the_cis113_gives_table_1() {
    assert_recovers(&channels("cis113")[0], [90.0, 2.3, 19_000.0]);
}

#[test]
fn the_cis115_gives_table_1_and_the_manuals_plot() {
    let desk = Desk::new();
    let result = desk.json("photon-transfer cis115 --steps 16 -o cis115-transfer.svg");
    assert_recovers(&result["channels"][0], [50.0, 5.0, 33_000.0]);
    assert_drawn(&desk, "cis115-transfer.svg");
}

#[test]
fn the_kli2113_gives_table_5() {
    // It states no noise: this is 76 dB below the saturation signal.
    assert_recovers(&channels("kli2113")[0], [11.5, 26.94, 170_000.0]);
}

#[test]
fn the_mt9m413_gives_table_9_although_its_dark_frames_clip() {
    let channel = &channels("mt9m413")[0];
    assert_recovers(channel, [13.0, 70.0, 63_000.0]);
    assert_eq!(channel["dark_is_clipped"], true);
}

#[test]
fn the_scmos_gives_the_papers_figures_at_both_gains() {
    for config in ["scmos1080", "scmos1080 --set gains=raw --set column_input=dark"] {
        let channels = channels(config);
        assert_recovers(&channels[0], [1.4325, 1.08, 1300.0]);
        assert_recovers(&channels[1], [0.0475, 9.72, 37_000.0]);
    }
}

#[test]
fn an_adc_that_hides_a_figure_gives_a_bound() {
    // 78 electrons to a code, and 20 000 in all.
    let channel =
        &channels("cis115 --set adc.bits=8 --set adc.full_scale=1V --set window.height=2")[0];
    let [noise, well] = ["read_noise", "full_well"].map(|name| &channel[name]);
    assert_eq!((&noise["bound"], &well["bound"]), (&"at_most".into(), &"at_least".into()));
    assert!(noise["measured"].as_f64() > Some(5.0) && well["measured"].as_f64() < Some(33_000.0));
    assert!(noise["difference"].is_null() && well["difference"].is_null());
}

#[test]
fn a_disagreement_or_a_failed_run_gives_status_1() {
    let desk = Desk::new();
    for (settings, words) in [
        // Two seconds of dark current have more noise than the readout.
        ("--set exposure=2s", "failed: the read noise of"),
        ("--set model.answers=no", "failed: the core set sensor_fault"),
    ] {
        let outcome = desk
            .run(&format!("photon-transfer mt9m413 --steps 4 --set window.height=2 {settings}"));
        assert_eq!(outcome.status, Some(1), "{settings}: {}", outcome.err);
        assert!(outcome.out.contains(words) && outcome.out.ends_with("FAIL\n"), "{}", outcome.out);
    }
}

#[test]
fn what_cannot_be_measured_is_refused() {
    let desk = Desk::new();
    desk.write("a.svg", "earlier");
    let refuses =
        |arguments, words| desk.refuses(&format!("photon-transfer cis115 {arguments}"), 2, words);
    refuses("-o a.svg --set mode=temperature", &["temperature", "no light", "rolling"]);
    refuses("-o a.svg --set window.width=10 --set window.height=9", &["90 pixels", "1024"]);
    refuses("-o a.png", &["a.png", ".svg"]);
    refuses("--steps 3", &["--steps", "4..=1000"]);
}
