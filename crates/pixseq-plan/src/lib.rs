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
pub mod frame;
pub mod link;
mod lookup;
mod plan;
mod rounding;
mod schema;
pub mod shutter;
pub mod timekeeping;

pub use adc::{Adc, AdcInterval, Capture, Scale};
pub use config::{
    Attachment, BuiltIn, Config, Document, Fallback, Key, Kind, is_name, seen_from, template,
};
pub use diagnostic::{Diagnostic, Place, Refusal, Severity, suggest};
pub use encoding::{decode, read_up_to, starts_with_cell_error};
pub use frame::{FRAME_BITS, Frame};
pub use lookup::Missing;
pub use plan::{Control, Encoder, Plan, Table, Timing, Trigger, Waits, Yield};
pub use rounding::{Digitiser, Rounding, column_settings, largest};
pub use schema::Schema;
