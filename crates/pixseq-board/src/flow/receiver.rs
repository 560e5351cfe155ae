//! The user's part of a build: the receiver, and the files that it needs.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;

use super::Flow;
use crate::Top;

#[derive(Deserialize)]
struct Elaborated {
    modules: BTreeMap<String, Module>,
}

#[derive(Deserialize)]
struct Module {
    ports: BTreeMap<String, Port>,
}

#[derive(Deserialize)]
struct Port {
    direction: String,
    bits: Vec<serde_json::Value>,
}

impl Flow {
    /// Adds one of the user's files, under its own name: Verilog, SystemVerilog, or a file that
    /// those include or load into a memory.
    pub fn add_source(&mut self, path: &Path) -> Result<()> {
        let name = path.file_name().and_then(|name| name.to_str()).unwrap_or_default();
        let is_plain = |letter: char| letter.is_alphanumeric() || "_-. ".contains(letter);
        ensure!(
            name.chars().all(is_plain) && !name.starts_with('-'),
            "Yosys cannot be given this name; use letters, digits, spaces, `_`, `.` and, after the first, `-`"
        );
        let ending = name.rsplit_once('.').map(|(_, ending)| ending.to_ascii_lowercase());
        let command = match ending.as_deref() {
            Some("v") => Some("read_verilog"),
            Some("sv") => Some("read_verilog -sv"),
            Some("vh" | "svh" | "hex" | "mem") => None,
            _ => bail!("it must end in .v, .sv, .vh, .svh, .hex or .mem"),
        };
        ensure!(!self.folder.path().join(name).exists(), "the build has a {name} already");
        self.add(name, std::fs::read(path)?)?;
        self.extra_reading.extend(command.map(|command| format!("{command} \"{name}\"\n")));
        Ok(())
    }

    /// The Yosys commands that read `top`'s receiver, after the files that it needs.
    pub(super) fn receiver_reading(&self, top: &Top<'_>) -> String {
        format!("{}read_verilog {}.v", self.extra_reading, top.receiver())
    }

    /// Fails unless the receiver has exactly the ports that `top` connects. Yosys would cut a bus
    /// to fit, or leave a port open, and go on.
    pub fn check_receiver(&mut self, top: &Top<'_>) -> Result<()> {
        let (module, reading) = (top.receiver(), self.receiver_reading(top));
        let parameters = top.receiver_parameters().into_iter();
        let settings: String =
            parameters.map(|(name, value)| format!("-set {name} {value} ")).collect();
        let script =
            format!("{reading}\nchparam {settings}{module}\nproc\nwrite_json receiver.json\n");
        self.run_yosys("receiver.ys", &script)?;
        let mut elaborated: Elaborated = serde_json::from_slice(&self.read("receiver.json")?)?;
        let found = elaborated.modules.remove(&module);
        let mut ports = found.with_context(|| format!("it has no module {module}"))?.ports;

        let mut misfits = Vec::new();
        for wanted in top.receiver_ports() {
            let (name, direction, width) = (&wanted.name, wanted.direction.keyword(), wanted.width);
            match ports.remove(name) {
                Some(port) if port.direction == direction && port.bits.len() == width => {}
                Some(Port { direction: own, bits }) => misfits.push(format!(
                    "{name} is an {own} of width {}, and must be an {direction} of width {width}: `{}`",
                    bits.len(),
                    wanted.declaration()
                )),
                None => misfits.push(format!("it lacks `{}`", wanted.declaration())),
            }
        }
        let sensor = &top.plan.sensor.name;
        misfits.extend(ports.keys().map(|name| {
            format!(
                "{name} has no pins; give it some under [sensors.{sensor}.receiver] in a board file"
            )
        }));
        ensure!(misfits.is_empty(), "{}", misfits.join("; "));
        Ok(())
    }
}
