//! What `check` says of a description's rules.

use super::{desk, extend};

/// A rule about `t_tg` and `t_hold` of the linear start, whose own minima come to less.
pub const GATE: &str = "rules.gate = { from = 'TG rises', to = 'P1 falls', min = '3 us' }";

#[test]
fn check_lists_the_limits_that_the_core_holds_and_the_others() {
    let desk = desk();
    extend(&desk, GATE);
    let text = desk.ok("check parts/mine.toml");
    let (_, lists) = text.split_once("held by the core").unwrap();
    let (held, enforced) = lists.split_once("enforced by check and device apply").unwrap();
    let json = desk.json("check parts/mine.toml");
    for (name, is_held) in [("t_tg", true), ("timing.pixel_rate", true), ("gate", false)] {
        let line = format!("\n  {name}: ");
        assert_eq!([held.contains(&line), enforced.contains(&line)], [is_held, !is_held], "{text}");
        let limit = json["limits"].as_array().unwrap().iter().find(|it| it["name"] == name);
        assert_eq!(limit.unwrap()["held_in_hardware"], is_held);
    }
    assert!(desk.json("check parts/mine.toml --set control=fixed")["limits"].is_null());
}

#[test]
fn every_strobe_of_six_thousand_rows_is_counted() {
    let desk = desk();
    let tall = "format = 1\nname = 'tall'\nbase = 'area.toml'\narray.rows = [{ active = 6000 }]
        rules.samples = { count = 'ADC_CONVERT', from = 'SHUTTER falls', to = 'SHUTTER rises', max = 600000 }";
    desk.write("parts/tall.toml", tall);
    let check = "check parts/tall.toml --set window.x=9 --set adc.latency=2 --set window.width";
    assert_eq!(desk.json(&format!("{check}=98"))["warnings"], serde_json::json!([]));
    desk.refuses(&format!("{check}=99"), 1, &["`samples`: a count of 606000, but needs at most"]);
}
