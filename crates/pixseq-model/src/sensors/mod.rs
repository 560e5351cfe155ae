//! One model and one monitor per sensor.

pub mod cis115;
