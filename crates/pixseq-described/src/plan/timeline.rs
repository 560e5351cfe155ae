//! When each step begins, from power-up through a few frames, without going through every pass.
//!
//! Time 0 is the first cycle after the readout's reset, in which every clock begins. The pins follow
//! these times by a fixed delay.

use pixseq_plan::{Diagnostic, Severity};

use super::amounts::Amounts;
use super::cycles::{CUT_DELAY, Cycles};
use crate::drive::{Body, Drive, Edge, Item, Marks};
use crate::file::Result;

/// The first frame may differ from the others, and two more give the period.
pub(crate) const FRAMES: usize = 3;
/// The latest instant of a timeline: over seven years at the fastest clock.
const LATEST: u64 = 1 << 56;
/// With shared calls: the shortest rest, in which the core works out how a frame begins.
pub(crate) const LOOK_AHEAD: u64 = 96;
/// How long a wait for a trigger lasts, before its last pass is finished, if the trigger comes in
/// the first cycle in which `ready` is high.
pub(crate) const LEAST_WAIT: u64 = 8;
/// The passes of a wait that show how each follows another.
const LINGERING: u64 = 3;
/// From an abort ending a frame until the rest begins.
const HALT: u64 = 2;
/// The most items with `on_abort` that are each tried with an abort of their own.
const MOST_STOPS: usize = 16;
/// The most passes that may differ from the one before them.
const MOST_PASSES: usize = 100_000;

/// Passes through an item that follow one another, and are alike to the tick.
#[derive(Debug)]
pub(crate) struct Played<'a> {
    pub item: &'a Item,
    /// One or more.
    pub times: u64,
    /// The length of one pass, which is one tick or more.
    pub ticks: u64,
    /// What a pass through a group consists of. Empty for a step.
    pub body: Vec<Played<'a>>,
    /// Every kind of mark that comes in a pass.
    pub marks: Marks,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    StartUp,
    /// Passes of `idle`, or nothing.
    Rest,
    Prime,
    Frame,
}

impl Role {
    /// Whether the trains run, and an abort has an effect.
    pub fn is_busy(self) -> bool {
        matches!(self, Self::Prime | Self::Frame)
    }
}

/// One of the things that the core does in turn.
#[derive(Debug)]
pub(crate) struct Stretch<'a> {
    pub role: Role,
    pub start: u64,
    pub end: u64,
    /// When the trains last started.
    pub trains_start: u64,
    /// When an abort came, if one has since then.
    pub abort: Option<u64>,
    pub played: Vec<Played<'a>>,
}

/// How frames follow one another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Spacing {
    /// With no gap.
    Close,
    /// Through a rest, and at least this many ticks apart.
    Apart(u64),
}

/// The start-up, a rest, [`FRAMES`] frames with whatever lies between them, and a last rest.
#[derive(Debug)]
pub(crate) struct Timeline<'a> {
    pub stretches: Vec<Stretch<'a>>,
    /// The longest pass of `idle`, for whose end a trigger may have to wait. It is 1 without one.
    pub idle_pass: u64,
}

impl<'a> Timeline<'a> {
    pub fn new(amounts: &Amounts<'a>, spacing: Spacing) -> Result<Self> {
        Self::delayed(amounts, spacing, 0)
    }

