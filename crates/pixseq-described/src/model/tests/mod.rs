//! Made-up sensors with the pins A to H, driven by hand. A tick is 10 ns.

mod areas;
mod errors;
mod moves;
mod outputs;

use std::sync::Arc;

use pixseq_model::testing::{PER, setup};
use pixseq_model::{Model, Realism, Scene, Setup};
use pixseq_spec::Ticks;

use super::Charge;
use crate::array::Array;
use crate::file::{self, Result};

const THREE_PIXELS: &str = "cells = [{ active = 3 }]";
/// With this gain a microvolt is an electron.
const FIGURES: &str = "gain = \"1 uV\"\nfull_well = 9000";
/// A loads the register, and E clears everything.
const LOADED: &str = r#"
[charge.moves]
load = { from = "photodiodes", to = "register", on = "A rises" }
drain = { clear = "photodiodes", on = "E rises" }
dump = { clear = "register", on = "E rises" }
wipe = { clear = "output", on = "E rises" }
"#;

/// `array` and `charge` have the keys of those tables. Top keys and the heading may come before the
/// first, and further tables after the second.
fn read(array: &str, charge: &str) -> Result<Charge> {
    let pins = "pins = { a = {}, b = {}, c = {}, d = {}, e = {}, f = {}, g = {}, h = {} }";
    let (top, array) = array.split_once("[array]").unwrap_or(("", array));
    let text = format!("format = 1\nname = 'x'\n{pins}\n{top}[array]\n{array}\n[charge]\n{charge}");
    let file = file::read("x.toml", &text, &[])?;
    let array = Array::read(file.get("array"))?;
    Ok(Charge::read(&file, &crate::facts::read(&file, &array)?, &array)?.unwrap())
}

/// The charge of a sensor that has the moves [`LOADED`] and `more`.
fn loaded(keys: &str, more: &str) -> String {
    let register = if keys.contains("stores") { "" } else { "stores.register = \"line\"" };
    format!("{FIGURES}\n{register}\n{keys}\n{LOADED}{more}")
}

struct Bench {
    model: Box<dyn Model>,
    outputs: usize,
    pins: [u32; 8],
    now: u64,
}

impl Bench {
    /// An ideal sensor whose column x collects 100 (x + 1) electrons in [`PER`].
    fn ideal(array: &str, charge: &str) -> Self {
        let ramp = |width| Scene::new(width, 1, (1..=width).map(|x| 100.0 * x as f32).collect());
        Self::new(array, charge, Realism::Ideal, ramp)
    }

    fn new(array: &str, charge: &str, realism: Realism, scene: impl Fn(u32) -> Scene) -> Self {
        let charge = read(array, charge).unwrap_or_else(|error| panic!("{error}"));
        Self::of(&charge, setup(Arc::new(scene(charge.array.width())), realism))
    }

    fn of(charge: &Charge, setup: Setup) -> Self {
        let model = charge.model(setup).unwrap();
        Self { model, outputs: charge.array.outputs, pins: [0; 8], now: 1 }
    }

    /// Each word is an instant, a tick after the last. A capital raises a pin, and a small letter
    /// lowers it. `?` samples, and the result has every output's electrons for each sample.
    fn play(&mut self, script: &str) -> Vec<i64> {
        let mut samples = Vec::new();
        for word in script.split_whitespace() {
            if word.contains('?') {
                samples.extend(self.read(|model, now, volts| model.sample(now, volts)));
            }
            for letter in word.bytes().filter(u8::is_ascii_alphabetic) {
                let pin = usize::from(letter.to_ascii_lowercase() - b'a');
                self.pins[pin] = letter.is_ascii_uppercase().into();
            }
            self.model.drive(Ticks(self.now), &self.pins);
            self.now += 1;
        }
        samples
    }

    /// In microvolts.
    fn read(&mut self, reading: fn(&mut dyn Model, Ticks, &mut [f64])) -> Vec<i64> {
        let mut volts = vec![f64::NAN; self.outputs];
        reading(&mut *self.model, Ticks(self.now), &mut volts);
        volts.iter().map(|volts| (volts * 1e6).round() as i64).collect()
    }

    fn raw(&mut self) -> i64 {
        self.read(|model, now, volts| model.raw_voltage(now, volts))[0]
    }

    /// Lets `ticks` pass from the last instant to the next.
    fn wait(&mut self, ticks: u64) -> &mut Self {
        self.now += ticks - 1;
        self
    }

    /// Clears a sensor that has the moves [`LOADED`], and loads one exposure of the scene.
    fn expose(&mut self) -> &mut Self {
        self.play("E");
        self.wait(PER).play("eA a");
        self
    }
}
