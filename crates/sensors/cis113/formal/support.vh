// The stand-in and lemmas for the CIS113.

// What is worked out from the settings has had five ticks to catch up with them.
reg [4:0] calm = 5'd0;
always @(posedge clk) calm <= live && !was_committed ? {calm[3:0], 1'b1} : 5'd0;
wire settled = calm[4] && live && !was_committed;

// The scan relies on a column lasting some ticks, so its timer may end in any tick but the first
// three. The real timer, whatever the registers hold, ends in none of those either.
`PROBE(column_starts, 1, u_readout.u_scan.u_timer.start)
`PROBE(column_runs, 1, u_readout.u_scan.u_timer.running)
reg [2:0] young = 3'd0;
always @(posedge clk) young <= column_starts ? {2'd0, settled} : young << 1;
wire may_end, really_ends;
wire column_ends = may_end && young == 0;
wide_rule column_time (.when(young != 0 && column_runs), .holds(!really_ends));

`PROBE(in_off, 1, u_readout.u_slot.u_steps.at_off)
`PROBE(in_enable, 1, u_readout.u_slot.u_steps.at_enable)
`PROBE(in_idle, 1, u_readout.u_slot.u_steps.at_idle)
`PROBE(in_fetch, 1, u_readout.u_slot.u_steps.at_fetch)
`PROBE(in_shift, 1, u_readout.u_slot.u_steps.at_shift)
`PROBE(in_load, 1, u_readout.u_slot.u_steps.at_load)
`PROBE(in_t1, 1, u_readout.u_slot.u_steps.at_t1)
`PROBE(in_t2, 1, u_readout.u_slot.u_steps.at_t2)
`PROBE(in_t3, 1, u_readout.u_slot.u_steps.at_t3)
`PROBE(in_shr, 1, u_readout.u_slot.u_steps.at_shr)
`PROBE(in_t4, 1, u_readout.u_slot.u_steps.at_t4)
`PROBE(in_tra, 1, u_readout.u_slot.u_steps.at_tra)
`PROBE(in_t5, 1, u_readout.u_slot.u_steps.at_t5)
`PROBE(in_shs, 1, u_readout.u_slot.u_steps.at_shs)
`PROBE(in_drain, 1, u_readout.u_slot.u_steps.at_drain)
`PROBE(in_clear_tra, 1, u_readout.u_slot.u_steps.at_clear_tra)
`PROBE(in_clear_t2, 1, u_readout.u_slot.u_steps.at_clear_t2)
`PROBE(in_rest, 1, u_readout.u_slot.u_steps.at_rest)
`PROBE(in_closing, 1, u_readout.u_slot.u_steps.at_closing)
wire [17:0] phase = {
    in_off, in_enable, in_idle, in_fetch, in_shift, in_load, in_t1, in_t2, in_t3, in_shr, in_t4, in_tra,
    in_t5, in_shs, in_drain, in_clear_tra, in_clear_t2, in_rest
};
lemma one_phase (.when(1'b1), .holds((phase & (phase - 1'b1)) == 0));
lemma closing_is_last (.when(in_closing), .holds(phase == 0 || in_enable || in_idle || in_shs || in_rest));

wire no_slot = in_off || in_closing && (in_idle || phase == 0);
lemma commit_when_idle (
    .when(live && (apply || was_committed)),
    .holds(no_slot && !report_busy && orders_hold && !orders_want)
);

`PROBE(whole, 1, u_readout.whole)
`PROBE(toggles, 1, u_readout.u_scan.toggles)
`PROBE(must_close, 1, u_readout.u_scan.must_close)
wire from_shr = !whole && (in_shr || in_t4 || in_tra || in_t5 || in_shs);
lemma read_goes_on (.when(live && between), .holds(from_shr || pix_shs));
lemma toggle_comes_first (.when(!whole && (in_t2 || in_t3) || from_shr), .holds(!toggles && !must_close));

`PROBE(scan_opening, 1, u_readout.u_scan.opening)
`PROBE(scan_started, 1, u_readout.u_scan.started)
lemma scan_starts_slot (.when(scan_started), .holds(in_fetch));
`PROBE(fetch_left, 3, u_readout.u_slot.u_fetch_timer.low)
`PROBE(fetch_runs, 1, u_readout.u_slot.u_fetch_timer.running)
lemma fetch_is_timed (.when(fetch_runs), .holds(in_fetch));
lemma frames_are_started (.when(live && report_busy), .holds(exposed_since));
