//! Timing diagrams, plots and the HTML report of pixseq.
//!
//! [`figures`] draws the diagrams that a sensor finds in a recorded run, and a [`Page`] sets them
//! beside the plan and the image. [`transfer`] measures photon transfer. A [`Spectrum`] is the
//! picture of one line.
//!
//! Internal to pixseq: only what the `pixseq` crate exports is a stable interface.

mod axes;
mod diagram;
mod drawing;
mod page;
mod spectrum;
pub mod transfer;

pub use diagram::{Figure, figures, violation};
pub use page::{Page, Spectra};
pub use spectrum::{Spectrum, Stamp};
