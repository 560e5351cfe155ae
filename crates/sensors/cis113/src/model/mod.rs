//! e2v CIS113, from datasheet A1A-787285 version 1.

mod address;
mod chip;
mod figures;
mod half;
mod monitor;
mod serial;
#[cfg(test)]
mod tests;

pub use chip::Cis113;
pub use monitor::{monitor, rules};

const PINS: usize = crate::facts::pin::COUNT;

type Levels = [u32; PINS];
type Step<'a> = pixseq_model::step::Step<'a, PINS>;
