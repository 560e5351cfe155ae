//! onsemi KLI-2113, from its data sheet, with the correlated double sampler of its board.

mod chip;
mod figures;
mod monitor;
mod output;
mod packet;
mod photodiodes;
mod register;
mod sampler;
#[cfg(test)]
mod tests;

use crate::facts::pin::{PHI1, PHI2};
pub use chip::{Kli2113, Variant};
pub use monitor::{monitor, rules};

const PINS: usize = crate::facts::pin::COUNT;

type Levels = [u32; PINS];
type Step<'a> = pixseq_model::step::Step<'a, PINS>;

/// The sensor has no enable pin, so every pin being low stands for power-off.
#[inline]
fn is_powered(pins: &Levels) -> bool {
    *pins != [0; PINS]
}

/// Whether the register's charge is under φ1, where a transfer needs it.
#[inline]
fn is_stopped(pins: &Levels) -> bool {
    pins[PHI1] != 0 && pins[PHI2] == 0
}
