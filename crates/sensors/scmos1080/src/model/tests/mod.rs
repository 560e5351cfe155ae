//! Pin sequences written from the paper and the spec, run against the model and the monitor.

mod bench;
mod ideal;
mod measurements;
mod outputs;
mod realistic;
mod rules;
mod spi;
mod spoiled;
