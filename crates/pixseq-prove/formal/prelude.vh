// What the rules are written in.

// Declares NAME_was, which is NAME a tick ago, and NAME_moved, NAME_rose and NAME_fell.
`define WATCH(name, bits) \
    reg [bits-1:0] name``_was = 0; \
    always @(posedge clk) name``_was <= name; \
    wire name``_moved = name != name``_was; \
    wire name``_rose = name && !name``_was; \
    wire name``_fell = !name && name``_was;

// Declares NAME, which `prove` connects to the net PATH of the flattened core.
`define PROBE(name, bits, path) wire [bits-1:0] name;

// Declares NAME, which `prove` connects to {rst, start, done, ticks} of the timer at PATH.
`define TIMER(name, bits, path) wire [bits+2:0] name;

// The fewest ticks that last so many nanoseconds.
function [31:0] ns(input [63:0] nanoseconds);
    ns = (nanoseconds * CLOCK_HZ + 64'd999_999_999) / 64'd1_000_000_000;
endfunction

// power_good takes three ticks to reach the pins, and rst and status.off one. Losing power cuts a
// sequence off at once, so the other rules apply while `live`.
reg [2:0] supply = 3'd0;
reg was_off = 1'b0;
always @(posedge clk) begin
    supply <= rst ? 3'd0 : {supply[1:0], power_good};
    was_off <= host_off;
end
wire live = supply[2] && !was_off;
`WATCH(live, 1)

// A commit has replaced the active settings, as of this tick.
reg was_committed = 1'b0;
always @(posedge clk) was_committed <= apply;
