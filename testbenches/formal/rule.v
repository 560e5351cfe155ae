// The three kinds of property. All are proved; none is assumed.

// A rule in CASES parts: in every tick with a bit of `when` high, that bit of `holds` is high.
// Each bit of `met` must be seen high, so no part is empty. PDR proves that `broken` never is.
module rule #(
    parameter CASES = 1
) (
    input wire [CASES-1:0] when,
    input wire [CASES-1:0] holds
);
    wire broken = |(when & ~holds);
    wire [CASES-1:0] met = when & holds;
endmodule

// A rule that is too wide for PDR, and follows from the last few ticks. Induction proves it.
module wide_rule (
    input wire when,
    input wire holds
);
    wire refuted = when && !holds;
    wire met = when && holds;
endmodule

// A fact about the core's insides, which is no rule but shortens the proof of one.
module lemma (
    input wire when,
    input wire holds
);
    wire broken = when && !holds;
endmodule
