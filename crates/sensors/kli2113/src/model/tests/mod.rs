//! Pin sequences written from the KLI-2113 data sheet, run against the model and the monitor.

mod bench;
mod ideal;
mod measurements;
mod realistic;
mod rules;
mod spoiled;
