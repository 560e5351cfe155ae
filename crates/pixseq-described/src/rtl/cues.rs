//! What happens as a pass begins, besides the pins changing.

use pixseq_netlist::ir::Expr;

use super::bits::any;
use crate::drive::Item;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Cue {
    Line,
    Video,
    Reference,
    Opens,
    Closes,
    /// A pending abort ends the frame here.
    Stop,
    /// The first pass of a wait for a trigger.
    Wait,
    /// With that: an abort is to end the frame, and not only the wait.
    StoppingWait,
    /// The first pass of a frame.
    Frame,
}

/// Signals that a pass with some cue is next.
#[derive(Default)]
pub(super) struct Cues(Vec<(Cue, Expr)>);

impl Cue {
    /// Those that come with each pass through `item`.
    pub fn of(item: &Item) -> impl Iterator<Item = Self> + use<> {
        let marks = item.marks;
        let cues = [
            (marks.line, Self::Line),
            (marks.video, Self::Video),
            (marks.reference, Self::Reference),
            (marks.exposure_starts, Self::Opens),
            (marks.exposure_ends, Self::Closes),
            (item.stops_on_abort, Self::Stop),
        ];
        cues.into_iter().filter(|cue| cue.0).map(|cue| cue.1)
    }

    /// Whether it counts in a prime too.
    pub fn counts_in_prime(self) -> bool {
        !matches!(self, Self::Line | Self::Closes)
    }

    /// Its part in the names of signals.
    pub fn word(self) -> &'static str {
        match self {
            Self::Line => "line",
            Self::Video => "video",
            Self::Reference => "reference",
            Self::Opens => "opens",
            Self::Closes => "closes",
            Self::Stop => "stop",
            Self::Wait => "wait",
            Self::StoppingWait => "stopping_wait",
            Self::Frame => "frame",
        }
    }
}

impl Cues {
    pub fn add(&mut self, cue: Cue, is_next: Expr) {
        self.0.push((cue, is_next));
    }

    /// Adds the cues of `passes` that `count`.
    pub fn add_passes(&mut self, passes: &[(&Item, Expr)], counts: impl Fn(Cue) -> bool) {
        for (item, is_next) in passes {
            self.0
                .extend(Cue::of(item).filter(|cue| counts(*cue)).map(|cue| (cue, is_next.clone())));
        }
    }

    pub fn has(&self, cue: Cue) -> bool {
        self.0.iter().any(|it| it.0 == cue)
    }

    /// The signal that a pass with `cue` is next.
    pub fn next(&self, cue: Cue) -> Expr {
        any(self.0.iter().filter(|it| it.0 == cue).map(|it| &it.1))
    }

    /// Each kind that it has, with that signal.
    pub fn merged(&self) -> Vec<(Cue, Expr)> {
        let kinds = std::collections::BTreeSet::from_iter(self.0.iter().map(|it| it.0));
        kinds.into_iter().map(|cue| (cue, self.next(cue))).collect()
    }
}
