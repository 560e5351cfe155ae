//! The closed loop that joins a pixseq design, an ADC and a sensor model.
//!
//! A [`Sensor`] is everything that pixseq knows of one part, and a [`Registry`] lists the sensors.
//! A [`Design`] is a sensor with a checked configuration. A [`Rig`] is its closed loop, with the
//! inputs left to the caller. [`simulate`] powers one up, takes frames and gives a [`Verdict`].
//!
//! Internal to pixseq: only what the `pixseq` crate exports is a stable interface.

mod adc_rules;
mod area;
mod calibrator;
mod channel;
mod design;
pub mod diagram;
mod engine;
mod expected;
mod frame;
mod framing;
mod geometry;
mod levels;
mod line;
mod receiver;
mod registry;
mod rig;
mod run;
mod sensor;
mod verdict;
mod waveform;

pub use adc_rules::AdcRules;
pub use area::{Area, Axis, Outlet, Tile};
pub use calibrator::{Calibrator, ColumnMeans, Standard};
pub use channel::{Channel, Reach, Stated};
pub use design::Design;
pub use engine::EngineChoice;
pub use expected::{Comparison, Expected};
pub use frame::{Frame, Stretch, extend};
pub use framing::{Coder, Cutout, Framing, OneWindow, Picture, Stage, Summary};
pub use geometry::{ColourLines, Geometry, Margins};
pub use levels::Levels;
pub use line::{CellMap, Element, Line};
pub use receiver::{Beat, Layout, Place, Receiver, Tags};
pub use registry::{Opener, Registry};
pub use rig::{Device, FIRST_PPS, Options, Pixel, Rig, Socket, Subject, Trace};
pub use run::{Run, simulate};
pub use sensor::{PinMapFile, ProofFile, Response, Safeguard, Sensor, Spent, WordReader};
pub use verdict::{Measured, Promise, Remarks, Verdict, mismatch};
pub use waveform::Waveform;
