//! Follows a part's pins, with a cache of what the logic decided.
//!
//! A sequencer repeats a few patterns millions of times. So each state of the flags keeps a table,
//! indexed by the pins that change, of the few actions that followed and the state that they led
//! to. The logic runs only for a change that is not in the table yet.

use std::collections::HashMap;
use std::sync::Arc;

use pixseq_spec::{Hertz, Ticks};

use crate::logic::{Mode, Pass};
use crate::meters::{Action, Meters, NOW, Question};
use crate::{Checkpoint, Code, Event, Findings, RuleBook, RuleError};

/// Noise would fill any cache, so it is emptied after this many passes of the logic.
const MOST_PASSES: usize = 20_000;

/// A state between instants, or a question part of the way through an instant.
struct Node {
    question: Option<Question>,
    branches: Vec<Branch>,
    /// How it is reached: the flags before the instant, and the answers so far.
    flags: Arc<[bool]>,
    answers: Vec<u64>,
}

struct Branch {
    answer: u64,
    actions: Vec<Action>,
    next: usize,
}

/// Checks a part's pins against a [`RuleBook`], and measures their intervals.
///
/// Instants never go back. `pins` holds every level, in the order of the part's pins, and those
/// that change in one call change simultaneously. Before the first call each is at its idle level.
pub struct Monitor {
    meters: Meters,
    nodes: Vec<Node>,
    states: HashMap<Arc<[bool]>, usize>,
    current: usize,
    passes: usize,
}

impl Monitor {
    /// A monitor of instants that are counted in periods of `clock`. `code` has the Rust of each
    /// of the book's `code` signals, by name.
    pub fn new(
        book: impl Into<Arc<RuleBook>>,
        clock: Hertz,
        mut code: Vec<(&str, Box<dyn Code>)>,
    ) -> Result<Self, RuleError> {
        let book = book.into();
        let (program, idle) = (&book.program, &book.idle);
        let code = program.code.iter().map(|(name, _)| {
            let index = code.iter().position(|(given, _)| given == name);
            Ok(code.remove(index.ok_or_else(|| RuleError::missing("built-in code", name))?).1)
        });
        let meters = Meters {
            findings: Findings::new(book.clone(), clock),
            before: idle.clone(),
            after: idle.clone(),
            changed: vec![0; idle.len() / 64 + 1],
            marks: vec![Ticks(0); program.marks],
            registers: vec![Default::default(); program.registers],
            code: code.collect::<Result<_, _>>()?,
        };
        let (nodes, states) = Default::default();
        let mut monitor = Self { meters, nodes, states, current: 0, passes: 0 };
        monitor.start(Ticks(0), idle, false);
        Ok(monitor)
    }

    /// The rules.
    pub fn book(&self) -> &Arc<RuleBook> {
        &self.meters.findings.book
    }

    /// What has been broken and measured so far.
    pub fn findings(&self) -> &Findings {
        &self.meters.findings
    }

    /// The pins take these levels.
    pub fn observe(&mut self, now: Ticks, pins: &[u32]) {
        for (pin, &level) in pins.iter().enumerate() {
            self.set(pin, level);
        }
        self.settle(now);
    }

    /// Gives one pin the level that it takes at the next [`settle`](Self::settle). The two are a
    /// faster [`observe`](Self::observe) for a caller that knows which pins have changed.
    #[inline]
    pub fn set(&mut self, pin: usize, level: u32) {
        let Meters { before, after, changed, .. } = &mut self.meters;
        if std::mem::replace(&mut after[pin], level) != level {
            changed[pin / 64] &= !(1 << (pin % 64));
            changed[pin / 64] |= u64::from(before[pin] != level) << (pin % 64);
        }
    }

    /// The pins take the levels that they have been [`set`](Self::set) to.
    pub fn settle(&mut self, now: Ticks) {
        self.step(now);
        let Meters { before, after, changed, .. } = &mut self.meters;
        for (word, bits) in changed.iter_mut().enumerate() {
            while *bits != 0 {
                let pin = 64 * word + bits.trailing_zeros() as usize;
                (before[pin], *bits) = (after[pin], *bits & (*bits - 1));
            }
        }
    }

    /// An ADC took a sample. At equal times, call this before any pin is changed.
    pub fn sampled(&mut self, now: Ticks) {
        let strobe = self.meters.after.len();
        self.meters.changed[strobe / 64] = 1 << (strobe % 64);
        self.step(now);
        self.meters.changed[strobe / 64] = 0;
    }

    /// The part has been without power: forgets the past, and takes every pin to be at its idle level.
    /// The findings are kept.
    pub fn restart(&mut self, now: Ticks) {
        self.start(now, &self.book().clone().idle, false);
    }

    /// Forgets the past and takes up the pins at these levels, as at the start of a recording.
    /// What depends on earlier edges is not checked.
    pub fn join(&mut self, now: Ticks, pins: &[u32]) {
        self.start(now, pins, true);
        if !self.nodes[self.current].flags[self.book().program.powered] {
            // Without power there is no past, and a pin that is not idle may break a rule.
            self.restart(now);
            self.observe(now, pins);
        }
    }

