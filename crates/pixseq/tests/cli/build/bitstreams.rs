//! Bitstreams that meet timing. `make bitstreams` runs the tests that are ignored. The
//! walk-through's test builds for an iCE40 in every run.

use rand::prelude::*;
use serde_json::Value;

use crate::{Desk, stars};

/// What each family's bitstream holds near its start.
const ICE40_SYNC: [u8; 4] = [0x7e, 0xaa, 0x99, 0x7e];
const ECP5_SYNC: [u8; 4] = [0xff, 0xff, 0xbd, 0xb3];

#[track_caller]
fn builds(desk: &Desk, arguments: &str, mhz: f64, sync: [u8; 4]) -> Value {
    let built = desk.json(&format!("build {arguments}"));
    println!("{arguments}: seed {}, {}, {}", built["seed"], built["area"], built["clocks"]);
    assert!((built["plan"]["clock_hz"].as_f64().unwrap() - mhz * 1e6).abs() < 0.001);
    assert!(built["fmax_hz"].as_f64() >= Some(mhz * 1e6) && built["slack_s"].as_f64() >= Some(0.0));
    let bitstream = std::fs::read(desk.path(built["bitstream"].as_str().unwrap())).unwrap();
    assert!(bitstream.len() > 30_000 && bitstream[..200].windows(4).any(|word| word == sync));
    built
}

#[test]
#[ignore = "slow"]
fn kli2113_at_20_mhz_on_the_hx8k() {
    let arguments = "kli2113 --board ice40-hx8k-breakout --set timing.pixel_rate=20MHz";
    assert_eq!(builds(&Desk::new(), arguments, 120.0, ICE40_SYNC)["plan"]["pixel_rate_hz"], 20e6);
}

#[test]
fn mt9m413_with_its_whole_bus_on_the_ecp5_evaluation_board() {
    let desk = Desk::new();
    let arguments = "mt9m413 --board ecp5-5g-evn -o out --name core --set link.kind=none";
    builds(&desk, arguments, 66.0, ECP5_SYNC);
    // 19 outputs, the clock, 100 bits of data, two answers, and frame_start.
    assert_eq!(desk.read("out/core_build.log").matches("IOLOGIC component").count(), 123);
}

#[test]
#[ignore = "slow"]
fn kli2113_on_the_icebreaker() {
    builds(&Desk::new(), "kli2113 --board icebreaker", 48.0, ICE40_SYNC);
}

#[test]
#[ignore = "slow"]
fn cis115_on_the_hx8k() {
    builds(&Desk::new(), "cis115 --board ice40-hx8k-breakout", 99.0, ICE40_SYNC);
}

#[test]
#[ignore = "slow"]
fn cis113_on_the_hx8k() {
    builds(&Desk::new(), "cis113 --board ice40-hx8k-breakout", 99.0, ICE40_SYNC);
}

#[test]
#[ignore = "slow"]
fn cis113_with_1000_regions_on_the_ulx3s() {
    let desk = Desk::new();
    desk.write("stars.csv", stars(1000, 0));
    let built = builds(&desk, "cis113 --board ulx3s-85f --set regions=stars.csv", 100.0, ECP5_SYNC);
    assert!(built["area"]["rams"].as_u64() > Some(20));
}

#[test]
#[ignore = "slow"]
fn scmos1080_on_the_ecp5_evaluation_board() {
    let built = builds(&Desk::new(), "scmos1080 --board ecp5-5g-evn", 35.25, ECP5_SYNC);
    assert_eq!(
        [&built["clocks"][1]["needed_hz"], &built["clocks"][2]["needed_hz"]],
        [70.5e6, 141e6]
    );
    assert_eq!(built["area"]["multipliers"], 4);
}

/// Builds with `link`, whose own clock must meet timing too.
#[track_caller]
fn builds_with(link: &str, desk: &Desk, arguments: &str, mhz: f64, sync: [u8; 4]) {
    let built = builds(desk, &format!("{arguments} --set link.kind={link}"), mhz, sync);
    let mut clocks = built["clocks"].as_array().unwrap().iter();
    let needed = clocks.find(|clock| clock["clock"] == "link_clk").map(|clock| &clock["needed_hz"]);
    let wanted = [("ft232h", 60e6), ("ethernet", 125e6)].into_iter().find(|kind| kind.0 == link);
    assert_eq!(
        (built["link"].as_str(), needed.and_then(Value::as_f64)),
        (Some(link), wanted.map(|kind| kind.1))
    );
}

#[test]
#[ignore = "slow"]
fn kli2113_with_an_ad9826_and_an_ft232h_on_the_hx8k() {
    let arguments = "kli2113 --board ice40-hx8k-breakout --set adc.part=ad9826";
    builds_with("ft232h", &Desk::new(), arguments, 96.0, ICE40_SYNC);
}

