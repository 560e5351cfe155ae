//! A 1080p scientific CMOS sensor, from the conference paper that describes it.
//!
//! The paper gives no pins, SPI format or registers. The model uses those that pixseq assumes.

mod channel;
mod chip;
mod figures;
mod frame;
mod monitor;
mod pacing;
mod pixels;
mod port;
mod settings;
mod spi;
#[cfg(test)]
mod tests;

use crate::facts::SpiFormat;
use crate::facts::pin::{PWDN_N, SPI_CS_N, SPI_SCLK};
pub use channel::Calibration;
pub use chip::{Scmos1080, Variant};
pub use monitor::{monitor, rules};

const PINS: usize = crate::facts::pin::COUNT;

type Levels = [u32; PINS];
type Step<'a> = pixseq_model::step::Step<'a, PINS>;

/// The levels that the logic acts on. While it is powered down it takes every pin to be at rest, so
/// a pin that comes to rest as PWDN_N rises makes no edge, and one that is left active makes one.
fn heeded(format: &SpiFormat, pins: &[u32]) -> Levels {
    let mut levels: Levels = *pixseq_model::step::levels(pins);
    if levels[PWDN_N] == 0 {
        levels = [0; PINS];
        levels[SPI_CS_N] = 1;
        levels[SPI_SCLK] = spi::idles_high(format).into();
    }
    levels
}
