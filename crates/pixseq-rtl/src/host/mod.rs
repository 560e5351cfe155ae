//! The register interface, and the constants that replace it.

pub(crate) mod axi;
pub(crate) mod bank;
mod common;
mod fixed;
pub(crate) mod map;
mod registers;

pub(crate) use common::registers as common_registers;
pub(crate) use fixed::FixedHost;
pub(crate) use registers::AxiHost;
