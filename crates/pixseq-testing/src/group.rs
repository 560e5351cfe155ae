//! Cameras that share a sync line, each on its own oscillator.
//!
//! A leader depends on nobody, so it is run first, and its pulses are then played to each follower.

use pixseq_sim::{Design, Options};
use pixseq_spec::Ticks;

use crate::{Bench, Recording, options};

/// Gives `run` a running leader. Gives the changes of its `sync_out`, and what `run` did.
pub fn leader_pulses<T>(
    design: &Design,
    run: impl FnOnce(&mut Bench<'_>) -> T,
) -> (Vec<(Ticks, u128)>, T) {
    let mut recording = Recording::of_port("sync_out");
    let traced = Options { trace: Some(&mut recording), ..options(design) };
    let mut bench = Bench::with_options(design, traced);
    bench.set("run", 1).unwrap();
    let outcome = run(&mut bench);
    drop(bench);
    (recording.of("sync_out"), outcome)
}

/// A running follower.
pub struct Member {
    /// Its rig, whose time is in its own ticks.
    pub bench: Bench<'static>,
    /// Its ticks in one of the leader's.
    speed: f64,
}

impl Member {
    /// `design` on an oscillator that is `ppm` faster than that of the leader who sent `pulses`. It
    /// sees the same light, which therefore takes more of its ticks to collect.
    pub fn following(design: &Design, pulses: &[(Ticks, u128)], ppm: f64) -> Self {
        let speed = 1.0 + ppm / 1e6;
        let own = move |time: Ticks| Ticks((time.0 as f64 * speed).round() as u64);
        let scene_exposure = design.plan.frame.exposure.as_ref().map(|it| own(it.achieved));
        let mut bench = Bench::with_options(design, Options { scene_exposure, ..options(design) });
        let changes = Vec::from_iter(pulses.iter().map(|&(at, level)| (own(at), level == 1)));
        bench.play("sync_in", changes.into_iter()).unwrap();
        bench.set("run", 1).unwrap();
        Self { bench, speed }
    }

    /// Its instant `own`, in the leader's ticks.
    pub fn leaders_time(&self, own: Ticks) -> f64 {
        own.0 as f64 / self.speed
    }

    /// Runs until the leader's instant `time`.
    pub fn wait_until(&mut self, time: Ticks) {
        let left = Ticks((time.0 as f64 * self.speed) as u64) - self.bench.now();
        self.bench.wait(left).unwrap();
    }
}
