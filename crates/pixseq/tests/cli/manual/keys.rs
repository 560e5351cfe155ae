//! Writes `docs/keys.md` from what `pixseq sensors` says.

use serde_json::Value;

use super::assert_generated;
use crate::{Desk, sensors};

const INTRODUCTION: &str = "# Keys

Every key of a [configuration](configuration.md). `make docs` generates this page from
`pixseq sensors SENSOR --json`.
";

fn section<'a>(title: &str, keys: impl Iterator<Item = &'a Value>) -> String {
    let row = |key: &Value| {
        let [name, default, takes, about] = ["name", "default", "takes", "about"]
            .map(|field| key[field].as_str().unwrap().replace('|', "\\|"));
        format!("| `{name}` | {default} | {takes} | {about} |\n")
    };
    let rows: String = keys.map(row).collect();
    format!("\n## {title}\n\n| Key | Default | Takes | Meaning |\n|---|---|---|---|\n{rows}")
}

#[test]
fn the_list_of_keys_is_up_to_date() {
    let desk = Desk::new();
    let keys_of = |name| desk.json(&format!("sensors {name}"))["keys"].as_array().unwrap().clone();
    let all: Vec<_> = sensors().map(|name| (name, keys_of(name))).collect();
    let is_common = |key: &&Value| all.iter().all(|(_, keys)| keys.contains(key));
    let mut text =
        INTRODUCTION.to_owned() + &section("Every sensor", all[0].1.iter().filter(is_common));
    for (name, keys) in &all {
        text += &section(&format!("`{name}`"), keys.iter().filter(|key| !is_common(key)));
    }
    assert_generated("docs/keys.md", &text);
}
