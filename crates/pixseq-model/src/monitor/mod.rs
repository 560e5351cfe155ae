//! What every sensor's monitor is made of: rules, and the record of what it saw.

mod findings;
mod rule;

pub(crate) use findings::measures;
pub use findings::{Findings, Span};
pub(crate) use rule::Minimum;
pub use rule::{Rule, Violation};
