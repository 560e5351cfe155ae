//! Modules, nets and the logic between them.
//!
//! All values are unsigned, 1 to 128 bits wide, and wrap. Reading a net gives its final value in
//! the cycle; among the assignments to a net, the last one that is reached wins.

use std::sync::Arc;

use crate::mask;

/// The position of a net in [`Module::nets`].
pub type NetId = usize;

/// The logic of a block. Blocks that are built alike share one module.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Module {
    /// The block's name. In Verilog, the design's name comes before it.
    pub name: String,
    /// Written above it in the Verilog.
    pub comment: String,
    /// True if the module has a `clk` port.
    pub clocked: bool,
    /// The ports are those with [`Role::Input`] or [`Role::Output`], in this order. In the top module,
    /// consecutive ports with the same name and role are one port in Verilog, lowest bits first. That
    /// is how a port gets more than 128 bits.
    pub nets: Vec<Net>,
    /// Flip-flops.
    pub registers: Vec<Register>,
    /// Child blocks.
    pub instances: Vec<Instance>,
    /// Drives every net that is not an input, a constant or held by a register or a child.
    pub logic: Vec<Statement>,
}

/// A named value.
#[derive(Clone, Debug, PartialEq)]
pub struct Net {
    /// The writer adds a suffix if the name is reserved in Verilog, or already taken.
    pub name: String,
    /// The number of bits.
    pub width: u32,
    /// Whether it is a port, an internal net or a constant.
    pub role: Role,
    /// How its values are written.
    pub notation: Notation,
    /// Written above it in the Verilog.
    pub comment: Option<String>,
    /// True for a flip-flop of a synchroniser, which the writer marks for synthesis.
    pub synchronises: bool,
}

/// What a [`Net`] is to its module.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A port driven from outside.
    Input,
    /// A port driven from inside.
    Output,
    /// Not seen from outside.
    Internal,
    /// Always this value.
    Constant(u128),
}

/// How the values of a [`Net`] are written.
#[derive(Clone, Debug, PartialEq)]
pub enum Notation {
    /// In decimal, for counts.
    Decimal,
    /// In hex, for addresses, masks and identities.
    Hex,
    /// As the names of states. The first name stands for 0.
    States(Vec<String>),
}

/// A register of one or more bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Register {
    /// The value held.
    pub q: NetId,
    /// The value to load. Nothing reads it but the register.
    pub d: NetId,
    /// While this net is high, the register loads `initial` in place of `d`.
    pub reset: NetId,
    /// The value at power-on and after a reset.
    pub initial: u128,
}

/// A child block.
#[derive(Clone, Debug, PartialEq)]
pub struct Instance {
    /// The name of the parent's field that holds it.
    pub name: String,
    /// Written above it in the Verilog.
    pub comment: Option<String>,
    /// The module or primitive that it instantiates.
    pub of: Definition,
    /// The parent's net at each of its ports, in their order.
    pub nets: Vec<NetId>,
}

/// What an [`Instance`] is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Definition {
    /// The module at this position in the netlist.
    Module(usize),
    /// A [`Timer`](crate::Timer) as wide as its `ticks`, with the ports [`TIMER_PORTS`].
    Timer {
        /// The shortest interval: 1 or 2.
        least: u32,
    },
    /// A [`Memory`](crate::Memory) that powers on with these words, with the ports
    /// [`MEMORY_PORTS`]. Its addresses have [`address_bits`].
    Memory(Words),
}

/// What each word of a memory powers on with. `None` is 0 in simulation, and left to the device.
pub type Words = Arc<[Option<u128>]>;

/// The name and role of each port of a timer.
pub const TIMER_PORTS: [(&str, Role); 5] = [
    ("rst", Role::Input),
    ("start", Role::Input),
    ("ticks", Role::Input),
    ("pause", Role::Input),
    ("done", Role::Output),
];

/// The name and role of each port of a memory.
pub const MEMORY_PORTS: [(&str, Role); 5] = [
    ("write", Role::Input),
    ("write_address", Role::Input),
    ("write_data", Role::Input),
    ("read_address", Role::Input),
    ("read_data", Role::Output),
];

/// The width of an address for a memory of `depth` words.
pub fn address_bits(depth: usize) -> u32 {
    depth.next_power_of_two().ilog2().max(1)
}

