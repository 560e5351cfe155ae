//! Handing a block's clock to its fields, so that its `update` need not.

use rust_hdl::prelude::*;

use super::{Domain, Memory, Reg, Timer};

/// Anything that can be a field of a block which clocks its fields.
pub trait Clocked {
    /// Takes the parent's clock and reset. A [`Reg`] also keeps its value, as after `dff_setup!`.
    /// The parent's `update` runs next, and may override either.
    #[inline]
    fn follow(&mut self, _parent: Domain) {}
}

impl<D: Direction, T: Synth> Clocked for Signal<D, T> {}

impl<T: Synth> Clocked for Constant<T> {}

impl<T: Synth> Clocked for Reg<T> {
    #[inline]
    fn follow(&mut self, parent: Domain) {
        self.clock.next = parent;
        self.d.next = self.q.val();
    }
}

impl<const N: usize> Clocked for Timer<N> {
    #[inline]
    fn follow(&mut self, parent: Domain) {
        self.clock.next = parent;
    }
}

impl<const A: usize, const D: usize> Clocked for Memory<A, D> {
    #[inline]
    fn follow(&mut self, parent: Domain) {
        self.clock.next = parent;
    }
}

impl<T: Clocked, const N: usize> Clocked for [T; N] {
    fn follow(&mut self, parent: Domain) {
        self.iter_mut().for_each(|element| element.follow(parent));
    }
}

impl<T: Clocked> Clocked for Vec<T> {
    fn follow(&mut self, parent: Domain) {
        self.iter_mut().for_each(|element| element.follow(parent));
    }
}
