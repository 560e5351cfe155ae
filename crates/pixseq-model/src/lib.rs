//! Behavioural models of image sensors for pixseq.
//!
//! A [`Model`] turns pin changes into output voltages, and a [`DigitalModel`] turns them into output
//! levels. Neither is told what the sequencer meant to do.
//!
//! Instants are [`Ticks`] of the timebase given at construction and never go back. `pins` holds
//! every level, in the order of the sensor's pin list. Each is at its idle level at time 0, and
//! those that change in one call change simultaneously.
//!
//! Internal to pixseq: only what the `pixseq` crate exports is a stable interface.

mod adc;
pub mod analogue;
pub mod gray;
mod light;
mod scene;
mod setup;
mod site;
pub mod step;
#[cfg(any(test, feature = "testing"))]
pub mod testing;
mod wheel;

use pixseq_spec::Ticks;

pub use adc::Adc;
pub use light::{Light, Motion};
pub use scene::Scene;
pub use setup::{Realism, Setup};
pub use site::{Site, Word};

/// A sensor, seen from its pins.
pub trait Model {
    /// The inputs take these levels.
    fn drive(&mut self, now: Ticks, pins: &[u32]);

    /// The reset level less the signal level of each output, in volts. At equal times it is called before `drive`.
    fn sample(&mut self, now: Ticks, volts: &mut [f64]);

    /// The same as a real ADC finds it: even an ideal sensor's outputs take some time to reach each
    /// pixel's level, so a sample that comes too early is wrong.
    fn voltage(&mut self, now: Ticks, volts: &mut [f64]) {
        self.sample(now, volts);
    }

    /// For a sensor that resets its outputs in each pixel: the voltage at each output pin, from its
    /// nominal reset level. Light makes it negative, and the reset pulse feeds through.
    fn raw_voltage(&mut self, now: Ticks, volts: &mut [f64]) {
        self.voltage(now, volts);
        volts.iter_mut().for_each(|volts| *volts = -*volts);
    }

    /// The cell whose charge `output` gave at the last call of `sample` or `voltage`, if it gave any.
    fn site(&self, _output: usize) -> Option<Site> {
        None
    }

    /// From now on, `sample`, `voltage` and `site` are of the sensor's own pins, and not of a sampler
    /// that its board has behind them.
    fn bypass_sampler(&mut self) {}

    /// What a meter would show of a test level that is selected now, in words.
    fn test_level(&self) -> Option<String> {
        None
    }

    /// The transport of a line sensor brings the scene's `row` under the first array. It is called
    /// before `drive`, as a transfer begins, and holds for the exposure that the transfer ends.
    fn scan_to(&mut self, _row: i64) {}
}

/// A sensor with digital outputs, seen from its pins. Its own clock is the timebase.
///
/// A level driven at tick n is what the sensor's rising edge n samples, and an output at tick n
/// leaves it just after that edge. Call `outputs` after every `drive` and at every `next_change`.
pub trait DigitalModel {
    /// The inputs take these levels.
    fn drive(&mut self, now: Ticks, pins: &[u32]);

    /// The next tick, later than that of the last `outputs` call, at which an output may change if
    /// no pin does.
    fn next_change(&self) -> Option<Ticks>;

    /// Levels in the order of the sensor's `answers`. At equal times it is called after `drive`.
    fn outputs(&mut self, now: Ticks, levels: &mut [u128]);

    /// What the pixel bus held at the last call of `outputs`, if that was part of a row.
    fn word(&self) -> Option<Word> {
        None
    }
}
