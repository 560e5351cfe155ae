//! Expressions.
//!
//! Verilog widens operands to fit their context, and Rust does not. Here every literal is sized and
//! the only changes of width are part-selects and concatenations, so no context is ever wider than
//! its operands and the two agree.

use std::cell::RefCell;
use std::collections::BTreeSet;

use super::layout::{Form, Layout, Place};
use super::number::{decimal, hex, looks_like_bits};
use super::text::BREAK;
use crate::ir::{Action, Binary, Expr, NetId, Notation, Term, Unary};

pub(super) struct Printer<'a> {
    pub layout: &'a Layout<'a>,
    /// Each state that has been printed: the first state of its type, which groups the declarations,
    /// and then its own code, width and name.
    pub states: RefCell<BTreeSet<(String, u128, u32, String)>>,
    /// Logic is split by net, so a statement may be printed many times, but its comment only once.
    pub comments: RefCell<BTreeSet<String>>,
}

/// `[7:0]`, or nothing for one bit.
pub(super) fn range(width: u32) -> String {
    if width == 1 { String::new() } else { format!("[{}:0]", width - 1) }
}

fn symbol(op: Binary, width: u32) -> &'static str {
    match op {
        Binary::And if width == 1 => "&&",
        Binary::Or if width == 1 => "||",
        Binary::Add => "+",
        Binary::Sub => "-",
        Binary::Mul => "*",
        Binary::And => "&",
        Binary::Or => "|",
        Binary::Xor => "^",
        Binary::Shl => "<<",
        Binary::Shr => ">>",
        Binary::Eq => "==",
        Binary::Ne => "!=",
        Binary::Lt => "<",
        Binary::Le => "<=",
        Binary::Gt => ">",
        Binary::Ge => ">=",
    }
}

/// True if `a FIRST b SECOND c` plainly reads from left to right, and so needs no brackets.
fn continues(first: Binary, second: Binary) -> bool {
    let is_sum = |op| matches!(op, Binary::Add | Binary::Sub);
    (first == second && !first.compares()) || (is_sum(first) && is_sum(second))
}

impl<'a> Printer<'a> {
    pub fn new(layout: &'a Layout<'a>) -> Self {
        Self { layout, states: RefCell::default(), comments: RefCell::default() }
    }

    /// The whole of `net`. That is its name, unless it is one part of a wide port.
    pub fn net(&self, net: NetId) -> String {
        self.bits(net, 0, self.layout.module.nets[net].width)
    }

    pub fn notation(&self, net: NetId) -> &Notation {
        &self.layout.module.nets[net].notation
    }

    pub fn notation_of(&self, expr: &Expr) -> &Notation {
        match expr.term {
            Term::Bits(net, _) if *expr == self.layout.module.read(net) => self.notation(net),
            _ => &Notation::Decimal,
        }
    }

    pub fn number(&self, width: u32, value: u128, notation: &Notation) -> String {
        match notation {
            Notation::States(names) if value < names.len() as u128 => {
                let name = &names[value as usize];
                self.states.borrow_mut().insert((names[0].clone(), value, width, name.clone()));
                name.clone()
            }
            _ if width == 1 => format!("1'b{value}"),
            _ if width > 32 && value == crate::mask(width) => format!("{{{width}{{1'b1}}}}"),
            Notation::Decimal if !looks_like_bits(width, value) => decimal(width, value),
            _ => hex(width, value),
        }
    }

    pub fn bits(&self, net: NetId, lsb: u32, width: u32) -> String {
        let net = self.layout.resolve(net);
        let (name, Place { lsb: offset, whole }) =
            (&self.layout.names[net], self.layout.places[net]);
        let lsb = offset + lsb;
        match width {
            _ if width == whole => name.to_owned(),
            1 => format!("{name}[{lsb}]"),
            _ => format!("{name}[{}:{lsb}]", lsb + width - 1),
        }
    }

