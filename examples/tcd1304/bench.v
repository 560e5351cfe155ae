// A plain Verilog bench with the sensor's model in it.
//
//     pixseq model examples/tcd1304/camera.toml -o build
//     iverilog -o build/bench examples/tcd1304/*.v build/tcd1304_model.v
//     pixseq model examples/tcd1304/camera.toml --image line.svg -- vvp -n build/bench
`timescale 1ns / 1ps

module bench;
    reg clk = 0, rst = 1;
    always #25 clk = !clk;

    wire phi_m, sh, icg, cs_n, sclk, sdo, tvalid, tuser, tlast;
    wire [15:0] tdata;
    wire [31:0] frames;

    tcd1304_reader reader (
        .clk(clk), .rst(rst), .phi_m(phi_m), .sh(sh), .icg(icg),
        .adc_cs_n(cs_n), .adc_sclk(sclk), .adc_sdo(sdo),
        .m_axis_tvalid(tvalid), .m_axis_tdata(tdata), .m_axis_tuser(tuser), .m_axis_tlast(tlast)
    );

    tcd1304_model model (
        .model_on(!rst), .model_frames(frames), .phi_m(phi_m), .sh(sh), .icg(icg),
        .adc_cs_n(cs_n), .adc_sclk(sclk), .adc_sdo(sdo),
        .stream_clk(clk), .stream_tvalid(tvalid), .stream_tready(1'b1), .stream_tdata(tdata),
        .stream_tuser(tuser), .stream_tlast(tlast), .stream_tkeep()
    );

    initial #200 rst = 0;
    initial wait (frames == 1) $finish;
    initial #20_000_000 $finish;
endmodule
