//! Commands, flags and JSON fields.

use serde_json::Value;

use super::defaults;
use super::record::{Record, is_kept};
use crate::Desk;

/// The indented lines under `heading` in a command's help.
fn section<'a>(help: &'a str, heading: &'a str) -> impl Iterator<Item = &'a str> {
    let lines = help.lines().skip_while(move |line| *line != heading).skip(1);
    lines.take_while(|line| line.is_empty() || line.starts_with(' '))
}

fn add_flags(desk: &Desk, record: &mut Record, path: &[&str]) {
    let help = desk.ok(&[path, &["--help"]].concat().join(" "));
    let starts_entry = |line: &&str| line.len() - line.trim_start().len() <= 6;
    let flags = section(&help, "Options:").filter(starts_entry).flat_map(|line| {
        let words = line.split_whitespace().take_while(|word| word.starts_with(['-', '<']));
        let takes_value = words.clone().any(|word| word.starts_with('<'));
        let flags = words.filter(|word| word.starts_with('-'));
        flags.map(move |flag| {
            flag.trim_end_matches(',').to_owned() + ["=switch", "=value"][usize::from(takes_value)]
        })
    });
    record.add(&[&["pixseq"], path].concat().join(" "), flags);
    let commands = section(&help, "Commands:").filter(starts_entry);
    for command in commands.filter_map(|line| line.split_whitespace().next()) {
        if command != "help" {
            add_flags(desk, record, &[path, &[command]].concat());
        }
    }
}

#[test]
fn commands_keep_their_flags() {
    is_kept("flags", |desk, record| add_flags(desk, record, &[]));
}

/// Each field as `path=type`. A null may later become anything, so its path stands alone.
pub fn fields(path: &str, value: &Value) -> Vec<String> {
    let (kind, inner): (_, Vec<_>) = match value {
        Value::Null => return vec![path.to_owned()],
        Value::Bool(_) => ("bool", vec![]),
        Value::Number(_) => ("number", vec![]),
        Value::String(_) => ("string", vec![]),
        Value::Array(items) => {
            ("array", items.iter().map(|item| ("[]".to_owned(), item)).collect())
        }
        Value::Object(map) => (
            "object",
            map.iter().map(|(key, item)| (format!(".{}", key.replace(' ', "~")), item)).collect(),
        ),
    };
    let inner = inner.into_iter().flat_map(|(step, item)| fields(&format!("{path}{step}"), item));
    inner.chain([format!("{path}={kind}")]).collect()
}

#[test]
fn commands_keep_their_json_fields() {
    is_kept("json", |desk, record| {
        let mut lines = [
            "sensors",
            "boards",
            "boards icebreaker",
            "init cis115 -o new.toml",
            "set new.toml exposure=1s",
            "check cis113-regions.toml",
            "check cis115 --set timing.t1=1ns",
            "check cis115 --set timing.t2=10ns",
            "generate kli2113 --board icebreaker",
            "sim cis115-triggered.toml --frames 2 --image frame.png",
            "sim cis115-temperature.toml",
            "sim cis113 --set regions=few-regions.csv --set scrub=global",
            "sim kli2113-summing.toml",
            "sim mt9m413-single.toml --realistic --vcd pins.vcd",
            "verify mt9m413-single.toml pins.vcd",
            "report mt9m413-single.toml -o report.html",
            "photon-transfer mt9m413 --steps 6",
        ]
        .map(str::to_owned)
        .to_vec();
        for config in defaults(desk) {
            let sensor = config.trim_start_matches("init-").trim_end_matches(".toml");
            lines.extend([format!("sensors {sensor}"), format!("check {config}")]);
        }
        for line in lines {
            let outcome = desk.run(&format!("{line} --json"));
            let json = serde_json::from_str(&outcome.out);
            let json = json.unwrap_or_else(|_| panic!("{line}: {}", outcome.err));
            record.add(&line, [format!("status={}", outcome.status.unwrap())]);
            record.add(line.split(' ').next().unwrap(), fields("$", &json));
        }
    });
}

#[cfg(feature = "outside-tools")]
#[test]
fn build_keeps_its_json_fields() {
    is_kept("json-of-build", |desk, record| {
        let built = desk.json("build kli2113 --board icebreaker --set control=fixed");
        record.add("build", fields("$", &built));
    });
}
