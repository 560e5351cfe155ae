//! Cycle-exact engines that run a pixseq netlist, and a way to run a user's own Verilog.
//!
//! Internal to pixseq: only what the `pixseq` crate exports is a stable interface.

mod compiled;
mod foreign;
#[cfg(feature = "outside-tools")]
mod icarus;
mod lockstep;
mod port_set;
mod reference;
mod tool;
mod verilator;

pub use compiled::Compiled;
pub use foreign::{Foreign, Sources};
#[cfg(feature = "outside-tools")]
pub use icarus::Icarus;
pub use lockstep::Lockstep;
pub use port_set::{PortSet, ones};
pub use reference::Reference;
pub use verilator::Verilator;

/// A running design. Ports are known by their position in the netlist, and inputs start at 0.
///
/// Each engine is built with a set of watched outputs. [`Engine::run`] stops when one changes.
pub trait Engine {
    /// Drives an input with the low bits of `value`, from the next clock edge on.
    fn set(&mut self, port: usize, value: u128);

    /// The value of an output just after the last edge, or at power-on if there has been none.
    fn get(&self, port: usize) -> u128;

    /// Runs up to and including the next edge that changes a watched output, or for `limit` edges.
    fn run(&mut self, limit: u64) -> Stop;
}

/// How [`Engine::run`] ended.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Stop {
    /// Clock edges that passed.
    pub edges: u64,
    /// The watched outputs that changed at the last of those edges.
    pub changed: PortSet,
}

/// Why an engine could not be built.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The compiled engine cannot run here.
    #[error("the compiled engine does not support this processor: {0}")]
    UnsupportedHost(String),
    /// The design does not suit the engine.
    #[error("the design cannot be run: {0}")]
    Design(String),
    /// An outside tool is not installed.
    #[error(
        "`{tool}` was not found on the PATH; install it, such as with `sudo apt-get install {package}`"
    )]
    MissingTool {
        /// The command.
        tool: String,
        /// The Debian package that provides the command.
        package: &'static str,
    },
    /// An outside tool did not do its job.
    #[error("`{tool}` failed: {output}")]
    Tool {
        /// The command.
        tool: String,
        /// The end of what the tool printed.
        output: String,
    },
    /// A build could not be written or read.
    #[error("{path}: {problem}")]
    File {
        /// The file or folder.
        path: String,
        /// What went wrong.
        problem: String,
    },
}
