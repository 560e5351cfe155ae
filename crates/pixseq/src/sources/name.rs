//! The names that a generated module may have.

/// Leaves room for the suffixes of most modules, since Verilator shortens names of 128 characters.
const LONGEST: usize = 100;

/// What the names of some families' cells start with.
const CELL_PREFIXES: &str = "SB_ ICESTORM_ TRELLIS_ FD1P3 FD1S3 IFS1P3 OFS1P3 RAMB18 RAMB36 BUFG";
/// Other cells that synthesis uses for an ECP5 or a Xilinx 7-series part, or that a top level holds.
const CELLS: &str = "ALU54B BB BBPD BBPU CARRY4 CCU2C CLKDIVF DCCA DCSC DELAYF DELAYG DP16KD \
    DPR16X4C DSP48E1 ECLKSYNCB EHXPLLL FDCE FDPE FDRE FDSE GND GSR IB IBPD IBPU IBUF IBUFDS IDDR \
    IDDRX1F IDELAYE2 INV IOBUF JTAGG L6MUX21 LUT1 LUT2 LUT3 LUT4 LUT5 LUT6 MMCME2_ADV MMCME2_BASE \
    MULT18X18D MUXF7 MUXF8 OB OBUF OBUFDS OBUFT OBZ ODDR ODDRX1F OSCG PDPW16KD PFUMX PLLE2_ADV \
    PLLE2_BASE PUR RAM32M RAM64M SGSR SRL16E SRLC32E USRMCLK VCC VHI VLO";

pub fn module_name(name: &str) -> Result<String, String> {
    if !pixseq_netlist::is_identifier(name) || name.len() > LONGEST {
        return Err(format!(
            "use a letter followed by letters, digits and _, up to {LONGEST} in all, that is not a Verilog keyword"
        ));
    }
    let is_cell = CELLS.split_whitespace().any(|cell| cell == name)
        || CELL_PREFIXES.split_whitespace().any(|prefix| name.starts_with(prefix));
    match is_cell {
        true => {
            Err("the FPGA tools keep that name for a cell of their own; use another".to_owned())
        }
        false => Ok(name.to_owned()),
    }
}
