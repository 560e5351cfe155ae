//! Exact units, and the datasheet facts of each sensor that pixseq drives.
//!
//! Internal to pixseq: only what the `pixseq` crate exports is a stable interface.

mod parse;
mod sensor;
pub mod sensors;
mod units;
pub mod wiring;

pub use parse::{QuantityError, number};
pub use sensor::{ClockPin, Floor, Interval, Level, Mode, PadTiming, Pin, Scan, Sensor, Window};
pub use units::{Hertz, Seconds, Ticks, Volts};
