//! From the syntax tree of one `update` to statements in which every value has a width.
//!
//! The tree has no types, and gives every literal 32 bits. A literal takes its width here from the
//! other operand or from the net that it is assigned to, as it does in Rust.

use std::collections::HashMap;

use rust_hdl::ast::{
    VerilogBlockOrConditional as Otherwise, VerilogExpression as Ast, VerilogLink, VerilogMatch,
    VerilogOp, VerilogOpUnary, VerilogStatement,
};

use super::scope::{Names, flatten};
use super::tree::number;
use crate::ir::{Action, Binary, Expr, NetId, Statement, Term, Unary};
use crate::mask;

type Result<T> = std::result::Result<T, String>;

/// The position of `rst` in a [`Domain`](crate::Domain).
const RESET_BIT: u128 = 1;

enum Value {
    Sized(Expr),
    Literal(u128),
}

impl Value {
    fn with_width(self, width: u32) -> Result<Expr> {
        match self {
            Self::Sized(expr) if expr.width == width => Ok(expr),
            Self::Sized(expr) => Err(format!("a value of {} bits is used as {width}", expr.width)),
            Self::Literal(value) if value <= mask(width) => Ok(Expr::number(width, value)),
            Self::Literal(value) => Err(format!("{value} does not fit {width} bits")),
        }
    }

    fn sized(self) -> Result<Expr> {
        match self {
            Self::Sized(expr) => Ok(expr),
            Self::Literal(value) => Err(format!("the width of {value} is not known")),
        }
    }
}

struct Kernel {
    names: Names,
    /// The variable and value of each loop that is being unrolled.
    loops: Vec<(String, u128)>,
    /// For the next statement.
    comment: Option<String>,
    /// How many `if`s and `match`es the statement at hand is inside.
    depth: usize,
    /// The value so far of each signal whose last assignment was outside any `if` or `match`.
    so_far: HashMap<String, Expr>,
    /// The signal that is being assigned.
    target: String,
    /// The nets that an assignment such as `sum = sum | term` has added to.
    accumulated: Vec<NetId>,
}

/// Adds the logic of `block` to the module in `names`.
pub(super) fn lower(block: &[VerilogStatement], names: Names) -> Result<Names> {
    let (loops, comment, depth, so_far, target, accumulated) = Default::default();
    let mut kernel = Kernel { names, loops, comment, depth, so_far, target, accumulated };
    let mut logic = kernel.block(block)?;
    // The last assignment to an accumulated net contains all the earlier ones.
    for net in kernel.accumulated {
        let assigns = |it: &Statement| matches!(it.action, Action::Assign(to, _) if to == net);
        let mut earlier = logic.iter().filter(|statement| assigns(statement)).count();
        logic.retain(|statement| {
            earlier -= usize::from(assigns(statement));
            !assigns(statement) || earlier == 0
        });
    }
    kernel.names.module.logic.extend(logic);
    Ok(kernel.names)
}

fn parse_integer(text: &str) -> Option<u128> {
    let text = text.replace('_', "");
    let prefixes = [("0x", 16), ("0b", 2), ("", 10)];
    let (digits, radix) = prefixes
        .into_iter()
        .find_map(|(prefix, radix)| Some((text.strip_prefix(prefix)?, radix)))?;
    u128::from_str_radix(digits, radix).ok()
}

impl Kernel {
    fn block(&mut self, block: &[VerilogStatement]) -> Result<Vec<Statement>> {
        let mut out = Vec::new();
        block.iter().try_for_each(|statement| self.statement(statement, &mut out))?;
        Ok(out)
    }

    fn branch(&mut self, block: &[VerilogStatement]) -> Result<Vec<Statement>> {
        self.depth += 1;
        let statements = self.block(block);
        self.depth -= 1;
        statements
    }

