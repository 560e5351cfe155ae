//! The clock and its reset.

use rust_hdl::prelude::*;

pub use fields::Domain;

// The derive adds public accessors that it does not document.
#[allow(missing_docs)]
mod fields {
    use rust_hdl::prelude::*;

    /// The design's one clock with a synchronous reset; in Verilog, the ports `clk` and `rst`.
    ///
    /// A parent may widen a child's reset by assigning `.next.rst` after `clock!`. The lowering
    /// refuses any use of `clk` as data.
    #[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
    pub struct Domain {
        /// Registers load on the rising edge.
        pub clk: bool,
        /// Active high.
        pub rst: bool,
    }
}

/// Finds rising edges of `clk`. `Signal::changed` would also report a change of `rst`.
#[derive(Default)]
pub(super) struct EdgeDetector {
    was_high: bool,
}

impl EdgeDetector {
    #[inline]
    pub(super) fn rose(&mut self, clock: &Signal<In, Domain>) -> bool {
        let high = clock.val().clk;
        !std::mem::replace(&mut self.was_high, high) && high
    }
}
