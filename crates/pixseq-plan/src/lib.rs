//! Reads a pixseq configuration, checks it and rounds it to clock ticks.
//!
//! A [`Document`] is what the user wrote, a [`Config`] is that with every value understood, and a
//! [`Plan`] is what the hardware will do about it.
//!
//! Internal to pixseq: only what the `pixseq` crate exports is a stable interface.

mod adc;
mod config;
mod diagnostic;
mod encoding;
mod frame;
mod plan;
mod regions;
mod rounding;
mod scan;
pub mod sensors;
mod shutter;

pub use adc::Adc;
pub use config::{Config, Document, Fallback, Key, Kind, template};
pub use diagnostic::{Diagnostic, Place, Refusal, Severity, suggest};
pub use encoding::{decode, read_up_to, starts_with_cell_error};
pub use frame::{FRAME_BITS, Frame};
pub use plan::{Control, Plan, Planner, Timing, Trigger};
pub use regions::{Region, RegionList, RegionPlan, Table};
pub use scan::ScanPlan;
