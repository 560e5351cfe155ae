//! What the pins are to do: trees of steps, whose lengths and counts are still expressions.
//!
//! Every call is written out where it is made, so an item has one parent and one place in time.

mod clocks;
mod items;
mod read;

use crate::expression::Expression;
use crate::file::Node;

pub(crate) use read::read;

/// The tables of a description that make up its drive.
pub(crate) const TABLES: &[&str] =
    &["parameters", "values", "clocks", "trains", "waveforms", "sequences", "modes"];
/// The keys of a step or a call, besides the pins.
pub(crate) const KEYS: &[&str] =
    &["for", "until", "count", "wait", "play", "times", "name", "line", "sample", "exposure"];

#[derive(Debug)]
pub(crate) struct Drive {
    /// Every length and count, each once.
    pub amounts: Vec<Amount>,
    /// The clocks, and then the trains.
    pub clocks: Vec<Clock>,
    pub start_up: Option<Item>,
    pub idle: Option<Item>,
    pub modes: Vec<Mode>,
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
    /// How often it is played, if not once.
    pub times: Option<AmountId>,
    /// They act as each pass begins.
    pub marks: Marks,
    pub body: Body,
}

#[derive(Debug)]
pub(crate) enum Body {
    Step(Step),
    Group(Vec<Item>),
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
            Self::Remainder => 0,
        }
    }
}

impl Length {
    /// Its ticks, given the value of each amount.
    pub fn ticks(self, values: &[u64]) -> u64 {
        match self.share {
            Share::Whole => values[self.amount],
            Share::Half => values[self.amount] / 2,
            Share::Remainder => values[self.amount] % 2,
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
    pub fn step(&self) -> Option<&Step> {
        if let Body::Step(step) = &self.body { Some(step) } else { None }
    }

    /// The items directly inside it.
    pub fn children(&self) -> &[Self] {
        if let Body::Group(items) = &self.body { items } else { &[] }
    }

    /// This item and every one inside it, in the order of playing.
    pub fn all(&self) -> Vec<&Self> {
        [self].into_iter().chain(self.children().iter().flat_map(Self::all)).collect()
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

impl Drive {
    /// The trees of the sequence, which plays one at a time, for `modes`.
    pub fn sequences<'a>(&'a self, modes: &'a [Mode]) -> impl Iterator<Item = &'a Item> {
        let frames = modes.iter().flat_map(|mode| mode.prime.iter().chain([&mode.frame]));
        self.start_up.iter().chain(&self.idle).chain(frames)
    }

    /// Those trees, and the cycle of each clock and train.
    pub fn trees<'a>(&'a self, modes: &'a [Mode]) -> impl Iterator<Item = &'a Item> {
        self.clocks.iter().map(|clock| &clock.cycle).chain(self.sequences(modes))
    }
}
