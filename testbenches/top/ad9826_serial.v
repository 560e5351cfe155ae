// SDATA at the pads of two top levels of the KLI-2113: one with a stand-in for the AD9826's serial
// port, and one with only the pull-down. Define BUTTON if the board has a reset button.
`timescale 1ns / 1ps

module ad9826_port (input wire sload, sclk, inout wire sdata);
    reg [8:0] registers [0:7];
    reg [15:0] word = 16'd0;
    reg [8:0] answer = 9'd0;
    reg reading = 1'b0, driving = 1'b0;
    integer bits = 0, reads = 0;

    assign sdata = driving ? answer[8] : 1'bz;

    always @(posedge sclk) if (!sload) begin
        word = {word[14:0], sdata};
        bits = bits + 1;
        if (bits == 7) {reading, answer} = {word[6], registers[word[5:3]]};
        if (bits == 16 && reading) reads = reads + 1;
        if (bits == 16 && !reading) registers[word[14:12]] = word[8:0];
    end

    always @(negedge sclk) if (reading && bits >= 7) #10 begin
        if (driving) answer = answer << 1;
        driving = !sload;
    end

    always @(posedge sload) {bits, reading, driving} = 0;
endmodule

module ad9826_board #(parameter FITTED = 1) (input wire oscillator, output wire fault);
    wire sload, sclk;
    tri0 sdata;
    reg driven = 1'b0, level = 1'b0, sensed = 1'b0;
    reg [23:0] strength;

    core_top dut (
`ifdef BUTTON
        .reset_button(1'b1),
`endif
        .oscillator(oscillator), .power_good(1'b1), .trigger(1'b0), .adc_data(8'd0),
        .adc_sload(sload), .adc_sclk(sclk), .adc_sdata(sdata), .adc_fault(fault)
    );
    ad9826_port chip (sload || !FITTED, sclk, sdata);

    // The level, the enable and the input must each pass exactly one register. The net's strength
    // tells a driven low from the pull-down's.
    always @(posedge dut.clk) begin
        $sformat(strength, "%v", sdata);
        if (!dut.rst && (dut.core_adc_sdata_in !== sensed || (chip.driving ? driven :
                strength != (!driven ? "Pu0" : level ? "St1" : "St0")))) begin
            $display("FAIL: SDATA is %s at %0t", strength, $time);
            $finish;
        end
        {driven, level, sensed} <= {dut.core_adc_sdata_oe, dut.core_adc_sdata, sdata};
    end
endmodule

module ad9826_serial;
    reg oscillator = 1'b0;
    wire fault_with_chip, fault_without;

    always #5 oscillator = !oscillator;

    ad9826_board #(.FITTED(1)) fitted (oscillator, fault_with_chip);
    ad9826_board #(.FITTED(0)) bare (oscillator, fault_without);

    initial begin
        #75000 $display("reads %0d, fault %b with the chip and %b without",
            fitted.chip.reads, fault_with_chip, fault_without);
        $finish;
    end
endmodule
