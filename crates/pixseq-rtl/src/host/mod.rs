//! The register interface, and the constants that replace it in a core without registers.

pub(crate) mod axi;
pub(crate) mod bank;
mod commits;
pub(crate) mod common;
mod fixed;
mod interface;
pub(crate) mod map;
mod shutdown;

pub(crate) use fixed::FixedHost;
pub(crate) use interface::AxiHost;
