//! Runs a design, and looks for a stretch that clears each suspect.

use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use pixseq_netlist::Port;
use pixseq_plan::Plan;
use pixseq_rules::PinSet;
use pixseq_sim::{Design, Options, Run, Trace, simulate};
use pixseq_spec::Ticks;

use super::activity::{Bits, Seen, StartUps};
use super::{Finding, Suspect};
use crate::Time;
use crate::pins::{Kind, PortFollower, Signals};

/// In so many frames, a pin that pulses once in each has at least [`REGULAR`] edges after the first
/// readout has begun.
const FRAMES: u64 = 3;
const REGULAR: u64 = 4;
/// A large frame is given up after this many changes in its readout, once it has also run for
/// [`FRAMES`] times the length of the trace.
const MOST_CHANGES: u64 = 1 << 22;

/// Whether a witness that changes `planned` times in a stretch may change `seen` times in a trace.
/// The trace may be of a design that takes a few more cycles, and its ends may cut an edge off.
fn allows(planned: u64, seen: u64) -> bool {
    seen <= planned + planned / 4 + 2
}

/// Where a stretch began.
struct Opening {
    at: Ticks,
    /// Every bit's changes before that instant.
    changes: Vec<u64>,
    has_start_up: bool,
}

/// What the run has shown of one suspect.
pub(super) struct Case {
    suspect: Suspect,
    /// The stretch at the suspect's level that is under way.
    opening: Option<Opening>,
    last_edge: Option<Ticks>,
    /// Its edges since the first readout began.
    edges: u64,
    pub shortest_pulse: Option<Ticks>,
    is_cleared: bool,
    has_been_at_level: bool,
    /// It has stayed at its level for a whole frame or more, and through a start-up if the trace has one.
    has_rested: bool,
    /// When the stretch with the start-up ended, if it has as many changes as the trace.
    due: Option<Ticks>,
    /// The most changes of each bit in any stretch that can stand for the trace.
    pub most: Vec<u64>,
}

pub(super) struct Search<'a> {
    plan: Plan,
    bits: &'a Bits,
    seen: &'a Seen,
    follower: PortFollower,
    before: Vec<u32>,
    /// The signals that have changed at `now`.
    changed: Vec<usize>,
    now: Ticks,
    changes: Vec<u64>,
    pub cases: Vec<Case>,
    first_readout: Ticks,
    start_ups: StartUps<Ticks>,
    changes_in_readout: u64,
    of_sensor: PinSet,
    /// The sensor's pins that have moved since the first readout began, in the trace or not.
    busy: PinSet,
    may_stop: bool,
    has_stopped: bool,
}

impl<'a> Search<'a> {
    /// With `may_stop`, the run ends as soon as more of it would tell nothing.
    pub fn new(
        plan: &Plan,
        signals: &Signals,
        bits: &'a Bits,
        seen: &'a Seen,
        suspects: &[Suspect],
        may_stop: bool,
    ) -> Self {
        let none = vec![0; bits.list.len()];
        let case = |suspect: &Suspect| Case {
            opening: (bits.list[suspect.bit].idle == suspect.level).then(|| Opening {
                at: Ticks(0),
                changes: none.clone(),
                has_start_up: false,
            }),
            suspect: suspect.clone(),
            last_edge: None,
            edges: 0,
            shortest_pulse: None,
            is_cleared: false,
            has_been_at_level: false,
            has_rested: false,
            due: None,
            most: none.clone(),
        };
        Self {
            plan: plan.clone(),
            bits,
            seen,
            follower: PortFollower::new(signals),
            before: signals.idle.clone(),
            changed: Vec::new(),
            now: Ticks(0),
            cases: suspects.iter().map(case).collect(),
            changes: none,
            first_readout: Run::length(plan, 1) - plan.frame.readout - plan.frame.drain,
            start_ups: [None; 2],
            changes_in_readout: 0,
            of_sensor: signals.those(|signal| signal.kind == Kind::Sensor),
            busy: PinSet::new(),
            may_stop,
            has_stopped: false,
        }
    }

    pub fn through(mut self, design: &Design) -> Result<Self> {
        let scene = Arc::new(design.scene("dark").context("there is no dark scene")?);
        let options = Options { trace: Some(&mut self), ..Options::new(scene) };
        match simulate(design, options, FRAMES) {
            Err(_) if self.has_stopped => {}
            outcome => {
                self.settle();
                self.now = outcome?.ticks;
            }
        }
        self.weigh_open_stretches();
        Ok(self)
    }

    /// Takes in the changes at `now`. Those that coincide with a suspect's edge count on both sides of it.
    fn settle(&mut self) {
        let (now, bits, levels) = (self.now, self.bits, &self.follower.levels);
        let mut starts = [false; 2];
        for part in self.changed.iter().filter_map(|&pin| bits.turns_on(pin, levels[pin])) {
            starts[part] = true;
            self.start_ups[part].get_or_insert(now);
        }
        let mut moved = Vec::new();
        for pin in self.changed.drain(..) {
            moved.extend(bits.among(pin, self.before[pin] ^ levels[pin]));
            self.before[pin] = levels[pin];
            if now > self.first_readout {
                self.changes_in_readout += 1;
                self.busy.extend(self.of_sensor.contains(pin).then_some(pin));
            }
        }
        let mut ending = Vec::new();
        for (index, case) in self.cases.iter_mut().enumerate() {
            if moved.contains(&case.suspect.bit) {
                case.edges += u64::from(now > self.first_readout);
                let last_edge = case.last_edge.replace(now);
                if case.opening.is_some() {
                    ending.push(index);
                } else {
                    let pulse = last_edge.map(|last_edge| now - last_edge);
                    case.shortest_pulse = case.shortest_pulse.into_iter().chain(pulse).min();
                    let changes = self.changes.clone();
                    case.opening = Some(Opening { at: now, changes, has_start_up: false });
                }
            }
            let is_start_up = starts[bits.list[case.suspect.bit].part];
            case.opening.iter_mut().for_each(|opening| opening.has_start_up |= is_start_up);
        }
        moved.iter().for_each(|&bit| self.changes[bit] += 1);
        for index in ending {
            self.weigh(index, true);
            self.cases[index].opening = None;
        }
    }

