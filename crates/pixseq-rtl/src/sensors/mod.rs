//! One folder of hardware per sensor.

pub mod cis113;
pub mod cis115;
pub mod mt9m413;