/// A step of [`Module::logic`].
#[derive(Clone, Debug, PartialEq)]
pub struct Statement {
    /// Written above it in the Verilog.
    pub comment: Option<String>,
    /// What it does.
    pub action: Action,
}

/// What a [`Statement`] does.
#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    /// Gives a net a value of its own width.
    Assign(NetId, Expr),
    /// A one-bit test, what to do if it is 1, and what if it is 0.
    If(Expr, Vec<Statement>, Vec<Statement>),
    /// A value, what to do for each of some distinct numbers, and what for any other.
    Case(Expr, Vec<(u128, Vec<Statement>)>, Vec<Statement>),
}

/// A value computed from nets.
#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    /// The number of bits.
    pub width: u32,
    /// How it is computed.
    pub term: Term,
}

/// How an [`Expr`] is computed.
#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    /// A number that fits the width.
    Number(u128),
    /// A part-select: a net, and the lowest bit taken. Verilog can select bits only of a name.
    Bits(NetId, u32),
    /// A narrower value, with zeros above it.
    Extend(Box<Expr>),
    /// Values side by side, the highest first.
    Concat(Vec<Expr>),
    /// An operator with one operand.
    Unary(Unary, Box<Expr>),
    /// An operator with two operands, which are equally wide unless it is a shift.
    Binary(Binary, Box<Expr>, Box<Expr>),
}

/// Operators with one operand. All but `Not` give one bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Unary {
    Not,
    Any,
    All,
    Parity,
}

/// Operators with two operands. A shift by the width or more gives 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Binary {
    Add,
    Sub,
    Mul,
    And,
    Or,
    Xor,
    Shl,
    Shr,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

impl Binary {
    /// True if it gives one bit.
    pub fn compares(self) -> bool {
        matches!(self, Self::Eq | Self::Ne | Self::Lt | Self::Le | Self::Gt | Self::Ge)
    }

    /// True if its right operand may have any width.
    pub fn shifts(self) -> bool {
        matches!(self, Self::Shl | Self::Shr)
    }

    /// For a comparison, the one that holds exactly when this one does not.
    pub(crate) fn opposite(self) -> Option<Self> {
        let pairs = [(Self::Eq, Self::Ne), (Self::Lt, Self::Ge), (Self::Gt, Self::Le)];
        let mut both_ways = pairs.into_iter().flat_map(|(a, b)| [(a, b), (b, a)]);
        both_ways.find(|pair| pair.0 == self).map(|pair| pair.1)
    }

    /// Its result for these operands, of which `left` has `width` bits.
    pub(crate) fn apply(self, left: u128, right: u128, width: u32) -> u128 {
        let by = u32::try_from(right).unwrap_or(u32::MAX);
        let unmasked = match self {
            Self::Add => left.wrapping_add(right),
            Self::Sub => left.wrapping_sub(right),
            Self::Mul => left.wrapping_mul(right),
            Self::And => left & right,
            Self::Or => left | right,
            Self::Xor => left ^ right,
            Self::Shl => left.unbounded_shl(by),
            Self::Shr => left.unbounded_shr(by),
            Self::Eq => (left == right).into(),
            Self::Ne => (left != right).into(),
            Self::Lt => (left < right).into(),
            Self::Le => (left <= right).into(),
            Self::Gt => (left > right).into(),
            Self::Ge => (left >= right).into(),
        };
        unmasked & mask(width)
    }
}

impl From<Action> for Statement {
    fn from(action: Action) -> Self {
        Self { comment: None, action }
    }
}

impl Expr {
    /// `value`, which must fit `width`.
    pub fn number(width: u32, value: u128) -> Self {
        Self { width, term: Term::Number(value) }
    }

    /// `parts` side by side, the highest first. Together they must have 1 to 128 bits.
    pub fn concat(parts: Vec<Self>) -> Self {
        Self { width: parts.iter().map(|part| part.width).sum(), term: Term::Concat(parts) }
    }

    /// `op` applied to this.
    pub fn unary(self, op: Unary) -> Self {
        let width = if op == Unary::Not { self.width } else { 1 };
        Self { width, term: Term::Unary(op, Box::new(self)) }
    }

    /// `op` applied to this and `right`.
    pub fn binary(self, op: Binary, right: Self) -> Self {
        let width = if op.compares() { 1 } else { self.width };
        Self { width, term: Term::Binary(op, Box::new(self), Box::new(right)) }
    }