    fn statement(&mut self, statement: &VerilogStatement, out: &mut Vec<Statement>) -> Result<()> {
        let comment = self.comment.take();
        let first = out.len();
        match statement {
            VerilogStatement::Comment(text) => {
                // How much of `comment!("…")` is left around the text depends on the compiler.
                let text = text
                    .split_once("(\"")
                    .or(text.split_once('"'))
                    .map_or(&text[..], |parts| parts.1);
                let text = text.trim_end_matches(['"', ')', ' ', '\n']).trim_start();
                // Comments that follow one another are the lines of one paragraph.
                let before = comment.map(|before| before + " ").unwrap_or_default();
                self.comment = Some(before + &text.replace('`', ""));
                return Ok(());
            }
            VerilogStatement::Assignment(Ast::Signal(target), value) => {
                let path = self.path(target)?;
                match self.names.members(&path).map(<[_]>::to_vec) {
                    Some(members) => out.extend(self.assign_record(&path, &members, value)?),
                    None => out.push(self.assign(&path, value)?),
                }
            }
            VerilogStatement::SliceAssignment {
                base: Ast::Signal(target),
                offset: Ast::Literal(offset),
                replacement,
                ..
            } => {
                let path = self.path(target)?;
                match self.member(&path, number(offset)?) {
                    Some(member) if !self.names.exists(&member) => {}
                    Some(member) => out.push(self.assign(&member, replacement)?),
                    None => out.push(self.assign_reset(&path, number(offset)?, replacement)?),
                }
            }
            VerilogStatement::If(conditional) => {
                let test = self.value(&conditional.test)?.with_width(1)?;
                let then = self.branch(&conditional.then)?;
                let otherwise = match &conditional.otherwise {
                    Otherwise::Block(block) => self.branch(block)?,
                    Otherwise::Conditional(next) => self.branch(std::slice::from_ref(next))?,
                    Otherwise::None => Vec::new(),
                };
                out.push(Action::If(test, then, otherwise).into());
            }
            VerilogStatement::Match(choice) => out.push(self.case(choice)?.into()),
            VerilogStatement::Loop(repeat) => {
                for index in number(&repeat.from)?..number(&repeat.to)? {
                    self.loops.push((repeat.index.clone(), index));
                    out.extend(self.block(&repeat.block)?);
                    self.loops.pop();
                }
            }
            VerilogStatement::Link(links) => {
                for link in links {
                    let (to, from, link) = match link {
                        VerilogLink::Forward(link) => (&link.other_name, &link.owner_name, link),
                        VerilogLink::Backward(link) => (&link.owner_name, &link.other_name, link),
                        VerilogLink::Bidirectional(_) => {
                            return Err("a link is bidirectional".into());
                        }
                    };
                    let member = link.my_name.replace('.', "$");
                    let source = Ast::Signal(format!("{from}{member}"));
                    out.push(self.assign(&self.path(&format!("{to}{member}"))?, &source)?);
                }
            }
            VerilogStatement::Macro(block) => out.extend(self.block(block)?),
            _ => return Err("an assignment to part of a signal is not supported".into()),
        }
        if let (Some(statement), Some(comment)) = (out.get_mut(first), comment) {
            statement.comment = Some(comment);
        }
        Ok(())
    }

    /// The path of the member that starts at bit `lsb`, if `path` carries a record.
    fn member(&self, path: &str, lsb: u128) -> Option<String> {
        let member = self.names.members(path)?.iter().find(|member| member.1 as u128 == lsb)?;
        Some(format!("{path}${}", member.0))
    }

    fn assign_record(
        &mut self,
        path: &str,
        members: &[(String, usize)],
        value: &Ast,
    ) -> Result<Vec<Statement>> {
        let Ast::Signal(source) = value else {
            return Err(format!("the record `{}` can only be assigned a signal", flatten(path)));
        };
        let mut statements = Vec::new();
        for (member, _) in members {
            let target = format!("{path}${member}");
            if self.names.exists(&target) {
                statements.push(self.assign(&target, &Ast::Signal(format!("{source}${member}")))?);
            }
        }
        Ok(statements)
    }

    fn assign_reset(&mut self, path: &str, bit: u128, value: &Ast) -> Result<Statement> {
        if !self.names.is_domain(path) || bit != RESET_BIT || !self.names.is_written(path) {
            let name = flatten(path);
            return Err(format!("of `{name}`, only `rst` can be assigned, after `clock!`"));
        }
        let reset = self.value(value)?.with_width(1)?;
        Ok(Action::Assign(self.names.write(path)?, reset).into())
    }

