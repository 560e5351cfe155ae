//! What the tests share.

use std::collections::HashMap;
use std::fmt::Display;
use std::ops::{Deref, DerefMut};
use std::sync::{Arc, LazyLock, Mutex};

use pixseq_model::{Light, Scene, Span};
use pixseq_netlist::Port;
use pixseq_plan::{Document, Trigger};
use pixseq_sim::{
    Design, Expected, Frame, Options, Rig, Run, SENSORS, Support, Trace, Verdict, simulate,
};
use pixseq_spec::{Hertz, Ticks};

/// Set to a sensor's name, it keeps the generic tests to that sensor.
pub const ONLY_SENSOR: &str = "PIXSEQ_SENSOR";
/// Set to a mutation's name, it puts that fault into every design.
pub const MUTATION: &str = "PIXSEQ_MUTATION";

pub fn sensors() -> impl Iterator<Item = &'static Support> {
    let only = std::env::var(ONLY_SENSOR).unwrap_or_default();
    SENSORS
        .iter()
        .copied()
        .filter(move |support| only.is_empty() || support.planner.sensor.name == only)
}

/// How many random cases to try for each sample, unless `PIXSEQ_SEEDS` asks for another number.
pub fn seeds(usual: usize) -> usize {
    std::env::var("PIXSEQ_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

pub fn defaults(sensor: &str) -> Design {
    let design = Design::new(&Document::of_sensor(sensor)).unwrap();
    Design { mutation: std::env::var(MUTATION).ok(), ..design }
}

/// `design` with `changes`, which must be accepted.
pub fn with<S: AsRef<str>>(design: &Design, changes: &[S]) -> Design {
    design.with(changes).unwrap_or_else(|refusal| panic!("{refusal}\n{}", name(design)))
}

/// Those of `changes` whose keys `design`'s sensor has.
pub fn known<S: AsRef<str>>(design: &Design, changes: impl IntoIterator<Item = S>) -> Vec<S> {
    let keys = design.support.planner.keys();
    let is_known = |change: &S| {
        keys.iter().any(|key| change.as_ref().split('=').next() == Some(key.name.as_str()))
    };
    changes.into_iter().filter(is_known).collect()
}

/// The change of `key` to `value`. Where the core and the model each have a key for one fact, such as
/// `leading_cells`, it changes both.
pub fn on_both_sides(design: &Design, key: &str, value: impl Display) -> Vec<String> {
    let fact = key.trim_start_matches("model.").trim_start_matches("merge.");
    known(design, ["", "merge.", "model."].map(|table| format!("{table}{fact}={value}")))
}

/// Each value of `design`'s key `trigger`, as a change.
pub fn triggers(design: &Design) -> Vec<String> {
    let key = design.support.planner.keys().into_iter().find(|key| key.name == "trigger");
    key.unwrap().takes().split(", ").map(|word| format!("trigger={word}")).collect()
}

/// The change that makes `design`'s window as narrow as it can be.
pub fn narrowest(design: &Design) -> String {
    format!("window.width={}", design.plan.column_step)
}

/// The sensor's pins, and the strobe of any ADC.
pub fn driven(design: &Design) -> impl Iterator<Item = &'static str> {
    let strobe = design.plan.adc.as_ref().map(|_| "adc_convert");
    design.plan.sensor.pins.iter().map(|pin| pin.port).chain(strobe)
}

pub fn fastest_clock(design: &Design) -> Hertz {
    design.plan.sensor.fastest_clock.unwrap_or(Hertz::mhz(300))
}

pub fn samples_of(support: &Support) -> Vec<Design> {
    let defaults = defaults(support.planner.sensor.name);
    support.samples.iter().map(|sample| with(&defaults, sample)).collect()
}

/// A small design in each mode of each sensor.
pub fn samples() -> impl Iterator<Item = Design> {
    sensors().flat_map(samples_of)
}

/// A small image from each sensor.
pub fn first_samples() -> impl Iterator<Item = Design> {
    sensors().map(|support| samples_of(support).remove(0))
}

/// The samples that collect light, with the default exposure and period.
pub fn image_samples() -> impl Iterator<Item = Design> {
    let images = samples().filter(|sample| sample.plan.frame.exposure.is_some());
    images
        .map(|sample| with(&sample, &known(&sample, ["exposure=", "exposure_g=", "frame_period="])))
}

/// What sets `design` apart from its sensor's defaults, for messages.
pub fn name(design: &Design) -> String {
    let sensor = design.plan.sensor.name;
    let (own, usual) = (design.plan.config.to_toml(), defaults(sensor).plan.config.to_toml());
    let changes = own.lines().filter(|line| !usual.lines().any(|usual| usual == *line));
    format!("{sensor} with {}", changes.collect::<Vec<_>>().join(", "))
}

/// An ideal sensor in front of a scene in which neighbours differ.
pub fn options<'a>(design: &Design) -> Options<'a> {
    static SCENES: LazyLock<Mutex<HashMap<&str, Arc<Scene>>>> = LazyLock::new(Mutex::default);
    let sensor = design.plan.sensor;
    let make = || Arc::new(defaults(sensor.name).scene("noise").unwrap());
    Options::new(Arc::clone(SCENES.lock().unwrap().entry(sensor.name).or_insert_with(make)))
}

/// Takes `frames` frames, which must break no rule, keep the plan to the tick and be exact.
#[track_caller]
pub fn passes(design: &Design, frames: u64) -> Verdict {
    let verdict = simulate(design, options(design), frames).unwrap();
    assert_eq!(verdict.failures(), [""; 0], "{}", name(design));
    assert_eq!(verdict.frames, frames);
    verdict
}

/// What the pins did of the promise `name`.
pub fn measured(verdict: &Verdict, name: &str) -> Span {
    verdict.timing.iter().find(|measured| measured.promise.name == name).unwrap().span.unwrap()
}

/// Every change of every port.
#[derive(Default)]
pub struct Recording {
    names: Vec<String>,
    changes: Vec<(Ticks, usize, u128)>,
}

impl Recording {
    /// When `port` changed, and to what. It starts at 0.
    pub fn of(&self, port: &str) -> Vec<(Ticks, u128)> {
        let index = self.names.iter().position(|name| name == port).expect(port);
        let mut level = 0;
        let own = self
            .changes
            .iter()
            .filter(|change| change.1 == index)
            .map(|change| (change.0, change.2));
        own.filter(|change| std::mem::replace(&mut level, change.1) != change.1).collect()
    }

    /// When `port` rose and then fell.
    pub fn pulses(&self, port: &str) -> Vec<(Ticks, Ticks)> {
        self.of(port).chunks_exact(2).map(|pair| (pair[0].0, pair[1].0)).collect()
    }

    /// The ports of `design` while it takes `frames` frames.
    pub fn of_run(design: &Design, frames: u64) -> Self {
        let mut recording = Self::default();
        let verdict =
            simulate(design, Options { trace: Some(&mut recording), ..options(design) }, frames);
        assert_eq!(verdict.unwrap().failures(), [""; 0], "{}", name(design));
        recording
    }
}

impl Trace for Recording {
    fn begin(&mut self, ports: &[Port]) -> anyhow::Result<()> {
        self.names = ports.iter().map(|port| port.name.clone()).collect();
        Ok(())
    }

    fn change(&mut self, now: Ticks, index: usize, value: u128) -> anyhow::Result<()> {
        self.changes.push((now, index, value));
        Ok(())
    }
}

/// A rig whose `power_good` has just risen.
pub struct Bench<'a> {
    rig: Rig<'a>,
    light: Light,
}

