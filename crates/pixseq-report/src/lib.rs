//! Timing diagrams, plots and the HTML report of pixseq.
//!
//! Internal to pixseq: only what the `pixseq` crate exports is a stable interface.
