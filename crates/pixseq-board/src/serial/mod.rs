//! A running board, over its serial port.

mod device;
mod link;

use pixseq_plan::Plan;

pub use device::{ADC_FAULT, Applied, Device, Identity};
pub use link::{Link, Reply, Request};

/// The rate of a board whose file gives none.
pub const DEFAULT_BAUD: u32 = 115_200;

/// A checksum of the keys that are built into the hardware. If two plans have different
/// fingerprints, no register write can turn a core of one into a core of the other.
pub fn fingerprint(plan: &Plan) -> u32 {
    crc32fast::hash(plan.config.built_in().as_bytes())
}
