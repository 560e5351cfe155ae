//! Pin sequences written from the MT9M413 datasheet, run against the model and the monitor.

mod bench;
mod ideal;
mod measurements;
mod outputs;
mod realistic;
mod rules;
mod spoiled;
