//! The Micron MT9M413.
//!
//! Internal to pixseq: only what the `pixseq` crate exports is a stable interface.

mod diagrams;
mod promises;
mod sensor;

pub use sensor::Mt9m413;
