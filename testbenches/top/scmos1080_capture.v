// One line of the sCMOS at the pads of its top level on the ECP5 evaluation board. It starts LATE
// pixel clocks after EXT_TRIGGER falls, so LATE chooses where in the gearbox's word that is.
`timescale 1ns / 1ps

module scmos1080_capture;
    parameter LATE = 0;
    localparam BEATS = 8;

    wire pixel_clk, ext_trigger;
    reg valid = 1'b0;
    reg [21:0] data = 22'd0;
    integer pixel;

    core_top dut (
        .oscillator(1'b0), .reset_button(1'b1), .power_good(1'b1), .trigger(1'b0),
        .pixel_clk(pixel_clk), .ext_trigger(ext_trigger), .spi_miso(1'b0),
        .frame_valid(valid), .line_valid(valid), .data(data)
    );

    initial begin
        @(posedge ext_trigger) @(negedge ext_trigger);
        repeat (LATE) @(posedge pixel_clk);
        for (pixel = 0; pixel < 4 * BEATS; pixel = pixel + 1)
            @(posedge pixel_clk) {valid, data} <= #0.5 {1'b1, 11'd102, 11'd100 + 11'd50 * pixel[10:0]};
        @(posedge pixel_clk) valid <= #0.5 1'b0;
    end

    // Below the crossover, the merge takes 100 off the high gain and adds 256.
    function [63:0] wanted(input [15:0] beat);
        wanted = {4{16'd256 + 16'd200 * beat}} + {16'd150, 16'd100, 16'd50, 16'd0};
    endfunction

`include "stream.vh"
endmodule
