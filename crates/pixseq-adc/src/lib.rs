//! The converters that can stand behind an analogue sensor.
//!
//! Internal to pixseq: only what the `pixseq` crate exports is a stable interface.

pub mod facts;
pub mod model;
