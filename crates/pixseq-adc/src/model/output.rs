//! What the outputs of all the models have in common.

use pixseq_spec::{Hertz, Seconds, Ticks};

use super::Answer;

/// The result of a conversion that cannot be trusted, cut to the converter's bits. It has nothing to
/// do with the input and is far from black, so that it spoils a picture.
pub const WRONG_CODE: u16 = 0x5A5A;

/// How long an output takes to follow an edge.
#[derive(Clone, Copy)]
pub struct Delay {
    held: Ticks,
    valid: Ticks,
}

impl Delay {
    /// The old level lasts for at least `held`, and the new one is there within `valid`.
    pub fn new(clock: Hertz, held: Seconds, valid: Seconds) -> Self {
        let held = clock.at_most(held);
        Self { held, valid: clock.at_least(valid).max(held + Ticks(1)) }
    }

    /// The old level may be lost at once, and the new one is there within `valid`.
    pub fn within(clock: Hertz, valid: Seconds) -> Self {
        Self::new(clock, Seconds::ns(0), valid)
    }

    /// `pin` takes the levels in `lanes` after this delay.
    pub fn drives(self, pin: usize, lanes: &[u16]) -> Answer<'_> {
        Answer { lanes: Some(lanes), ..self.floats(pin) }
    }

    /// `pin` floats after this delay.
    pub fn floats(self, pin: usize) -> Answer<'static> {
        Answer { pin, lanes: None, held: self.held, valid: self.valid }
    }
}