#[test]
#[ignore = "slow"]
fn kli2113_with_an_ad9826_and_an_ft232h_on_the_ulx3s() {
    let arguments = "kli2113 --board ulx3s-85f --set adc.part=ad9826";
    builds_with("ft232h", &Desk::new(), arguments, 100.0, ECP5_SYNC);
}

#[test]
#[ignore = "slow"]
fn cis115_with_four_ad9826s_and_ethernet_on_the_i9() {
    let arguments = "cis115 --board colorlight-i9 --set adc.part=ad9826";
    builds_with("ethernet", &Desk::new(), arguments, 100.0, ECP5_SYNC);
}

#[test]
#[ignore = "slow"]
fn kaf50100_with_four_ad9826s_and_ethernet_on_the_i9() {
    let arguments = "kaf50100 --board colorlight-i9 --set adc.part=ad9826";
    builds_with("ethernet", &Desk::new(), arguments, 80.0, ECP5_SYNC);
}

const CIS113_WITH_LTC2324S: &str = "cis113 --board colorlight-i9 --set adc.part=ltc2324";

#[test]
#[ignore = "slow"]
fn cis113_with_two_ltc2324s_and_ethernet_on_the_i9() {
    builds_with("ethernet", &Desk::new(), CIS113_WITH_LTC2324S, 100.0, ECP5_SYNC);
}

#[test]
#[ignore = "slow"]
fn cis113_with_two_ltc2324s_1000_regions_and_ethernet_on_the_i9() {
    let desk = Desk::new();
    desk.write("stars.csv", stars(1000, 0));
    let arguments = format!("{CIS113_WITH_LTC2324S} --set regions=stars.csv");
    builds_with("ethernet", &desk, &arguments, 100.0, ECP5_SYNC);
}

#[test]
#[ignore = "slow"]
fn a_photometer_that_follows_a_leader_and_pps_on_the_i9() {
    let desk = Desk::new();
    desk.write("stars.csv", stars(1000, 0));
    let keys =
        "--set regions=stars.csv --set table.spare=25 --set sync=follower --set timestamps=pps";
    builds_with("ethernet", &desk, &format!("{CIS113_WITH_LTC2324S} {keys}"), 100.0, ECP5_SYNC);
}

#[test]
#[ignore = "slow"]
fn a_scanner_with_an_encoder_and_a_motor_on_the_i9() {
    let arguments = "kli2113 --board colorlight-i9 --set adc.part=ad9826 \
                     --set encoder.input=quadrature --set motor.output=step";
    builds_with("ethernet", &Desk::new(), arguments, 120.0, ECP5_SYNC);
}

#[test]
#[ignore = "slow"]
fn scmos1080_with_its_extras_and_a_level_trigger_on_the_i9() {
    let arguments = "scmos1080 --board colorlight-i9 --set clock=19.25MHz --set extras=on \
                     --set trigger=level --set timestamps=on";
    builds_with("ethernet", &Desk::new(), arguments, 19.196_428, ECP5_SYNC);
}

#[test]
#[ignore = "slow"]
fn scmos1080_with_ethernet_on_the_i9() {
    let arguments = "scmos1080 --board colorlight-i9 --set clock=19.25MHz";
    // The PLL makes 43/56 of 25 MHz, and a plan's clock is a whole number of hertz.
    builds_with("ethernet", &Desk::new(), arguments, 19.196_428, ECP5_SYNC);
}

#[test]
#[ignore = "slow"]
fn tcd1304_with_a_pmod_ad1_and_the_uart_on_the_icebreaker() {
    let arguments = "tcd1304 --board icebreaker --set adc.part=ad7476a";
    builds_with("uart", &Desk::new(), arguments, 48.0, ICE40_SYNC);
}

const MT9M413_WINDOW: &str = "mt9m413 --board ecp5-5g-evn --set window.height=64";

#[test]
#[ignore = "slow"]
fn an_mt9m413_window_with_an_ft232h_on_the_ecp5_evaluation_board() {
    builds_with("ft232h", &Desk::new(), MT9M413_WINDOW, 66.0, ECP5_SYNC);
}

#[test]
#[ignore = "slow"]
fn an_mt9m413_window_with_the_uart_on_the_ecp5_evaluation_board() {
    builds_with("uart", &Desk::new(), MT9M413_WINDOW, 66.0, ECP5_SYNC);
}

/// A random sequence file with as many of everything as Rubin's largest, with all its registers.
#[test]
#[ignore = "slow"]
fn a_large_imported_sequence_on_the_ecp5_evaluation_board() {
    let desk = Desk::new();
    desk.write("large.seq", pixseq_testing::rubin::file(&mut StdRng::seed_from_u64(1)));
    desk.ok("import large.seq -o large.toml");
    desk.write("board.toml", desk.ok("boards ecp5-5g-evn --propose large.toml"));
    builds(&desk, "large.toml --board board.toml --set link.kind=none", 100.0, ECP5_SYNC);
}
