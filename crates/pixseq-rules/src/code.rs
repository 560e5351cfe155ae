//! The interface of rules that are checked in Rust.

use pixseq_spec::Ticks;

use crate::meters::Register;
use crate::{Findings, IntervalId, NumberId, RuleBook, RuleError, RuleId};

/// The Rust behind a `code` signal of a rule file.
pub trait Code {
    /// Forgets the past, because the power has come on or, with `joined`, because a recording
    /// starts while it is on.
    fn restart(&mut self, now: Ticks, joined: bool);

    /// Follows an instant at which one of the signal's conditions holds. Returns a bit for each of
    /// its `levels` and then each of its `events`, from bit 0.
    fn call(&mut self, call: &Call<'_>, findings: &mut Findings) -> u64;

    /// See [`Monitor::presume`](crate::Monitor::presume).
    fn presume(&mut self, _registers: &[(u32, u32)]) {}
}

/// What [`Code`] is shown of one instant.
pub struct Call<'a> {
    /// The instant.
    pub now: Ticks,
    /// The levels of the pins before it.
    pub before: &'a [u32],
    /// Their levels from it on.
    pub after: &'a [u32],
    pub(crate) conditions: u64,
    pub(crate) registers: &'a [Register],
}

impl Call<'_> {
    /// Whether each of the signal's first `N` conditions holds.
    pub fn conditions<const N: usize>(&self) -> [bool; N] {
        std::array::from_fn(|index| self.conditions >> index & 1 != 0)
    }

    /// The value of a signal that comes earlier in the file, if it is known.
    pub fn number(&self, NumberId(number): NumberId) -> Option<u64> {
        number.read(self.after, self.registers, false)
    }
}

/// Something that [`Code`] looks up in its rule file, once, by name.
pub trait Named: Sized {
    /// The one called `name`.
    fn find(book: &RuleBook, name: &str) -> Result<Self, RuleError>;
}

impl RuleError {
    pub(crate) fn missing(kind: &str, name: &str) -> Self {
        Self { line: None, message: format!("there is no {kind} called {name:?}") }
    }
}

impl Named for RuleId {
    fn find(book: &RuleBook, name: &str) -> Result<Self, RuleError> {
        let index = book.rules.iter().position(|rule| rule.name == name);
        index.map(Self).ok_or_else(|| RuleError::missing("rule", name))
    }
}

impl Named for IntervalId {
    fn find(book: &RuleBook, name: &str) -> Result<Self, RuleError> {
        let index = book.intervals.iter().position(|known| known == name);
        index.map(Self).ok_or_else(|| RuleError::missing("interval", name))
    }
}

impl Named for NumberId {
    fn find(book: &RuleBook, name: &str) -> Result<Self, RuleError> {
        let found = book.numbers.iter().find(|(known, _)| known == name);
        found.map(|&(_, id)| id).ok_or_else(|| RuleError::missing("number", name))
    }
}

/// Declares a struct whose fields are looked up in a [`RuleBook`] by their own names, as in
/// `names!(struct Names { RuleId: flush; IntervalId: row, exposure })`. `Names::find` fails if the
/// book lacks one.
#[macro_export]
macro_rules! names {
    (struct $name:ident { $($kind:ident: $($field:ident),+);+ $(;)? }) => {
        #[derive(Clone, Copy)]
        struct $name {
            $($($field: $crate::$kind,)+)+
        }

        impl $name {
            fn find(book: &$crate::RuleBook) -> Result<Self, $crate::RuleError> {
                Ok(Self { $($($field: $crate::Named::find(book, stringify!($field))?,)+)+ })
            }
        }
    };
}
