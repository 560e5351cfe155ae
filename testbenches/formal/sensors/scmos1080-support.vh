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
