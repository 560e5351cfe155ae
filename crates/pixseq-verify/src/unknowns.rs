//! The stretches in which pins are neither high nor low.

use pixseq_rules::PinSet;

use crate::Time;
use crate::pins::{Instant, Signals};

#[derive(Default)]
pub(crate) struct Unknowns {
    present: PinSet,
    has_begun: bool,
    /// The pins that have had a level.
    known: PinSet,
    /// The pins that have no level now.
    unknown: PinSet,
    /// How often all pins lost their level at once, as when a recording is paused.
    gaps: u64,
    /// When some pins first lost their level while others kept theirs, and which pins.
    first_loss: Option<(Time, PinSet)>,
}

impl Unknowns {
    /// For a trace of the pins `present`.
    pub fn new(present: PinSet) -> Self {
        Self { present, ..Self::default() }
    }

    /// Whether the signal `pin` had a level before the next instant.
    pub fn has_level(&self, pin: usize) -> bool {
        self.known.contains(pin) && !self.unknown.contains(pin)
    }

    pub fn take(&mut self, instant: &Instant<'_>) {
        // In nearly every instant, all pins have long had a level.
        if instant.unknown.is_empty() && self.unknown.is_empty() && self.has_begun {
            return;
        }
        let unknown: PinSet = instant.unknown.iter().copied().collect();
        let lost = unknown.intersection(&self.known).filter(|&pin| !self.unknown.contains(pin));
        let lost: PinSet = lost.collect();
        if !lost.is_empty() && unknown == self.present {
            self.gaps += 1;
        } else if !lost.is_empty() {
            self.first_loss.get_or_insert((instant.time, lost));
        }
        self.known.extend(self.present.difference(&unknown));
        (self.unknown, self.has_begun) = (unknown, true);
    }

    pub fn faults(&self, signals: &Signals) -> impl Iterator<Item = String> {
        let listed = |pins: &PinSet| signals.names(pins).join(", ");
        let lost = self
            .first_loss
            .iter()
            .map(move |(at, pins)| format!("{} became unknown at {at}", listed(pins)));
        let never = Some(self.present.difference(&self.known).collect::<PinSet>());
        lost.chain(never.filter(|pins| !pins.is_empty()).map(|pins| {
            format!("{} never had a level; leave a pin out with --map PIN=", listed(&pins))
        }))
    }

    pub fn warning(&self) -> Option<String> {
        (self.gaps > 0)
            .then(|| format!("the trace has {} gaps, each checked afresh after it", self.gaps))
    }
}
