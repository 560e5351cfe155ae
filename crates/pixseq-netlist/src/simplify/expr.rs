//! The rules that simplify an expression.

use super::parts::{join, parts, runs};
use crate::ir::{Binary, Expr, Net, Notation, Role, Term, Unary};
use crate::mask;

/// A mask is written as part-selects if it has no more runs of ones and of zeros than this,
const FEW_RUNS: usize = 3;
/// or if its runs have this many bits on average, as when it masks each lane of a bus.
const LONG_RUN: usize = 4;

/// Simplifies the expressions of one module.
pub(super) struct Simplifier<'a> {
    pub nets: &'a [Net],
    /// The value of each net that has been found never to change.
    pub fixed: &'a [Option<u128>],
}

fn zeros(width: u32) -> Expr {
    Expr::number(width, 0)
}

fn bit(value: bool) -> Expr {
    Expr::number(1, value.into())
}

impl Simplifier<'_> {
    /// The value of `expr`, if it is made of numbers and named constants only.
    pub fn known(&self, expr: &Expr) -> Option<u128> {
        expr.evaluate(&|net| match self.nets[net].role {
            Role::Constant(value) => Some(value),
            _ => None,
        })
    }

    /// `expr`, simplified from its leaves up.
    pub fn expr(&self, expr: Expr) -> Expr {
        let width = expr.width;
        match expr.term {
            Term::Bits(net, lsb) if let Some(value) = self.fixed[net] => {
                Expr::number(width, value >> lsb & mask(width))
            }
            Term::Number(_) | Term::Bits(..) => expr,
            Term::Extend(inner) => join([zeros(width - inner.width), self.expr(*inner)]),
            Term::Concat(pieces) => join(pieces.into_iter().map(|piece| self.expr(piece))),
            Term::Unary(op, inner) => self.unary(op, self.expr(*inner)),
            Term::Binary(op, left, right) => self.binary(op, self.expr(*left), self.expr(*right)),
        }
    }

    /// `expr`, which has the known `value`, as a number. Arithmetic on named constants is kept,
    /// because `LAST_ROW + 1` tells a reader more than its value does.
    fn fold(expr: Expr, value: u128) -> Expr {
        let mut has_name = false;
        expr.reads(&mut |_, _| has_name = true);
        if has_name && expr.width > 1 { expr } else { Expr::number(expr.width, value) }
    }

    fn unary(&self, op: Unary, inner: Expr) -> Expr {
        if self.known(&inner).is_some() {
            let expr = inner.unary(op);
            return self.known(&expr).map_or(expr.clone(), |value| Self::fold(expr, value));
        }
        match (op, inner.term) {
            (Unary::Not, Term::Unary(Unary::Not, twice_inverted)) => *twice_inverted,
            (Unary::Not, Term::Unary(Unary::Any, value)) => {
                let zero = zeros(value.width);
                self.binary(Binary::Eq, *value, zero)
            }
            (Unary::Not, Term::Binary(op, left, right)) if let Some(opposite) = op.opposite() => {
                left.binary(opposite, *right)
            }
            (Unary::Not, term) => Expr { width: inner.width, term }.unary(op),
            (_, term) => self.reduce(op, &Expr { width: inner.width, term }),
        }
    }

    /// A reduction of `value`, without the constant parts that make no difference to it.
    fn reduce(&self, op: Unary, value: &Expr) -> Expr {
        let mut kept = Vec::new();
        for part in parts(value) {
            match (op, self.known(&part.clone().unary(op))) {
                (Unary::Any, Some(1)) => return bit(true),
                (Unary::All, Some(0)) => return bit(false),
                (Unary::Any | Unary::Parity, Some(0)) | (Unary::All, Some(1)) => {}
                _ => kept.push(part.clone()),
            }
        }
        let kept = join(kept);
        if kept.width == 1 { kept } else { kept.unary(op) }
    }

    fn binary(&self, op: Binary, left: Expr, right: Expr) -> Expr {
        let width = left.width;
        let simpler = match (op, self.known(&left), self.known(&right)) {
            (_, Some(a), Some(b)) => {
                return Self::fold(left.binary(op, right), op.apply(a, b, width));
            }
            (Binary::Add | Binary::Sub, _, Some(0)) | (Binary::Mul, _, Some(1)) => return left,
            (Binary::Add, Some(0), _) | (Binary::Mul, Some(1), _) => return right,
            (Binary::Mul | Binary::Shl | Binary::Shr, Some(0), _) | (Binary::Mul, _, Some(0)) => {
                Some(zeros(width))
            }
            (Binary::Shl | Binary::Shr, _, Some(by)) => self.shift(op, &left, by),
            (Binary::And, Some(bits), _) => self.mask(&right, bits),
            (Binary::And, _, Some(bits)) => self.mask(&left, bits),
            (Binary::And | Binary::Or | Binary::Xor, ..) => self.bitwise(op, &left, &right),
            (Binary::Eq, ..) => self.equality(&left, &right),
            (Binary::Ne, ..) => {
                self.equality(&left, &right).map(|same| self.unary(Unary::Not, same))
            }
            (Binary::Lt | Binary::Le | Binary::Gt | Binary::Ge, ..) => {
                self.order(op, &left, &right)
            }
            _ => None,
        };
        simpler.unwrap_or_else(|| left.binary(op, right))
    }

    /// A shift by a constant, as a part-select beside zeros.
    fn shift(&self, op: Binary, value: &Expr, by: u128) -> Option<Expr> {
        if by >= value.width.into() {
            return Some(zeros(value.width));
        }
        let (by, kept) = (by as u32, value.width - by as u32);
        Some(match op {
            Binary::Shl => join([self.select(value, 0, kept)?, zeros(by)]),
            _ => join([zeros(by), self.select(value, by, kept)?]),
        })
    }

    /// `value & bits`, as part-selects between zeros.
    fn mask(&self, value: &Expr, bits: u128) -> Option<Expr> {
        let runs = runs(value.width, bits);
        let count = parts(&runs).len();
        let is_plain = count <= FEW_RUNS || count * LONG_RUN <= value.width as usize;
        self.bitwise(Binary::And, value, &runs).filter(|_| is_plain)
    }

    /// A bitwise operator as a concatenation, if in each part one operand is all zeros or all ones.
    fn bitwise(&self, op: Binary, left: &Expr, right: &Expr) -> Option<Expr> {
        let with_constant = |constant: &Expr, other: &Expr| {
            let (value, ones) = (self.known(constant)?, mask(constant.width));
            match op {
                Binary::And if value == ones => Some(other.clone()),
                Binary::Or | Binary::Xor if value == 0 => Some(other.clone()),
                Binary::And if value == 0 => Some(zeros(other.width)),
                Binary::Or if value == ones => Some(Expr::number(other.width, ones)),
                Binary::Xor if value == ones => Some(self.unary(Unary::Not, other.clone())),
                _ => None,
            }
        };
        // Most operators join two plain signals, and are not worth cutting up.
        let has_constant = |side| parts(side).iter().any(|part| self.known(part).is_some());
        if !has_constant(left) && !has_constant(right) {
            return None;
        }
        let pairs = self.align(left, right)?;
        let pieces = pairs.iter().map(|(a, b)| with_constant(a, b).or_else(|| with_constant(b, a)));
        pieces.collect::<Option<Vec<_>>>().map(join)
    }

    /// `left == right` without the parts in which both are constant, or `None` if that is no simpler.
    fn equality(&self, left: &Expr, right: &Expr) -> Option<Expr> {
        if left.width == 1 {
            let (value, other) = match (self.known(left), self.known(right)) {
                (Some(value), _) => (value, right),
                (_, value) => (value?, left),
            };
            let keeps_name = matches!(self.notation(other), Some(Notation::States(_)));
            let same =
                if value == 1 { other.clone() } else { self.unary(Unary::Not, other.clone()) };
            return (!keeps_name).then_some(same);
        }
        let pairs = self.align(left, right)?;
        let (mut kept_left, mut kept_right) = (Vec::new(), Vec::new());
        for (a, b) in pairs {
            match self.known(&a).zip(self.known(&b)) {
                Some((a, b)) if a != b => return Some(bit(false)),
                Some(_) => {}
                None => {
                    kept_left.push(a);
                    kept_right.push(b);
                }
            }
        }
        // Cutting a named count down would replace its name by a number.
        let is_count =
            |side| self.known(side).is_some() && self.notation(side) == Some(&Notation::Decimal);
        let (kept_left, kept_right) = (join(kept_left), join(kept_right));
        (kept_left.width < left.width && !is_count(left) && !is_count(right))
            .then(|| self.binary(Binary::Eq, kept_left, kept_right))
    }

    /// The result of a comparison by size, if it is the same for all values that the operands can take.
    fn order(&self, op: Binary, left: &Expr, right: &Expr) -> Option<Expr> {
        let ([least_left, most_left], [least_right, most_right]) =
            (self.bounds(left), self.bounds(right));
        let at_one_end = op.apply(least_left, most_right, left.width);
        let at_the_other = op.apply(most_left, least_right, left.width);
        (at_one_end == at_the_other).then(|| Expr::number(1, at_one_end))
    }

    /// The least and the greatest value that `expr` can take, judged by its constant parts.
    fn bounds(&self, expr: &Expr) -> [u128; 2] {
        parts(expr).iter().fold([0, 0], |[least, most], part| {
            let known = self.known(part);
            let append = |high: u128, low| high.unbounded_shl(part.width) | low;
            [append(least, known.unwrap_or(0)), append(most, known.unwrap_or(mask(part.width)))]
        })
    }

    /// The notation of `expr`, if it is a net or a part of one.
    fn notation(&self, expr: &Expr) -> Option<&Notation> {
        match expr.term {
            Term::Bits(net, _) => Some(&self.nets[net].notation),
            _ => None,
        }
    }
}
