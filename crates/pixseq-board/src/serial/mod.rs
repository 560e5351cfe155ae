//! A running board, over its serial port.

mod device;
mod link;

use pixseq_plan::Plan;

pub use device::{Applied, Device, Identity};
pub use link::{Link, Reply, Request};

/// The rate of a board whose file gives none.
pub const DEFAULT_BAUD: u32 = 115_200;

/// What tells cores apart that no register could turn into one another.
pub fn fingerprint(plan: &Plan) -> u32 {
    crc32fast::hash(plan.config.built_in().as_bytes())
}
