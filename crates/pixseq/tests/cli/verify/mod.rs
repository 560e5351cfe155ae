//! `pixseq verify`.

mod adc;
#[cfg(feature = "outside-tools")]
mod dumps;
mod formats;
mod names;

use crate::Desk;

const SMALL: &str = "cis115 --set window.width=4 --set window.height=3 --set timing.t1=800ns";

#[test]
fn a_simulation_passes_whole_and_in_part_and_fails_with_two_pins_exchanged() {
    let desk = Desk::new();
    desk.ok(&format!("sim {SMALL} --vcd whole.vcd"));
    let whole = desk.json(&format!("verify {SMALL} whole.vcd --strict"));
    // Table 4 asks for 500 ns.
    assert_eq!(whole["rules"]["t1"]["worst_margin_s"], 300e-9);
    assert_eq!(whole["rules"]["flush"]["checked"], 1);

    let readout = desk.json(&format!("sim {SMALL}"))["first_readout_s"].clone();
    desk.ok(&format!("sim {SMALL} --vcd part.vcd --vcd-from {readout}s"));
    let text = desk.ok(&format!("verify {SMALL} part.vcd --map c_addr="));
    let has_row = |words: [&str; 2]| {
        text.lines().any(|row| row.starts_with(words[0]) && row.ends_with(words[1]))
    };
    assert!(
        has_row(["flush ", "does not come up in the trace"])
            && has_row(["t_data ", "needs C_ADDR"]),
        "{text}"
    );

    let outcome = desk.run(&format!("verify {SMALL} part.vcd --map shr=shs --map shs=shr"));
    assert!(
        outcome.status == Some(1) && outcome.out.contains("failed: read_order at"),
        "{}",
        outcome.out
    );
    let slow = desk.run(&format!("verify {SMALL} part.vcd --sample-rate 1kHz"));
    assert!(
        slow.status == Some(1) && slow.out.contains("no rule could be checked"),
        "{}",
        slow.out
    );
}

#[test]
fn what_cannot_be_checked_is_refused() {
    let desk = Desk::new();
    desk.write("capture.csv", "Time [s],Channel 0\n0,0\n1,1\n");
    desk.refuses("verify cis115 capture.csv", 2, &["capture.csv", "--map PIN=NAME", "Channel 0"]);
    desk.refuses("verify cis115 missing.vcd", 2, &["missing.vcd"]);
    desk.refuses("verify cis115 .", 2, &["cannot check"]);
    desk.refuses("verify cis115 capture.csv --sample-rate 24", 2, &["has no unit"]);
}
