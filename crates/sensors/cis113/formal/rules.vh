// CIS113, from datasheet A1A-787285: "Read timing", "Row address loading", "Odd-even sampling" and
// "Global shutter". A vector of two has the left half above the right.

wire [1:0] row_clk = {row_clk_l, row_clk_r};
wire [1:0] row_ser_in = {row_ser_in_l, row_ser_in_r};
wire [1:0] row_load = {row_load_l, row_load_r};
wire [1:0] pix_sel = {pix_sel_l, pix_sel_r};
wire [1:0] pix_rst = {pix_rst_l, pix_rst_r};
wire [1:0] pix_tra = {pix_tra_l, pix_tra_r};

wire sampling = pix_shr || pix_shs;
wire gating = pix_rst != 0 || pix_tra != 0 || pix_rst_global;

wire [29:0] pins = {
    chip_enable, chip_rst, row_clk, row_ser_in, row_load, pix_sel, pix_rst, pix_tra, pix_shr, pix_shs,
    pix_rst_global, pix_glb_shutter, pix_load_buf, col_clk, col_ser_in, col_load, vrefr_sel
};
wire opening = frame_start;
wire reading = pix_shs;
wire working = sampling || gating || row_clk != 0 || pix_sel != 0;
wire parked = pins[28:0] == 0;  // All but CHIP_ENABLE.

`WATCH(chip_enable, 1)
`WATCH(chip_rst, 1)
`WATCH(row_clk, 2)
`WATCH(row_ser_in, 2)
`WATCH(row_load, 2)
`WATCH(col_clk, 1)
`WATCH(col_ser_in, 8)
`WATCH(col_load, 1)
`WATCH(pix_shr, 1)
`WATCH(pix_shs, 1)
`WATCH(pix_glb_shutter, 1)
`WATCH(pix_load_buf, 1)
`WATCH(gating, 1)

wire [1:0] row_clocked = row_clk & ~row_clk_was;

// CHIP_ENABLE comes before any other pin, and CHIP_RST before any pulse or address.
rule #(2) enabled (
    .when({pins != 0, sampling || gating || row_load != 0 || col_load}),
    .holds({chip_enable, chip_rst})
);

// Power-up step 4.
`TIMER(slot_timer, 20, u_readout.u_slot.u_steps.u_timer.u_timer)
minimum #(20) t_enable (clk, live, ns(200_000), chip_enable_rose, chip_rst_rose, slot_timer);

// No two of PIX_SHR, PIX_TRA and PIX_SHS are high together, and nothing is sampled under a reset.
rule #(2) overlap (.when({pix_shr, pix_shs}), .holds({!gating && !pix_shs, !gating}));

// Data and load hold still as an address clock rises.
rule #(2) row_setup (.when(row_clocked), .holds(~(row_ser_in ^ row_ser_in_was) & ~(row_load ^ row_load_was)));
rule column_setup (.when(col_clk_rose), .holds(!col_ser_in_moved));

// From a read's PIX_SHR to the end of its PIX_SHS.
reg between = 1'b0;
always @(posedge clk) between <= live && !pix_shs && (between || pix_shr && !pix_glb_shutter);
wire in_read = sampling || between;

// No row is loaded during a pulse or within a read.
rule #(2) row_stable (.when(row_clocked & row_load), .holds({2{!gating && !gating_was && !in_read}}));

// The banks do not change places within a read.
rule toggle_sampling (.when(pix_load_buf_moved && live), .holds(!in_read));

// PIX_GLB_SHUTTER does not move within a pulse that it steers.
rule shutter_stable (.when(pix_glb_shutter_moved), .holds(!(gating && gating_was)));
