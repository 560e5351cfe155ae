// Prints every change at the pads of the KLI-2113's top level on the iCEBreaker, so that RTL and
// gates can be compared. Power is good before the PLL locks, fails, and comes back. It also sends
// the bytes of request.hex at 1.5 Mbaud, and prints those that come back, unless FIXED is defined.
`timescale 1ns / 1ps

module kli2113_pads;
    localparam real BIT = 1000 / 1.5;

    reg power_good = 1'b1, rx = 1'b1;
    wire tx;
    wire [11:0] pads;

    core_top dut (
        .oscillator(1'b0), .reset_button(1'b1), .power_good(power_good), .trigger(1'b0),
`ifndef FIXED
        .uart_rx(rx), .uart_tx(tx),
`endif
        .phi1(pads[0]), .phi2(pads[1]), .phi2s(pads[2]), .phi_r(pads[3]), .tg1(pads[4]),
        .tg2(pads[5]), .log_r(pads[6]), .log_g(pads[7]), .log_b(pads[8]), .adc_clamp(pads[9]),
        .adc_sample(pads[10]), .adc_convert(pads[11])
    );

    // Yosys's model of the I/O cell is unknown until its first clock.
    initial begin
        #100 $monitor("pads %0t %h", $time, pads);
        #4900 power_good = 1'b0;
        #2000 power_good = 1'b1;
        #210000 $finish;
    end

    reg [7:0] request [0:12];
    reg [9:0] sent;
    integer index, place;

    initial begin
        $readmemh("request.hex", request);
        #3000;
        for (index = 0; index < 13; index = index + 1) begin
            sent = {1'b1, request[index], 1'b0};
            for (place = 0; place < 10; place = place + 1) #BIT rx = sent[place];
        end
    end

    reg [7:0] received;

    always @(negedge tx) if ($time > 100) begin
        #(BIT / 2);
        repeat (8) #BIT received = {tx, received[7:1]};
        $display("byte %0t %h", $time, received);
    end
endmodule
