//! The AD9826. The edges of ADCCLK have the names that [`crate::facts::ad9826`] gives them.

mod chips;
mod registers;
mod serial;
mod signal_path;
#[cfg(test)]
mod tests;

use pixseq_rules::Part;

use super::RuleFile;
use crate::facts::ad9826::pin::SLOAD;
use crate::facts::ad9826::unverified::{
    T_ADC2, T_ADCLK, T_C1, T_C1C2, T_C2, T_C2ADF, T_C2ADR, T_C2C1, T_HOLD, T_SCLK, T_SETUP,
};
use crate::facts::ad9826::{PIXEL_OF_ONE, PIXEL_OF_THREE, QUIET};
pub use chips::Chips;

/// The inputs of a chip: red, green and blue, in that order.
const INPUTS: usize = 3;

/// The rules of chips that use so many `channels`, in CDS or SHA mode.
pub fn rule_file(channels: usize, is_cds: bool, part: &Part) -> RuleFile {
    let has_output_reset = part.pins.iter().any(|pin| pin.name == "OUTPUT_RESET");
    let chips = part.pins.get(SLOAD).map_or(1, |pin| pin.width);
    RuleFile::new(include_str!("rules/clocks.toml"))
        .with(channels == 1, include_str!("rules/one_channel.toml"))
        .with(is_cds, include_str!("rules/cds.toml"))
        .with(is_cds && has_output_reset, include_str!("rules/clamp.toml"))
        .with(!is_cds, include_str!("rules/sha.toml"))
        .with(true, include_str!("rules/serial.toml"))
        .limits(&[if channels == 1 { PIXEL_OF_ONE } else { PIXEL_OF_THREE }, QUIET])
        .limits(&[T_ADCLK, T_C1, T_C2, T_C1C2, T_ADC2, T_C2ADR, T_C2ADF, T_C2C1])
        .limits(&[T_SCLK, T_SETUP, T_HOLD])
        .word("channels", channels)
        .word("one_chip_selected", one_chip_selected(chips))
        // The cycles of a pixel may differ by a tick or two, so twice would be too strict.
        .without_pauses("ADCCLK", 3)
}

/// The condition that exactly one bit of SLOAD is low.
fn one_chip_selected(chips: u32) -> String {
    if chips == 1 {
        return "SLOAD is low".to_owned();
    }
    let all_high = (1u64 << chips) - 1;
    let levels = (0..chips).map(|chip| format!("SLOAD is {}", all_high ^ 1 << chip));
    levels.collect::<Vec<_>>().join(" or ")
}
