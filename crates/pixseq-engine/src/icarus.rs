//! The emitted Verilog under Icarus Verilog, at the other end of a pipe. It is for tests.

use std::io::{BufRead, BufReader, BufWriter, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use askama::Template;
use pixseq_netlist::{Direction, Netlist, Port};

use crate::{Engine, Error, Stop, check_port_count, ones, tool};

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
    values: Vec<u128>,
}

impl Icarus {
    /// Compiles `netlist` as Verilog-2005 and powers it on.
    pub fn new(netlist: &Netlist, watched: u64) -> Result<Self, Error> {
        check_port_count(netlist.ports())?;
        let server =
            Server { ports: netlist.ports(), watched: ones(watched).collect() }.to_string();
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
            values: Vec::new(),
        };
        icarus.ask(0);
        Ok(icarus)
    }

    fn ask(&mut self, limit: u64) -> Stop {
        self.set(0xff, limit.into());
        self.orders.flush().expect("vvp has stopped");
        let mut line = String::new();
        self.answers.read_line(&mut line).expect("vvp has stopped");
        let numbers = line.split_whitespace().map(|word| u128::from_str_radix(word, 16));
        let numbers: Vec<_> =
            numbers.collect::<Result<_, _>>().unwrap_or_else(|_| panic!("vvp gave {line}"));
        self.values = numbers[2..].to_vec();
        Stop { edges: numbers[0] as u64, changed: numbers[1] as u64 }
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
        // With no edge there is no new sample, though vvp may have passed a new input on already.
        if limit == 0 { Stop::default() } else { self.ask(limit) }
    }
}

impl Drop for Icarus {
    fn drop(&mut self) {
        // It may have ended already, and there is nothing more to do if it has.
        _ = self.simulator.kill();
        _ = self.simulator.wait();
    }
}
