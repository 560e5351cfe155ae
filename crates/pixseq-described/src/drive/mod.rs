//! What the pins are to do: trees of steps, whose lengths and counts are still expressions.
//!
//! Every call is written out where it is made, so an item has one parent and one place in time.
//! With `calls = "shared"`, the modes' calls of one list hold the same items instead.

mod calls;
mod clocks;
mod items;
mod read;
mod triggers;

use std::collections::HashSet;
use std::sync::Arc;

use crate::expression::Expression;
use crate::file::Node;

pub use read::BETWEEN_FRAMES;
pub(crate) use read::read;

/// The top keys of a description that make up its drive.
pub(crate) const TABLES: &[&str] =
    &["parameters", "values", "clocks", "trains", "waveforms", "sequences", "modes", "calls"];
/// The keys of a step or a call, besides the pins. The first four are a step's alone.
pub(crate) const KEYS: &[&str] = &[
    "for", "until", "count", "wait", "play", "choose", "capture", "times", "name", "line",
    "sample", "exposure", "on_abort",
];

#[derive(Debug)]
pub(crate) struct Drive {
    /// Every length and count, each once.
    pub amounts: Vec<Amount>,
    /// The clocks, and then the trains.
    pub clocks: Vec<Clock>,
    pub start_up: Option<Item>,
    pub idle: Option<Item>,
    pub modes: Vec<Mode>,
    /// The core has each list that the modes play only once.
    pub shares_calls: bool,
}

/// A length in ticks, or a count.
#[derive(Debug)]
pub(crate) struct Amount {
    /// The name of its register, or of its constant.
    pub name: String,
    pub expression: Expression,
    /// A parameter changes it.
    pub is_register: bool,
    pub about: String,
}

/// A position in [`Drive::amounts`].
pub(crate) type AmountId = usize;

/// Steps that repeat beside the sequence.
#[derive(Debug)]
pub(crate) struct Clock {
    pub name: String,
    /// It runs only while frames are taken.
    pub is_train: bool,
    /// One cycle: a group of steps, each with a length and played once.
    pub cycle: Item,
}

/// A sequence that takes one frame.
#[derive(Debug)]
pub(crate) struct Mode {
    pub name: String,
    pub about: String,
    /// Played before a frame that does not directly follow another.
    pub prime: Option<Item>,
    /// It has at least one mark `line`.
    pub frame: Item,
    pub shows: Shows,
    /// The time for which a pixel collects light, where no marks can tell that.
    pub exposure: Option<Expression>,
}

/// What the pictures of a mode show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shows {
    Scene,
    Dark,
    /// Something that cannot be worked out from a still scene and the exposure alone.
    Other,
}

/// A step or a call.
#[derive(Debug)]
pub(crate) struct Item {
    /// No other item of the drive has this name.
    pub name: String,
    /// Where it is written.
    pub node: Node,
    /// For a call: the list that it plays, or the parameter that chooses one.
    pub plays: Option<String>,
    /// How often it is played, if not once.
    pub times: Option<Length>,
    /// In place of that: it is played again and again until a trigger or an abort comes.
    pub awaits_trigger: bool,
    /// A pending abort ends the frame as a pass is about to begin.
    pub stops_on_abort: bool,
    /// They act as each pass begins.
    pub marks: Marks,
    pub body: Body,
}

#[derive(Debug)]
pub(crate) enum Body {
    Step(Step),
    Group(Arc<[Item]>),
}

/// A step lasts for its length, or one tick if it has none, and then until its edge.
#[derive(Clone, Debug, Default)]
pub(crate) struct Step {
    /// Pins by position, and the level that each takes.
    pub levels: Vec<(usize, bool)>,
    pub length: Option<Length>,
    /// Its length may be 0, and is cut short by an abort or as a train stops.
    pub is_wait: bool,
    pub until: Option<Edge>,
}

/// The ticks of a step, or the passes through an item.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Length {
    pub amount: AmountId,
    pub share: Share,
}

/// How much of an amount a step lasts. A square wave is two halves and the remainder.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Share {
    Whole,
    /// Rounded down.
    Half,
    /// 0 or 1.
    Remainder,
    /// 1 if the amount is this number, and otherwise 0. It is the count of a choice's option.
    Is(u64),
}

/// Instants in the cycle of a clock or train.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Edge {
    /// A position in [`Drive::clocks`].
    pub clock: usize,
    /// The positions of that clock's steps which begin at those instants. None can be skipped.
    pub steps: Vec<usize>,
    /// Such as `phi_m_falls`.
    pub name: String,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Marks {
    pub line: bool,
    pub video: bool,
    pub reference: bool,
    pub exposure_starts: bool,
    pub exposure_ends: bool,
}

