//! One module of facts per sensor.

pub mod cis115;
