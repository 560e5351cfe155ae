//! How an ideal sensor's outputs settle.

use pixseq_spec::{Hertz, Seconds, Ticks};

/// `N` outputs that go to each new level in a straight line, and are then exact. A sample in the
/// right place gives just the pixel, and an early one does not.
pub struct Slew<const N: usize> {
    /// How long they take, in ticks.
    time: f64,
    /// When they last set out, and from where.
    since: Ticks,
    from: [f64; N],
}

impl<const N: usize> Slew<N> {
    /// Outputs that take `time`, for instants that are counted in periods of `clock`.
    pub fn new(time: Seconds, clock: Hertz) -> Self {
        Self { time: time.as_f64() * clock.as_f64(), since: Ticks(0), from: [0.0; N] }
    }

    /// Outputs that take half of a datasheet's typical `settling`. That is an assumption: it leaves
    /// them settled at the sensor's fastest pixel rate, which needs more bias current.
    pub fn within(settling: Seconds, clock: Hertz) -> Self {
        let whole = Self::new(settling, clock);
        Self { time: whole.time / 2.0, ..whole }
    }

    /// The outputs leave the levels `from`.
    #[inline]
    pub fn leave(&mut self, now: Ticks, from: [f64; N]) {
        (self.since, self.from) = (now, from);
    }

    /// Turns the levels that the outputs are heading for into those that they have reached.
    #[inline]
    pub fn apply(&self, now: Ticks, volts: &mut [f64]) {
        let left = 1.0 - (now - self.since).0 as f64 / self.time;
        if left > 1e-9 {
            for (volts, from) in volts.iter_mut().zip(self.from) {
                *volts += (from - *volts) * left;
            }
        }
    }
}

#[test]
fn an_output_is_part_of_the_way_and_then_exact() {
    let mut slew = Slew::new(Seconds::ns(80), Hertz::mhz(100));
    slew.leave(Ticks(100), [1.0]);
    let at = |now| {
        let mut volts = [3.0];
        slew.apply(Ticks(now), &mut volts);
        volts[0]
    };
    assert_eq!([100, 102, 107, 108, 500].map(at), [1.0, 1.5, 2.75, 3.0, 3.0]);
}