    /// The expressions that it is computed from.
    pub(crate) fn operands(&self) -> impl Iterator<Item = &Self> {
        let (first, last): (&[Self], _) = match &self.term {
            Term::Number(_) | Term::Bits(..) => (&[], None),
            Term::Concat(parts) => (parts, None),
            Term::Extend(inner) | Term::Unary(_, inner) => (&[], Some(&**inner)),
            Term::Binary(_, left, right) => (std::slice::from_ref(left), Some(&**right)),
        };
        first.iter().chain(last)
    }

    /// Calls `visit` with each net that is read, and a mask of the bits.
    pub(crate) fn reads(&self, visit: &mut impl FnMut(NetId, u128)) {
        match self.term {
            Term::Bits(net, lsb) => visit(net, mask(self.width) << lsb),
            _ => self.operands().for_each(|operand| operand.reads(visit)),
        }
    }

    /// Its value, or `None` if `net` gives none for a net that it reads.
    pub fn evaluate(&self, net: &impl Fn(NetId) -> Option<u128>) -> Option<u128> {
        let unmasked = match &self.term {
            Term::Number(value) => *value,
            Term::Bits(whole, lsb) => net(*whole)? >> lsb,
            Term::Extend(inner) => inner.evaluate(net)?,
            Term::Concat(parts) => parts.iter().try_fold(0, |high: u128, part| {
                Some(high.unbounded_shl(part.width) | part.evaluate(net)?)
            })?,
            Term::Unary(op, inner) => {
                let value = inner.evaluate(net)?;
                match op {
                    Unary::Not => !value,
                    Unary::Any => (value != 0).into(),
                    Unary::All => (value == mask(inner.width)).into(),
                    Unary::Parity => (value.count_ones() % 2).into(),
                }
            }
            Term::Binary(op, a, b) => op.apply(a.evaluate(net)?, b.evaluate(net)?, a.width),
        };
        Some(unmasked & mask(self.width))
    }
}

impl Statement {
    /// Calls `visit` with this and every statement inside it.
    pub(crate) fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        let (first, last): (Vec<_>, _) = match &self.action {
            Action::Assign(..) => return,
            Action::If(_, then, otherwise) => (then.iter().collect(), otherwise),
            Action::Case(_, arms, default) => {
                (arms.iter().flat_map(|arm| &arm.1).collect(), default)
            }
        };
        first.into_iter().chain(last).for_each(|inner| inner.walk(visit));
    }

    /// The value that it assigns or tests.
    pub(crate) fn expr(&self) -> &Expr {
        let (Action::Assign(_, expr) | Action::If(expr, ..) | Action::Case(expr, ..)) =
            &self.action;
        expr
    }

    /// The lists of statements directly inside it.
    pub(crate) fn branches_mut(&mut self) -> Vec<&mut Vec<Self>> {
        match &mut self.action {
            Action::Assign(..) => Vec::new(),
            Action::If(_, then, otherwise) => vec![then, otherwise],
            Action::Case(_, arms, default) => {
                arms.iter_mut().map(|arm| &mut arm.1).chain([default]).collect()
            }
        }
    }

    /// True if it may assign a net for which `wanted` holds.
    pub(crate) fn assigns(&self, wanted: &impl Fn(NetId) -> bool) -> bool {
        let any = |logic: &[Self]| logic.iter().any(|inner| inner.assigns(wanted));
        match &self.action {
            Action::Assign(net, _) => wanted(*net),
            Action::If(_, then, otherwise) => any(then) || any(otherwise),
            Action::Case(_, arms, default) => arms.iter().any(|arm| any(&arm.1)) || any(default),
        }
    }

    /// The nets that it may assign, in order, with repeats.
    pub(crate) fn targets(&self) -> Vec<NetId> {
        let mut targets = Vec::new();
        self.walk(&mut |statement| {
            if let Action::Assign(net, _) = statement.action {
                targets.push(net);
            }
        });
        targets
    }
}

