//! Designs that pixseq did not make, against the sensor's model.

mod benches;
mod cores;
mod verilator;

use serde_json::Value;

use crate::{Desk, files_under, repository};

/// A desk with the folder `examples`.
fn desk() -> Desk {
    let desk = Desk::new();
    for (name, bytes) in files_under(&repository("examples")) {
        std::fs::create_dir_all(desk.path(&name).parent().unwrap()).unwrap();
        desk.write(&name, bytes);
    }
    desk
}

/// The report of `line`, which must fail.
#[track_caller]
fn failing(desk: &Desk, line: &str) -> Value {
    let outcome = desk.run(&format!("--json {line}"));
    assert_eq!(outcome.status, Some(1), "{}{}", outcome.out, outcome.err);
    serde_json::from_str(&outcome.out).unwrap()
}

fn values(desk: &Desk, name: &str) -> Vec<f32> {
    pixseq_image::read_colour(&desk.path(name)).unwrap().values
}

/// The share of the pixels of the picture `name` that are more than a code from those which pixseq's
/// own core takes with the configuration `source`.
fn share_unlike_the_cores(desk: &Desk, source: &str, name: &str) -> f64 {
    desk.ok(&format!("sim {source} --image core.fits"));
    let [own, core] = [name, "core.fits"].map(|name| values(desk, name));
    assert!(own.len() == core.len() && core.iter().any(|code| (code - core[0]).abs() > 50.0));
    own.iter().zip(&core).filter(|(own, core)| (*own - *core).abs() > 1.0).count() as f64
        / own.len() as f64
}

/// Each example, with two pins to exchange.
const EXAMPLES: [(&str, [&str; 2]); 2] = [("kli2113", ["tg1", "tg2"]), ("tcd1304", ["sh", "icg"])];

fn exchanged([a, b]: [&str; 2]) -> String {
    format!("--map {a}={b} --map {b}={a}")
}
