//! One simultaneous change of a sensor's pins.

use pixseq_spec::Ticks;

/// # Panics
/// If `pins` does not hold `N` levels.
#[inline]
pub(crate) fn levels<const N: usize>(pins: &[u32]) -> &[u32; N] {
    pins.try_into().expect("one level for each pin of the sensor")
}

/// The levels of `N` pins on both sides of an instant. Pins are named by index.
pub(crate) struct Step<'a, const N: usize> {
    pub now: Ticks,
    pub before: &'a [u32; N],
    pub after: &'a [u32; N],
    /// One bit per pin.
    changes: u64,
}

impl<'a, const N: usize> Step<'a, N> {
    /// # Panics
    /// If `after` does not hold `N` levels.
    #[inline]
    pub fn new(now: Ticks, before: &'a [u32; N], after: &'a [u32]) -> Self {
        let after: &[u32; N] = levels(after);
        let mut changes = 0;
        for pin in 0..N {
            changes |= u64::from(before[pin] != after[pin]) << pin;
        }
        Self { now, before, after, changes }
    }

    #[inline]
    pub fn changed(&self, pin: usize) -> bool {
        self.changes >> pin & 1 != 0
    }

    #[inline]
    pub fn changed_other_than(&self, pin: usize) -> bool {
        self.changes & !(1 << pin) != 0
    }

    #[inline]
    pub fn was_high(&self, pin: usize) -> bool {
        self.before[pin] != 0
    }

    #[inline]
    pub fn is_high(&self, pin: usize) -> bool {
        self.after[pin] != 0
    }

    #[inline]
    pub fn stayed_high(&self, pin: usize) -> bool {
        self.was_high(pin) && self.is_high(pin)
    }

    #[inline]
    pub fn rose(&self, pin: usize) -> bool {
        self.is_high(pin) && !self.was_high(pin)
    }

    #[inline]
    pub fn fell(&self, pin: usize) -> bool {
        self.was_high(pin) && !self.is_high(pin)
    }

    /// Whether `condition` holds from this instant and did not before it.
    #[inline]
    pub fn began(&self, condition: impl Fn(&[u32; N]) -> bool) -> bool {
        condition(self.after) && !condition(self.before)
    }
}
