//! The e2v CIS113.
//!
//! Internal to pixseq: only what the `pixseq` crate exports is a stable interface.

mod diagrams;
mod promises;
mod regions;
mod sensor;

pub use sensor::Cis113;