impl<'a> Bench<'a> {
    pub fn new(design: &Design) -> Self {
        Self::with_options(design, options(design))
    }

    pub fn with_options(design: &Design, options: Options<'a>) -> Self {
        let light = options.light(design);
        let mut rig = Rig::new(design, options).unwrap();
        rig.set("power_good", 1).unwrap();
        Self { rig, light }
    }

    /// A rig that is taking frames, and has delivered the first.
    pub fn running(design: &Design) -> Self {
        let mut bench = Self::new(design);
        bench.set("run", 1).unwrap();
        bench.expect_frame(design);
        bench
    }

    /// Long enough for `design` to power up and deliver a frame.
    pub fn patience(design: &Design) -> Ticks {
        Run::length(&design.plan, 3) + Ticks(1000)
    }

    /// True if `frame` is what `design` should deliver.
    pub fn is_of(&self, design: &Design, frame: &Frame) -> bool {
        Expected::new(design, &self.light).matches(frame)
    }

    /// The next frame, triggered if need be, once it has all of `design`'s lines or another begins.
    #[track_caller]
    pub fn next_frame(&mut self, design: &Design) -> Frame {
        if design.plan.trigger == Trigger::Edge {
            assert!(self.wait_for("ready", 1, Self::patience(design)).unwrap(), "{}", name(design));
            self.pulse("trigger", Ticks(1)).unwrap();
        }
        let lines = design.plan.lines;
        let came = self.wait_until(Self::patience(design), |rig| rig.has_frame(lines)).unwrap();
        assert!(came, "no frame from {}", name(design));
        self.take_frame().unwrap()
    }

    /// The next frame must be exactly `design`'s, with no rule broken so far.
    #[track_caller]
    pub fn expect_frame(&mut self, design: &Design) {
        let frame = self.next_frame(design);
        assert!(self.is_of(design, &frame), "{} gave {frame:?}", name(design));
        self.expect_no_fault(design);
    }

    #[track_caller]
    pub fn expect_no_fault(&self, design: &Design) {
        assert_eq!(self.findings().violations(), [], "{}", name(design));
        assert_eq!(self.stream_fault(), None, "{}", name(design));
    }

    /// Lowers `run`, lets the frames in progress end, and gives all that have come.
    pub fn stop(&mut self, design: &Design) -> Vec<Frame> {
        self.set("run", 0).unwrap();
        self.wait(Self::patience(design)).unwrap();
        std::iter::from_fn(|| self.take_frame()).collect()
    }

    /// Writes and commits the settings of `design`.
    pub fn apply(&mut self, design: &Design) {
        self.write_settings(&design.plan).unwrap();
        self.write("commit", 1).unwrap();
    }
}

impl<'a> Deref for Bench<'a> {
    type Target = Rig<'a>;

    fn deref(&self) -> &Rig<'a> {
        &self.rig
    }
}

impl DerefMut for Bench<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.rig
    }
}
