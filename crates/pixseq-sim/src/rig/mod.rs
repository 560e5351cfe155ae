//! The design, the camera head and a stream receiver, wired together.

mod answers;
mod bus;
mod carriage;
mod converter;
mod head;
mod link;
mod options;
mod real_adc;
mod script;
mod socket;
mod stepper;
mod supply;
mod wiring;

use std::collections::VecDeque;

use anyhow::{Result, bail};
use pixseq_engine::{Engine, PortSet, Stop};
use pixseq_model::Setup;
use pixseq_netlist::Port;
use pixseq_plan::Plan;
use pixseq_rtl::RegisterMap;
use pixseq_rules::{Findings, Monitor, Violation};
use pixseq_spec::Ticks;

pub use head::Device;
pub use options::{Options, Subject, Trace};
pub use script::FIRST_PPS;
pub use socket::{Pixel, Socket};

use crate::receiver::{Beat, Receiver};
use crate::{AdcRules, Design, EngineChoice, Frame, Stage};
use carriage::Carriage;
use head::Head;
use script::Script;
use stepper::Stepper;
use supply::Supply;
use wiring::Wiring;

/// Stops of the engine between two calls of [`Options::progress`].
const STOPS_PER_PROGRESS: u32 = 1 << 14;

/// The closed loop. Its time is a count of clock edges. Every input starts low, except
/// `m_axis_tready` and a trigger that rests high. Any `sync_in` and `pps` get their pulses.
pub struct Rig<'a> {
    engine: Box<dyn Engine>,
    engine_choice: EngineChoice,
    ports: Vec<Port>,
    wiring: Wiring,
    registers: Option<RegisterMap>,
    head: Head,
    supply: Option<Supply>,
    /// The inputs that the head no longer reaches.
    cut: PortSet,
    stage: Option<Box<dyn Stage>>,
    carriage: Option<Carriage>,
    scripts: Vec<Script>,
    stepper: Option<Stepper>,
    monitor: Monitor,
    receiver: Receiver,
    /// The parts of `m_axis_tdata` in the last beat.
    beat_data: Vec<u128>,
    trace: Option<&'a mut dyn Trace>,
    progress: Option<&'a mut dyn FnMut(Ticks) -> bool>,
    now: Ticks,
    pins: Vec<u32>,
    keeps_frames: bool,
    receiver_ready: bool,
    beat_offered: bool,
    frame_starts: VecDeque<Ticks>,
    next_progress: (Ticks, u32),
}

impl<'a> Rig<'a> {
    /// Builds the loop around `design`.
    pub fn new(design: &Design, options: Options<'a>) -> Result<Self> {
        let circuit = &|| design.simulated_circuit();
        let netlist = &design.lower(&circuit()?)?;
        let core = Subject { netlist, circuit, watched: PortSet::default(), keeps_frames: true };
        Self::around(design, core, options)
    }

    /// Builds the loop around `subject`, which holds `design`'s core.
    pub fn around(design: &Design, subject: Subject<'_>, options: Options<'a>) -> Result<Self> {
        let Subject { netlist, circuit, mut watched, keeps_frames } = subject;
        let (plan, sensor) = (&design.plan, &design.sensor);
        let mut ports = netlist.ports().to_vec();
        let wiring = Wiring::new(&ports, &plan.sensor)?;
        let setup =
            Setup { clock: plan.clock, light: options.light(design), realism: options.realism };
        let supply = Supply::take(&mut ports, design, &setup);
        let head = Head::new(sensor.model(&plan.config, setup)?, plan, &ports, plan.clock)?;
        watched.extend(wiring.watched(&ports, options.trace.is_some(), keeps_frames).iter());
        watched.extend(head.watched().iter());
        let stops = watched.iter().chain(supply.iter().map(|supply| supply.probe)).collect();
        let (engine, engine_choice) = options.engine.start_circuit(circuit, netlist, &stops)?;
        let mut rig = Self {
            engine,
            engine_choice,
            wiring,
            registers: design.registers(),
            head,
            supply,
            cut: PortSet::default(),
            stage: design.framing.stage(),
            carriage: None,
            scripts: Vec::new(),
            stepper: None,
            monitor: design.monitor(plan.clock)?,
            receiver: Receiver::new(design.layout(), plan.sensor.outputs, plan.black_level),
            beat_data: Vec::new(),
            trace: options.trace,
            progress: options.progress,
            now: Ticks(0),
            pins: plan.sensor.idle_values(),
            keeps_frames,
            receiver_ready: false,
            beat_offered: false,
            frame_starts: VecDeque::new(),
            next_progress: (Ticks(0), 0),
            ports,
        };
        if let Some(trace) = &mut rig.trace {
            trace.begin(&rig.ports)?;
            watched
                .iter()
                .try_for_each(|port| trace.change(Ticks(0), port, rig.engine.get(port)))?;
        }
        if let Some(area) = design.framing.area().filter(|_| keeps_frames) {
            let beats = plan.lines as usize * plan.beats as usize;
            rig.receiver.expect(beats * area.outlets().len());
        }
        rig.set("m_axis_tready", 1)?;
        rig.surround(plan)?;
        Ok(rig)
    }

