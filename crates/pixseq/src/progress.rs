//! The progress bar, and Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

static INTERRUPTED: AtomicBool = AtomicBool::new(false);
static MAY_CATCH: AtomicBool = AtomicBool::new(false);

/// Notes that this process is the `pixseq` command. Otherwise it belongs to a user of the library,
/// and its signal handlers are left alone.
pub fn own_the_process() {
    MAY_CATCH.store(true, Ordering::Relaxed);
}

/// From now on Ctrl-C only raises a flag, so that unfinished files can be removed.
pub fn catch_interrupts() {
    if MAY_CATCH.swap(false, Ordering::Relaxed) {
        // Without a handler, Ctrl-C still ends the command.
        _ = ctrlc::set_handler(|| INTERRUPTED.store(true, Ordering::Relaxed));
    }
}

pub fn is_interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

/// A run that is over sooner shows no bar.
const QUIET: Duration = Duration::from_millis(500);

/// A progress bar on the terminal. The function is given the amount done and the total, and returns
/// false after Ctrl-C.
pub fn bar(doing: &str) -> impl FnMut(u64, u64) -> bool + use<> {
    let style = ProgressStyle::with_template(&format!(
        "{doing} {{wide_bar}} {{percent:>3}} %, {{eta}} left"
    ));
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::no_length().with_style(style).with_finish(ProgressFinish::AndClear);
    let started = Instant::now();
    move |done, all| {
        if started.elapsed() > QUIET {
            bar.set_length(all);
            bar.set_position(done.min(all));
        }
        !is_interrupted()
    }
}
