// Included in a copy of the core's timer, whose inputs are free: it never ends early. `minimum`
// relies on this. The copy has no upper part or one, as every timer with a minimum has.

// Ticks until done may rise, counting this one.
reg [WIDTH-1:0] left = 0;
always @(posedge clk) left <= rst ? 0 : start ? ticks : left - (left != 0);

wire [WIDTH-1:0] counted;
if (PARTS == 0) assign counted = low;
else assign counted = {upper[0].count - upper[0].borrow, low};

wide_rule timers (.when(left > 1), .holds(!done && counted == left));
