// The stand-in and lemmas for the sCMOS.

// In place of the register map's ROM, so that the proofs hold for any map: it gives any word for a
// new address, and the same word for the same address.
`PROBE(rom_address, 13, u_readout.u_player.following)
`PROBE(rom_write, 1, u_readout.u_player.u_script.write)
`WATCH(rom_address, 13)
wire [9:0] any_word;
reg [9:0] rom_word;
always @(posedge clk) if (rom_address_moved || !live) rom_word <= any_word;
lemma rom_is_never_written (.when(1'b1), .holds(!rom_write));

`PROBE(at, 13, u_readout.u_player.at)
lemma rom_keeps_up (.when(live), .holds(rom_address_was == at));

localparam [2:0] HALF_SAMPLE = 3'd3;
`PROBE(half, 3, u_readout.u_player.u_spi.half)
`PROBE(bit_out, 1, u_readout.u_player.u_spi.bit_out)
`WATCH(bit_out, 1)
lemma bit_is_steady (.when(live && half == HALF_SAMPLE), .holds(!bit_out_moved));

// What is worked out from the settings has had four ticks to catch up with them.
reg [3:0] calm = 4'd0;
always @(posedge clk) calm <= powered && !rst && !apply ? {calm[2:0], 1'b1} : 4'd0;
assign settled = calm[3];
`PROBE(in_bit, 1, u_readout.u_player.u_spi.in_bit)
`PROBE(rises, 1, u_readout.u_shutter.rise)
`PROBE(falls, 1, u_readout.u_shutter.fall)
lemma used_when_settled (.when(powered && (in_bit || rises || falls)), .holds(settled));

// In place of the settings that are sent, whose limits are too much arithmetic for PDR: any values,
// but steady while the settings are settled, as the real ones are.
wire [49:0] bounded = {first_row, last_row, first_block, last_block, t_line};
wire [63:0] any_sources, sources;
`WATCH(settled, 1)
`WATCH(bounded, 50)
`WATCH(sources, 64)
assign sources = settled && settled_was ? sources_was : any_sources;
wide_lemma bounds_are_steady (.when(settled && settled_was), .holds(!bounded_moved));

// A sweep says that it is over only after as many runs of its timer as the window has rows, each
// loaded with the line time.
`PROBE(first_free, 1, u_readout.u_shutter.first_free)
`PROBE(second_free, 1, u_readout.u_shutter.second_free)
`PROBE(first_left, 11, u_readout.u_shutter.u_first.rows_left)
`PROBE(second_left, 11, u_readout.u_shutter.u_second.rows_left)
`TIMER(first_timer, 14, u_readout.u_shutter.u_first.u_timer)
`TIMER(second_timer, 14, u_readout.u_shutter.u_second.u_timer)
assign over = {second_free, first_free};
genvar which;
for (which = 0; which < 2; which = which + 1) begin : each_sweep
    wire starts = which ? falls : rises;
    wire [10:0] rows_left = which ? second_left : first_left;
    wire cleared, start, done;
    wire [13:0] ticks;
    assign {cleared, start, done, ticks} = which ? second_timer : first_timer;

    // The runs that have yet to start, if the settings were settled as the sweep began.
    reg [10:0] runs_left = 11'd0;
    reg judged = 1'b0;
    always @(posedge clk) begin
        if (starts) runs_left <= last_row - first_row;
        else if (start && done && ticks == t_line) runs_left <= runs_left - 11'd1;
        judged <= powered && !rst && (starts ? settled : judged);
    end
    wide_rule sweep_length (
        .when(judged),
        .holds(rows_left == runs_left && over[which] == (done && runs_left == 0)
            && (!starts || start && ticks == t_line) && cleared == (rst || !powered))
    );
end

// Induction needs to be told this.
wide_lemma line_floor (.when(1'b1), .holds(settings_t_line >= ns(5400)));
