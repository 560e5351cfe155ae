// Pulls the reset pin of the KLI-2113's top level on the iCEBreaker low for 2 us, twice, and then for
// 10 us. It prints each change of the core's reset once the PLL has locked.
`timescale 1ns / 1ps

module reset_button;
    reg button = 1'b1;

    core_top dut (.oscillator(1'b0), .reset_button(button), .power_good(1'b1), .trigger(1'b0));

    always @(dut.rst) if ($time > 3000) $display("rst %0t %h", $time, dut.rst);

    initial begin
        #4000 button = 1'b0;
        #2000 button = 1'b1;
        #1000 button = 1'b0;
        #2000 button = 1'b1;
        #1000 button = 1'b0;
        #10000 button = 1'b1;
        #1000 $finish;
    end
endmodule