    /// The same, but the first rest and the last are longer by `delay`.
    pub fn delayed(amounts: &Amounts<'a>, spacing: Spacing, delay: u64) -> Result<Self> {
        let (drive, mode) = (amounts.drive, amounts.mode);
        let mut player = Player::at_rest(amounts, delay)?;
        for frame in 1..=FRAMES {
            if frame == 1 || spacing != Spacing::Close {
                player.trains_start = player.now;
                player.add(Role::Prime, mode.prime.as_ref())?;
            }
            let start = player.now;
            player.add(Role::Frame, Some(&mode.frame))?;
            if player.now == start {
                let message = format!("`{}` takes no time with these parameters", mode.name);
                return Err(limit(&mode.frame, message, "give it a step that is always played"));
            }
            match spacing {
                Spacing::Apart(period) => player.rest(player.trains_start + period)?,
                Spacing::Close if frame == FRAMES => player.rest(0)?,
                Spacing::Close => {}
            }
        }
        if delay > 0 {
            player.rest(player.now + delay)?;
        }
        // A rest may be over before `idle` has had a whole pass.
        let further = drive.idle.iter().map(|idle| player.repeat(idle, &|_, done, _| 2 - done));
        let further = further.collect::<Result<Vec<_>>>()?;
        let rests = player.stretches.iter().filter(|stretch| stretch.role == Role::Rest);
        let passes = rests.map(|rest| &rest.played).chain(&further).flatten();
        let idle_pass = passes.map(|pass| pass.ticks).max().unwrap_or(1);
        Ok(Self { stretches: player.stretches, idle_pass })
    }

    /// An abort in a prime, in the frame after one, and in a frame that follows another. Each cuts
    /// every wait short, and after each the core starts again as soon as it can. There is also an
    /// abort just before the first pass, and the second, of each item that ends the frame on one.
    pub fn aborted(amounts: &Amounts<'a>) -> Result<Vec<Stretch<'a>>> {
        let (mode, mut player) = (amounts.mode, Player::at_rest(amounts, 0)?);
        let runs: [&[bool]; 4] = [&[true], &[false, true], &[false, false, true], &[false, false]];
        for cuts in runs.into_iter().skip(mode.prime.is_none().into()) {
            (player.trains_start, player.passes) = (player.now, 0);
            for (position, &is_cut) in cuts.iter().enumerate() {
                player.abort = is_cut.then_some(player.now);
                match position {
                    0 => player.add(Role::Prime, mode.prime.as_ref())?,
                    _ => player.add(Role::Frame, Some(&mode.frame))?,
                }
            }
            player.rest(0)?;
        }
        player.least_passes = LINGERING;
        let stops = mode.trees().flat_map(Item::all).filter(|item| item.stops_on_abort);
        for aim in stops.take(MOST_STOPS).flat_map(|item| [(item, 0), (item, 1)]) {
            (player.trains_start, player.aim, player.passes) = (player.now, Some(aim), 0);
            player.add(Role::Prime, mode.prime.as_ref())?;
            player.add(Role::Frame, Some(&mode.frame).filter(|_| player.abort.is_none()))?;
            player.aim = None;
            player.rest(0)?;
        }
        if mode.stops_on_abort() {
            (player.trains_start, player.passes) = (player.now, 0);
            player.add(Role::Prime, mode.prime.as_ref())?;
            player.add(Role::Frame, Some(&mode.frame))?;
            player.rest(0)?;
        }
        Ok(player.stretches)
    }

    /// Two frames from rest, in which each wait for a trigger has several passes.
    pub fn lingering(amounts: &Amounts<'a>) -> Result<Vec<Stretch<'a>>> {
        let (mode, mut player) = (amounts.mode, Player::at_rest(amounts, 0)?);
        (player.trains_start, player.least_passes) = (player.now, LINGERING);
        player.add(Role::Prime, mode.prime.as_ref())?;
        player.add(Role::Frame, Some(&mode.frame))?;
        player.add(Role::Frame, Some(&mode.frame))?;
        player.rest(0)?;
        Ok(player.stretches)
    }

    pub fn with_role(&self, role: Role) -> impl Iterator<Item = &Stretch<'a>> {
        self.stretches.iter().filter(move |stretch| stretch.role == role)
    }
}

/// The fewest ticks from the start-up or a frame until another frame starts from rest.
pub(crate) fn least_rest(drive: &Drive) -> u64 {
    if drive.shares_calls { LOOK_AHEAD } else { 1 }
}

fn limit(item: &Item, message: String, fix: &str) -> Diagnostic {
    Diagnostic { severity: Severity::Limit, ..item.node.error(message, fix) }
}

struct Player<'a, 'b> {
    amounts: &'b Amounts<'a>,
    /// [`Amounts::cycle`] of each clock and train.
    cycles: Vec<Vec<u64>>,
    now: u64,
    trains_start: u64,
    /// The passes that have been worked out.
    passes: usize,
    abort: Option<u64>,
    /// An abort is to come just before this pass, from 0, of this item.
    aim: Option<(&'a Item, u64)>,
    halt: Halt,
    /// Each wait for a trigger has at least so many passes.
    least_passes: u64,
    stretches: Vec<Stretch<'a>>,
}

/// How far an abort has got with ending a frame.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Halt {
    #[default]
    None,
    /// A pass has begun at which the frame ends, unless it turns out to take no time.
    Due,
    Done,
}

impl<'a, 'b> Player<'a, 'b> {
    /// Has played the start-up, and a rest that is longer than it must be by `delay`.
    fn at_rest(amounts: &'b Amounts<'a>, delay: u64) -> Result<Self> {
        let cycles = (0..amounts.drive.clocks.len()).map(|clock| amounts.cycle(clock)).collect();
        let (now, trains_start, passes, abort, aim, halt, least_passes, stretches) =
            Default::default();
        let mut player = Self {
            amounts,
            cycles,
            now,
            trains_start,
            passes,
            abort,
            aim,
            halt,
            least_passes,
            stretches,
        };
        player.add(Role::StartUp, amounts.drive.start_up.as_ref())?;
        player.rest(player.now + least_rest(amounts.drive) + delay)?;
        Ok(player)
    }

