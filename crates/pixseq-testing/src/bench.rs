//! A rig with the steps that tests repeat.

use std::ops::{Deref, DerefMut};

use pixseq_model::Light;
use pixseq_plan::Trigger;
use pixseq_sim::{Design, Expected, Frame, Options, Rig, Run};
use pixseq_spec::Ticks;

use crate::{name, options};

/// A rig whose `power_good` has just risen.
pub struct Bench<'a> {
    rig: Rig<'a>,
    light: Light,
}

impl<'a> Bench<'a> {
    /// With an ideal sensor in front of the usual scene.
    pub fn new(design: &Design) -> Self {
        Self::with_options(design, options(design))
    }

    /// With any scene, engine or trace.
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
        Expected::new(design, &self.light).unwrap().matches(frame)
    }

    /// The next frame, triggered if need be, once it has all of `design`'s lines or another begins.
    #[track_caller]
    pub fn next_frame(&mut self, design: &Design) -> Frame {
        if design.plan.trigger == Trigger::Edge {
            assert!(self.wait_for("ready", 1, Self::patience(design)).unwrap(), "{}", name(design));
            self.trigger(&design.plan).unwrap();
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

    /// No rule may have been broken so far, and the stream must have kept its format.
    #[track_caller]
    pub fn expect_no_fault(&self, design: &Design) {
        assert_eq!(self.violations(), [], "{}", name(design));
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
