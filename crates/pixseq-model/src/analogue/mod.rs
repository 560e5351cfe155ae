//! The path of charge through a sensor with four-transistor pixels, from photodiode to output pin.

mod figures;
mod noise;
mod outputs;
mod photodiodes;
mod sense_nodes;

pub(crate) use figures::Figures;
pub(crate) use outputs::Outputs;
pub(crate) use photodiodes::Photodiodes;
pub(crate) use sense_nodes::SenseNodes;