/// The part of `logic` that decides the nets for which `wanted` holds.
pub(crate) fn logic_for<'a>(
    logic: impl IntoIterator<Item = &'a Statement>,
    wanted: &impl Fn(NetId) -> bool,
) -> Vec<Statement> {
    let mut kept: Vec<Statement> = Vec::new();
    for statement in logic {
        let action = match &statement.action {
            Action::Assign(net, _) if !wanted(*net) => continue,
            Action::Assign(net, _) => {
                // This overrides every earlier statement that assigns nothing else.
                kept.retain(|earlier| earlier.assigns(&|target| target != *net));
                statement.action.clone()
            }
            Action::If(test, then, otherwise) => {
                let (then, otherwise) = (logic_for(then, wanted), logic_for(otherwise, wanted));
                if then.is_empty() && otherwise.is_empty() {
                    continue;
                }
                Action::If(test.clone(), then, otherwise)
            }
            Action::Case(test, arms, default) => {
                let default = logic_for(default, wanted);
                let arms = arms.iter().map(|(label, arm)| (*label, logic_for(arm, wanted)));
                let arms: Vec<_> = arms.filter(|(_, arm)| *arm != default).collect();
                if arms.is_empty() && default.is_empty() {
                    continue;
                }
                Action::Case(test.clone(), arms, default)
            }
        };
        kept.push(Statement { comment: statement.comment.clone(), action });
    }
    kept
}

impl Module {
    /// Adds a net whose values are written in decimal.
    pub fn add_net(&mut self, name: &str, width: u32, role: Role) -> NetId {
        let (name, notation) = (name.to_owned(), Notation::Decimal);
        self.nets.push(Net { name, width, role, notation, comment: None, synchronises: false });
        self.nets.len() - 1
    }

    /// The whole of `net`.
    pub fn read(&self, net: NetId) -> Expr {
        Expr { width: self.nets[net].width, term: Term::Bits(net, 0) }
    }

    /// `width` bits of `value` from `lsb` up, with zeros past its top. `lsb` must be one of its bits.
    pub fn slice(&mut self, value: Expr, lsb: u32, width: u32) -> Expr {
        let taken = width.min(value.width - lsb);
        let part = match value.term {
            _ if taken == value.width => value,
            Term::Number(number) => Expr::number(taken, number >> lsb & mask(taken)),
            Term::Bits(net, from) => Expr { width: taken, term: Term::Bits(net, from + lsb) },
            _ => {
                let net = self.add_net(&self.describe(&value), value.width, Role::Internal);
                self.logic.push(Action::Assign(net, value).into());
                Expr { width: taken, term: Term::Bits(net, lsb) }
            }
        };
        if taken == width { part } else { Expr { width, term: Term::Extend(Box::new(part)) } }
    }

    /// A name for a net that holds `value`, such as `count_sum`.
    fn describe(&self, value: &Expr) -> String {
        let mut first = None;
        value.reads(&mut |net, _| _ = first.get_or_insert(net));
        let result = match value.term {
            Term::Binary(Binary::Add, ..) => "sum",
            Term::Binary(Binary::Sub, ..) => "difference",
            Term::Binary(Binary::Mul, ..) => "product",
            Term::Binary(Binary::Shl | Binary::Shr, ..) => "shifted",
            _ => "result",
        };
        first.map_or(result.to_owned(), |net| format!("{}_{result}", self.nets[net].name))
    }

    /// For each net, the statements of [`Module::logic`] that may assign it, in order.
    pub(crate) fn assignments(&self) -> Vec<Vec<&Statement>> {
        let mut assignments = vec![Vec::new(); self.nets.len()];
        for statement in &self.logic {
            let mut targets = statement.targets();
            targets.sort_unstable();
            targets.dedup();
            targets.into_iter().for_each(|net| assignments[net].push(statement));
        }
        assignments
    }

    /// The ports in their order, without `clk`.
    pub fn ports(&self) -> impl Iterator<Item = (NetId, &Net)> {
        let nets = self.nets.iter().enumerate();
        nets.filter(|(_, net)| matches!(net.role, Role::Input | Role::Output))
    }
}

impl Instance {
    /// The role of each of its ports, given the netlist's `modules`.
    pub(crate) fn roles(&self, modules: &[Module]) -> Vec<Role> {
        match self.of {
            Definition::Module(index) => modules[index].ports().map(|(_, net)| net.role).collect(),
            Definition::Timer { .. } => TIMER_PORTS.map(|(_, role)| role).to_vec(),
            Definition::Memory(_) => MEMORY_PORTS.map(|(_, role)| role).to_vec(),
        }
    }
}
