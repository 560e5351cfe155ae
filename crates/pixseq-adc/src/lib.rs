//! The converters that can stand behind an analogue sensor. `docs/adcs.md` describes them.
//!
//! A sensor adds [`keys`] to its own. Its planner calls [`fit`], which may slow the pixel down, and
//! then [`plan`], which places the ADC's edges in the [`Pixel`]. [`FrontEnds`] builds the hardware.
//! The [`model`] of each chip and its rules see only the [`facts`].
//!
//! Internal to pixseq: only what the `pixseq` crate exports is a stable interface.

pub mod facts;
mod keys;
pub mod model;
mod plan;
mod rtl;
mod running;
mod setup;

pub use keys::{PARTS, keys, pixel_key, serves};
pub use plan::{Pixel, RawVideo, fit, plan};
pub use rtl::FrontEnds;
pub use running::{built_keys, running_keys};
pub use setup::Setup;
