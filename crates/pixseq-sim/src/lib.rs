//! The closed loop that joins a pixseq design, an ADC and a sensor model.
//!
//! A [`Rig`] is the loop with its inputs left to the caller. [`simulate`] powers one up, takes
//! frames and gives a [`Verdict`].
//!
//! Internal to pixseq: only what the `pixseq` crate exports is a stable interface.

mod engine;
mod expected;
mod frame;
mod levels;
mod picture;
mod rig;
mod run;
mod sensors;
mod verdict;
mod waveform;

pub use engine::EngineChoice;
pub use expected::{Comparison, Expected};
pub use frame::{Frame, Stretch};
pub use levels::Levels;
pub use picture::Picture;
pub use rig::{Options, Rig, Trace};
pub use run::{Run, simulate};
pub use sensors::{Design, SENSORS, Support};
pub use verdict::{Measured, Promise, Remarks, Verdict};
pub use waveform::Waveform;
