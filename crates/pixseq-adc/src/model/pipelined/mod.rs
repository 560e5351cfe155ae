//! The AD9226 and the AD9240: a clock, a pipeline and a parallel bus.

mod chips;
#[cfg(test)]
mod tests;

use super::RuleFile;
use crate::facts::parallel::Chip;
pub use chips::Chips;

/// The rules of `chip`.
pub fn rule_file(chip: &Chip) -> RuleFile {
    RuleFile::new(include_str!("rules.toml"))
        .limits(&[chip.period, chip.half])
        .without_pauses("CLK", 2)
}
