//! What every sensor's monitor is made of: rules, and the record of what it saw.

mod cds;
mod findings;
mod levels;
mod rule;

pub(crate) use cds::{Cds, FALL, Phase, RISE};
pub(crate) use findings::measures;
pub use findings::{Event, Findings, Span};
pub(crate) use levels::{check_all_low, check_apart, high_only};
pub(crate) use rule::Minimum;
pub use rule::{Needs, Rule, Violation};