    fn weigh_open_stretches(&mut self) {
        (0..self.cases.len()).for_each(|index| self.weigh(index, false));
    }

    /// Compares the trace with the stretch that is under way in the case at `index`.
    fn weigh(&mut self, index: usize, ends: bool) {
        let shows_start_up = self.seen_start_up(&self.cases[index]).is_some();
        let case = &mut self.cases[index];
        let Some(opening) = &case.opening else { return };
        case.has_been_at_level = true;
        if shows_start_up && !opening.has_start_up {
            return;
        }
        let mut is_enough = true;
        for (bit, most) in case.most.iter_mut().enumerate() {
            let changes = self.changes[bit] - opening.changes[bit];
            *most = changes.max(*most);
            is_enough &= allows(changes, case.suspect.testimony[bit]);
        }
        case.is_cleared |= is_enough;
        let (since, period) = (opening.at.max(self.first_readout), self.plan.frame.period.achieved);
        case.has_rested |= since < self.first_readout + period && self.now > since + period;
        if is_enough && ends && shows_start_up {
            case.due = Some(self.now);
        }
    }

    /// When the trace turns on the part that `case`'s suspect belongs to.
    fn seen_start_up(&self, case: &Case) -> Option<Time> {
        self.seen.start_ups[self.bits.list[case.suspect.bit].part]
    }

    fn trace_length(&self, from: Time) -> Ticks {
        Ticks((Time(self.seen.span.1.0 - from.0).as_f64() * self.plan.clock.as_f64()) as u64)
    }

    /// Whether the rest of the run could change no finding, or would take too long.
    fn has_seen_enough(&mut self) -> bool {
        self.weigh_open_stretches();
        let mut open = self.cases.iter().filter(|case| !case.is_cleared).peekable();
        let may_be_overdue =
            self.cases.iter().any(|it| self.seen_start_up(it).is_some()) && self.busy.count() < 2;
        let is_long = self.changes_in_readout > MOST_CHANGES
            && self.now > self.first_readout + self.trace_length(self.seen.span.0) * FRAMES;
        // The highest bit of an address moves only late in a frame.
        open.peek().is_none() && !may_be_overdue
            || is_long && open.all(|case| self.bits.list[case.suspect.bit].is_alone)
    }

    /// What is wrong with the suspect of `case`, if anything is. A design that `has_waits` is never overdue.
    pub fn finding(&self, case: &Case, has_waits: bool) -> Option<Finding> {
        let Case { suspect, most, .. } = case;
        let is_regular = case.edges >= REGULAR;
        if case.is_cleared {
            let is_only_pin = self.busy.iter().eq([self.bits.list[suspect.bit].pin]);
            let due = case
                .due
                .zip(self.start_ups[self.bits.list[suspect.bit].part])
                .map(|(due, start_up)| due - start_up);
            let (due, start_up) = due.zip(self.seen_start_up(case))?;
            let is_overdue = self.trace_length(start_up) > due + self.plan.frame.period.achieved;
            return (is_only_pin && is_regular && is_overdue && !has_waits)
                .then_some(Finding::Overdue);
        } else if !is_regular && (case.has_rested || self.has_stopped) {
            return None;
        } else if !case.has_been_at_level {
            return Some(Finding::NeverAtLevel);
        }
        let witnesses = suspect.testimony.iter().copied().enumerate();
        let outrunning = witnesses.filter(|&(witness, changes)| !allows(most[witness], changes));
        let busiest = outrunning.max_by_key(|&(_, changes)| changes);
        let outrun = busiest.map(|(witness, changes)| Finding::Outrun { witness, changes });
        match self.seen_start_up(case) {
            Some(_) if !is_regular => Some(Finding::MissesStartUp),
            Some(_) => outrun.or(Some(Finding::MissesStartUp)),
            None => outrun,
        }
    }
}

impl Trace for Search<'_> {
    fn begin(&mut self, ports: &[Port]) -> Result<()> {
        self.follower.begin(ports);
        Ok(())
    }

    fn change(&mut self, at: Ticks, port: usize, value: u128) -> Result<()> {
        /// Ticks between two looks at the stretches that are under way.
        const PAUSE: u64 = 1 << 12;
        if at != self.now {
            self.settle();
            let is_time_to_look = self.may_stop && at.0 / PAUSE != self.now.0 / PAUSE;
            self.has_stopped = is_time_to_look && self.has_seen_enough();
            ensure!(!self.has_stopped, "the search is over");
            self.now = at;
        }
        self.changed.extend(self.follower.change(port, value));
        Ok(())
    }
}
