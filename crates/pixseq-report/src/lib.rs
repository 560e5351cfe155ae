//! Timing diagrams, plots and the HTML report of pixseq.
//!
//! A [`Recorder`] takes down the pins of a run. Each sensor's entry in `sensors/` finds the
//! datasheet's intervals among the recorded edges, which gives its [`Figure`]s, and a [`Page`] sets
//! them beside the plan and the image. [`transfer`] measures photon transfer.
//!
//! Internal to pixseq: only what the `pixseq` crate exports is a stable interface.

mod diagram;
mod drawing;
mod page;
mod recording;
mod sensors;
pub mod transfer;
mod words;

pub use diagram::{Figure, Mark};
pub use page::Page;
pub use recording::{FRAMES, Recorder};
pub use sensors::figures;
