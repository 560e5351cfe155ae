//! Expressions with units, in exact arithmetic.
//!
//! A value is a rational number of seconds to some power: 1 for a time, −1 for a frequency and 0
//! for a plain number. Powers are checked as an expression is read, so evaluation needs none.

mod parse;
mod range;

use num_rational::Ratio;
use num_traits::{CheckedAdd, CheckedDiv, CheckedMul, CheckedSub};
use pixseq_spec::Hertz;

use crate::array::counts::Count;
use crate::file::{Node, Result};

pub(crate) use range::Range;

pub(crate) type Number = Ratio<i128>;

/// Numerators and denominators stay below this, so that no step of the arithmetic can overflow
/// unnoticed.
const LARGEST: i128 = 1 << 100;

/// The power of time in a value's unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Unit(i32);

impl Unit {
    pub const NUMBER: Self = Self(0);
    pub const TIME: Self = Self(1);
    pub const FREQUENCY: Self = Self(-1);

    /// What a value with this unit is, for messages.
    pub fn words(self) -> String {
        match self {
            Self::NUMBER => "a plain number".to_owned(),
            Self::TIME => "a time".to_owned(),
            Self::FREQUENCY => "a frequency".to_owned(),
            Self(power) => format!("a time to the power of {power}"),
        }
    }
}

/// What a name in an expression stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Name {
    Clock,
    FramePeriod,
    Count(Count),
    /// The parameter or value at this position.
    Quantity(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Min,
    Max,
    RoundUp,
    RoundDown,
}

#[derive(Clone, Debug, PartialEq)]
enum Term {
    Number(Number),
    Ticks(Number),
    Name(Name),
    Operation(Operator, Box<Term>, Box<Term>),
}

/// An expression whose names are known and whose units agree.
#[derive(Clone, Debug)]
pub(crate) struct Expression {
    term: Term,
    pub unit: Unit,
    /// Where it is written.
    pub node: Node,
}

impl PartialEq for Expression {
    fn eq(&self, other: &Self) -> bool {
        self.term == other.term
    }
}

/// Finds what the name at a place stands for, and its unit.
pub(crate) type Lookup<'a> = dyn FnMut(&str, &Node) -> Result<(Name, Unit)> + 'a;

impl Expression {
    pub fn read(node: &Node, lookup: &mut Lookup<'_>) -> Result<Self> {
        let (term, unit) = parse::parse(node, lookup)?;
        Ok(Self { term, unit, node: node.clone() })
    }

    /// This expression, if it has the `unit` that its use needs.
    pub fn in_unit(self, unit: Unit) -> Result<Self> {
        if self.unit == unit {
            return Ok(self);
        }
        let fix = match (self.unit, unit) {
            (Unit::NUMBER, Unit::TIME) => "give it a unit, as in \"500 ns\" or \"3 ticks\"",
            (Unit::NUMBER, Unit::FREQUENCY) => "give it a unit, as in \"2 MHz\"",
            (Unit::FREQUENCY, Unit::TIME) => "for a period, divide 1 by the frequency",
            (Unit::TIME, Unit::FREQUENCY) => "for a frequency, divide 1 by the period",
            (Unit::TIME, Unit::NUMBER) => "for a count, divide the time by that of one pass",
            _ => "check the units of its terms",
        };
        let (is, needed) = (self.unit.words(), unit.words());
        Err(self.node.error(format!("{:?} is {is}, but {needed} is needed here", self.text()), fix))
    }

    /// One divided by this.
    pub fn reciprocal(self) -> Self {
        let one = Box::new(Term::Number(Number::ONE));
        let term = Term::Operation(Operator::Divide, one, Box::new(self.term));
        Self { term, unit: Unit(-self.unit.0), node: self.node }
    }

    /// As it is written.
    pub fn text(&self) -> &str {
        self.node.text().unwrap_or_default().trim()
    }

    /// The name that it consists of, if it is nothing else.
    pub fn as_name(&self) -> Option<Name> {
        if let Term::Name(name) = self.term { Some(name) } else { None }
    }

    /// Whether it is one number, with or without a unit.
    pub fn is_literal(&self) -> bool {
        matches!(self.term, Term::Number(_) | Term::Ticks(_))
    }

    /// Every name in it, with repeats.
    pub fn names(&self) -> Vec<Name> {
        let (mut names, mut terms) = (Vec::new(), vec![&self.term]);
        while let Some(term) = terms.pop() {
            match term {
                Term::Name(name) => names.push(*name),
                Term::Operation(_, left, right) => terms.extend([&**right, &**left]),
                Term::Number(_) | Term::Ticks(_) => {}
            }
        }
        names
    }

    /// Its value, with `value_of` giving each name's.
    pub fn evaluate(&self, value_of: &dyn Fn(Name) -> Number) -> Result<Number> {
        self.term.evaluate(value_of).map_err(|problem| {
            let fix = "check the values of the parameters in it";
            self.node.error(format!("{:?} {problem}", self.text()), fix)
        })
    }
}

impl Term {
    fn evaluate(&self, value_of: &dyn Fn(Name) -> Number) -> Result<Number, &'static str> {
        let (operator, left, right) = match self {
            Self::Number(number) => return Ok(*number),
            Self::Name(name) => return Ok(value_of(*name)),
            Self::Ticks(count) => (Operator::Divide, *count, value_of(Name::Clock)),
            Self::Operation(operator, left, right) => {
                (*operator, left.evaluate(value_of)?, right.evaluate(value_of)?)
            }
        };
        let result = match operator {
            Operator::Add => left.checked_add(&right),
            Operator::Subtract => left.checked_sub(&right),
            Operator::Multiply => left.checked_mul(&right),
            Operator::Divide if right == Number::ZERO => return Err("divides by zero"),
            Operator::Divide => left.checked_div(&right),
            Operator::Min => Some(left.min(right)),
            Operator::Max => Some(left.max(right)),
            _ if right <= Number::ZERO => return Err("rounds to a step that is not above zero"),
            Operator::RoundUp => in_steps(left, right, Number::ceil),
            Operator::RoundDown => in_steps(left, right, Number::floor),
        };
        result.and_then(manageable).ok_or("is too large or too fine to work out exactly")
    }
}

fn manageable(number: Number) -> Option<Number> {
    (number.numer().unsigned_abs() < LARGEST as u128 && *number.denom() < LARGEST).then_some(number)
}

/// `value` as a multiple of `step`, with `round` choosing how many. `None` if that overflows.
pub(crate) fn in_steps(
    value: Number,
    step: Number,
    round: fn(&Number) -> Number,
) -> Option<Number> {
    manageable(round(&manageable(value.checked_div(&step)?)?).checked_mul(&step)?)
}

/// A time's seconds or a frequency's hertz, as pixseq's units hold them.
pub(crate) fn exact(ratio: Ratio<u128>) -> Number {
    Number::new(*ratio.numer() as i128, *ratio.denom() as i128)
}

pub(crate) fn to_f64(number: Number) -> f64 {
    *number.numer() as f64 / *number.denom() as f64
}

/// The whole number of ticks that is nearest to `time`. `None` if that overflows.
pub(crate) fn nearest_ticks(time: Number, clock: Hertz) -> Option<i128> {
    Some(manageable(time.checked_mul(&exact(clock.ratio()))?)?.round().to_integer())
}
