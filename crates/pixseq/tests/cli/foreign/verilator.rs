//! `sim --verilog` and `verify --image`.

use super::{EXAMPLES, desk, exchanged, failing, share_unlike_the_cores, values};

fn sim(sensor: &str) -> String {
    format!("sim {sensor}/camera.toml --verilog {sensor}/{sensor}_reader.v --top {sensor}_reader")
}

#[test]
fn the_examples_take_the_right_picture_and_a_spoilt_one_with_two_pins_exchanged() {
    for (sensor, pins) in EXAMPLES {
        let (desk, source) = (desk(), format!("{sensor}/camera.toml --scene noise"));
        let line = format!("{} --scene noise --image own.fits", sim(sensor));
        let adc_strobe = if sensor == "tcd1304" { "adc_cs_n" } else { "adc_convert" };
        for (maps, from) in [
            (String::new(), "stream"),
            (" --map tdata=".to_owned(), "strobes"),
            (format!(" --map tdata= --map {adc_strobe}="), "outputs"),
        ] {
            let right = desk.json(&format!("{line}{maps}"));
            assert_eq!((&right["picture_source"], &right["frames"]), (&from.into(), &2.into()));
            assert_eq!(share_unlike_the_cores(&desk, &source, "own.fits"), 0.0, "{sensor} {from}");
        }
        let wrong = failing(&desk, &format!("{line} {}", exchanged(pins)));
        assert!(
            wrong["violation_count"].as_u64() > Some(0)
                && wrong["differing_pixels"].as_u64() > Some(0)
        );
        assert!(share_unlike_the_cores(&desk, &source, "own.fits") > 0.9, "{sensor}");
    }
}

/// No rule can see either fault.
#[test]
fn a_picture_that_is_out_of_place_or_blank_fails() {
    let (desk, line) = (desk(), sim("tcd1304"));
    for (changes, words) in [
        ("--map adc_sdo=~adc_sdo", "pixels are wrong"),
        ("--map adc_sdo=", "pixels are wrong"),
        ("--set window.width=3000", "it has 3648 pixels in 1 lines, and not 3000 in 1"),
        ("--duration 16ms", "only 1 of 2 frames came in 16 ms"),
    ] {
        let report = failing(&desk, &format!("{line} {changes}"));
        assert!(
            report["failures"].to_string().contains(words) && report["violation_count"] == 0,
            "{report:#}"
        );
    }
    for (changes, words) in [
        ("--map clock=osc", "the design has no input \"osc\"; it has clk, rst, adc_sdo"),
        ("--input rst=1", "that input is driven already"),
        ("--map sh=shutter", "there is no one-bit channel \"shutter\""),
        ("--image tcd1304/tcd1304_reader.v", "is also --verilog"),
    ] {
        desk.refuses(&format!("{line} {changes}"), 2, &[words]);
    }
    desk.write("broken.v", "module top; wire = ; endmodule\n");
    desk.refuses("sim tcd1304 --verilog broken.v --top top", 2, &["broken.v:1:", "syntax error"]);
    desk.refuses("sim tcd1304 --verilog missing.v --top top", 2, &["missing.v"]);
}

#[test]
fn the_waveform_of_a_run_gives_the_same_picture_in_verify() {
    let desk = desk();
    desk.ok(&format!("{} --vcd run.vcd --image run.fits", sim("tcd1304")));
    let report = desk.json("verify tcd1304/camera.toml run.vcd --image trace.fits");
    assert_eq!(
        (&report["picture_source"], &report["differing_pixels"]),
        (&"strobes".into(), &0.into())
    );
    assert_eq!(values(&desk, "trace.fits"), values(&desk, "run.fits"));
    desk.ok("verify tcd1304/camera.toml run.vcd --image dark.fits --scene dark");
    assert!(values(&desk, "dark.fits").iter().all(|&code| code == 0.0));
}

