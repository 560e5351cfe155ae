//! Tests that drive the model and the monitor by hand.
