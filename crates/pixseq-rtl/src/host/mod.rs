//! The register interface, and the constants that replace it.

pub(crate) mod axi;
pub(crate) mod bank;
mod common;
mod fixed;
pub(crate) mod floor;
pub(crate) mod map;
mod registers;
mod shutdown;

pub(crate) use common::registers as common_registers;
pub(crate) use fixed::FixedHost;
pub(crate) use registers::AxiHost;
