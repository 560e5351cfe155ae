//! The Teledyne e2v CIS115.
//!
//! Internal to pixseq: only what the `pixseq` crate exports is a stable interface.

mod diagrams;
mod promises;
mod sensor;

pub use sensor::Cis115;
