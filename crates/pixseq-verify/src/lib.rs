//! Checks a trace of a sensor's pins against its datasheet.
//!
//! Internal to pixseq: only what the `pixseq` crate exports is a stable interface.
