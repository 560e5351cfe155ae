// An ADC at the pads of the KLI-2113's top level on the HX8K. Its 12-bit code is there only around
// the clock edge three ticks of 120 MHz after adc_convert rises.
`timescale 1ns / 1ps

module kli2113_capture;
    localparam BEATS = 20;

    wire convert;
    reg [11:0] code = 12'd0;
    integer conversions = 0;

    core_top dut (
        .oscillator(1'b0), .power_good(1'b1), .trigger(1'b0), .adc_convert(convert),
        .adc_data_0(code), .adc_data_1(~code), .adc_data_2(code + 12'd9)
    );

    always @(posedge convert) begin
        conversions = conversions + 1;
        #23 code = conversions;
        #4 code = 12'd0;
    end

    function [47:0] wanted(input [11:0] beat);
        wanted = {4'd0, beat + 12'd10, 4'd0, ~(beat + 12'd1), 4'd0, beat + 12'd1};
    endfunction

`include "stream.vh"
endmodule
