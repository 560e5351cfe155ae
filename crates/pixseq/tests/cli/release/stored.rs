//! Files that users stored: configurations, region lists and tables.

use std::sync::Arc;

use pixseq_plan::Document;
use pixseq_sim::{Design, Expected, Options, Rig, Run};
use serde_json::Value;

use super::configurations;
use super::record::{Release, is_kept};

#[test]
fn configurations_mean_what_they_did() {
    is_kept("settings", |desk, record| {
        for config in configurations(desk) {
            let plan = desk.json(&format!("check {config}"));
            let settings = plan["settings"].as_object().unwrap();
            record.add(&config, settings.iter().map(|(name, value)| format!("{name}={value}")));
            let named = ["sensor", "mode", "clock_hz"].map(|key| format!("{key}={}", plan[key]));
            record.add(&config, named);
        }
    });
}

#[test]
fn a_stored_table_makes_todays_core_read_its_regions() {
    for desk in Release::all().iter().map(Release::desk) {
        let path = desk.path("cis113-regions.toml");
        let text = std::fs::read(&path).unwrap();
        let listed = Design::new(&Document::parse(path.to_str().unwrap(), &text).unwrap()).unwrap();
        let other = format!("regions={}", desk.path("few-regions.csv").display());
        let built = listed.with(&[other]).unwrap();

        let options = Options::new(Arc::new(listed.scene("noise").unwrap()));
        let light = options.light(&listed);
        let options = Options { scene_exposure: Some(light.per), ..options };
        let mut rig = Rig::new(&built, options).unwrap();
        let table: Value = serde_json::from_str(&desk.read("cis113-regions-table.json")).unwrap();
        for (name, value) in table["settings"].as_object().unwrap() {
            rig.write(name, value.as_u64().unwrap()).unwrap();
        }
        rig.write("table_begin", 1).unwrap();
        for (list, queue) in [("rows", "table_row"), ("runs", "table_run")] {
            for word in table[list].as_array().unwrap() {
                rig.write(queue, word.as_u64().unwrap()).unwrap();
            }
        }
        ["table_done", "commit"].into_iter().for_each(|command| rig.write(command, 1).unwrap());

        ["power_good", "run"].into_iter().for_each(|input| rig.set(input, 1).unwrap());
        let patience = Run::length(&listed.plan, 3);
        assert!(rig.wait_until(patience, |rig| rig.has_frame(listed.plan.lines)).unwrap());
        assert!(Expected::new(&listed, &light).matches(&rig.take_frame().unwrap()));
        assert_eq!(rig.findings().violations(), []);
    }
}
