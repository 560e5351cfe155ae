//! One folder of hardware per sensor.

pub mod cis113;
pub mod cis115;
pub mod kli2113;
pub mod mt9m413;
pub mod scmos1080;