    fn add(&mut self, role: Role, item: Option<&'a Item>) -> Result<()> {
        let Some(item) = item else { return Ok(()) };
        let (start, played) = (self.now, self.play(item)?);
        if std::mem::take(&mut self.halt) == Halt::Done {
            self.now += HALT;
        }
        self.stretches.push(Stretch {
            role,
            start,
            end: self.now,
            trains_start: self.trains_start,
            abort: self.abort,
            played,
        });
        Ok(())
    }

    /// Rests until a frame can start, at `earliest` or later.
    fn rest(&mut self, earliest: u64) -> Result<()> {
        let (start, drive, trains_start) = (self.now, self.amounts.drive, self.trains_start);
        let (mut earliest, abort) = (earliest.max(start + least_rest(drive)), self.abort.take());
        if self.stretches.last().is_some_and(|stretch| stretch.role.is_busy()) {
            for train in (0..drive.clocks.len()).filter(|&clock| drive.clocks[clock].is_train) {
                let [.., last] = self.amounts.train(train, trains_start, abort, start);
                earliest = earliest.max(last.end() + 1);
            }
        }
        let mut played = Vec::new();
        if let Some(idle) = &drive.idle {
            played =
                self.repeat(idle, &|now, _, ticks| earliest.saturating_sub(now).div_ceil(ticks))?;
        }
        self.now = self.now.max(earliest);
        self.stretches.push(Stretch {
            role: Role::Rest,
            start,
            end: self.now,
            trains_start,
            abort,
            played,
        });
        Ok(())
    }

