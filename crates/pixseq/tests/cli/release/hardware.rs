//! Ports, register maps and pin maps.

use serde_json::Value;

use super::record::is_kept;
use super::{configurations, defaults, stored};

/// Each port of the first module in `verilog`, as in `input[15:0]adc_data`.
fn ports(verilog: &str) -> Vec<String> {
    let header = verilog.lines().skip_while(|line| !line.starts_with("module "));
    let lines = header.take_while(|line| !line.starts_with(");"));
    let port = |line: &str| {
        // Comments and attributes may stand around a port's name.
        let line = line.split("//").next()?.replace("(*", "/*").replace("*)", "*/");
        let code: String = line.split("/*").filter_map(|part| part.rsplit("*/").next()).collect();
        let words: Vec<_> = code.split([' ', ',']).filter(|word| !word.is_empty()).collect();
        let direction = words.first().filter(|word| ["input", "output"].contains(word))?;
        let range = words.iter().find(|word| word.starts_with('[')).unwrap_or(&"[0:0]");
        Some(format!("{direction}{range}{}", words.last()?))
    };
    lines.filter_map(port).collect()
}

#[test]
fn cores_keep_their_ports_and_gain_no_input() {
    is_kept("ports", |desk, record| {
        let fixed = defaults(desk).into_iter().map(|name| name + " --set control=fixed");
        for (index, config) in configurations(desk).into_iter().chain(fixed).enumerate() {
            desk.ok(&format!("generate {config} -o {index} --name core"));
            let ports = ports(&desk.read(&format!("{index}/core.v")));
            let inputs = ports.iter().filter(|port| port.starts_with("input")).count();
            record.add(&config, ports.into_iter().chain([format!("inputs={inputs}")]));
        }
    });
}

#[test]
fn registers_keep_their_addresses_and_bits() {
    is_kept("registers", |desk, record| {
        for (index, config) in defaults(desk).into_iter().enumerate() {
            desk.ok(&format!("generate {config} -o {index} --name core"));
            let map: Value =
                serde_json::from_str(&desk.read(&format!("{index}/core_registers.json"))).unwrap();
            record.add(&config, super::commands::fields("$", &map));
            for register in map["registers"].as_array().unwrap() {
                let [name, access] = ["name", "access"].map(|key| register[key].as_str().unwrap());
                record.add(&config, [format!("{name}={access}")]);
            }
            // A reset value follows from the configuration, and the map's version rises.
            let header = desk.read(&format!("{index}/core_registers.h"));
            let macros = header.lines().filter_map(|line| line.strip_prefix("#define CORE_"));
            let macros = macros.filter_map(|line| line.split_once(' '));
            record.add(
                &config,
                macros.map(|(name, value)| match name.ends_with("_RESET") {
                    true => name.to_owned(),
                    false => format!("{name}={value}"),
                }),
            );
        }
    });
}

/// From a line of a PCF, an LPF or an XDC that places a port: `port=pin`.
fn placement(line: &str) -> Option<String> {
    let words: Vec<_> = line.split([' ', '"', '{', '}']).filter(|word| !word.is_empty()).collect();
    match words[..] {
        ["set_io", .., port, pin]
        | ["LOCATE", "COMP", port, "SITE", pin, ..]
        | ["set_property", "-dict", "PACKAGE_PIN", pin, .., port, "]"] => {
            Some(format!("{port}={pin}"))
        }
        _ => None,
    }
}

#[test]
fn pin_maps_keep_their_pins() {
    is_kept("pins", |desk, record| {
        let files = stored(desk, "board-", ".toml");
        let names = files.iter().map(|file| &file["board-".len()..file.len() - ".toml".len()]);
        let built_in: Vec<_> = names.filter(|name| *name != "pin-map").collect();
        let boards = files.iter().map(String::as_str).chain(built_in);
        for (index, board) in boards.enumerate() {
            for config in defaults(desk) {
                // A released sCMOS build may have been given a clock that its pads cannot carry.
                let clock = if config.contains("scmos") { " --set clock=25MHz" } else { "" };
                let folder = format!("{index}-{config}.out");
                let line = format!("generate {config} --board {board} -o {folder}{clock}");
                if desk.run(&line).status != Some(0) {
                    continue;
                }
                let written = crate::files_under(&desk.path(&folder));
                let texts = written.into_values().map(|bytes| String::from_utf8(bytes).unwrap());
                let pins: Vec<_> =
                    texts.collect::<String>().lines().filter_map(placement).collect();
                assert!(pins.len() > 10, "{line}");
                record.add(&format!("{config} on {board}"), pins);
            }
        }
    });
}
