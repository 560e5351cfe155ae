//! The onsemi KLI-2113.
//!
//! Internal to pixseq: only what the `pixseq` crate exports is a stable interface.

mod diagrams;
mod promises;
mod scan;
mod sensor;

pub use sensor::Kli2113;