    fn assign(&mut self, path: &str, value: &Ast) -> Result<Statement> {
        self.target = path.to_owned();
        let value = match value {
            Ast::Signal(source) if self.names.is_domain(path) => {
                Value::Sized(self.reset_of(source)?)
            }
            _ => self.value(value)?,
        };
        self.target.clear();
        let net = self.names.write(path)?;
        let value = value.with_width(self.names.module.nets[net].width);
        let value = value.map_err(|problem| format!("for `{}`, {problem}", flatten(path)))?;
        match self.depth {
            0 => self.so_far.insert(path.to_owned(), value.clone()),
            _ => self.so_far.remove(path),
        };
        Ok(Action::Assign(net, value).into())
    }

    /// In `sum = sum | term`, the `sum` on the right is its value so far, as it is in Rust.
    fn read(&mut self, path: &str) -> Result<Expr> {
        match self.so_far.get(path) {
            Some(so_far) if self.depth == 0 && path == self.target && self.names.is_own(path) => {
                self.accumulated.push(self.names.write(path)?);
                Ok(so_far.clone())
            }
            _ => self.names.read(path),
        }
    }

    fn case(&mut self, choice: &VerilogMatch) -> Result<Action> {
        let test = self.value(&choice.test)?.sized()?;
        let (mut arms, mut default) = (Vec::<(u128, _)>::new(), None);
        for case in &choice.cases {
            let pattern: String = case.condition.split_whitespace().collect();
            if pattern == "default" {
                default = Some(self.branch(&case.block)?);
                break;
            }
            let label = match (self.names.state(&pattern), pattern.as_str()) {
                (Some(Expr { term: Term::Number(code), .. }), _) => *code,
                (_, "true" | "false") => u128::from(pattern == "true"),
                _ => parse_integer(&pattern)
                    .ok_or(format!("the pattern `{pattern}` is not supported"))?,
            };
            if label > mask(test.width) || arms.iter().any(|arm| arm.0 == label) {
                return Err(format!("the pattern `{pattern}` can never match"));
            }
            arms.push((label, self.branch(&case.block)?));
        }
        // Rust has checked that the arms cover every state. Codes that are no state join the last.
        let default = default.or_else(|| arms.pop().map(|arm| arm.1)).unwrap_or_default();
        Ok(Action::Case(test, arms, default))
    }

    fn loop_value(&self, name: &str) -> Option<u128> {
        self.loops.iter().rev().find(|(index, _)| index == name).map(|(_, value)| *value)
    }

    /// `text` as the probe spells it: `lanes[i]$d$next` is `lanes$2$d`.
    fn path(&self, text: &str) -> Result<String> {
        let text: String = text.split_whitespace().collect();
        let text = text.replace("&mut", "");
        let mut rest = text.trim_start_matches("self$").trim_end_matches("$next");
        let mut path = String::new();
        while let Some((before, inside)) = rest.split_once('[') {
            let (index, after) = inside.split_once(']').unwrap_or((inside, ""));
            let term = |term| self.loop_value(term).or_else(|| parse_integer(term));
            let value = match index.split_once('-') {
                Some((from, less)) => term(from).and_then(|from| from.checked_sub(term(less)?)),
                None => term(index),
            };
            let value =
                value.ok_or(format!("the index `{index}` is not a number or a loop variable"))?;
            path += &format!("{before}${value}");
            rest = after;
        }
        Ok(path + rest)
    }

    fn reset_of(&mut self, domain: &str) -> Result<Expr> {
        self.names.read(&self.path(domain)?)
    }

