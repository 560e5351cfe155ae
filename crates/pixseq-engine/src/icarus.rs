//! An engine for tests: Icarus Verilog runs the emitted Verilog, and takes orders through a pipe.

use std::io::{BufRead, BufReader, BufWriter, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use askama::Template;
use pixseq_netlist::{Direction, Netlist, Port};

use crate::{Engine, Error, PortSet, Stop, tool};

#[derive(Template)]
#[template(path = "server.v", escape = "none")]
struct Server<'a> {
    ports: &'a [Port],
    watched: Vec<usize>,
}

/// Runs the Verilog that [`Netlist::verilog`] writes, with X and Z.
///
/// # Panics
/// If an output is ever X or Z, or the simulator dies.
pub struct Icarus {
    simulator: Child,
    orders: BufWriter<ChildStdin>,
    answers: BufReader<ChildStdout>,
    /// Every port, as of the last answer.
    values: Vec<u128>,
    watched: PortSet,
}

impl Icarus {
    /// Compiles `netlist` as Verilog-2005 and powers it on.
    pub fn new(netlist: &Netlist, watched: &PortSet) -> Result<Self, Error> {
        let server =
            Server { ports: netlist.ports(), watched: watched.iter().collect() }.to_string();
        let folder =
            tool::workspace(&[("core.v", &netlist.verilog("core", "")), ("server.v", &server)])?;
        let arguments = ["-g2005", "-o", "server", "server.v", "core.v"];
        tool::run(Command::new("iverilog").args(arguments).current_dir(&folder), "iverilog")?;
        let mut command = Command::new("vvp");
        command.arg("server").current_dir(&folder).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut simulator = command
            .spawn()
            .map_err(|error| Error::Tool { tool: "vvp".into(), output: error.to_string() })?;
        let mut icarus = Self {
            orders: BufWriter::new(simulator.stdin.take().expect("it is piped")),
            answers: BufReader::new(simulator.stdout.take().expect("it is piped")),
            simulator,
            values: vec![0; netlist.ports().len()],
            watched: watched.clone(),
        };
        icarus.ask(0);
        Ok(icarus)
    }

    /// Runs the design for up to `limit` edges, and reads every port.
    fn ask(&mut self, limit: u64) -> Stop {
        // The order after those that set ports is the one that runs the design.
        self.set(self.values.len(), limit.into());
        self.orders.flush().expect("vvp has stopped");
        let mut line = String::new();
        self.answers.read_line(&mut line).expect("vvp has stopped");
        let numbers = line.split_whitespace().map(|word| u128::from_str_radix(word, 16));
        let numbers: Vec<_> =
            numbers.collect::<Result<_, _>>().unwrap_or_else(|_| panic!("vvp gave {line}"));
        let before = std::mem::replace(&mut self.values, numbers[1..].to_vec());
        let changed = self.watched.iter().filter(|&port| before[port] != self.values[port]);
        Stop { edges: numbers[0] as u64, changed: changed.collect() }
    }
}

impl Engine for Icarus {
    fn set(&mut self, port: usize, value: u128) {
        writeln!(self.orders, "{port:x} {value:x}").expect("vvp has stopped");
    }

    fn get(&self, port: usize) -> u128 {
        self.values[port]
    }

    fn run(&mut self, limit: u64) -> Stop {
        // Outputs are sampled only at edges. Asking vvp now would show the effect of a new input early.
        if limit == 0 { Stop::default() } else { self.ask(limit) }
    }
}

impl Drop for Icarus {
    fn drop(&mut self) {
        // These fail only if the simulator has already ended.
        _ = self.simulator.kill();
        _ = self.simulator.wait();
    }
}
