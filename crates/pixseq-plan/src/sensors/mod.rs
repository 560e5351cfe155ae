//! One planner per sensor.

pub mod cis115;
