// CIS115, from datasheet A1A-785580: "Pixel operation", "Timing information" and the power-up steps.

wire [28:0] pins = {enable, r_addr_en, r_addr, pix_rst, sel, shr, tra, shs, c_addr_en, c_addr, vrefr_sel};
wire opening = frame_start;
wire reading = sel;
wire working = pix_rst || sel || tra || c_addr_en;
wire parked = pins[27:0] == 0;  // All but ENABLE.

`WATCH(r_addr, 11)
`WATCH(c_addr, 9)
`WATCH(pix_rst, 1)
`WATCH(sel, 1)
`WATCH(shr, 1)
`WATCH(tra, 1)
`WATCH(shs, 1)
`WATCH(vrefr_sel, 1)

rule enabled (.when(pins != 0), .holds(enable));

// No two of SHR, TRA and SHS are high together. The column-buffer test row is sampled only under
// RST, and no other row is.
wire buffer_test = r_addr == 11'b100_0000_0101;
rule #(3) overlap (
    .when({shr, tra, shs}),
    .holds({!tra && pix_rst == buffer_test, !shs, !shr && pix_rst == buffer_test})
);

// Within SEL, the pulses are RST, SHR, TRA or a second RST, and SHS, each once. In the
// column-buffer test, the step of VREFR stands for the second RST.
localparam [1:0] RESET = 2'd0, REFERENCE = 2'd1, TRANSFER = 2'd2, SIGNAL = 2'd3;
reg [1:0] step = RESET;
wire transfer_rose = sel && (tra_rose || pix_rst_rose || (buffer_test && vrefr_sel_rose));
always @(posedge clk) step <= !sel ? RESET : step + (shr_rose || transfer_rose || shs_rose);
rule #(5) read_order (
    .when({sel_rose, shr_rose, transfer_rose, shs_rose, sel_fell && live}),
    .holds({pix_rst, sel && step == RESET, step == REFERENCE, sel && step == TRANSFER, step == SIGNAL})
);

// Outside a read, TRA comes only with RST.
rule clear (.when(tra && !sel), .holds(pix_rst));

// The row address is enabled and still around SEL and TRA, their edges included.
rule #(2) row_stable (
    .when({sel || sel_was, tra || tra_was} & {2{live}}),
    .holds({2{r_addr_en && !r_addr_moved}})
);

// While columns are output, no pixel pin is high and the row address is still. Column 0 is the
// temperature sensor, which is in no row.
rule column_hold (
    .when(c_addr_en),
    .holds(!(pix_rst || sel || shr || tra || shs) && (!r_addr_moved || c_addr == 0))
);

// The column address is still while a row is sampled.
rule column_stable (.when(sel), .holds(!c_addr_moved));

// TRA never meets a test address of Table 8, and an image is read only from rows of the array.
wire [10:0] row;
genvar place;
for (place = 0; place < 11; place = place + 1) assign row[place] = ^r_addr[10:place];
rule #(2) on_array (.when({tra, tra && sel}), .holds({row < 11'd2040, row < 11'd2000}));

// The minima of power-up step 4, Table 4, Table 1 and Table 11.
`TIMER(row_timer, 16, u_readout.u_row.u_steps.u_timer.u_timer)
`TIMER(wait_timer, 20, u_readout.u_row.u_wait.u_timer)
`TIMER(t8_timer, 16, u_readout.u_row.u_t8_timer)
wire thermometer = c_addr_en && c_addr == 0;
`WATCH(enable, 1)
`WATCH(c_addr_en, 1)
`WATCH(thermometer, 1)
`WATCH(adc_convert, 1)
wire next_column = c_addr_en && c_addr_en_was && c_addr_moved;
minimum #(20) t_enable (clk, live, ns(200_000), enable_rose, working || shr || shs, wait_timer);
minimum t1 (clk, live, ns(500), r_addr_moved || pix_rst_rose, sel_rose, row_timer);
minimum #(.AFTER(1)) t8 (clk, live, ns(500), sel_fell, r_addr_moved, t8_timer);
minimum #(.REPEATS(1)) t_data (clk, live, ns(100), next_column, next_column, row_timer);
minimum #(20) t_start (clk, live, ns(1_000_000), thermometer_rose, thermometer && adc_convert_rose, wait_timer);
