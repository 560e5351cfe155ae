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
wire leaps;  // A shortcut for the solver: see mt9m413-support.vh.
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
