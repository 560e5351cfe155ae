//! A sequence file as it is written. Every name is a slice of its text.

use std::ops::Deref;

use crate::lines::{Comments, Source};

/// The function whose first slice is the idle state, and that `END` plays.
pub(crate) const DEFAULT: &str = "Default";
/// The constant that is the length of a tick.
pub(crate) const CLOCK_PERIOD: &str = "clockperiod";
/// That length in a file without the constant, in nanoseconds.
pub(crate) const USUAL_TICK: u64 = 10;

/// The nanoseconds in a second.
pub(crate) const SECOND: u64 = 1_000_000_000;

pub(crate) struct File<'a> {
    pub source: Source<'a>,
    pub constants: Section<'a, Constant<'a>>,
    /// Each has its output bit.
    pub clocks: Section<'a, u64>,
    pub pointers: Section<'a, Pointer<'a>>,
    pub functions: Section<'a, Function<'a>>,
    pub subroutines: Section<'a, Routine<'a>>,
    pub mains: Section<'a, Routine<'a>>,
    /// The comments after the last line.
    pub closing: Vec<&'a str>,
}

/// A section, which is also a name space.
pub(crate) struct Section<'a, T> {
    /// Those of its heading.
    pub comments: Comments<'a>,
    pub entries: Vec<Entry<'a, T>>,
}

pub(crate) struct Entry<'a, T> {
    pub name: &'a str,
    pub comments: Comments<'a>,
    pub value: T,
}

#[derive(Clone, Copy)]
pub(crate) struct Duration<'a> {
    /// As it is written.
    pub text: &'a str,
    pub number: u64,
    pub unit: &'a str,
    pub nanoseconds: u64,
}

#[derive(Clone, Copy)]
pub(crate) enum Constant<'a> {
    Duration(Duration<'a>),
    Count(u64),
}

/// What a call plays, and so which pointers it may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    Function,
    Subroutine,
}

#[derive(Clone, Copy)]
pub(crate) enum Pointer<'a> {
    Count(Kind, u64),
    Target(Kind, &'a str),
}

pub(crate) struct Function<'a> {
    /// The clocks that have a column in the slices.
    pub columns: Vec<&'a str>,
    pub slices: Vec<Slice<'a>>,
    pub constants: Vec<(&'a str, bool)>,
    /// The comments on the lines `clocks:` and `slices:`.
    pub opening: Vec<&'a str>,
    /// Those on the line `constants:`.
    pub closing: Vec<&'a str>,
}

pub(crate) struct Slice<'a> {
    pub comments: Comments<'a>,
    pub length: Length<'a>,
    pub bits: Vec<bool>,
}

#[derive(Clone, Copy)]
pub(crate) enum Length<'a> {
    Literal(Duration<'a>),
    Constant(&'a str),
}

/// A subroutine or a main.
pub(crate) struct Routine<'a> {
    pub calls: Vec<Call<'a>>,
    /// The comments of its `RTS` or `END`.
    pub closing: Comments<'a>,
}

pub(crate) struct Call<'a> {
    pub comments: Comments<'a>,
    pub kind: Kind,
    pub target: &'a str,
    /// `target` names a pointer.
    pub is_indirect: bool,
    pub count: Count<'a>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Count<'a> {
    Once,
    /// The number, and its text.
    Literal(u64, &'a str),
    Constant(&'a str),
    Pointer(&'a str),
    Infinity,
}

impl<T> Default for Section<'_, T> {
    fn default() -> Self {
        Self { comments: Comments::default(), entries: Vec::new() }
    }
}

impl<'a, T> Deref for Section<'a, T> {
    type Target = [Entry<'a, T>];

    fn deref(&self) -> &Self::Target {
        &self.entries
    }
}

impl<'a, T> Section<'a, T> {
    pub fn position(&self, name: &str) -> Option<usize> {
        self.iter().position(|entry| entry.name == name)
    }

    pub fn find(&self, name: &str) -> Option<&T> {
        Some(&self[self.position(name)?].value)
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.iter().map(|entry| entry.name)
    }
}

impl Kind {
    pub fn word(self) -> &'static str {
        match self {
            Self::Function => "function",
            Self::Subroutine => "subroutine",
        }
    }

    /// The instruction that plays one.
    pub fn instruction(self) -> &'static str {
        match self {
            Self::Function => "CALL",
            Self::Subroutine => "JSR",
        }
    }

    /// How the keywords of its pointers end.
    pub fn ending(self) -> &'static str {
        match self {
            Self::Function => "FUNC",
            Self::Subroutine => "SUBR",
        }
    }

    /// The largest repeat count that Rubin's firmware holds.
    pub fn most_repeats(self) -> u64 {
        match self {
            Self::Function => (1 << 23) - 1,
            Self::Subroutine => (1 << 16) - 1,
        }
    }
}

impl Pointer<'_> {
    /// The keyword that declares it.
    pub fn keyword(self) -> String {
        match self {
            Self::Count(kind, _) => format!("REP_{}", kind.ending()),
            Self::Target(kind, _) => format!("PTR_{}", kind.ending()),
        }
    }
}

impl Function<'_> {
    /// The level of `clock` in `slice`. A constant wins over a column, and any other clock is low.
    pub fn level(&self, slice: &Slice<'_>, clock: &str) -> bool {
        let constant = self.constants.iter().find(|it| it.0 == clock).map(|it| it.1);
        let column = self.columns.iter().position(|it| *it == clock).map(|it| slice.bits[it]);
        constant.or(column).unwrap_or(false)
    }

    /// The level of `clock` in each slice.
    pub fn levels(&self, clock: &str) -> Vec<bool> {
        self.slices.iter().map(|slice| self.level(slice, clock)).collect()
    }
}

impl<'a> File<'a> {
    /// The length of a tick in nanoseconds.
    pub fn tick(&self) -> u64 {
        match self.constants.find(CLOCK_PERIOD) {
            Some(Constant::Duration(period)) => period.nanoseconds,
            _ => USUAL_TICK,
        }
    }

    /// Every subroutine, and then every main.
    pub fn routines(&self) -> impl Iterator<Item = &Entry<'a, Routine<'a>>> {
        self.subroutines.iter().chain(self.mains.iter())
    }

    /// The names of the functions or of the subroutines.
    pub fn names_of(&self, kind: Kind) -> Vec<&'a str> {
        match kind {
            Kind::Function => self.functions.names().collect(),
            Kind::Subroutine => self.subroutines.names().collect(),
        }
    }
}
