//! `emulate`, and `grab` and `device` on it.

mod apply;
mod bench;
mod cameras;
mod command;
mod faults;
#[cfg(all(target_os = "linux", feature = "outside-tools"))]
mod linux;
mod photometer;
pub mod process;
mod proxy;
mod scanner;
mod trims;

use std::collections::BTreeMap;

use pixseq_image::Picture;
use serde_json::Value;

use crate::Desk;

/// A FITS file.
struct Saved {
    picture: Picture,
    /// The cards that are numbers.
    cards: BTreeMap<String, f64>,
}

impl Saved {
    fn read(desk: &Desk, name: &str) -> Self {
        let (picture, cards) = pixseq_image::read_with_numbers(&desk.path(name)).unwrap();
        Self { picture, cards }
    }

    /// The files that `grab` lists in its `report`.
    fn all(desk: &Desk, report: &Value) -> Vec<Self> {
        let names = report["files"].as_array().unwrap().iter().map(|name| name.as_str().unwrap());
        names.filter(|name| name.ends_with(".fits")).map(|name| Self::read(desk, name)).collect()
    }

    /// The board's number of the frame.
    fn number(&self) -> u64 {
        self.cards["BRDFRAME"] as u64
    }

    /// Whether it has so many different values that no dead wire or blank frame could give it.
    fn is_lively(&self) -> bool {
        let mut codes: Vec<_> = self.picture.values.iter().map(|&value| value as u32).collect();
        codes.sort_unstable();
        codes.dedup();
        codes.len() > (self.picture.values.len() / 4).min(100)
    }
}

/// The frames that `grab`'s `report` counts as not taken.
fn missing(report: &Value) -> u64 {
    ["lost", "damaged", "skipped"].map(|kind| report[kind].as_u64().unwrap()).iter().sum()
}
