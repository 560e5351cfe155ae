//! How a core keeps time with the world outside: its trigger input, a sync line and time stamps.
//!
//! Each is hardware that a core has only if a key asks for it.

mod sync;
mod trigger;

pub use sync::{Role, Sync};
pub use trigger::{Shaping, level_trigger_key};

use crate::{Config, Diagnostic, Key, Missing, Rounding};

/// The values of the key `timestamps`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Stamps {
    /// The core has no count of time.
    #[default]
    Off,
    /// It latches a count of ticks as each exposure starts and ends.
    On,
    /// It also does at each rising edge of `pps`.
    Pps,
}

/// What a plan has of these.
#[derive(Clone, Copy, Debug, Default)]
pub struct Timekeeping {
    /// `None` if the trigger input is plain.
    pub shaping: Option<Shaping>,
    /// `None` if the core keeps its own time.
    pub sync: Option<Sync>,
    /// Its time stamps.
    pub stamps: Stamps,
}

pub(crate) fn keys() -> Vec<Key> {
    let about = "Whether each exposure's start and end are stamped, and tied to the input pps";
    let stamps = Key::choice("timestamps", &["off", "on", "pps"], about).option(4);
    trigger::keys().into_iter().chain([sync::key(), stamps]).collect()
}

/// Gives `config` the hardware that its other keys need.
pub(crate) fn settle(config: &mut Config) -> Result<(), Diagnostic> {
    trigger::settle(config)
}

impl Timekeeping {
    /// What the keys ask for. The planning of the frame completes it.
    pub(crate) fn asked(rounding: &mut Rounding<'_>) -> Result<Self, Missing> {
        let stamps =
            [Stamps::Off, Stamps::On, Stamps::Pps][rounding.config.choice("timestamps")?.0];
        Ok(Self { shaping: Shaping::asked(rounding)?, sync: Sync::asked(rounding)?, stamps })
    }

    /// The values of the registers.
    pub fn settings(&self) -> Vec<(String, u64)> {
        let shaping = self.shaping.iter().flat_map(Shaping::settings);
        let settings = shaping.chain(self.sync.iter().flat_map(Sync::settings));
        settings.map(|(name, value)| (name.to_owned(), value)).collect()
    }
}
