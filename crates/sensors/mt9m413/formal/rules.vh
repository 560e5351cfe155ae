// MT9M413, from its datasheet: the paragraph under each pin's name, and "Electronic Shutter".

wire [18:0] pins = {
    standby_n, lrst_n, cal_strt_n, dark_off_en_n, row_addr, row_strt_n, ld_shft_n, data_read_en_n, pg_n, tx_n
};

`WATCH(row_addr, 10)
`WATCH(row_strt_n, 1)
`WATCH(ld_shft_n, 1)
`WATCH(pg_n, 1)
`WATCH(tx_n, 1)

// The clock of the row, as the datasheet numbers them: ROW_STRT_N falls in 2, and the conversion
// lasts until 130.
localparam [7:0] OVER = 8'd131;
wire row_starts = row_strt_n_fell && live;
wire leaps;  // A shortcut for the solver: see support.vh.
wire [7:0] count_ahead;
reg [7:0] clock = OVER;
always @(posedge clk) begin
    if (!live) clock <= OVER;
    else if (row_starts) clock <= 8'd3;
    else if (clock != OVER) clock <= leaps ? count_ahead : clock + 8'd1;
end
wire converting = live && (row_starts || clock != OVER);

wire opening = frame_start;
wire reading = live && ld_shft_n_fell;
wire working = converting;
wire parked = !standby_n;

// ROW_ADDR is there before ROW_STRT_N falls, and for 66 clocks after.
rule #(2) row_stable (.when({row_starts, live && clock <= 8'd68}), .holds({2{!row_addr_moved}}));

// ROW_STRT_N is low for two clocks, and a row is left to convert before the next starts.
rule #(2) row_strt (
    .when({row_starts, row_strt_n_rose && live_was}),
    .holds({clock == OVER, clock == 8'd4})
);

// The output register is loaded only between conversions, and read only while it is loaded.
rule #(2) ld_shft (
    .when({ld_shft_n_fell, !data_read_en_n} & {2{live}}),
    .holds({!converting, !ld_shft_n})
);

// A conversion never meets standby, a reset or the start of a calibration.
rule awake (.when(converting), .holds(standby_n && lrst_n && cal_strt_n));

// PG_N and TX_N are never low together in a conversion.
rule #(2) overlap (.when({!pg_n, !tx_n} & {2{converting}}), .holds({tx_n, pg_n}));

// Neither moves in a conversion, but for clocks 66 and 130.
rule #(2) shutter_window (
    .when({pg_n_moved, tx_n_moved} & {2{converting}}),
    .holds({2{clock == 8'd66 || clock == 8'd130}})
);

// A calibration starts 1 us after standby (Table 3), with a pulse of two clocks, and takes 112.
`TIMER(start_up_timer, 16, u_readout.u_start_up.u_timer)
wire calibrating = live && !(lrst_n && cal_strt_n);
`WATCH(standby_n, 1)
`WATCH(calibrating, 1)
minimum t_standby (clk, live, ns(1000), standby_n_rose, calibrating_rose, start_up_timer);
minimum calibration_pulse (clk, live, 2, calibrating_rose, calibrating_fell, start_up_timer);
minimum calibrated (clk, live, 112 - 2, calibrating_fell || live_rose, row_starts, start_up_timer);

// PG_N and TX_N are low together for ten clocks, if at all. A calibration lasts longer than that.
wire both_low = live && standby_n && !pg_n && !tx_n;
`WATCH(both_low, 1)
reg [3:0] cleared_for = 4'd0;
always @(posedge clk) begin
    if (!both_low) cleared_for <= 4'd0;
    else cleared_for <= calibrating ? 4'd10 : cleared_for + (cleared_for != 4'd10);
end
// The model's commits can come in any tick, but a write and a commit take 14 on the bus. So the rule
// is not asked of a core whose mode has changed twice within five.
`WATCH(settings_mode, 2)
reg [3:0] recent_changes = 4'd0;
reg hasty = 1'b0;
always @(posedge clk) begin
    recent_changes <= {recent_changes[2:0], settings_mode_moved && live};
    hasty <= live && (hasty || settings_mode_moved && recent_changes != 0);
end
rule clear (.when(both_low_fell && live && standby_n && !hasty), .holds(cleared_for == 4'd10));

// A pulse on one of them alone lasts 64 clocks or more: all the way from a slot's clock 1 to 65, or
// from 66 to 129. The exception is PG_N's one clock at 130. In ERS neither is pulsed.
`PROBE(slot_count, 8, u_readout.u_slot.count)
`PROBE(rolling, 1, u_readout.rolling)
wire [1:0] low = ~{pg_n, tx_n};
`WATCH(low, 2)
reg [1:0] since_1 = 2'd0, since_66 = 2'd0, is_wide = 2'd0, is_exempt = 2'd0;
always @(posedge clk) begin
    since_1 <= low & (since_1 | {2{slot_count == 1 + 1}});
    since_66 <= low & (since_66 | {2{slot_count == 66 + 1}});
    is_wide <= low & (is_wide | since_1 & {2{slot_count == 65 + 1}} | since_66 & {2{slot_count == 129 + 1}});
    is_exempt <= low & (is_exempt | {2{&low || rolling}});
end
reg short_pg = 1'b0;
always @(posedge clk) short_pg <= pg_n_fell && slot_count == 130 + 1;
rule #(2) pulse_width (
    .when(low_was & ~low & ~is_exempt & {2{live && live_was}}),
    .holds(is_wide | {short_pg, 1'b0})
);
