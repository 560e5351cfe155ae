//! Exact units, and the datasheet facts of each sensor that pixseq drives.
//!
//! Internal to pixseq: only what the `pixseq` crate exports is a stable interface.

mod cells;
mod converter;
pub mod escape;
mod facts;
mod origin;
mod parse;
mod pin;
mod units;
pub mod wiring;
pub mod words;

pub use cells::{CellKind, Cells};
pub use converter::{AdcFacts, Bidirectional, Limit};
pub use facts::{Facts, Floor, Interval, Mode, Window};
pub use origin::{Origin, Part};
pub use parse::{QuantityError, number};
pub use pin::{ClockPin, Idle, Level, PadTiming, Pin, Role};
pub use units::{Hertz, PICOSECONDS, Seconds, Ticks, Volts};
