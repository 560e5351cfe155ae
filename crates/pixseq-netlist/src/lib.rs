//! Lowers a rust-hdl design to a width-typed netlist and writes it as Verilog.