    fn play(&mut self, item: &'a Item) -> Result<Vec<Played<'a>>> {
        if item.awaits_trigger {
            // An abort ends the wait with the pass in progress, or the frame as the next begins.
            let wait = if self.abort.is_some() { 1 } else { LEAST_WAIT + self.amounts.step_after };
            let end = self.now + wait;
            let least = if self.abort.is_some() { 0 } else { self.least_passes };
            return self.repeat(item, &|now, done, ticks| {
                end.saturating_sub(now).div_ceil(ticks).max(least.saturating_sub(done))
            });
        }
        let times = item.times.map_or(1, |count| count.ticks(&self.amounts.values));
        self.repeat(item, &|_, done, _| times - done)
    }

    /// Passes through `item` for as long as `left` says that some are left. That is told the time,
    /// the passes so far, and the length of those to come.
    fn repeat(
        &mut self,
        item: &'a Item,
        left: &dyn Fn(u64, u64, u64) -> u64,
    ) -> Result<Vec<Played<'a>>> {
        let (mut played, mut done) = (Vec::new(), 0);
        while self.halt != Halt::Done && left(self.now, done, 1) > 0 {
            let (start, before) = (self.now, (self.abort, self.halt));
            let aimed = self.aim.filter(|aim| std::ptr::eq(aim.0, item)).map(|aim| aim.1);
            if aimed == Some(done) {
                self.abort.get_or_insert(self.now);
            }
            if item.stops_on_abort && self.abort.is_some() {
                self.halt = Halt::Due;
            }
            let mut pass = self.pass(item)?;
            if self.halt == Halt::Due && pass.ticks == 0 {
                (self.abort, self.halt) = before;
            }
            if pass.ticks == 0 {
                break;
            }
            // If each clock that it waits for is where it was, every further pass is the same.
            let is_in_phase = |edge: &Edge| match self.aborted_train(edge) {
                Some([.., last]) => start >= last.start && pass.ticks.is_multiple_of(last.period()),
                None => pass.ticks.is_multiple_of(self.period(edge.clock)),
            };
            let is_undisturbed = self.halt != Halt::Done && aimed != Some(done + 1);
            if is_undisturbed
                && left(self.now, done + 1, 1) > 0
                && item.steps().filter_map(|it| it.1.until.as_ref()).all(is_in_phase)
            {
                pass.times += left(self.now, done + 1, pass.ticks);
            }
            self.now = start.saturating_add(pass.ticks.saturating_mul(pass.times));
            if self.now > LATEST {
                let message = format!("`{}` ends after more than {LATEST} ticks", item.name);
                return Err(limit(item, message, "use fewer passes or shorter steps"));
            }
            done += pass.times;
            played.push(pass);
        }
        Ok(played)
    }

    fn pass(&mut self, item: &'a Item) -> Result<Played<'a>> {
        self.passes += 1;
        if self.passes > MOST_PASSES {
            let message = format!(
                "more than {MOST_PASSES} passes differ from one another, up to `{}`",
                item.name
            );
            return Err(limit(
                item,
                message,
                "make the periods of the clocks that a loop waits for multiples of one another",
            ));
        }
        let (start, mut body) = (self.now, Vec::new());
        match &item.body {
            Body::Step(step) => {
                let most = if step.is_wait && self.abort.is_some() { CUT_DELAY } else { u64::MAX };
                let ticks = self.amounts.ticks(step).min(most);
                if self.halt == Halt::Due && ticks > 0 {
                    self.halt = Halt::Done;
                } else {
                    self.now += ticks;
                    self.now = step.until.as_ref().map_or(self.now, |edge| self.next(edge));
                }
            }
            Body::Group(items) => {
                for inner in items.iter() {
                    body.extend(self.play(inner)?);
                }
            }
        }
        let marks = body.iter().fold(item.marks, |all, inner: &Played<'_>| all | inner.marks);
        Ok(Played { item, times: 1, ticks: self.now - start, body, marks })
    }

    fn period(&self, clock: usize) -> u64 {
        self.cycles[clock][self.cycles[clock].len() - 1]
    }

    /// The cycles of the train that makes `edge`, if an abort has cut its waits.
    fn aborted_train(&self, edge: &Edge) -> Option<[Cycles; 3]> {
        let abort = self.abort.filter(|_| self.amounts.drive.clocks[edge.clock].is_train)?;
        Some(self.amounts.train(edge.clock, self.trains_start, Some(abort), 2 * LATEST))
    }

    /// The first instant from now on that is such an `edge`.
    fn next(&self, edge: &Edge) -> u64 {
        if let Some(train) = self.aborted_train(edge) {
            let next = |step| train.iter().find_map(|cycles| cycles.next(step, self.now));
            return edge.steps.iter().copied().filter_map(next).min().unwrap_or(self.now);
        }
        let is_train = self.amounts.drive.clocks[edge.clock].is_train;
        let (period, start) =
            (self.period(edge.clock), if is_train { self.trains_start } else { 0 });
        let phase = (self.now - start) % period;
        let waits = edge
            .steps
            .iter()
            .map(|&step| (self.cycles[edge.clock][step] + period - phase) % period);
        self.now + waits.min().unwrap_or(0)
    }
}
