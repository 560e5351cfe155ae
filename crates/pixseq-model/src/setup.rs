//! What every sensor model is built from.

use pixseq_spec::Hertz;

use crate::Light;

/// The surroundings of a sensor model.
#[derive(Clone, Debug)]
pub struct Setup {
    /// The timebase of all instants.
    pub clock: Hertz,
    /// What falls on the array.
    pub light: Light,
    /// Which imperfections are modelled.
    pub realism: Realism,
}

/// How closely a model follows the silicon's imperfections.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Realism {
    /// Exact and linear without bound: no noise, dark current, lag or settling.
    Ideal,
    /// The datasheet's typical figures.
    Realistic {
        /// Picks the device's fixed pattern and its noise.
        seed: u64,
    },
}
