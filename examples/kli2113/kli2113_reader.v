// Reads a KLI-2113 through a correlated double sampler and three parallel ADCs, line after line.
// The exposure is the time of a line. The clock is 20 MHz, and a cell takes 10 ticks.
`timescale 1ns / 1ps

module kli2113_reader #(
    // The pixels that go into the stream, of 0 to 2097, and the lines in a frame.
    parameter FIRST_PIXEL = 0,
    parameter PIXELS = 2098,
    parameter LINES = 80
) (
    input wire clk,
    input wire rst,

    output reg phi1,
    output reg phi2,
    output wire phi2s,
    output reg phi_r,
    output reg tg1,
    output reg tg2,
    output wire log_r,
    output wire log_g,
    output wire log_b,

    // The sampler holds the reset level as `adc_clamp` falls, and the video as `adc_sample` does.
    output reg adc_clamp,
    output reg adc_sample,
    // The codes are there 250 ns after `adc_convert` rises: red lowest, then green and blue.
    output reg adc_convert,
    input wire [47:0] adc_data,

    // AXI4-Stream, with no back-pressure. `tuser` marks a frame's first pixel, and `tlast` a line's last.
    output reg m_axis_tvalid,
    output reg [47:0] m_axis_tdata,
    output reg m_axis_tuser,
    output reg m_axis_tlast
);
    // A line is a slot for each of the register's 2128 cells, and then 5 for the transfer.
    localparam CELLS = 2128, SLOTS = CELLS + 5;
    // 16 cells are taken to come before the first pixel.
    localparam FIRST = 16 + FIRST_PIXEL, LAST = FIRST + PIXELS - 1;

    reg [3:0] tick;
    reg [11:0] slot;
    reg [15:0] line;
    // The register and the photodiodes are full at power-up, and it takes a line to empty each.
    reg [1:0] flushes;

    always @(posedge clk)
        if (rst) begin
            {tick, slot, line, flushes} <= 0;
        end else if (tick != 9) begin
            tick <= tick + 1'd1;
        end else if (slot != SLOTS - 1) begin
            {tick, slot} <= {4'd0, slot + 1'd1};
        end else begin
            {tick, slot} <= 0;
            if (flushes != 2) flushes <= flushes + 1'd1;
            else line <= line == LINES - 1 ? 16'd0 : line + 1'd1;
        end

    wire shifts = !rst && slot < CELLS;
    wire is_pixel = !rst && flushes == 2 && slot >= FIRST && slot <= LAST;

    // No pixels are summed, and no exposure is cut short.
    assign phi2s = phi2;
    assign {log_r, log_g, log_b} = 0;

    always @(posedge clk) begin
        phi2 <= shifts && tick < 5;
        phi1 <= !rst && !(shifts && tick < 5);
        phi_r <= shifts && tick == 0;
        // Both gates are high for 1 us, and TG2 for 500 ns more.
        tg1 <= !rst && slot >= CELLS + 1 && slot < CELLS + 3;
        tg2 <= !rst && slot >= CELLS + 1 && slot < CELLS + 4;

        adc_clamp <= shifts && tick >= 2 && tick < 4;
        adc_sample <= shifts && tick >= 6 && tick < 8;
        adc_convert <= is_pixel && tick == 9;

        // The code of the slot before is on the bus by now.
        m_axis_tvalid <= !rst && flushes == 2 && slot > FIRST && slot <= LAST + 1 && tick == 5;
        m_axis_tdata <= adc_data;
        m_axis_tuser <= slot == FIRST + 1 && line == 0;
        m_axis_tlast <= slot == LAST + 1;
    end
endmodule
