//! The flip-flop.

use super::domain::{Domain, EdgeDetector};
use super::{Marker, SYNCHRONISES};
use rust_hdl::prelude::*;

/// A register with a synchronous reset. It powers on holding its reset value.
#[derive(LogicBlock)]
pub struct Reg<T: Synth> {
    /// The clock and reset.
    pub clock: Signal<In, Domain>,
    /// The value to load at the next edge.
    pub d: Signal<In, T>,
    /// The value held.
    pub q: Signal<Out, T>,
    reset_value: Constant<T>,
    _edge: EdgeDetector,
    _synchronises: bool,
}

impl<T: Synth> Reg<T> {
    /// A register that holds `reset_value` at power-on and after a reset.
    pub fn new(reset_value: T) -> Self {
        Reg {
            clock: Signal::default(),
            d: Signal::default(),
            q: Signal::new_with_default(reset_value),
            reset_value: Constant::new(reset_value),
            _edge: EdgeDetector::default(),
            _synchronises: false,
        }
    }

    /// A stage of a synchroniser. The Verilog marks it as one for each vendor's tools.
    pub fn synchronising() -> Self {
        Reg { _synchronises: true, ..Self::default() }
    }
}

impl<T: Synth> Default for Reg<T> {
    fn default() -> Self {
        Self::new(T::default())
    }
}

impl<T: Synth> Logic for Reg<T> {
    #[inline]
    fn update(&mut self) {
        if self._edge.rose(&self.clock) {
            self.q.next = if self.clock.val().rst { self.reset_value.val() } else { self.d.val() };
        }
    }

    fn connect(&mut self) {
        self.q.connect();
    }

    fn hdl(&self) -> Verilog {
        Marker::Reg.hdl(if self._synchronises { SYNCHRONISES } else { "" })
    }
}

/// Clocks each listed [`Reg`] from `$clock`, and has it keep its value unless `d` is assigned later.
///
/// `#[hdl_gen]` knows this macro by its name, so the name and the meaning are those of rust-hdl.
#[macro_export]
macro_rules! dff_setup {
    ($block:ident, $clock:ident, $($register:ident),+) => {
        $(
            $block.$register.clock.next = $block.$clock.val();
            $block.$register.d.next = $block.$register.q.val();
        )+
    };
}
