//! Values seen as concatenations, which can be cut apart and joined without any logic.

use super::expr::Simplifier;
use crate::ir::{Expr, Term};
use crate::mask;

/// The parts of `expr`, highest first. Anything but a concatenation is one part.
pub(super) fn parts(expr: &Expr) -> &[Expr] {
    match &expr.term {
        Term::Concat(parts) => parts,
        _ => std::slice::from_ref(expr),
    }
}

/// `pieces` side by side, highest first, with neighbours merged where they can be.
/// At least one piece must have some bits.
pub(super) fn join(pieces: impl IntoIterator<Item = Expr>) -> Expr {
    let mut joined: Vec<Expr> = Vec::new();
    for piece in pieces.into_iter().filter(|piece| piece.width > 0) {
        for low in parts(&piece) {
            match joined.last_mut().and_then(|high| Some((merge(high, low)?, high))) {
                Some((merged, high)) => *high = merged,
                None => joined.push(low.clone()),
            }
        }
    }
    if joined.len() == 1 { joined.remove(0) } else { Expr::concat(joined) }
}

/// Two numbers as one, or two adjoining ranges of a net as one.
fn merge(high: &Expr, low: &Expr) -> Option<Expr> {
    let term = match (&high.term, &low.term) {
        (Term::Number(upper), Term::Number(lower)) => Term::Number(upper << low.width | lower),
        (&Term::Bits(net, from), &Term::Bits(other, lsb))
            if net == other && from == lsb + low.width =>
        {
            Term::Bits(net, lsb)
        }
        _ => return None,
    };
    Some(Expr { width: high.width + low.width, term })
}

/// `value` as a concatenation of its runs of ones and of zeros.
pub(super) fn runs(width: u32, value: u128) -> Expr {
    let (mut runs, mut lsb) = (Vec::new(), 0);
    while lsb < width {
        let rest = value >> lsb;
        let length = rest.trailing_ones().max(rest.trailing_zeros()).min(width - lsb);
        runs.push(Expr::number(length, rest & mask(length)));
        lsb += length;
    }
    runs.reverse();
    Expr::concat(runs)
}

impl Simplifier<'_> {
    /// `width` bits of `expr` from `lsb` up. `None` if that would cut through the result of an
    /// operator, since Verilog can select bits only of a name.
    pub fn select(&self, expr: &Expr, lsb: u32, width: u32) -> Option<Expr> {
        let (mut selected, mut top) = (Vec::new(), expr.width);
        for part in parts(expr) {
            let bottom = top - part.width;
            let (from, to) = (lsb.max(bottom), (lsb + width).min(top));
            top = bottom;
            if from >= to {
                continue;
            }
            let (lsb, width) = (from - bottom, to - from);
            selected.push(match (self.known(part), &part.term) {
                _ if width == part.width => part.clone(),
                (Some(value), _) => Expr::number(width, value >> lsb & mask(width)),
                (None, &Term::Bits(net, start)) => {
                    Expr { width, term: Term::Bits(net, start + lsb) }
                }
                (None, _) => return None,
            });
        }
        Some(join(selected))
    }

    /// Two equally wide values, each cut wherever either has a boundary between parts. The pairs
    /// come highest first.
    pub fn align(&self, left: &Expr, right: &Expr) -> Option<Vec<(Expr, Expr)>> {
        let mut cuts = vec![left.width];
        for side in [left, right] {
            let mut top = side.width;
            for part in parts(side) {
                top -= part.width;
                cuts.push(top);
            }
        }
        cuts.sort_unstable();
        cuts.dedup();
        let pair = |cut: &[u32]| {
            let [left, right] =
                [left, right].map(|side| self.select(side, cut[0], cut[1] - cut[0]));
            left.zip(right)
        };
        cuts.windows(2).rev().map(pair).collect()
    }
}
