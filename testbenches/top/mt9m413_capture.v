// The MT9M413's outputs at the pads of its top level on the ECP5 evaluation board. They are clocked
// by SYSCLK as it leaves the pad, and take FLIGHT ns more than the datasheet's 1 to 3 ns.
`timescale 1ns / 1ps

module mt9m413_capture;
    parameter FLIGHT = 0;
    localparam BEATS = 128;

    wire sysclk, lrst_n, ld_shft_n, row_strt_n;
    reg [99:0] data = 100'd0;
    reg cal_done_n = 1'b1, power_good = 1'b0;
    integer shifted = 0;

    core_top dut (
        .oscillator(1'b0), .reset_button(1'b1), .power_good(power_good), .trigger(1'b0),
        .sysclk(sysclk), .lrst_n(lrst_n), .ld_shft_n(ld_shft_n), .row_strt_n(row_strt_n),
        .data(data), .row_done_n(1'b1), .cal_done_n(cal_done_n)
    );

    function [103:0] wanted(input [9:0] word);
        wanted = {4'd0, {5{word + 10'd1, ~word}}};
    endfunction

    initial #3000 power_good = 1'b1;

    // Table 4 asks for 4 ns of setup and of hold.
    realtime clocked = 0, moved = 0;

    always @(ld_shft_n or row_strt_n or lrst_n) begin
        moved = $realtime;
        if (clocked > 0 && moved - clocked < 4) $display("FAIL: hold");
    end

    always @(posedge sysclk) begin
        clocked = $realtime;
        if (!power_good) $display("FAIL: SYSCLK runs without power");
        if (clocked - moved < 4) $display("FAIL: setup");
        data <= #(FLIGHT + 1) {100{1'bx}};
        data <= #(FLIGHT + 3) wanted(shifted - 3);
        shifted = ld_shft_n ? 0 : shifted + 1;
    end

    always @(posedge lrst_n) begin
        repeat (100) @(posedge sysclk);
        cal_done_n <= #2 1'b0;
        repeat (2) @(posedge sysclk);
        cal_done_n <= #2 1'b1;
    end

`include "stream.vh"
endmodule
