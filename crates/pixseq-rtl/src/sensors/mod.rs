//! One folder of hardware per sensor.

pub mod cis115;
