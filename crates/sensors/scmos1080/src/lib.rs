//! The 1080p sCMOS.
//!
//! Internal to pixseq: only what the `pixseq` crate exports is a stable interface.

#![allow(clippy::collapsible_match, reason = "#[hdl_gen] has no match guards")]

mod calibration;
mod diagrams;
pub mod facts;
pub mod model;
pub mod plan;
mod promises;
mod response;
mod rtl;
mod sensor;

pub use sensor::Scmos1080;
