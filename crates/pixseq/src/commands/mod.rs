//! One module for each command.

pub mod boards;
pub mod build;
pub mod check;
pub mod device;
pub mod emulate;
mod foreign;
pub mod generate;
pub mod grab;
pub mod import;
pub mod init;
pub mod manual;
pub mod model;
pub mod photon_transfer;
pub mod prove;
pub mod report;
pub mod sensors;
pub mod set;
pub mod sim;
pub mod verify;

/// What a command has to say on standard output.
pub struct Report {
    pub text: String,
    pub json: serde_json::Value,
    /// False gives exit status 1.
    pub passed: bool,
}

impl Report {
    fn new(text: String, json: serde_json::Value) -> Self {
        Self { text, json, passed: true }
    }
}
