//! Reads a pixseq configuration, checks it and rounds it to clock ticks.
