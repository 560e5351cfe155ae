//! Designs in the closed loop. All but the modules named after a sensor run for every sensor.

mod accepted;
mod bench;
mod bus;
mod cis113;
mod cis115;
#[cfg(feature = "outside-tools")]
mod emitted;
mod engines;
mod faults;
mod kli2113;
mod limits;
mod mt9m413;
mod mutants;
mod regions;
mod registers;
mod scmos1080;
mod shutdown;
mod stalls;
mod start_up;
mod stimulus;
mod timing;