    /// Clock edges so far.
    #[inline]
    pub fn now(&self) -> Ticks {
        self.now
    }

    /// The engine that is running.
    pub fn engine(&self) -> &EngineChoice {
        &self.engine_choice
    }

    /// The running hardware, for the ports that a [`Subject`] has besides the core's. A trace is
    /// not told of inputs that are set this way. Only the rig may run it.
    #[inline]
    pub fn hardware(&mut self) -> &mut dyn Engine {
        &mut *self.engine
    }

    /// What the sensor's monitor has found.
    pub fn findings(&self) -> &Findings {
        self.monitor.findings()
    }

    /// What the monitor of a real ADC has found.
    pub fn adc_findings(&self) -> Option<&Findings> {
        if let Head::Real(adc) = &self.head { Some(adc.monitor.findings()) } else { None }
    }

    /// The first violations of the sensor's rules and of the ADC's, in order of time.
    pub fn violations(&self) -> Vec<Violation> {
        let of_adc = self.adc_findings().into_iter().flat_map(Findings::violations);
        let named = of_adc
            .map(|it| Violation { rule: AdcRules::PREFIX.to_owned() + &it.rule, ..it.clone() });
        let mut all: Vec<_> = self.findings().violations().iter().cloned().chain(named).collect();
        all.sort_by_key(|violation| violation.at);
        all
    }

    /// How often those rules were broken, kept or not.
    pub fn violation_count(&self) -> u64 {
        self.adc_findings()
            .into_iter()
            .chain([self.findings()])
            .map(Findings::violation_count)
            .sum()
    }

    /// Cuts the wire from the camera head to the input `name`, which stays low from now on.
    pub fn disconnect(&mut self, name: &str) -> Result<()> {
        let port = wiring::find(&self.ports, name)?;
        self.cut.extend([port]);
        self.drive(port, 0)
    }

    /// The test level that the sensor has selected, in words.
    pub fn test_level(&self) -> Option<String> {
        self.head.test_level()
    }

    /// Drives the input `name`, for the next clock edge on.
    pub fn set(&mut self, name: &str, value: u128) -> Result<()> {
        let port = wiring::find(&self.ports, name)?;
        if port == self.wiring.tready {
            self.receiver_ready = value != 0;
        }
        if let Head::Real(adc) = &mut self.head {
            adc.follow_input(self.now, port, value != 0);
        }
        self.drive(port, value)
    }

    /// The output `name`.
    pub fn get(&self, name: &str) -> Result<u128> {
        Ok(self.engine.get(wiring::find(&self.ports, name)?))
    }

    /// Holds the input `name` high for `length`.
    pub fn pulse(&mut self, name: &str, length: Ticks) -> Result<()> {
        self.set(name, 1)?;
        self.wait(length)?;
        self.set(name, 0)
    }

    /// From now on, ends each wait for a trigger within a frame as `plan` has it.
    pub fn start_stepper(&mut self, plan: &Plan) -> Result<()> {
        let ports = [wiring::find(&self.ports, "ready")?, wiring::find(&self.ports, "trigger")?];
        self.stepper = plan.waits.map(|waits| Stepper::new(ports, waits, plan));
        Ok(())
    }

    /// Lets `length` pass.
    pub fn wait(&mut self, length: Ticks) -> Result<()> {
        self.wait_until(length, |_| false).map(drop)
    }

    /// Runs until the sensor pin or flag `name` is at `level`. False if `patience` ran out first.
    pub fn wait_for(&mut self, name: &str, level: u128, patience: Ticks) -> Result<bool> {
        let port = wiring::find(&self.ports, name)?;
        self.wait_until(patience, |rig| rig.engine.get(port) == level)
    }

    /// Runs until `done`, which is asked after each event. False if `patience` ran out first.
    pub fn wait_until(&mut self, patience: Ticks, done: impl Fn(&Self) -> bool) -> Result<bool> {
        let deadline = Ticks(self.now.0.saturating_add(patience.0));
        while !done(self) {
            if self.now == deadline {
                return Ok(false);
            }
            self.step(deadline - self.now)?;
        }
        Ok(true)
    }

    /// True if a frame has ended: it has all its `lines`, or the next frame has started.
    pub fn has_frame(&self, lines: u32) -> bool {
        self.receiver.has_frame(lines)
    }

    /// The oldest frame from the stream, whole or not.
    pub fn take_frame(&mut self) -> Option<Frame> {
        self.receiver.take_frame()
    }

    /// The oldest instant at which `frame_start` rose.
    pub fn take_frame_start(&mut self) -> Option<Ticks> {
        self.frame_starts.pop_front()
    }

    /// How many such instants are waiting.
    pub(crate) fn frame_starts(&self) -> u64 {
        self.frame_starts.len() as u64
    }

    /// The first way in which the stream broke its format.
    pub fn stream_fault(&self) -> Option<&str> {
        self.receiver.fault()
    }

