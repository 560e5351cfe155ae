// KLI-2113, from its data sheet: "Image acquisition", "Charge transport" and "Exposure control".

wire [2:0] log = {log_r, log_g, log_b};
wire [8:0] pins = {phi1, phi2, phi2s, phi_r, tg1, tg2, log};

`WATCH(phi2, 1)
`WATCH(phi2s, 1)
`WATCH(tg1, 1)
`WATCH(tg2, 1)
`WATCH(log, 3)

// Cells shifted out since the last transfer, or since power-up, when the register is full.
localparam [11:0] CELLS = 12'd2128;
wire leaps;  // A shortcut for the solver: see support.vh.
wire [11:0] count_ahead;
reg [11:0] shifted = 12'd0;
wire empty = shifted == CELLS;
always @(posedge clk) begin
    if (!live || tg2) shifted <= 12'd0;
    else if (leaps) shifted <= count_ahead + 12'd1;
    else if (phi2_rose && !empty) shifted <= shifted + 12'd1;
end

reg transferred = 1'b0;
always @(posedge clk) transferred <= live && (transferred || tg2);
wire shifting = transferred && shifted != 0 && !empty;

wire opening = frame_start;
wire reading = tg2;
wire working = tg2 || phi2 || phi_r || !empty && shifted != 0;
wire parked = !working;

// PHI1 and PHI2 are complementary, from the first pin's rise until power is lost.
reg clocking = 1'b0;
always @(posedge clk) clocking <= live && (clocking || pins != 0);
rule phases (.when(live && clocking || pins != 0), .holds(phi1 != phi2));

// PHI2S moves only with the like edge of PHI2.
rule #(2) summing_gate (.when({phi2s_rose, phi2s_fell && live}), .holds({phi2_rose, phi2_fell}));

// The register does not clock while a transfer gate is open, or at the gate's edges.
rule #(2) register_stopped (
    .when({tg1 || tg1_was, tg2 || tg2_was} & {2{live}}),
    .holds({2{phi1 && !phi2 && !phi2_was}})
);

// Both gates open, TG1 closes, and then TG2.
rule #(3) transfer_order (
    .when({tg1_rose, tg2_rose, tg2_fell && live}),
    .holds({tg2_rose, tg1_rose, !tg1_was})
);

// A line is never transferred onto the one before.
rule register_empty (.when(tg2_rose), .holds(empty));

// While a line is shifted out, no LOG rises, and one falls only with an edge of the clocks.
rule #(3) log_rise (.when(log & ~log_was), .holds({3{!shifting}}));
rule #(3) log_fall (.when(~log & log_was & {3{shifting && live}}), .holds({3{phi2_moved}}));

// The output is not reset while its video is sampled.
rule reset_low (.when(adc_sample), .holds(!phi_r && !adc_clamp));

// Table 10's longer minima. Two halves of 25 ns make a cell of 50, and with register_empty these
// make a line of 108 us.
`TIMER(half_timer, 14, u_readout.u_shift.u_timer.u_timer)
`TIMER(transfer_timer, 16, u_readout.u_transfer.u_timer.u_timer)
`TIMER(log_timer, 16, u_readout.u_lines.u_log_timer)
minimum #(14, 1) cell (clk, live, ns(25), phi2_moved, phi2_moved, half_timer);
minimum t_pd (clk, live, ns(1000), tg1_rose, tg1_fell, transfer_timer);
minimum t_tg1 (clk, live, ns(500), tg1_fell, tg2_fell, transfer_timer);
minimum t_tg2 (clk, live, ns(500), tg2_fell, phi2_rose, transfer_timer);
genvar colour;
for (colour = 0; colour < 3; colour = colour + 1) begin : each_log
    minimum t_log1 (
        clk, live, ns(1000), log[colour] && !log_was[colour], !log[colour] && log_was[colour], log_timer
    );
end

// Every LOG is low while TG1 is high, and for 1 us before.
reg [8:0] open_for = 9'd0;
always @(posedge clk) open_for <= log != 0 ? 9'd0 : open_for + (open_for != ns(1000));
wire lemmas_hold, waited;  // Both are always so in the real core: see support.vh.
rule log_overlap (.when(tg1), .holds(log == 0));
wide_rule t_log2 (.when(tg1_rose && lemmas_hold && waited), .holds(open_for == ns(1000)));

// The few ticks within a pixel. Bit n of each history is its pin n + 1 ticks ago.
reg [2:0] resets = 3'd0, samples = 3'd0, clamps = 3'd0;
always @(posedge clk) begin
    resets <= {resets[1:0], phi_r};
    samples <= {samples[1:0], adc_sample};
    clamps <= {clamps[1:0], adc_clamp};
end
function [2:0] last(input [31:0] ticks);
    last = ~(3'b111 << ticks);
endfunction
wire judged = live && lemmas_hold;
wide_rule t_rst (.when(judged && !phi_r && resets[0]), .holds((~resets & last(ns(9))) == 0));
wide_rule t_sd (.when(judged && phi_r && !resets[0]), .holds(!adc_sample && (samples & last(ns(5))) == 0));
wide_rule t_cd (
    .when(judged && phi2s_fell),
    .holds(!adc_clamp && (clamps & last(ns(5))) == 0 && !phi_r && !resets[0])
);
