// Reads a TCD1304 through an AD7476A, line after line. The exposure is the time of a line.
// The clock is 20 MHz: PHIM then runs at 2 MHz, and an element takes 40 ticks.
`timescale 1ns / 1ps

module tcd1304_reader #(
    // The pixels that go into the stream, of 0 to 3647.
    parameter FIRST_PIXEL = 0,
    parameter PIXELS = 3648
) (
    input wire clk,
    input wire rst,

    output reg phi_m,
    output reg sh,
    output reg icg,

    output reg adc_cs_n,
    output reg adc_sclk,
    input wire adc_sdo,

    // AXI4-Stream, with no back-pressure. `tuser` marks a line's first pixel, and `tlast` its last.
    output reg m_axis_tvalid,
    output reg [15:0] m_axis_tdata,
    output reg m_axis_tuser,
    output reg m_axis_tlast
);
    // A line is 4 slots for the transfer, and then one for each of the sensor's 3694 elements.
    localparam TRANSFER = 4, SLOTS = TRANSFER + 3694;
    // 32 elements come before the first pixel.
    localparam FIRST = TRANSFER + 32 + FIRST_PIXEL, LAST = FIRST + PIXELS - 1;

    reg [5:0] tick;
    reg [11:0] slot;
    // The first line only empties the sensor, which is full at power-up.
    reg is_flushed;

    always @(posedge clk)
        if (rst) begin
            {tick, slot, is_flushed} <= 0;
        end else if (tick != 39) begin
            tick <= tick + 1'd1;
        end else begin
            tick <= 0;
            slot <= slot == SLOTS - 1 ? 12'd0 : slot + 1'd1;
            is_flushed <= is_flushed || slot == SLOTS - 1;
        end

    // ICG falls, SH is high from 500 ns to 1.5 us later, and ICG rises while PHIM is high. The next
    // fall of PHIM brings the first element.
    always @(posedge clk) begin
        phi_m <= !rst && tick % 10 >= 5;
        sh <= !rst && slot == 0 && tick >= 10 && tick < 30;
        icg <= rst || slot >= TRANSFER || slot == TRANSFER - 1 && tick >= 37;
    end

    // A conversion starts 1.45 us into its element, and so ends in the next slot. `step` counts its
    // ticks: CS is low from 0 to 33, and SCLK falls at 2, 4 and so on to 32.
    reg [5:0] step;
    reg [11:0] converted;
    wire starts = tick == 28 && is_flushed && slot >= FIRST && slot <= LAST;

    always @(posedge clk) begin
        if (rst) step <= 63;
        else if (starts) {step, converted} <= {6'd0, slot};
        else if (step != 63) step <= step + 1'd1;
        adc_cs_n <= rst || step > 33;
        adc_sclk <= rst || step < 2 || step > 32 || step[0];

        // Each bit is taken just before the fall of SCLK that ends it. Four zeros come first.
        if (step >= 2 && step <= 32 && !step[0]) m_axis_tdata <= {m_axis_tdata[14:0], adc_sdo};
        m_axis_tvalid <= !rst && step == 33;
        m_axis_tuser <= converted == FIRST;
        m_axis_tlast <= converted == LAST;
    end
endmodule
