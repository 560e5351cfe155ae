//! Frames against time outside the core: their grid, a sync line, shaped triggers and time stamps.

mod grid;
mod stamps;
mod sync;
mod triggers;

use pixseq_sim::{Design, Frame};
use pixseq_spec::Ticks;

use crate::bench::{Bench, hurried, image_samples, known, with};

/// Each sample that collects light, hurried. A line sensor's frame is one line.
fn quick_images() -> impl Iterator<Item = Design> {
    image_samples().map(|sample| {
        let one_line = sample.plan.line_period.as_ref().map(|_| "window.height=1");
        hurried(&with(&sample, &known(&sample, one_line.into_iter().chain(["realign=off"]))))
    })
}

/// Whether `design`'s `key` takes `word`.
fn offers(design: &Design, key: &str, word: &str) -> bool {
    design.plan.config.is(key, word).is_ok()
}

/// The instants at which `frame_start` has risen since the last call.
fn starts(bench: &mut Bench<'_>) -> Vec<Ticks> {
    std::iter::from_fn(|| bench.take_frame_start()).collect()
}

/// The frames that have come since the last call.
fn frames(bench: &mut Bench<'_>) -> Vec<Frame> {
    std::iter::from_fn(|| bench.take_frame()).collect()
}
