//! The blocks that hold state or describe a design, which the lowering knows by name.

mod about;
mod clocked;
mod domain;
mod memory;
mod pattern;
mod reg;
mod timer;

pub use about::About;
pub(crate) use about::{Description, prose};
pub use clocked::Clocked;
pub use domain::Domain;
pub use memory::Memory;
pub(crate) use pattern::PATTERN_SUFFIX;
pub use pattern::Pattern;
pub use reg::Reg;
pub use timer::Timer;

use rust_hdl::prelude::Verilog;

/// The payload of a [`Reg`] that is part of a synchroniser.
pub(crate) const SYNCHRONISES: &str = "synchronises";

/// A probe sees no types, so each primitive identifies itself in what its `hdl()` returns.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Marker {
    About,
    Memory,
    Reg,
    Timer,
}

impl Marker {
    fn tag(self) -> &'static str {
        match self {
            Marker::About => "pixseq about:",
            Marker::Memory => "pixseq memory:",
            Marker::Reg => "pixseq reg:",
            Marker::Timer => "pixseq timer:",
        }
    }

    fn hdl(self, payload: &str) -> Verilog {
        Verilog::Custom(format!("{}{payload}", self.tag()))
    }

    /// The marker and payload in `text`, if it came from [`Marker::hdl`].
    pub(crate) fn parse(text: &str) -> Option<(Self, &str)> {
        let markers = [Self::About, Self::Memory, Self::Reg, Self::Timer];
        markers.into_iter().find_map(|marker| Some((marker, text.strip_prefix(marker.tag())?)))
    }
}
