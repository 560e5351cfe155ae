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
lemma pairs_keep_place (.when(in_line), .holds(midway == (settings_mode && !count[0])));
lemma stops_when_empty (.when(in_line), .holds(may_stop == (!high && count == CELLS - 12'd1)));
lemma empty_between_lines (.when(begun && !in_line && !transferring), .holds(empty));
lemma none_before_line (.when(!begun || transferring && tg2_was), .holds(shifted == 0 || live_fell));

// The pixel's minima rest on arithmetic, which induction proves. It may take these facts as given,
// since PDR proves them.
`PROBE(dumping, 1, u_readout.u_shift.dumping)
`PROBE(waiting, 1, u_readout.u_video.u_steps.at_waiting)
`PROBE(video, 1, u_readout.u_video.u_steps.at_video)
`PROBE(held, 1, u_readout.u_video.u_steps.at_held)
`PROBE(resetting, 1, u_readout.u_video.u_steps.at_reset)
`PROBE(reference, 1, u_readout.u_video.u_steps.at_reference)
`PROBE(pulse_over, 1, u_readout.u_video.u_steps.done)
`PROBE(late, 5, u_readout.u_video.u_deadlines_0.late)
`PROBE(early, 1, u_readout.u_video.u_deadlines_0.early)
`PROBE(in_tail, 1, u_readout.u_video.u_deadlines_0.timer_done)
`PROBE(integrating, 1, u_readout.u_lines.exposing)
`PROBE(transfer_tg1, 1, u_readout.u_transfer.inner)
`PROBE(transfer_tg2, 1, u_readout.u_transfer.outer)
`PROBE(all_open, 1, u_readout.collecting)
`PROBE(log_cleared, 1, u_readout.u_log_clear_0.cleared)
localparam SD = ns(5), RST = ns(9), CD = ns(5);
wire summing = settings_mode;
wire will_dump = !summing || midway != settings_first_cell[0];
wire [4:0] steps = {waiting, video, held, resetting, reference};
// The settings have not changed for three ticks, so what is worked out from them has caught up.
reg [2:0] calm = 3'b111;
always @(posedge clk) calm <= rst || apply ? 3'd0 : {calm[1:0], 1'b1};
wire [9:0] facts = {
    // Settings change only at rest.
    calm[2] || waiting && half_over && !high || !powered,
    // The output is in one step, and its timer runs only outside `waiting`.
    steps != 0 && (steps & (steps - 5'd1)) == 0,
    !waiting || pulse_over,
    // PHI2S falls with every PHI2, or when summing with every other, and a pixel ends in between.
    dumping == (high && (!summing || !will_dump)),
    summing || !midway,
    !(early && dumping),
    // `late` fills from bit 0, once the tail has begun.
    (late & (late + 5'd1)) == 0 && late >> (SD + RST) == 0,
    late == 0 || in_tail,
    // TG1 lies within TG2, and nothing runs before the flush.
    transfer_tg1 <= transfer_tg2 && transfer_tg2 <= transferring,
    begun || !integrating && !transferring && !high && waiting
};
lemma facts_for_induction (.when(1'b1), .holds(&facts));
reg held_so_far = 1'b1;
assign lemmas_hold = held_so_far && &facts;
always @(posedge clk) held_so_far <= lemmas_hold;

wide_lemma floors (
    .when(1'b1),
    .holds(settings_half_cell >= ns(25) && settings_t_sd >= SD && settings_t_rst >= RST)
);

// The pixel's time is up t_cd or more before PHI2S can fall again.
`PROBE(half_cell, 14, u_readout.u_shift.half_cell)
`PROBE(half_count, 14, u_readout.u_shift.u_timer.u_timer.low)
`PROBE(tail_count, 16, u_readout.u_video.u_deadlines_0.u_timer.low)
wire [16:0] whole_cell = half_cell << 1;
wire [16:0] more_halves = dumping ? 17'd0 : high ? whole_cell : will_dump ? half_cell : whole_cell + half_cell;
wire [16:0] until_dump = (half_over ? 17'd0 : half_count - 17'd1) + more_halves;
wire [2:0] into_tail = late[0] + late[1] + late[2] + late[3] + late[4];
wire [16:0] until_time_up = (in_tail ? 17'd0 : tail_count - 17'd1) + SD + RST - into_tail;
wire is_on = lemmas_hold && powered;
wide_lemma counts_run (.when(is_on), .holds((half_over || half_count >= 2) && (in_tail || tail_count >= 2)));
wide_lemma pixel_fits (.when(is_on && !waiting), .holds(until_time_up + CD <= until_dump));

// The wait for t_log2 is too deep for PDR, so it may be skipped. Not skipping is one of the choices,
// and induction looks only at the waits that were served.
wire skips_log_clear;
reg [2:0] skipped = 3'd0;
always @(posedge clk) skipped <= {skipped[1:0], skips_log_clear || skipped[0] && all_open};
assign waited = skipped == 0;
`PROBE(log_count, 9, u_readout.u_log_clear_0.count)
wire [8:0] log_count_ahead = skips_log_clear ? ns(1000) - 2 : log_count;

// The count of ticks with every LOG low is the one at the pins, a tick sooner.
wire counts_agree = log_cleared ? open_for + 2 >= ns(1000) : open_for + 1 >= log_count;
wide_lemma log_count_is_open_for (
    .when(lemmas_hold),
    .holds(open_for <= ns(1000) && (skipped[0] || counts_agree))
);
