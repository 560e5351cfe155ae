//! FPGA timing-sequencer generator for image sensors.
