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

// power_good takes three ticks to reach the pins, and rst one. Losing either cuts a sequence off at
// once, so the rules of order apply while `live`.
reg [2:0] supply = 3'd0;
always @(posedge clk) supply <= rst ? 3'd0 : {supply[1:0], power_good};
wire live = supply[2];
`WATCH(live, 1)

// A commit has replaced the active settings, as of this tick.
reg committed = 1'b0;
always @(posedge clk) committed <= host_apply;
