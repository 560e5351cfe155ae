//! The 1080p sCMOS.
//!
//! Internal to pixseq: only what the `pixseq` crate exports is a stable interface.

mod diagrams;
mod promises;
mod sensor;

pub use sensor::Scmos1080;
