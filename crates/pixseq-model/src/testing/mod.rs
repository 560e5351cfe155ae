//! What the tests of every sensor are made of.

mod bench;
mod rules;
mod statistics;

pub use crate::{pin_bench, rule_tests};
pub use bench::*;
pub use rules::{assert_states, min};
pub use statistics::*;