    fn value(&mut self, ast: &Ast) -> Result<Value> {
        let expr = match ast {
            Ast::Literal(literal) => return Ok(Value::Literal(number(literal)?)),
            Ast::Paren(inner) => return self.value(inner),
            Ast::Binary(left, op, right) => return self.binary(left, op, right),
            Ast::Signal(text) => {
                let path = self.path(text)?;
                if let Some(index) = self.loop_value(&path) {
                    return Ok(Value::Literal(index));
                }
                match self.names.state(&path) {
                    Some(state) => state.clone(),
                    None if self.names.is_domain(&path) => {
                        return Err("the clock is used as data".into());
                    }
                    None => self.read(&path)?,
                }
            }
            Ast::Unary(op, operand) => self.value(operand)?.sized()?.unary(match op {
                VerilogOpUnary::Not => Unary::Not,
                VerilogOpUnary::Any => Unary::Any,
                VerilogOpUnary::All => Unary::All,
                VerilogOpUnary::Xor => Unary::Parity,
                VerilogOpUnary::Neg => return Err("negation is not supported".into()),
            }),
            Ast::Cast(inner, width) => match self.value(inner)? {
                Value::Sized(expr) => self.names.module.slice(expr, 0, *width as u32),
                literal => literal.with_width(*width as u32)?,
            },
            Ast::Index(whole, bit) => self.bits(whole, bit, 1)?,
            Ast::Slice(whole, width, lsb) => self.bits(whole, lsb, *width as u32)?,
            Ast::Signed(_) | Ast::Unsigned(_) => {
                return Err("signed values are not supported".into());
            }
            Ast::IndexReplace(..) => return Err("`replace_bit` is not supported".into()),
        };
        Ok(Value::Sized(expr))
    }

    fn bits(&mut self, whole: &Ast, lsb: &Ast, width: u32) -> Result<Expr> {
        let lsb = self.value(lsb)?;
        if let (Ast::Signal(domain), Value::Literal(RESET_BIT)) = (whole, &lsb)
            && self.names.is_domain(&self.path(domain)?)
        {
            return self.reset_of(domain);
        }
        if let (Ast::Signal(record), Value::Literal(lsb)) = (whole, &lsb)
            && let Some(member) = self.member(&self.path(record)?, *lsb)
        {
            return self.read(&member);
        }
        let whole = self.value(whole)?.sized()?;
        match lsb {
            Value::Sized(lsb) => {
                Ok(self.names.module.slice(whole.binary(Binary::Shr, lsb), 0, width))
            }
            Value::Literal(lsb) if lsb < whole.width.into() => {
                Ok(self.names.module.slice(whole, lsb as u32, width))
            }
            Value::Literal(lsb) => Err(format!("a value of {} bits has no bit {lsb}", whole.width)),
        }
    }

    /// rust-hdl's one product has room for the bits of both factors.
    fn product(&mut self, left: &Ast, right: &Ast) -> Result<Value> {
        let (left, right) = (self.value(left)?.sized()?, self.value(right)?.sized()?);
        let width = left.width + right.width;
        let [left, right] = [left, right].map(|factor| self.names.module.slice(factor, 0, width));
        Ok(Value::Sized(left.binary(Binary::Mul, right)))
    }

    fn binary(&mut self, left: &Ast, op: &VerilogOp, right: &Ast) -> Result<Value> {
        let op = match op {
            VerilogOp::Add => Binary::Add,
            VerilogOp::Sub => Binary::Sub,
            VerilogOp::BitAnd | VerilogOp::LogicalAnd => Binary::And,
            VerilogOp::BitOr | VerilogOp::LogicalOr => Binary::Or,
            VerilogOp::BitXor => Binary::Xor,
            VerilogOp::Shl => Binary::Shl,
            VerilogOp::Shr => Binary::Shr,
            VerilogOp::Eq => Binary::Eq,
            VerilogOp::Ne => Binary::Ne,
            VerilogOp::Lt => Binary::Lt,
            VerilogOp::Le => Binary::Le,
            VerilogOp::Gt => Binary::Gt,
            VerilogOp::Ge => Binary::Ge,
            VerilogOp::Mul => return self.product(left, right),
        };
        let (left, right) = match (self.value(left)?, self.value(right)?) {
            (Value::Sized(left), Value::Literal(0)) if op.shifts() || op == Binary::Or => {
                return Ok(Value::Sized(left));
            }
            (Value::Sized(left), Value::Literal(by)) if op.shifts() => {
                (left, Expr::number(8, by.min(128)))
            }
            (Value::Sized(left), Value::Sized(by)) if op.shifts() => (left, by),
            (Value::Sized(left), right) => {
                let right = right.with_width(left.width)?;
                (left, right)
            }
            (left, right) => {
                let right = right.sized()?;
                (left.with_width(right.width)?, right)
            }
        };
        Ok(Value::Sized(left.binary(op, right)))
    }
}
