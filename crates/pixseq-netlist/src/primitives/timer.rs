//! The interval timer.

use super::Marker;
use super::domain::{Domain, EdgeDetector};
use rust_hdl::prelude::*;

/// Counts out an interval. It is a primitive so that an engine can jump to its expiry.
///
/// `done` is a flip-flop. It is high in the `ticks`th cycle after the one with `start`, and stays
/// high until the next `start`; 0 ticks last as long as 1. Reset leaves it high.
///
/// It is smaller and faster if synthesis can see that `start` comes only with `done`.
#[derive(LogicBlock)]
pub struct Timer<const N: usize> {
    /// The clock and reset.
    pub clock: Signal<In, Domain>,
    /// Begins an interval, whether or not one is running or paused.
    pub start: Signal<In, Bit>,
    /// The interval's length, read with `start`. Bits beyond the counter's width are ignored.
    pub ticks: Signal<In, Bits<N>>,
    /// Each cycle with this high makes a running interval one cycle longer.
    pub pause: Signal<In, Bit>,
    /// No interval is running.
    pub done: Signal<Out, Bit>,
    _width: usize,
    _least: u64,
    // rust-hdl keeps anything over 32 bits as an array of booleans, which is slow to count in.
    _count: u64,
    _edge: EdgeDetector,
}

impl<const N: usize> Timer<N> {
    /// A timer whose counter has `width` bits, brought into the range 2 to `N`.
    pub fn new(width: usize) -> Self {
        const { assert!(2 <= N && N <= 64, "a timer has 2 to 64 bits") };
        Timer {
            clock: Signal::default(),
            start: Signal::default(),
            ticks: Signal::default(),
            pause: Signal::default(),
            done: Signal::new_with_default(true),
            _width: width.clamp(2, N),
            _least: 1,
            _count: 0,
            _edge: EdgeDetector::default(),
        }
    }

    /// This timer, but with 0 and 1 lasting as long as 2. Then `done` does not depend on `ticks`.
    pub fn at_least_two(self) -> Self {
        Self { _least: 2, ..self }
    }
}

impl<const N: usize> Default for Timer<N> {
    fn default() -> Self {
        Self::new(N)
    }
}

impl<const N: usize> Logic for Timer<N> {
    #[inline]
    fn update(&mut self) {
        if !self._edge.rose(&self.clock) {
            return;
        }
        if self.clock.val().rst {
            self._count = 0;
            self.done.next = true;
        } else if self.start.val() {
            let ticks = self.ticks.val().to_u64() & (u64::MAX >> (64 - self._width));
            self._count = ticks.max(self._least);
            self.done.next = self._count == 1;
        } else if !self.done.val() && !self.pause.val() {
            self.done.next = self._count == 2;
            self._count -= 1;
        }
    }

    fn connect(&mut self) {
        self.done.connect();
    }

    fn hdl(&self) -> Verilog {
        Marker::Timer.hdl(&format!("{} {}", self._width, self._least))
    }
}