#[test]
fn a_design_may_have_its_own_names_and_exposure_and_end_the_run() {
    let desk = desk();
    desk.write(
        "board.sv",
        "module board #(parameter LAST = 0) (
            input osc, input reset_n, input [3:0] mode, input spare, output o_phim, sh_n, ccd_icg);
            wire sh;
            assign sh_n = !sh;
            tcd1304_reader reader (.clk(osc), .rst(!reset_n || mode != 9), .phi_m(o_phim), .sh(sh), .icg(ccd_icg));
            int ticks = 0;
            always @(posedge osc) begin
                ticks <= ticks + 1;
                if (ticks == 100) $display(\"hello\");
                if (ticks == LAST) $fatal;
            end
        endmodule\n",
    );
    let line = "sim tcd1304/camera.toml --set frame_period=14.792ms --verilog board.sv tcd1304/tcd1304_reader.v \
                --top board --param LAST=900000 --map clock=osc --input mode=0x9";
    let unmapped = failing(&desk, line);
    assert_eq!(unmapped["pins"]["SH"]["suggested_map"], "sh=sh_n");
    let fatal = "the design ended the run after 44.99";
    assert!(unmapped["failures"].to_string().contains(fatal), "{}", unmapped["failures"]);

    let outcome = desk.run(&format!("{line} --map sh=~sh_n --image half.fits --scene flat"));
    assert_eq!(outcome.status, Some(0), "{}{}", outcome.out, outcome.err);
    for words in ["hello", "held low: spare", "exposure is 7.396 ms at the pins"] {
        assert!(outcome.err.contains(words) && !outcome.out.contains(words), "{}", outcome.err);
    }
    desk.ok("sim tcd1304/camera.toml --image whole.fits --scene flat");
    assert!((2.0 * values(&desk, "half.fits")[0] - values(&desk, "whole.fits")[0]).abs() <= 1.0);
}

/// It has a port for each ADC, and sends red, green and blue in turn with no marks.
#[test]
fn a_stream_may_have_one_pixel_a_beat_and_lanes_may_be_narrow() {
    let desk = desk();
    std::fs::create_dir(desk.path("my design")).unwrap();
    desk.write(
        "my design/a top.v",
        "module top (
            input clk, rst, input [11:0] red, green, blue,
            output phi2, phi_r, tg1, tg2, adc_clamp, adc_sample, adc_convert,
            output px_tvalid, output [11:0] px_tdata, output [35:0] all, output all_valid);
            wire [47:0] beat;
            kli2113_reader #(.PIXELS(32), .LINES(2)) reader (
                .clk, .rst, .phi2, .phi_r, .tg1, .tg2, .adc_clamp, .adc_sample, .adc_convert,
                .adc_data({4'd0, blue, 4'd0, green, 4'd0, red}), .m_axis_tvalid(all_valid), .m_axis_tdata(beat));
            assign all = {beat[43:32], beat[27:16], beat[11:0]};
            reg [35:0] codes;
            reg [2:0] left = 0;
            always @(posedge clk) {codes, left} <= all_valid ? {all, 3'b111} : {codes >> 12, left >> 1};
            assign {px_tvalid, px_tdata} = {left[0], codes[11:0]};
        endmodule\n",
    );
    let source = "kli2113/camera.toml --scene noise --set adc.bits=12 --set window.width=32 \
                  --set window.height=2 --set realign=off";
    let maps = "--map adc_data=red,green,blue --map phi2=phi2 --map phi1=~phi2 --map phi2s=phi2";
    for stream in ["", " --map tdata=all --map tvalid=all_valid"] {
        let line = format!(
            "sim {source} --top top {maps}{stream} --image own.fits --verilog kli2113/kli2113_reader.v"
        );
        desk.command(&line).arg("my design/a top.v").assert().success();
        assert_eq!(share_unlike_the_cores(&desk, source, "own.fits"), 0.0);
    }
}
