//! The sense nodes of an array, which keep their charge until they are reset.
//!
//! Levels are given as a drop, in volts below the nominal reset level. An empty ideal node is then
//! exactly zero, and subtracting it from a signal loses nothing to rounding.

use pixseq_spec::Sensor;

use super::Figures;
use super::noise::{Noise, Source};
use crate::Realism;

#[derive(Clone, Default)]
struct Row {
    /// The drop of the reset supply at the last reset.
    reset_drop: f64,
    /// Electrons on each node. A reset empties the list and first use refills it, so that a row
    /// which is only cleared costs nothing per pixel.
    charge: Vec<f64>,
}

pub(crate) struct SenseNodes {
    figures: &'static Figures,
    width: usize,
    rows: Vec<Row>,
    reset_noise: Option<Noise>,
}

impl SenseNodes {
    pub fn new(sensor: &Sensor, figures: &'static Figures, realism: Realism) -> Self {
        Self {
            figures,
            width: sensor.width as usize,
            rows: vec![Row::default(); sensor.height as usize],
            reset_noise: Noise::new(realism, Source::Reset),
        }
    }

    /// Resets row `y` to a supply that is `drop` below nominal.
    pub fn reset(&mut self, y: usize, drop: f64) {
        self.rows[y].reset_drop = drop;
        self.rows[y].charge.clear();
    }

    /// The electrons on each node of row `y`, kTC noise included.
    pub fn charge(&mut self, y: usize) -> &mut [f64] {
        let charge = &mut self.rows[y].charge;
        match &mut self.reset_noise {
            Some(noise) => {
                charge.resize_with(self.width, || noise.gaussian(self.figures.reset_noise))
            }
            None => charge.resize(self.width, 0.0),
        }
        charge
    }

    /// Puts the level of each node of row `y` on its column.
    pub fn read(&mut self, y: usize, drops: &mut [f64]) {
        let (figures, reset_drop) = (self.figures, self.rows[y].reset_drop);
        let ideal = self.reset_noise.is_none();
        for (drop, &charge) in drops.iter_mut().zip(self.charge(y).iter()) {
            let signal = if ideal { charge } else { figures.response(charge) };
            *drop = reset_drop + signal * figures.volts_per_electron;
        }
    }
}
