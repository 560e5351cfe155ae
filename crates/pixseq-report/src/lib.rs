//! Timing diagrams, plots and the HTML report of pixseq.
//!
//! [`figures`] draws the diagrams that a sensor finds in a recorded run, and a [`Page`] sets them
//! beside the plan and the image. [`transfer`] measures photon transfer.
//!
//! Internal to pixseq: only what the `pixseq` crate exports is a stable interface.

mod diagram;
mod drawing;
mod page;
pub mod transfer;

pub use diagram::{Figure, figures};
pub use page::Page;
