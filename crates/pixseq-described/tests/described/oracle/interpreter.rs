//! What a core's outputs must be in each tick, by `docs/descriptions.md`. It shares no code with pixseq.

use super::player::{Event, Player, cycle, expand};
use super::script::*;

// The delays, in ticks, that the page leaves open.
/// From `power_good`, `run` or `abort` until the sequence knows of it.
pub const INPUT_DELAY: usize = 3;
const TRIGGER_DELAY: usize = 4;
/// From a step's start to its pins.
pub const PIN_DELAY: usize = 2;
/// From the bus taking a commit until the sequence starts nothing more.
const HOLD_DELAY: usize = 4;
/// From `committed` until a clock's cycle has the new settings.
const CLOCK_DELAY: usize = 3;
/// From `committed` until the sequence goes on.
const RELEASE_DELAY: usize = 9;

/// From `trigger` until the first tick with which a wait for it can end.
const STEP_DELAY: usize = 6;
/// With shared calls: the ticks of rest, with no commit, before a frame can start.
const LOOK_AHEAD: usize = 96;

/// A configuration.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub parameters: Vec<u64>,
    pub mode: usize,
    pub is_triggered: bool,
    /// A `frame_period` that is longer than the sequence.
    pub period: Option<usize>,
    /// The cells that are delivered.
    pub cells: std::ops::Range<u64>,
}

/// What the core is told in one tick. `power_good` is high from tick 0.
#[derive(Clone, Default)]
pub struct Inputs {
    pub run: bool,
    pub abort: bool,
    /// A trigger comes while `ready` is high.
    pub trigger: bool,
    /// The bus takes a commit.
    pub commit: bool,
    /// The core says that these settings have become active.
    pub committed: Option<Settings>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Outputs {
    pub pins: Vec<bool>,
    pub frame_start: bool,
    pub exposing: bool,
    /// `adc_convert` rises.
    pub converts: bool,
}

#[derive(Default)]
pub struct Expansion {
    pub ticks: Vec<Outputs>,
    /// `tuser[0]` and `tlast` of the beat that each conversion gives.
    pub beats: Vec<(bool, bool)>,
    /// The ticks, at the pins, at which each frame's exposure starts and ends.
    pub exposures: Vec<(usize, usize)>,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Phase {
    #[default]
    Unpowered,
    StartUp,
    Idle,
    /// Nothing is played.
    Still,
    Prime,
    Frame,
}

/// What is remembered of a tick.
#[derive(Clone, Copy, Default)]
struct Past {
    is_busy: bool,
    is_aborted: bool,
    is_held: bool,
    wants_frame: bool,
    /// A frame could start from rest.
    is_ready: bool,
    /// A commit keeps a free-running frame from starting.
    is_hindered: bool,
}

#[derive(Default)]
struct Core {
    settings: Settings,
    phase: Phase,
    sequence: Player,
    /// Each clock and train, unless it has stopped.
    repeaters: Vec<Option<Player>>,
    pins: Vec<bool>,
    /// The marks of this tick.
    passed: Vec<Event>,
    has_trigger: bool,
    /// A wait for a trigger has begun, and has had neither that nor an abort.
    awaits_trigger: bool,
    /// The last trigger that ended a wait takes effect in this tick.
    stepped: usize,
    /// For how many ticks it has been at rest, with no commit.
    calm: usize,
    /// No frame starts from rest before this tick.
    earliest: usize,
    /// Frames have been running freely, one `frame_period` apart.
    is_on_grid: bool,
    /// It has not been ready since the last commit.
    is_recovering: bool,
    lines: u64,
    /// The next cell, in a line that is delivered.
    cell: Option<u64>,
    opened: Option<usize>,
    is_exposed: bool,
    exposing: bool,
}

impl Core {
    /// Moves the clocks and trains on, and gives their edges. `past` are the last two ticks.
    fn repeat(&mut self, script: &Script, past: [Past; 2]) -> Vec<Edge> {
        let (before, mut edges) = (self.steady_pins(script), Vec::new());
        for (index, repeater) in script.repeaters.iter().enumerate() {
            let Some(player) = &mut self.repeaters[index] else { continue };
            player.age(&[], repeater.is_train && (!past[0].is_busy || past[0].is_aborted));
            if !player.go_on(&mut self.pins, &mut self.passed) {
                self.repeaters[index] = None;
                if !repeater.is_train || past[1].is_busy {
                    self.begin_cycle(script, index);
                    edges.push(Edge::Cycle(index));
                }
            }
        }
        let changes =
            self.steady_pins(script).into_iter().enumerate().filter(|it| it.1 != before[it.0]);
        edges.extend(changes.map(|(pin, level)| Edge::Pin(pin, level)));
        edges
    }