    #[inline]
    fn drive(&mut self, port: usize, value: u128) -> Result<()> {
        self.engine.set(port, value);
        self.trace.as_mut().map_or(Ok(()), |trace| trace.change(self.now, port, value))
    }

    /// Runs to the next event, or for `most` if that is sooner. Gives the watched outputs that the
    /// last edge changed.
    pub fn step(&mut self, most: Ticks) -> Result<PortSet> {
        let slice = self.engine_choice.slice();
        let mut limit = most.0.min(slice);
        if let Some(due) = self.head.due() {
            limit = limit.min((due - self.now).0);
        }
        for (due, _) in self.scripts.iter().filter_map(|script| script.next) {
            limit = limit.min((due - self.now).0);
        }
        if let Some(due) = self.stepper.as_ref().and_then(Stepper::due) {
            limit = limit.min((due - self.now).0);
        }
        if self.beat_offered && self.receiver_ready {
            self.receive();
            limit = 1;
        }
        let Stop { edges, changed } = self.engine.run(limit);
        self.now.0 += edges;
        if !changed.is_empty() {
            self.react(&changed)?;
        }
        while let Some((port, level)) = self.head.settle(self.now) {
            if !self.cut.contains(port) {
                self.drive(port, level)?;
            }
        }
        for index in 0..self.scripts.len() {
            if let Some(level) = self.scripts[index].settle(self.now) {
                self.drive(self.scripts[index].port, level)?;
            }
        }
        if let Some(stepper) = &mut self.stepper {
            if changed.contains(stepper.ready) && self.engine.get(stepper.ready) != 0 {
                stepper.sees_ready(self.now);
            }
            if let Some(level) = stepper.settle(self.now) {
                let port = stepper.trigger;
                self.drive(port, level)?;
            }
        }

        self.next_progress.1 += 1;
        if self.now >= self.next_progress.0 || self.next_progress.1 == STOPS_PER_PROGRESS {
            self.next_progress = (Ticks(self.now.0.saturating_add(slice)), 0);
            if self.progress.as_mut().is_some_and(|progress| !progress(self.now)) {
                bail!("interrupted");
            }
        }
        Ok(changed)
    }

    fn receive(&mut self) {
        let (engine, wiring) = (&self.engine, &self.wiring);
        self.beat_data.clear();
        self.beat_data.extend(wiring.tdata.clone().map(|part| engine.get(part)));
        let beat = Beat {
            data: &self.beat_data,
            keep: engine.get(wiring.tkeep),
            user: engine.get(wiring.tuser),
            last: engine.get(wiring.tlast) != 0,
        };
        self.receiver.accept(self.now, beat);
    }

    fn react(&mut self, changed: &PortSet) -> Result<()> {
        let now = self.now;
        let has_changed = |port: usize| changed.contains(port);
        if let Some(trace) = &mut self.trace {
            let mut own = changed.iter().filter(|&port| port < self.ports.len());
            own.try_for_each(|port| trace.change(now, port, self.engine.get(port)))?;
        }
        if let Some(supply) = self.supply.as_ref().filter(|supply| has_changed(supply.probe)) {
            self.monitor.restart(now);
            if self.engine.get(supply.probe) == 0 {
                self.head.replace_sensor(supply.fresh_model()?);
            }
        }
        // A strobe on the same edge as an address change still sees the old pixel.
        if let Head::Analogue(converter) = &mut self.head
            && has_changed(converter.strobe)
            && self.engine.get(converter.strobe) != 0
        {
            self.monitor.sampled(now);
            for (port, unsettled) in converter.convert(now) {
                self.engine.set(port, unsettled);
                self.trace.iter_mut().try_for_each(|trace| trace.change(now, port, unsettled))?;
            }
        }
        if let Head::Real(adc) = &mut self.head
            && changed.intersects(&adc.watched)
            && adc.react(now, changed, |port| self.engine.get(port))
        {
            self.monitor.sampled(now);
        }
        if changed.intersects(&self.wiring.pin_set) {
            for (pin, (level, &port)) in self.pins.iter_mut().zip(&self.wiring.pins).enumerate() {
                if has_changed(port) {
                    *level = self.engine.get(port) as u32;
                    self.monitor.set(pin, *level);
                }
            }
            let starts_frame = || self.engine.get(self.wiring.frame_start) != 0;
            let place = self.carriage.as_mut().map(|carriage| carriage.line_at(now));
            if let Some(row) =
                self.stage.as_mut().and_then(|stage| stage.follow(&self.pins, &starts_frame, place))
            {
                self.head.scan_to(row);
            }
            self.head.drive(now, &self.pins);
            self.monitor.settle(now);
        }
        if !self.keeps_frames {
            return Ok(());
        }
        if has_changed(self.wiring.tvalid) {
            self.beat_offered = !self.beat_offered;
        }
        if has_changed(self.wiring.frame_start) && self.engine.get(self.wiring.frame_start) != 0 {
            self.frame_starts.push_back(now);
        }
        Ok(())
    }
}
