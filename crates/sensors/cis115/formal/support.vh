// Lemmas for the CIS115.

// A scrub can step one row past the top, where an address selects nothing.
`PROBE(clear_row, 11, u_readout.u_shutter.clear_row)
lemma clear_row_wraps (.when(1'b1), .holds(clear_row <= 11'd2000));