impl std::ops::BitOr for Marks {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self {
            line: self.line | other.line,
            video: self.video | other.video,
            reference: self.reference | other.reference,
            exposure_starts: self.exposure_starts | other.exposure_starts,
            exposure_ends: self.exposure_ends | other.exposure_ends,
        }
    }
}

impl Share {
    /// The least that it is of an amount which is `least` or more.
    pub fn least(self, least: u64) -> u64 {
        match self {
            Self::Whole => least,
            Self::Half => least / 2,
            Self::Remainder | Self::Is(_) => 0,
        }
    }
}

impl Length {
    pub fn whole(amount: AmountId) -> Self {
        Self { amount, share: Share::Whole }
    }

    /// Its ticks or passes, given the value of each amount.
    pub fn ticks(self, values: &[u64]) -> u64 {
        match self.share {
            Share::Whole => values[self.amount],
            Share::Half => values[self.amount] / 2,
            Share::Remainder => values[self.amount] % 2,
            Share::Is(option) => (values[self.amount] == option).into(),
        }
    }
}

impl Step {
    /// Whether a length of 0 skips it.
    pub fn is_optional(&self) -> bool {
        self.is_wait || self.length.is_some_and(|length| length.share == Share::Remainder)
    }
}

impl Item {
    /// An item that is played once, and has no marks.
    pub fn new(name: String, node: &Node, body: Body) -> Self {
        let (plays, times, awaits_trigger, stops_on_abort, marks) = Default::default();
        Self { name, node: node.clone(), plays, times, awaits_trigger, stops_on_abort, marks, body }
    }

    /// Whether it is one of the calls between which a parameter chooses.
    pub fn is_option(&self) -> bool {
        matches!(self.times, Some(Length { share: Share::Is(_), .. }))
    }

    /// Its count and its length, where a 0 skips it.
    pub fn zeros(&self) -> impl Iterator<Item = Length> + use<> {
        let length = self.step().filter(|step| step.is_optional()).and_then(|step| step.length);
        self.times.into_iter().chain(length)
    }

    /// Whether it is a group of steps, each of which is played exactly once.
    pub fn plays_plain_steps(&self) -> bool {
        let is_plain =
            |it: &Self| it.step().is_some() && it.zeros().next().is_none() && !it.awaits_trigger;
        self.step().is_none() && self.children().iter().all(is_plain)
    }

    pub fn step(&self) -> Option<&Step> {
        if let Body::Step(step) = &self.body { Some(step) } else { None }
    }

    /// The items directly inside it.
    pub fn children(&self) -> &[Self] {
        if let Body::Group(items) = &self.body { items } else { &[] }
    }

    /// This item and every one inside it, in the order of playing. One that is shared comes once.
    pub fn all(&self) -> Vec<&Self> {
        let (mut all, mut open, mut lists) = (Vec::new(), vec![self], HashSet::new());
        while let Some(item) = open.pop() {
            all.push(item);
            if item.step().is_none() && lists.insert(item.children().as_ptr()) {
                open.extend(item.children().iter().rev());
            }
        }
        all
    }

    /// Whether any step inside it sets `pin`.
    pub fn drives(&self, pin: usize) -> bool {
        self.steps().any(|(_, step)| step.levels.iter().any(|level| level.0 == pin))
    }

    /// Every step inside it, or itself if it is one.
    pub fn steps(&self) -> impl Iterator<Item = (&Self, &Step)> {
        self.all().into_iter().filter_map(|item| Some((item, item.step()?)))
    }
}

impl Mode {
    /// Its prime, if it has one, and its frame.
    pub fn trees(&self) -> impl Iterator<Item = &Item> {
        self.prime.iter().chain([&self.frame])
    }

    pub fn awaits_trigger(&self) -> bool {
        self.trees().flat_map(Item::all).any(|item| item.awaits_trigger)
    }

    pub fn stops_on_abort(&self) -> bool {
        self.trees().flat_map(Item::all).any(|item| item.stops_on_abort)
    }
}

impl Drive {
    pub fn awaits_trigger(&self) -> bool {
        self.modes.iter().any(Mode::awaits_trigger)
    }

    /// The trees of the sequence, which plays one at a time, for `modes`.
    pub fn sequences<'a>(&'a self, modes: &'a [Mode]) -> impl Iterator<Item = &'a Item> {
        self.start_up.iter().chain(&self.idle).chain(modes.iter().flat_map(Mode::trees))
    }

    /// Those trees, and the cycle of each clock and train.
    pub fn trees<'a>(&'a self, modes: &'a [Mode]) -> impl Iterator<Item = &'a Item> {
        self.clocks.iter().map(|clock| &clock.cycle).chain(self.sequences(modes))
    }
}
