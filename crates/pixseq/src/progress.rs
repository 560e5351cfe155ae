//! The progress bar, and Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use pixseq_spec::Ticks;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// From now on Ctrl-C only raises a flag, so that unfinished files can be removed.
pub fn catch_interrupts() {
    // This fails when the handler is in place already.
    _ = ctrlc::set_handler(|| INTERRUPTED.store(true, Ordering::Relaxed));
}

pub fn is_interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

/// A run that is over sooner shows no bar.
const QUIET: Duration = Duration::from_millis(500);

/// Shows on a terminal how much of `length` has passed. It returns false after Ctrl-C.
pub fn bar(length: Ticks) -> impl FnMut(Ticks) -> bool {
    let style = ProgressStyle::with_template("simulating {wide_bar} {percent:>3} %, {eta} left");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(length.0).with_style(style).with_finish(ProgressFinish::AndClear);
    let started = Instant::now();
    move |now| {
        if started.elapsed() > QUIET {
            bar.set_position(now.0.min(length.0));
        }
        !is_interrupted()
    }
}
