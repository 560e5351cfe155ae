//! Teledyne e2v CIS115, from datasheet A1A-785580 version 3.

mod address;
mod chip;
mod figures;
mod monitor;
#[cfg(test)]
mod tests;

pub use chip::{Cis115, Conditions, TestOutput};
pub use monitor::{monitor, rules};

const PINS: usize = crate::facts::pin::COUNT;

type Levels = [u32; PINS];
type Step<'a> = pixseq_model::step::Step<'a, PINS>;
