//! Why a design has no netlist.

/// Something in a block that cannot be turned into hardware with the same behaviour.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("in the block `{block}`: {problem}")]
pub struct Error {
    /// The block's module name.
    pub block: String,
    /// What is wrong.
    pub problem: String,
}
