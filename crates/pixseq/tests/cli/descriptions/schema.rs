//! The JSON Schema of descriptions, against the reader.

use std::collections::BTreeSet;

use pixseq_described::Described;
use serde_json::Value;

use crate::Desk;

/// Each table of the schema that has keys of its own, and a change to the linear start that has such
/// a table with its keys at `?`.
const TABLES: [(&str, &str); 27] = [
    ("", "?"),
    ("/properties/array", "array = { ? }"),
    ("/properties/wiring", "wiring = { ? }"),
    ("/properties/wiring/properties/package", "wiring.package = { ? }"),
    ("/properties/charge", "charge = { ? }"),
    ("/properties/charge/properties/sampler", "charge.sampler = { ? }"),
    (
        "/properties/charge/properties/shutter",
        "array.rows = [{ active = 2 }]\ncharge.shutter = { ? }",
    ),
    ("/definitions/trap", "array.rows = [{ active = 2 }]\ncharge.traps = [{ ? }]"),
    ("/definitions/output", "array.rows = [{ active = 2 }]\narray.outputs = [{ ? }]"),
    ("/definitions/level", "level = { ? }"),
    ("/definitions/pin", "pins.a = { ? }"),
    ("/definitions/span", "array.cells = [{ ? }]"),
    ("/definitions/statement", "wiring.load = { ? }"),
    ("/definitions/connection", "wiring.pins.A = { ? }"),
    ("/definitions/connection/properties/level", "wiring.pins.VDD.level = { ? }"),
    ("/definitions/parameter", "parameters.a = { ? }"),
    ("/definitions/step", "waveforms.a = [{ ? }]"),
    ("/definitions/wave", "clocks.tg = { ? }"),
    ("/definitions/mode", "modes.line = { ? }"),
    ("/definitions/signal", "signals.a = { ? }"),
    ("/definitions/interval", "intervals.a = { ? }"),
    ("/definitions/check", "rules.t_tg.also = { ? }"),
    ("/definitions/rule", "rules.a = { ? }"),
    ("/definitions/figure", "charge.gain = { ? }"),
    ("/definitions/store", "charge.stores.a = { ? }"),
    ("/definitions/move", "charge.moves.a = { ? }"),
    ("/definitions/pin/properties/level", "pins.tg.level = { ? }"),
];

const WRONG: &str = "zzzzzzzz = 1";

fn described(change: &str, keys: &str) -> String {
    format!("format = 1\nname = 'a'\nbase = 'linear'\n{}", change.replace('?', keys))
}

/// The keys that the reader offers in place of a wrong one, for every form that the table has.
fn offered(start: &str, change: &str, keys: &str) -> BTreeSet<String> {
    let read = Described::read("a.toml", &described(change, keys), &[("linear.toml", start)]);
    let error = read.err().expect(change).0.remove(0);
    let said = format!("{}\n{}", error.message, error.fix);
    let list = |after| {
        let words = said.split_once(after)?.1.lines().next()?.split([',', ' ', '`']);
        Some(words.filter(|word| !["", "or"].contains(word)).map(str::to_owned).collect::<Vec<_>>())
    };
    if let Some(forms) = list("needs one of the keys") {
        let of_form = |form| offered(start, change, &format!("{form} = 'TG', {WRONG}"));
        return forms.iter().flat_map(of_form).collect();
    }
    list("this entry takes").or(list("use one of:")).expect(&said).into_iter().collect()
}

/// The pointer of each table under `schema` that has keys of its own.
fn tables_in(schema: &Value, pointer: &str) -> Vec<String> {
    let inner = schema.as_object().into_iter().flatten();
    let inner = inner.flat_map(|(key, value)| tables_in(value, &format!("{pointer}/{key}")));
    inner.chain(schema.get("properties").map(|_| pointer.to_owned())).collect()
}

#[test]
fn it_has_exactly_the_keys_that_the_reader_takes() {
    let desk = Desk::new();
    let schema: Value = serde_json::from_str(&desk.ok("init --describe schema")).unwrap();
    let start = desk.ok("init --describe linear");
    assert!(start.starts_with("#:schema ./description.schema.json\n"));
    for (pointer, change) in TABLES {
        let mut table = schema.pointer(pointer).unwrap();
        if let Some(link) = table["$ref"].as_str() {
            table = schema.pointer(&link[1..]).unwrap();
        }
        let mut keys = offered(&start, change, WRONG);
        keys.retain(|key| !["tg", "p1", "p2", "rg"].contains(&&**key));
        let listed = table["properties"].as_object().unwrap().keys().cloned().collect();
        assert_eq!(keys, listed, "{pointer} in starts/description.schema.json");
    }
    for pointer in tables_in(&schema, "") {
        assert!(TABLES.iter().any(|table| table.0 == pointer), "{pointer}");
    }
}

#[cfg(feature = "outside-tools")]
#[test]
fn a_validator_accepts_every_description_and_no_wrong_key() {
    const VALIDATE: &str = "import fastjsonschema, json
validate = fastjsonschema.compile(json.load(open('schema.json')))
for description in json.load(open('all.json')):
    try: validate(description); print('valid')
    except fastjsonschema.JsonSchemaException as error: print(error)";

    let desk = Desk::new();
    desk.ok("init --describe schema -o schema.json");
    let mut right = Vec::from(pixseq_described_sensors::DESCRIPTIONS.map(|it| it.1.to_owned()));
    right.extend(
        ["linear", "area", "interline", "rules"]
            .map(|kind| desk.ok(&format!("init --describe {kind}"))),
    );
    right.push(super::tutorial::description());
    right.push(described("charge = false\npins.p2 = false\nrules.t_tg.min = false", ""));
    let wrong = TABLES.map(|(_, change)| described(change, "zzzzzzzz = '1 us'"));
    let all = right.iter().chain(&wrong).map(|text| toml::from_str::<Value>(text).unwrap());
    desk.write("all.json", Value::from_iter(all).to_string());

    let verdicts = desk.tool(&["python3", "-c", VALIDATE]);
    let verdicts: Vec<_> = verdicts.lines().collect();
    assert_eq!(verdicts.len(), right.len() + wrong.len());
    let (of_right, of_wrong) = verdicts.split_at(right.len());
    assert_eq!(of_right, vec!["valid"; right.len()]);
    assert!(of_wrong.iter().all(|verdict| verdict.contains("zzzzzzzz")), "{of_wrong:?}");
}
