//! Cycle-exact engines that run a pixseq netlist.
