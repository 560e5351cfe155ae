// A property in CASES parts: in every tick with a bit of `when` high, that bit of `holds` is high.
// `broken` is proved never to rise. Each bit of `met` is shown to, so no part is empty.
module rule #(
    parameter CASES = 1
) (
    input wire [CASES-1:0] when,
    input wire [CASES-1:0] holds
);
    wire broken = |(when & ~holds);
    wire [CASES-1:0] met = when & holds;
endmodule

// A fact about the core's insides that a rule's proof needs, and that the solver would be slow to
// find. It is proved with the rules, and never assumed.
module lemma (
    input wire when,
    input wire holds
);
    wire broken = when && !holds;
endmodule
