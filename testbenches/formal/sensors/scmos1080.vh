// The sCMOS. Its paper gives no interface, so these are the assumptions of docs/scmos1080.md.

wire [4:0] pins = {pwdn_n, spi_cs_n, spi_sclk, spi_mosi, ext_trigger};

`WATCH(spi_cs_n, 1)
`WATCH(spi_sclk, 1)
`WATCH(spi_mosi, 1)
`WATCH(ext_trigger, 1)

wire selected = live && !spi_cs_n;
wire opening = ext_trigger_rose;
wire reading = readout_beat_valid;
wire working = selected || ext_trigger;

// SPI_SCLK rests at its idle level between words, and as SPI_CS_N moves.
rule #(2) spi_idle (
    .when({spi_cs_n, spi_cs_n_moved} & {2{live && live_was}}),
    .holds({2{spi_sclk == CPOL && (!spi_sclk_moved)}})
);

// An address or data bit holds still at the edge that samples it.
rule spi_data (.when(selected && spi_sclk_moved && spi_sclk != (CPOL ^ CPHA)), .holds(!spi_mosi_moved));

// No word is sent during an exposure, or while the sensor owes a frame.
`PROBE(owed, 1, u_readout.u_ledger.owed)
rule #(2) overlap (.when({ext_trigger, owed}), .holds({2{!selected}}));

// A sensor that is powered down is neither addressed nor triggered.
rule #(2) awake (.when({selected, ext_trigger}), .holds({2{pwdn_n}}));

// A trigger comes only after words have been sent since the last commit and the last power-down.
reg sent = 1'b0;
always @(posedge clk) sent <= pwdn_n && !committed && (sent || selected);
rule configured (.when(ext_trigger_rose), .holds(sent));
