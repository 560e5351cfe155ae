//! The LTC2324-16.

mod chips;
mod readiness;
#[cfg(test)]
mod tests;

use super::RuleFile;
use crate::facts::ltc2324::{
    CYCLE, DDR_HALF, DDR_PERIOD, LONGEST_CYCLE, SDR_HALF, SDR_PERIOD, START_UP, T_CNVH, T_CONV,
};
pub use chips::Chips;

/// The rules, for DDR or SDR.
pub fn rule_file(is_ddr: bool) -> RuleFile {
    RuleFile::new(include_str!("rules.toml"))
        .limits(&[CYCLE, T_CNVH, T_CONV, START_UP])
        .limits(&if is_ddr { [DDR_PERIOD, DDR_HALF] } else { [SDR_PERIOD, SDR_HALF] })
        .limit("longest_cycle", LONGEST_CYCLE)
}