    /// The pins, but one that a cycle has yet to set has the level that an earlier cycle would have left.
    fn steady_pins(&self, script: &Script) -> Vec<bool> {
        let mut pins = self.pins.clone();
        for (repeater, player) in script.repeaters.iter().zip(&self.repeaters) {
            let (Shape::Steps(steps), Some(player)) = (&repeater.shape, player) else { continue };
            let levels = steps.iter().flat_map(|step| match &step.action {
                Action::Step(levels, _) => levels.clone(),
                _ => Vec::new(),
            });
            levels
                .chain(player.levels_set.iter().copied())
                .for_each(|(pin, level)| pins[pin] = level);
        }
        pins
    }

    fn begin_cycle(&mut self, script: &Script, index: usize) {
        let (mut player, parameters) = (Player::default(), &self.settings.parameters);
        player.load(cycle(script, &script.repeaters[index], parameters), parameters);
        player.go_on(&mut self.pins, &mut self.passed);
        self.repeaters[index] = Some(player);
    }

    fn start_all(&mut self, script: &Script, trains: bool) {
        let chosen =
            (0..script.repeaters.len()).filter(|&it| script.repeaters[it].is_train == trains);
        chosen.for_each(|index| self.begin_cycle(script, index));
    }

    /// Starts `list`. False if there is none, or it takes no time.
    fn play(&mut self, script: &Script, phase: Phase, list: Option<usize>) -> bool {
        let (Some(list), parameters) = (list, &self.settings.parameters) else { return false };
        let mut events = expand(script, &script.lists[list], parameters);
        if phase == Phase::Frame {
            if !events.iter().any(|event| matches!(event, Event::Mark(Mark::Line))) {
                events.insert(0, Event::Mark(Mark::Line));
            }
            events.push(Event::FrameEnd);
        }
        self.sequence.load(events, parameters);
        self.phase = phase;
        self.sequence.is_aborted &= matches!(phase, Phase::Prime | Phase::Frame);
        self.sequence.go_on(&mut self.pins, &mut self.passed)
    }

    fn follows(&self, past: Past) -> bool {
        past.wants_frame && !self.settings.is_triggered && self.settings.period.is_none()
    }

    /// Chooses what follows a list that is over, from what was known in the `last` tick.
    fn choose(&mut self, script: &Script, now: usize, last: Past) {
        let (mode, phase) = (script.modes[self.settings.mode], self.phase);
        let idle =
            script.idle.map(|list| expand(script, &script.lists[list], &self.settings.parameters));
        // A frame starts only at the end of `idle`, if that takes time.
        let is_free =
            phase == Phase::Idle || (phase == Phase::Still && idle.unwrap_or_default().is_empty());
        let is_playing = match phase {
            Phase::Unpowered => self.play(script, Phase::StartUp, script.start_up),
            _ if is_free && last.is_ready && last.wants_frame && now >= self.earliest => {
                (self.has_trigger, self.earliest) =
                    (false, now + self.settings.period.unwrap_or(0));
                self.is_on_grid = self.settings.period.is_some();
                self.start_all(script, true);
                self.play(script, Phase::Prime, mode.prime)
                    || self.play(script, Phase::Frame, Some(mode.frame))
            }
            Phase::Prime if !last.is_aborted => self.play(script, Phase::Frame, Some(mode.frame)),
            Phase::Frame if self.follows(last) => self.play(script, Phase::Frame, Some(mode.frame)),
            _ => false,
        };
        if !is_playing && (last.is_held || !self.play(script, Phase::Idle, script.idle)) {
            self.phase = Phase::Still;
        }
    }

