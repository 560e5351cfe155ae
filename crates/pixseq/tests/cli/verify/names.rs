//! Which channel is taken for which pin.

use anyhow::Result;
use pixseq_verify::Outcome;

use pixseq_testing::trace::Recording;
use pixseq_testing::verify::{assert_refused, check};

use crate::design;

/// A VCD whose header is `signals`: `{name` and `}` for a scope, and `name` or `width*name`.
fn vcd(signals: &str) -> String {
    let declare =
        |(code, signal): (usize, &str)| match (signal.strip_prefix('{'), signal.split_once('*')) {
            (Some(scope), _) => format!("$scope module {scope} $end\n"),
            _ if signal == "}" => "$upscope $end\n".to_owned(),
            (_, parts) => {
                let (width, name) = parts.unwrap_or(("1", signal));
                format!("$var wire {width} c{code} {name} $end\n")
            }
        };
    let header: String = signals.split(", ").enumerate().map(declare).collect();
    format!("$timescale 1ns $end\n{header}$enddefinitions $end\n")
}

fn with(signals: &str, maps: &[&str]) -> Result<Outcome> {
    check(&design("cis115", &["window.width=1", "window.height=1"]), vcd(signals), maps)
}

#[track_caller]
fn finds(signals: &str, maps: &[&str], expected: &[&str]) {
    let outcome = with(signals, maps).unwrap();
    let whole = outcome.probes.iter().filter(|probe| probe.missing_bits.is_empty());
    let found: Vec<_> =
        whole.map(|probe| format!("{}={}", probe.pin, probe.channels.join(","))).collect();
    assert_eq!(found, expected);
}

#[test]
fn names_match_loosely_but_polarity_is_never_guessed() {
    let found = ["R_ADDR_EN=R-Addr En", "RST=RST", "SEL=D3 sel", "SHR=o_shr", "TRA=cis115_tra_pad"];
    finds("R-Addr En, RST, D3 sel, o_shr, cis115_tra_pad, shs_n, reenable", &[], &found);
    finds("rst, pix_rst, 2*sel", &[], &["RST=pix_rst"]);
    assert_refused(with("sel, SEL", &[]), "SEL needs --map sel=NAME: both \"sel\" and \"SEL\" fit");
    assert_refused(with("D0, D1", &[]), "the trace has \"D0\", \"D1\"");
}

#[test]
fn an_fpgas_hierarchy_and_buffers_do_not_count() {
    let found = ["SEL=top/cam/sel_OBUF", "SHR=cam:u1|shr~reg0"];
    finds("top/cam/sel_OBUF, cam:u1|shr~reg0", &[], &found);
}

#[test]
fn two_signals_of_one_name_can_be_told_apart() {
    assert_refused(with("sel, sel", &[]), "both \"sel\" and \"sel#2\" fit");
    finds("sel, sel", &["sel=sel#2", "shr=sel"], &["SEL=sel#2", "SHR=sel"]);
}

#[test]
fn a_misspelt_name_is_offered_but_not_taken() {
    let outcome = with("sel, enabel, shs_n, 9*c_adr, shx", &[]).unwrap();
    let offers =
        outcome.probes.iter().filter_map(|probe| Some(probe.near_miss.as_ref()?.to_string()));
    assert_eq!(
        Vec::from_iter(offers),
        ["--map enable=enabel", "--map shs=shs_n", "--map c_addr=c_adr"]
    );
}

#[test]
fn the_cores_clk_is_not_taken_for_a_sensors_clk() {
    let channels = |signals| {
        let outcome = check(&design("c12880ma", &[]), vcd(signals), &[]).unwrap();
        outcome.probes.into_iter().find(|probe| probe.pin == "CLK").unwrap().channels
    };
    assert_eq!(channels("clk, st"), ["clk"]);
    assert_eq!(channels("clk, power_good, sensor_clk, st"), ["sensor_clk"]);
}

#[test]
fn one_scope_serves_for_all_pins() {
    let signals = "{top, sel, {core, sel, shr, {rows, sel, shr, }, }, {other, x, }, }";
    finds(signals, &[], &["SEL=top.core.sel", "SHR=top.core.shr"]);
    finds(
        signals,
        &["shr=rows.shr", "tra=x", "sel="],
        &["SHR=top.core.rows.shr", "TRA=top.other.x"],
    );
}

#[test]
fn a_bus_may_come_in_pieces() {
    let pieces = "c_addr0, C_ADDR_1, c_addr [2], c_addr(3), 5*c_addr [8:4]";
    finds(pieces, &[], &["C_ADDR=c_addr0,C_ADDR_1,c_addr[2],c_addr(3),c_addr[8:4]"]);
    assert_eq!(with("8*c_addr", &[]).unwrap().probes[9].missing_bits, [8]);
    let probes = "D0, D1, D2, D3, D4, D5, D6, D7, D8, 16*port";
    finds(probes, &["c_addr=D8..D2,~D0,D1"], &["C_ADDR=D8,D7,D6,D5,D4,D3,D2,~D0,D1"]);
    finds(
        probes,
        &["c_addr=D", "sel=!port[12]"],
        &["SEL=~port bit 12", "C_ADDR=D0,D1,D2,D3,D4,D5,D6,D7,D8"],
    );
    finds(probes, &["c_addr[7:0]=port[11:4]", "c_addr[8]=D0"], &["C_ADDR=port,D0"]);
}

#[test]
fn a_wrong_map_is_explained() {
    for (maps, words) in [
        (&["shr"][..], "write it as PIN=NAME"),
        (&["shx=D0"], "there is no pin \"shx\"; the pins are enable,"),
        (&["shr=D9"], "there is no one-bit channel \"D9\"; the trace has"),
        (&["shr=bus"], "there is no one-bit channel \"bus\""),
        (&["c_addr=bus"], "there is no bit 4 of \"bus\""),
        (&["c_addr=D0,D1"], "it names 2 channels for 9 bits"),
        (&["c_addr[9]=D0"], "c_addr has no bit 9; its highest is 8"),
        (&["shr=D0", "SHR=D1"], "shr has been mapped already"),
    ] {
        assert_refused(with("D0, D1, 4*bus", maps), words);
    }
}

#[test]
fn inverted_and_exchanged_channels_pass_once_they_are_mapped() {
    let design = design("cis115", &["window.width=3", "window.height=2"]);
    let mut recording = Recording::of(&design, 1);
    recording.edges("tra").insert(0, 0);
    let (shr, shs) = (recording.edges("shr").clone(), recording.edges("shs").clone());
    (*recording.edges("shr"), *recording.edges("shs")) = (shs, shr);
    let (file, maps) = (recording.vcd(), ["shr=shs", "shs=shr", "tra=~tra"]);
    for (maps, passes) in [(&maps[..], true), (&maps[..2], false), (&maps[2..], false)] {
        assert_eq!(check(&design, &file, maps).unwrap().failures(true).is_empty(), passes);
    }
}
