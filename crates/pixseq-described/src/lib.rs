//! Makes a sensor of a description file. `docs/descriptions.md` has the grammar.
//!
//! ```text
//!                ┌─► facts, array ─────────────────────────────────┐
//! text ─► file ──┼─► quantities, drive ─► plan ─► rtl              ├─► Described, a Sensor
//!                └─► rules, model: these see pins and times only ──┘
//! ```
//!
//! Internal to pixseq: only what the `pixseq` crate exports is a stable interface.

#![allow(clippy::collapsible_match, reason = "#[hdl_gen] has no match guards")]

mod array;
mod description;
mod diagrams;
mod drive;
mod expression;
mod facts;
mod file;
mod limits;
mod model;
pub mod names;
mod plan;
mod quantities;
mod rehearsal;
mod rtl;
mod rules;
mod sensor;
mod wiring;

pub use file::{Shelf, is_layout};
pub use sensor::Described;