    /// The part's own registers hold these values, by address, until they are seen to be written.
    pub fn presume(&mut self, registers: &[(u32, u32)]) {
        self.meters.code.iter_mut().for_each(|code| code.presume(registers));
    }

    /// Drops the rules about the strobe. They say when a pixel may be sampled, which cannot be told
    /// from the pins of an ADC that converts all the time.
    pub fn waive_strobe_rules(&mut self) {
        self.meters.findings.waives_strobe = true;
    }

    /// From now on everything is also logged, and a length breaks a limit only if it is beyond it
    /// by more than [`Findings::allowance`]. `uncertainty` is in ticks.
    pub fn keep_log(&mut self, uncertainty: f64) {
        self.meters.findings.log = Some((Vec::new(), Some(uncertainty)));
        self.empty_cache();
    }

    /// The same for instants that are exact, so with no allowance.
    pub fn keep_exact_log(&mut self) {
        self.meters.findings.log = Some((Vec::new(), None));
        self.empty_cache();
    }

    /// The state at `now`, which is later than every instant so far.
    pub fn checkpoint(&mut self, now: Ticks) -> Checkpoint {
        Checkpoint::new(now, self.nodes[self.current].flags.clone(), &mut self.meters)
    }

    /// The pins are to repeat what they did from `since` until just before `now`. Skips up to `most`
    /// of those passes, and tells how many. That is 0 unless their outcome is certain.
    ///
    /// The caller must play a pass after the skipped ones, so that a length that grows is seen at its
    /// longest. The findings are then exact, but what was skipped is counted, and not listed or
    /// logged. Rules with `code` or `ticks_since` are never skipped.
    pub fn skip(&mut self, since: &Checkpoint, now: Ticks, most: u64) -> u64 {
        let flags = &self.nodes[self.current].flags;
        let passes = since.passes_alike(now, flags, &self.meters).map_or(0, |it| it.min(most));
        if passes > 0 {
            since.extrapolate(now, passes, &mut self.meters);
        }
        passes
    }

    /// What has been logged since the last call.
    pub fn take_log(&mut self) -> impl Iterator<Item = Event> {
        self.meters.findings.log.iter_mut().flat_map(|(events, _)| events.drain(..))
    }

    fn start(&mut self, now: Ticks, pins: &[u32], joined: bool) {
        let (book, meters) = (self.book().clone(), &mut self.meters);
        (meters.before, meters.after) = (pins.to_vec(), pins.to_vec());
        meters.marks.fill(now);
        meters.changed.fill(0);
        let is_high = |(flag, event): (_, &bool)| !event && pins.get(flag).is_some_and(|&l| l != 0);
        let flags = book.program.is_event.iter().enumerate().map(is_high).collect();
        let (flags, _) = Pass::run(&book.program, meters, Mode::Start { joined }, flags, &[]);
        self.current = self.state(flags.into());
    }

    #[inline(always)]
    fn step(&mut self, now: Ticks) {
        self.meters.marks[NOW] = now;
        let (mut node, mut answer) = (&self.nodes[self.current], self.meters.changed[0]);
        while let Some(branch) = node.branches.iter().find(|branch| branch.answer == answer) {
            for action in &branch.actions {
                self.meters.perform(action, now);
            }
            (self.current, node) = (branch.next, &self.nodes[branch.next]);
            let Some(question) = &node.question else { return };
            answer = self.meters.answer(question, now);
        }
        self.learn(answer);
    }

    /// Has the logic finish the instant from an `answer` that the current node has no branch for.
    #[cold]
    fn learn(&mut self, answer: u64) {
        let (book, node) = (self.book().clone(), &self.nodes[self.current]);
        let (flags, mut answers) = (node.flags.clone(), node.answers.clone());
        let answered = [&answers[..], &[answer]].concat();
        let (after, record) =
            Pass::run(&book.program, &mut self.meters, Mode::Step, flags.to_vec(), &answered);
        let end = self.state(after.into());
        for stretch in record {
            answers.push(stretch.answer);
            let next = stretch.question.map_or(end, |question| {
                let (question, flags, answers) = (Some(question), flags.clone(), answers.clone());
                self.nodes.push(Node { question, branches: Vec::new(), flags, answers });
                self.nodes.len() - 1
            });
            let branch = Branch { answer: stretch.answer, actions: stretch.actions, next };
            self.nodes[std::mem::replace(&mut self.current, next)].branches.push(branch);
        }
        self.passes += 1;
        if self.passes == MOST_PASSES {
            self.empty_cache();
        }
    }

    /// The node of the state with these `flags`.
    fn state(&mut self, flags: Arc<[bool]>) -> usize {
        *self.states.entry(flags.clone()).or_insert_with(|| {
            self.nodes.push(Node { question: None, branches: vec![], flags, answers: vec![] });
            self.nodes.len() - 1
        })
    }

    fn empty_cache(&mut self) {
        let flags = self.nodes[self.current].flags.clone();
        (self.nodes, self.states, self.passes) = Default::default();
        self.current = self.state(flags);
    }
}
