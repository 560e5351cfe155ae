//! What the tests of every sensor are made of.

mod bench;
mod rules;
mod statistics;

pub use bench::*;
pub(crate) use rules::rule_tests;
pub use statistics::*;
