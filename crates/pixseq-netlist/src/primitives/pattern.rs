//! A constant that is a pattern of bits, and not a quantity.

use rust_hdl::prelude::*;

use super::Clocked;

/// What a [`Pattern`] adds to its name when a probe visits it.
pub(crate) const PATTERN_SUFFIX: &str = "#pattern";

/// A `Constant` that the Verilog shows in hex, such as a checksum, a sync byte or a mask.
pub struct Pattern<const N: usize>(Constant<Bits<N>>);

impl<const N: usize> Pattern<N> {
    /// The constant `value`.
    pub fn new(value: Bits<N>) -> Self {
        Self(Constant::new(value))
    }

    /// Its value.
    pub fn val(&self) -> Bits<N> {
        self.0.val()
    }
}

impl<const N: usize> Logic for Pattern<N> {
    fn update(&mut self) {}
}

impl<const N: usize> Block for Pattern<N> {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {}

    fn has_changed(&self) -> bool {
        false
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        self.0.accept(&format!("{name}{PATTERN_SUFFIX}"), probe);
    }
}

impl<const N: usize> Clocked for Pattern<N> {}