    /// Acts on this tick's marks, whose effects reach the pins at `tick`.
    fn mark(&mut self, tick: usize, now: Past, expansion: &mut Expansion) -> Outputs {
        let mut outputs = Outputs { pins: self.pins.clone(), ..Outputs::default() };
        let (mut starts, mut ends) = (false, false);
        for event in std::mem::take(&mut self.passed) {
            match event {
                Event::Mark(Mark::Line) => {
                    self.cell = (!now.is_aborted).then_some(0);
                    outputs.frame_start = self.lines == 0 && !now.is_aborted;
                    self.lines += 1;
                }
                Event::Sample => {
                    let cells = &self.settings.cells;
                    if let Some(cell) = self.cell.filter(|cell| cells.contains(cell)) {
                        expansion
                            .beats
                            .push((self.lines == 1 && cell == cells.start, cell + 1 == cells.end));
                        outputs.converts = true;
                    }
                    self.cell = self.cell.map(|cell| cell + 1);
                }
                Event::Mark(mark) => {
                    starts |= matches!(mark, Mark::Starts | Mark::Restarts);
                    ends |=
                        matches!(mark, Mark::Ends | Mark::Restarts) && self.phase == Phase::Frame;
                }
                Event::FrameEnd => (self.lines, self.cell, self.is_exposed) = (0, None, false),
                Event::Wait => self.awaits_trigger = true,
                Event::Step(..) | Event::Stop | Event::Again(..) => unreachable!(),
            }
        }
        if ends {
            expansion.exposures.extend(self.opened.map(|opened| (opened, tick)));
            (self.is_exposed, self.exposing) = (true, false);
        }
        if starts {
            // After this frame's exposure, another is of use only if a frame follows.
            (self.opened, self.exposing) = (Some(tick), !self.is_exposed || self.follows(now));
        }
        self.exposing &= now.is_busy && !now.is_aborted;
        Outputs { exposing: self.exposing, ..outputs }
    }
}

pub fn interpret(script: &Script, settings: &Settings, inputs: &[Inputs]) -> Expansion {
    let repeaters = script.repeaters.iter().map(|_| None).collect();
    let (settings, pins) = (settings.clone(), script.pins.clone());
    let idle = Outputs { pins: pins.clone(), ..Outputs::default() };
    let mut expansion =
        Expansion { ticks: vec![idle; INPUT_DELAY + PIN_DELAY], ..Expansion::default() };
    let mut core = Core { settings, repeaters, pins, ..Core::default() };
    let (mut past, mut is_held) = ([Past::default(); 2], false);
    for now in INPUT_DELAY..inputs.len() - PIN_DELAY {
        let ago =
            |delay| now.checked_sub(delay).map_or(Inputs::default(), |then| inputs[then].clone());
        if let Some(settings) = ago(CLOCK_DELAY).committed {
            if settings.period != core.settings.period {
                (core.earliest, core.is_on_grid) = (0, false);
            }
            core.settings = settings;
        }
        if core.is_on_grid && past[1].is_hindered && now >= core.earliest {
            core.earliest = now + core.settings.period.unwrap_or(0);
        }
        let edges = core.repeat(script, past);
        if core.phase == Phase::Unpowered {
            core.start_all(script, false);
        }
        core.sequence.age(&edges, past[0].is_aborted);
        core.sequence.is_aborted = past[1].is_aborted && past[1].is_busy;
        core.sequence.is_waiting = core.awaits_trigger || now <= core.stepped;
        if !core.sequence.go_on(&mut core.pins, &mut core.passed) {
            core.choose(script, now, past[1]);
        }

        let is_busy = matches!(core.phase, Phase::Prime | Phase::Frame);
        let is_aborted = ago(INPUT_DELAY).abort || (past[1].is_aborted && past[1].is_busy);
        is_held = (is_held || ago(HOLD_DELAY).commit) && ago(RELEASE_DELAY).committed.is_none();
        let mut is_triggered = ago(TRIGGER_DELAY).trigger && !past[1].is_aborted;
        if is_triggered && core.awaits_trigger {
            (is_triggered, core.awaits_trigger) = (false, false);
            core.stepped = now - TRIGGER_DELAY + STEP_DELAY;
        }
        core.awaits_trigger &= !past[1].is_aborted;
        core.has_trigger = (core.has_trigger || is_triggered) && !is_aborted;
        let is_asked = core.has_trigger || (ago(INPUT_DELAY).run && !core.settings.is_triggered);
        let wants_frame = is_asked && !is_aborted && !is_held;
        let is_running = ago(INPUT_DELAY).run && !core.settings.is_triggered && !is_aborted;
        core.is_on_grid &= is_running;
        if !is_running && !is_busy {
            core.earliest = 0;
        }
        let mut repeaters = script.repeaters.iter().zip(&core.repeaters);
        let is_ready = !repeaters.any(|(repeater, player)| repeater.is_train && player.is_some());
        let is_calm = !is_busy && !is_held && core.phase != Phase::StartUp;
        let is_ready = is_ready && (!script.shares_calls || core.calm + 1 >= LOOK_AHEAD);
        core.calm = if is_calm { core.calm + 1 } else { 0 };
        core.is_recovering = is_held || (core.is_recovering && !is_ready);
        let is_hindered = core.is_recovering;
        past = [past[1], Past { is_busy, is_aborted, is_held, wants_frame, is_ready, is_hindered }];
        let outputs = core.mark(now + PIN_DELAY, past[1], &mut expansion);
        expansion.ticks.push(outputs);
    }
    expansion
}
