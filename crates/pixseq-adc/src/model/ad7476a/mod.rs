//! The AD7476A.

mod chips;
#[cfg(test)]
mod tests;

use super::RuleFile;
use crate::facts::ad7476a::{CYCLE, LONGEST_SCLK, T_CS_HIGH, T_CS_SCLK, T_QUIET, T_SCLK, T_TRACK};
pub use chips::Chips;

/// The rules.
pub fn rule_file() -> RuleFile {
    RuleFile::new(include_str!("rules.toml"))
        .limits(&[CYCLE, T_SCLK, T_CS_HIGH, T_CS_SCLK, T_QUIET, T_TRACK])
        .limit("longest_sclk", LONGEST_SCLK)
}
