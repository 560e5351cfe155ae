// The leap and lemmas for the KLI-2113.

`PROBE(count, 12, u_readout.u_shift.count)
`PROBE(in_line, 1, u_readout.u_shift.in_line)
`PROBE(high, 1, u_readout.u_shift.high)
`PROBE(half_over, 1, u_readout.u_shift.timer_done)
`PROBE(midway, 1, u_readout.u_shift.midway)
`PROBE(may_stop, 1, u_readout.u_shift.may_stop)
`PROBE(begun, 1, u_readout.u_lines.begun)
`PROBE(transferring, 1, u_readout.u_transfer.running)

// As a cell begins, the count may leap by whole pairs to any cell short of the line's end, which
// brings every state within a few ticks of reset. Never leaping is one of the choices.
wire may_leap;
wire [10:0] any_pairs;
assign leaps = may_leap && in_line && half_over && !high && !may_stop && any_pairs <= 11'd1062;
assign count_ahead = leaps ? {11'd1062 - any_pairs, count[0]} : count;

// The core's count is the one at the pins, two ticks sooner.
lemma count_is_shifted (
    .when(in_line),
    .holds(count < CELLS && shifted == count + !(high && !phi2 || phi2_rose))
);
lemma pairs_keep_place (.when(in_line), .holds(midway == (settings_field_mode && !count[0])));
lemma stops_when_empty (.when(in_line), .holds(may_stop == (!high && count == CELLS - 12'd1)));
lemma empty_between_lines (.when(begun && !in_line && !transferring), .holds(empty));
lemma none_before_line (.when(!begun || transferring && tg2_was), .holds(shifted == 0 || live_fell));
