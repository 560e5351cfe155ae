//! The generated files and examples that the repository holds.

use crate::{Desk, files_under, repository, sensors};

#[test]
fn hdl_out_is_up_to_date() {
    let desk = Desk::new();
    sensors().for_each(|sensor| drop(desk.ok(&format!("generate {sensor}"))));
    assert!(
        files_under(&desk.path("hdl_out")) == files_under(&repository("hdl_out")),
        "run `make hdl`"
    );
}

#[test]
fn the_example_constraints_are_up_to_date() {
    let (desk, mut compared) = (Desk::new(), 0);
    for (path, bytes) in files_under(&repository("constraints")) {
        let Some((example, _)) = path.split_once('/') else { continue };
        let (sensor, board) = example.split_once("-on-").unwrap();
        desk.ok(&format!("generate {sensor} --board {board} -o {example}"));
        assert!(desk.read(&path).into_bytes() == bytes, "{path}: run `make hdl`");
        compared += 1;
    }
    assert_eq!(compared, 6);
}

#[test]
fn the_wiring_lists_begin_with_the_cores_ports() {
    let lists = files_under(&repository("constraints"));
    for sensor in crate::REGISTRY.iter().map(|sensor| sensor.facts()) {
        // There is none for a sensor whose pinout is not known.
        let Some(list) = lists.get(&format!("{}_wiring.csv", sensor.name)) else { continue };
        let mut rows = str::from_utf8(list).unwrap().lines();
        assert!(rows.next().unwrap().starts_with("port,sensor_pin,package_pin,"));
        for pin in sensor.all_pins() {
            let places = pin.package_pins.iter().enumerate();
            for (bit, package_pin) in
                places.flat_map(|(at, all)| all.split(' ').map(move |it| (at, it)))
            {
                let bit = if pin.width > 1 { format!("[{bit}]") } else { String::new() };
                let start = format!("{}{bit},{}{bit},{package_pin},", pin.port, pin.name);
                assert!(rows.next().unwrap().starts_with(&start), "{start}");
            }
        }
    }
}

#[test]
fn every_mode_has_an_example_that_passes() {
    let desk = Desk::new();
    let examples = files_under(&repository("sim"));
    examples.iter().for_each(|(name, bytes)| desk.write(name, bytes));
    let mut shown = Vec::new();
    for name in examples.keys().filter(|name| name.ends_with(".toml")) {
        let plan = &desk.json(&format!("sim {name}"))["plan"];
        // At 20 MHz, the KLI-2113 is always sampled within a typical clock edge.
        let warnings = usize::from(name == "kli2113-full.toml");
        assert_eq!(plan["warnings"].as_array().unwrap().len(), warnings, "{name}");
        shown.push((plan["sensor"].clone(), plan["mode"].clone()));
    }
    for sensor in crate::REGISTRY.iter().map(|sensor| sensor.facts()) {
        for mode in &sensor.modes {
            assert!(
                shown.contains(&(sensor.name.clone().into(), mode.name.clone().into())),
                "{} {}",
                sensor.name,
                mode.name
            );
        }
    }
}
