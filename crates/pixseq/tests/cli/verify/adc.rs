//! A logic analyser on a real ADC's clocks.

use pixseq_testing::trace::Recording;

use crate::{Desk, design};

const CHANGES: [&str; 4] = ["adc.part=ad9826", "window.width=12", "window.height=1", "realign=off"];

#[test]
fn a_csv_of_three_clocks_passes_and_fails_with_a_runt() {
    let (desk, sets) = (Desk::new(), CHANGES.map(|change| format!("--set {change}")).join(" "));
    let clocks = ["adc_cdsclk1", "adc_cdsclk2", "adc_clk"];
    let mut capture = Recording::of(&design("kli2113", &CHANGES), 1).only(&clocks);
    capture.from = capture.edges("adc_cdsclk1")[100] + 3000;
    capture.to = capture.from + 50_000_000;
    for (wire, label) in capture.wires.iter_mut().zip(["CDSCLK1", "D1 cdsclk2", "Channel 2"]) {
        wire.label = label.to_owned();
    }
    let line = format!("verify kli2113 {sets} capture.csv --sample-rate 250MHz --strict");
    let line = line + " --map adcclk=Channel2";

    desk.write("capture.csv", capture.clone().sampled(250.0, 30.0, || 0.0).csv());
    let text = desk.ok(&line);
    let row = |start: &str| text.lines().find(|row| row.starts_with(start)).expect(&text);
    assert!(row("adc.t_adclk ").ends_with("limit unverified"), "{text}");
    assert!(row("adc.clamp ").ends_with("needs PHIR"), "{text}");
    assert!(row("sample ").contains("the ADC converts all the time"), "{text}");
    assert_eq!(text.matches("note: The AD9826's limits").count(), 1);
    assert!(!text.contains("power_good"), "{text}");
    let json = desk.json(&line);
    assert_eq!(json["rules"]["adc.t_c2"]["unverified"], true);
    assert_eq!(json["rules"]["adc.pixel"]["checked"], 99);
    assert_eq!(json["measured"]["adc.pixel"]["planned_min_s"], 500e-9);

    let from = capture.from;
    let edges = capture.edges("Channel 2");
    let rise = edges.partition_point(|&edge| edge < from).next_multiple_of(2) + 100;
    edges[rise + 1] = edges[rise] + 12_000;
    desk.write("capture.csv", capture.sampled(250.0, 30.0, || 0.0).csv());
    let outcome = desk.run(&line);
    assert_eq!(outcome.status, Some(1));
    assert!(outcome.out.contains("failed: adc.t_adclk at"), "{}", outcome.out);

    desk.write("other.csv", "Time [s],Channel 0\n0,0\n1,1\n");
    desk.refuses(&format!("verify kli2113 {sets} other.csv"), 2, &["or the AD9826", "adc_cdsclk2"]);
}
