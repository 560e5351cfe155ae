// The leap and lemmas for the MT9M413.

`PROBE(count, 8, u_readout.u_slot.count)
`PROBE(counting, 1, u_readout.u_slot.counting)
`PROBE(at_last, 1, u_readout.u_slot.at_last)
`PROBE(converts, 1, u_readout.u_rows.converting)
`PROBE(row, 10, u_readout.u_rows.row)

// The count of a row's clocks may leap within 8 to 63 and within 72 to 127, which brings every state
// within a few ticks of reset. Never leaping is one of the choices.
wire may_leap;
wire [5:0] any_clock;
assign leaps = may_leap && !count[7] && count[5:3] != 0 && any_clock[5:3] != 0;
assign count_ahead = leaps ? {count[7:6], any_clock} : count;

lemma count_in_range (
    .when(1'b1),
    .holds(count <= OVER && at_last == (count == OVER) && (counting || count == 0))
);

// The core's count is a tick ahead of the pins.
lemma count_is_clock (.when(live), .holds(clock == (converts && count >= 4 ? count - 8'd1 : OVER)));
lemma start_is_due (.when(live), .holds(!row_strt_n == (converts && (count == 3 || count == 4))));
lemma address_is_out (.when(converts && count != 0), .holds(row_addr == row));

lemma commit_when_idle (
    .when(live && (apply || was_committed)),
    .holds(!counting && !report_busy && orders_hold && !orders_want)
);

`PROBE(opens, 1, u_readout.u_shutter.read_first)
`PROBE(reads, 1, u_readout.u_shutter.reading)
`PROBE(exposed, 1, u_readout.u_shutter.exposed)
`PROBE(delivers, 1, u_readout.u_rows.delivers)
`PROBE(first_row, 1, u_readout.u_rows.first)
lemma frames_are_started (.when(live && (reads || exposed || delivers)), .holds(exposed_since));
lemma rows_are_announced (.when(live && delivers && count > 1), .holds(opened_since));