    /// `net` as an input of an instance or as a reset: its name, or its value if it is inlined.
    pub fn sink(&self, net: NetId) -> String {
        match &self.layout.forms[net] {
            Form::Inline(statement) if let Action::Assign(_, value) = &statement.action => {
                self.expr(value, self.notation(net))
            }
            _ => self.net(net),
        }
    }

    /// `expr`, in a place where numbers are written in `notation`.
    pub fn expr(&self, expr: &Expr, notation: &Notation) -> String {
        self.nested(expr, notation, 1)
    }

    /// `expr` in brackets, unless it has no operator at its top.
    pub fn operand(&self, expr: &Expr, notation: &Notation, depth: u32) -> String {
        let text = self.nested(expr, notation, depth + 1);
        match expr.term {
            Term::Binary(..) | Term::Unary(Unary::Any | Unary::All | Unary::Parity, _) => {
                format!("({text})")
            }
            _ => text,
        }
    }

    /// `{a, b}`, with equal neighbours written as a replication.
    fn concat(&self, parts: &[Expr], depth: u32) -> String {
        let runs = parts.chunk_by(|a, b| a == b).map(|run| {
            let is_pattern = matches!(run[0].term, Term::Number(1..));
            let notation = if is_pattern { Notation::Hex } else { Notation::Decimal };
            let part = self.nested(&run[0], &notation, depth + 1);
            if run.len() == 1 { part } else { format!("{{{}{{{part}}}}}", run.len()) }
        });
        let mut runs: Vec<_> = runs.collect();
        if runs.len() == 1 && parts.len() > 1 {
            return runs.remove(0);
        }
        let gap = format!("{BREAK}{}", depth.min(9));
        format!("{{{gap}{}}}", runs.join(&format!(",{gap}")))
    }

    fn nested(&self, expr: &Expr, notation: &Notation, depth: u32) -> String {
        let plain = &Notation::Decimal;
        match &expr.term {
            Term::Number(value) => self.number(expr.width, *value, notation),
            Term::Bits(net, lsb) => self.bits(*net, *lsb, expr.width),
            Term::Extend(inner) => {
                self.concat(&[Expr::number(expr.width - inner.width, 0), (**inner).clone()], depth)
            }
            Term::Concat(parts) => self.concat(parts, depth),
            Term::Unary(op, inner) => {
                let symbol = match op {
                    Unary::Not if expr.width == 1 => "!",
                    Unary::Not => "~",
                    Unary::Any => "|",
                    Unary::All => "&",
                    Unary::Parity => "^",
                };
                match inner.term {
                    Term::Unary(Unary::Not, _) => {
                        format!("{symbol}({})", self.nested(inner, plain, depth + 1))
                    }
                    _ => format!("{symbol}{}", self.operand(inner, plain, depth)),
                }
            }
            Term::Binary(op, left, right) => {
                let is_logical = expr.width == 1 && matches!(op, Binary::And | Binary::Or);
                let is_bitwise = matches!(op, Binary::And | Binary::Or | Binary::Xor);
                let side = |side: &Expr, other: &Expr, is_left: bool| match side.term {
                    Term::Number(by) if op.shifts() && !is_left && by <= 128 => by.to_string(),
                    Term::Number(value) if is_bitwise => {
                        self.number(side.width, value, &Notation::Hex)
                    }
                    Term::Binary(inner, ..) if (is_left || is_bitwise) && continues(inner, *op) => {
                        self.nested(side, plain, depth)
                    }
                    Term::Binary(inner, ..) if is_logical && inner.compares() => {
                        self.nested(side, plain, depth + 1)
                    }
                    _ => self.operand(side, self.notation_of(other), depth),
                };
                let (left, right) = (side(left, right, true), side(right, left, false));
                format!("{left}{BREAK}{}{} {right}", depth.min(9), symbol(*op, expr.width))
            }
        }
    }
}
