//! The clock of a sensor that has logic of its own: its rate, and the other pins' edges against it.

mod grid;
mod rate;
mod setup_hold;

pub(crate) use grid::Grid;
pub(crate) use rate::ClockMeter;
pub(crate) use setup_hold::SetupAndHold;
