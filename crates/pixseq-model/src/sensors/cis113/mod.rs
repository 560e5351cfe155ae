//! e2v CIS113, from datasheet A1A-787285 version 1.

mod address;
mod figures;
mod half;
mod model;
mod monitor;
mod serial;
#[cfg(test)]
mod tests;

pub use model::Cis113;
pub use monitor::{monitor, rules};

const PINS: usize = pixseq_spec::sensors::cis113::pin::COUNT;

type Levels = [u32; PINS];
type Step<'a> = crate::step::Step<'a, PINS>;
