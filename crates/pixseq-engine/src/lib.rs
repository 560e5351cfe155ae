//! Cycle-exact engines that run a pixseq netlist.
//!
//! Internal to pixseq: only what the `pixseq` crate exports is a stable interface.

mod compiled;
#[cfg(feature = "outside-tools")]
mod icarus;
mod lockstep;
mod reference;
mod tool;
mod verilator;

use pixseq_netlist::Port;

pub use compiled::Compiled;
#[cfg(feature = "outside-tools")]
pub use icarus::Icarus;
pub use lockstep::Lockstep;
pub use reference::Reference;
pub use verilator::Verilator;

/// A running design. Ports are known by their position in the netlist, and inputs start at 0.
///
/// Each engine is built with a set of watched outputs, as a mask with a bit for each port.
pub trait Engine {
    /// Drives an input with the low bits of `value`, from the next clock edge on.
    fn set(&mut self, port: usize, value: u128);

    /// An output, as it was just after the last edge or at power-on.
    fn get(&self, port: usize) -> u128;

    /// Runs up to and including the next edge that changes a watched output, or for `limit` edges.
    fn run(&mut self, limit: u64) -> Stop;
}

/// How [`Engine::run`] ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stop {
    /// Clock edges that passed.
    pub edges: u64,
    /// The watched outputs that the last of them changed.
    pub changed: u64,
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
        /// The Debian package that has it.
        package: &'static str,
    },
    /// An outside tool did not do its job.
    #[error("`{tool}` failed: {output}")]
    Tool {
        /// The command.
        tool: String,
        /// What it said.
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

/// Refuses a design with more ports than a mask has bits.
fn check_port_count(ports: &[Port]) -> Result<(), Error> {
    match ports.len() {
        0..=64 => Ok(()),
        count => Err(Error::Design(format!("it has {count} ports, and the limit is 64"))),
    }
}

/// The position of each 1 in `mask`.
pub fn ones(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        position
    })
}
