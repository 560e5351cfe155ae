//! Pin sequences written from the CIS115 datasheet, run against the model and the monitor.

mod bench;
mod ideal;
mod measurements;
mod realistic;
mod rules;
