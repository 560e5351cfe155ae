//! The path of charge through a sensor with pinned photodiodes, from pixel to output pin.
//!
//! Pulses act on whole rows, so an [`Array`] only records what was done to each row and when, and
//! [`Tracks`] carry that record to the [`Holds`] as a [`Level`]. [`Silicon`] turns a record into the
//! volts of one pixel when that pixel is output. A pixel that is never output costs nothing.
//!
//! Levels are given as a drop, in volts below the nominal reset level. An empty ideal node is then
//! exactly zero, and subtracting it from a signal loses nothing to rounding.

mod array;
mod figures;
mod holds;
mod level;
mod noise;
mod outputs;
mod photodiode;
mod silicon;
mod slew;
mod tracks;

pub use array::{Array, Gates, SenseNode};
pub use figures::Figures;
pub use holds::Holds;
pub use level::Level;
pub use noise::{Noise, Source};
pub use outputs::Outputs;
pub use silicon::{Memory, Mosaic, Silicon, assert_lit};
pub use slew::Slew;
pub use tracks::{Tracks, TypicalRead};
