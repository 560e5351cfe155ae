//! Drives a model and a monitor together. At [`CLOCK`], a tick is 10 ns.

use std::sync::Arc;

pub use pixseq_rules::Monitor;
use pixseq_spec::Hertz;
pub use pixseq_spec::Ticks;

use crate::{Light, Model, Motion, Realism, Scene, Setup};

/// The timebase.
pub const CLOCK: Hertz = Hertz::mhz(100);
/// A microsecond in ticks.
pub const US: u64 = 100;
/// A millisecond in ticks.
pub const MS: u64 = 100_000;
/// The exposure that collects the scene.
pub const PER: u64 = 100 * MS;

/// Edges of one-bit pins, each followed by a wait in ticks.
pub type Script = [(usize, u32, u64)];

/// A still scene that is collected in [`PER`].
pub fn setup(scene: Arc<Scene>, realism: Realism) -> Setup {
    Setup { clock: CLOCK, light: Light { scene, per: Ticks(PER), motion: Motion::Still }, realism }
}

/// A model of either kind, as far as its inputs go.
pub trait Driven {
    /// The inputs take these levels.
    fn apply(&mut self, now: Ticks, pins: &[u32]);
}

impl<M: Model> Driven for M {
    fn apply(&mut self, now: Ticks, pins: &[u32]) {
        self.drive(now, pins);
    }
}

/// Declares `Bench`: a model and a monitor on the same pins. It is a type of the sensor's own, so
/// that its tests can add methods. A model with analogue `outputs` can also be sampled.
#[macro_export]
macro_rules! pin_bench {
    ($model:ty, pins: $pins:expr $(, outputs: $outputs:expr)?) => {
        pub struct Bench {
            /// The model.
            pub model: $model,
            /// The monitor.
            pub monitor: $crate::testing::Monitor,
            /// The current tick.
            pub now: u64,
            /// The levels that the pins take when time next moves on.
            pub pins: [u32; $pins],
        }

        // Not every sensor's tests use every method.
        #[allow(dead_code)]
        impl Bench {
            /// A bench at time 0, with every pin low.
            pub fn of(model: $model, monitor: $crate::testing::Monitor) -> Self {
                Self { model, monitor, now: 0, pins: [0; $pins] }
            }

            /// Changes pins, to take effect together once time moves on.
            pub fn set(&mut self, pin: usize, level: u32) -> &mut Self {
                self.pins[pin] = level;
                self
            }

            /// Applies the pins and lets time pass, unless `ticks` is zero.
            pub fn wait(&mut self, ticks: u64) -> &mut Self {
                if ticks > 0 {
                    let now = $crate::testing::Ticks(self.now);
                    $crate::testing::Driven::apply(&mut self.model, now, &self.pins);
                    self.monitor.observe(now, &self.pins);
                    self.now += ticks;
                }
                self
            }

            /// Waits until this tick.
            pub fn until(&mut self, instant: u64) -> &mut Self {
                self.wait(instant - self.now)
            }

            /// Makes each edge of `script` in turn.
            pub fn play(&mut self, script: &$crate::testing::Script) -> &mut Self {
                for &(pin, level, ticks) in script {
                    self.set(pin, level).wait(ticks);
                }
                self
            }

            /// Takes every pin low.
            pub fn shut_down(&mut self) -> &mut Self {
                self.pins = [0; $pins];
                self
            }

            /// Every violation so far, as a user would see it.
            pub fn messages(&mut self) -> Vec<String> {
                let violations = self.wait(1).monitor.findings().violations();
                violations.iter().map(ToString::to_string).collect()
            }

            /// Checks that no rule has been broken.
            #[track_caller]
            pub fn assert_legal(&mut self) {
                assert_eq!(self.messages(), [""; 0]);
            }

            /// The rule of each violation so far.
            pub fn broken_rules(&mut self) -> Vec<String> {
                let violations = self.wait(1).monitor.findings().violations();
                violations.iter().map(|violation| violation.rule.clone()).collect()
            }

            /// Checks each interval's length, which must not vary, and how often it was seen.
            #[track_caller]
            pub fn assert_measured(&mut self, expected: &[(&str, u64, u64)]) {
                self.assert_legal();
                for &(name, ticks, count) in expected {
                    let span = self.monitor.findings().measured(name);
                    let span = span.map(|span| (span.min.0, span.max.0, span.count));
                    assert_eq!(span, Some((ticks, ticks, count)), "{name}");
                }
            }
        }

        $(impl Bench {
            /// Strobes the ADC, and returns the volts that it finds.
            pub fn sample(&mut self) -> [f64; $outputs] {
                let mut volts = [f64::NAN; $outputs];
                let now = $crate::testing::Ticks(self.now);
                $crate::Model::sample(&mut self.model, now, &mut volts);
                self.monitor.sampled(now);
                volts
            }
        })?
    };
}
