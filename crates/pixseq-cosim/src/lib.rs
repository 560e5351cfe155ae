//! Runs the sensor models against sequencers that pixseq did not make.
//!
//! The pins may come from a trace ([`of_trace`]), from Verilog that runs under Verilator
//! ([`of_verilog`]), or from a bench in another simulator ([`serve`]). Each way, `pixseq-verify` finds
//! the pins and judges them, and a [`Socket`](pixseq_sim::Socket) answers them. The picture is that of
//! the design's stream, or else is put together from the pixels that pass the sensor's outputs.
//!
//! Internal to pixseq: only what the `pixseq` crate exports is a stable interface.

mod bench;
mod bits;
mod camera;
mod canvas;
mod clients;
mod comparison;
mod ports;
mod protocol;
mod stream;
mod verilated;

use anyhow::Result;
use pixseq_sim::{Design, Picture};
use pixseq_verify::{Judge, Outcome, Signals, Trace};

pub use clients::client_files;
pub use comparison::Comparison;
pub use pixseq_engine::Sources;
pub use protocol::{MARK, serve};
pub use verilated::{Drive, of_verilog};

/// What the pins are put to.
pub struct Trial<'a> {
    /// The sensor, the ADC, and the frame that the design is meant to take.
    pub design: &'a Design,
    /// How the pins are found and judged. Its maps may also name the design's other ports.
    pub judging: &'a pixseq_verify::Options,
    /// The scene, and how real the sensor is.
    pub lighting: &'a pixseq_sim::Options<'static>,
}

/// Where a picture's codes were taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// From the design's own stream.
    Stream,
    /// From the sensor, at the edges on which the ADC samples.
    Strobes,
    /// From the sensor, as each pixel leaves its output.
    Outputs,
}

/// What the pins did, and the picture that they took.
pub struct Findings {
    /// The verdict on the pins.
    pub outcome: Outcome,
    /// Where the picture is from.
    pub source: Source,
    /// The whole frames that came.
    pub frames: u64,
    /// The last of them, or else the fullest part of one.
    pub picture: Option<Picture>,
    /// That picture against the scene, if the sensor is ideal and the scene still.
    pub comparison: Option<Comparison>,
    /// What went wrong with the frames' delivery.
    pub faults: Vec<String>,
}

/// Judges `trace`, and takes the picture that its pins would.
pub fn of_trace(trial: &Trial<'_>, trace: Trace<'_>) -> Result<Findings> {
    let signals = Signals::of(&trial.design.plan)?;
    let judge = Judge::of_trace(trial.design, &signals, &trace, trial.judging)?;
    let mut camera = camera::Camera::new(trial, &signals, &judge, None)?;
    let outcome = judge.play(trace, &mut |instant| {
        // A trace cannot listen.
        while camera.answer(instant.time).is_some() {}
        camera.take(instant);
        Ok(())
    })?;
    camera.finish(outcome)
}
