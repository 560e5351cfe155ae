//! One simultaneous change of a sensor's pins.

use pixseq_rules::Call;
use pixseq_spec::Ticks;

/// The levels in `pins` as an array.
///
/// # Panics
/// If `pins` does not hold `N` levels.
#[inline]
pub fn levels<const N: usize>(pins: &[u32]) -> &[u32; N] {
    pins.try_into().expect("one level for each pin of the sensor")
}

/// The levels of `N` pins on both sides of an instant. Pins are named by index.
pub struct Step<'a, const N: usize> {
    /// The instant.
    pub now: Ticks,
    /// The levels until then.
    pub before: &'a [u32; N],
    /// The levels from then on.
    pub after: &'a [u32; N],
}

impl<'a, const N: usize> Step<'a, N> {
    /// The change at `now` from `before` to `after`.
    ///
    /// # Panics
    /// If `after` does not hold `N` levels.
    #[inline]
    pub fn new(now: Ticks, before: &'a [u32; N], after: &'a [u32]) -> Self {
        Self { now, before, after: levels(after) }
    }

    /// The instant that a rule's code is called for.
    #[inline]
    pub fn of(call: &Call<'a>) -> Self {
        Self::new(call.now, levels(call.before), call.after)
    }

    /// Whether `pin` has a new level.
    #[inline]
    pub fn changed(&self, pin: usize) -> bool {
        self.before[pin] != self.after[pin]
    }

    /// Whether any other pin has.
    #[inline]
    pub fn changed_other_than(&self, pin: usize) -> bool {
        (0..N).fold(false, |any, other| any | (other != pin && self.changed(other)))
    }

    /// Whether `pin` was high. A bus is high unless it is zero.
    #[inline]
    pub fn was_high(&self, pin: usize) -> bool {
        self.before[pin] != 0
    }

    /// Whether `pin` is high from now on.
    #[inline]
    pub fn is_high(&self, pin: usize) -> bool {
        self.after[pin] != 0
    }

    /// Whether `pin` was high and still is.
    #[inline]
    pub fn stayed_high(&self, pin: usize) -> bool {
        self.was_high(pin) && self.is_high(pin)
    }

    /// Whether `pin` went from low to high.
    #[inline]
    pub fn rose(&self, pin: usize) -> bool {
        self.is_high(pin) && !self.was_high(pin)
    }

    /// Whether `pin` went from high to low.
    #[inline]
    pub fn fell(&self, pin: usize) -> bool {
        self.was_high(pin) && !self.is_high(pin)
    }
}
