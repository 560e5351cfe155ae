//! Modules, nets and the logic between them.
//!
//! All values are unsigned, 1 to 128 bits wide, and wrap. Reading a net gives its final value in
//! the cycle; among the assignments to a net, the last one that is reached wins.

use std::sync::Arc;

/// The position of a net in [`Module::nets`].
pub type NetId = usize;

/// One distinct block.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Module {
    /// What follows the design's name in the module's.
    pub name: String,
    /// For the reader.
    pub comment: String,
    /// It has a `clk` port.
    pub clocked: bool,
    /// Ports come in the order that they have here.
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
    /// The writer changes it if Verilog would not take it.
    pub name: String,
    /// Bits.
    pub width: u32,
    /// What it is to its module.
    pub role: Role,
    /// How its values are written.
    pub notation: Notation,
    /// For the reader.
    pub comment: Option<String>,
    /// It is a flip-flop of a synchroniser, which the writer marks for synthesis.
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
    /// As counts.
    Decimal,
    /// As addresses.
    Hex,
    /// By these names, from 0 up.
    States(Vec<String>),
}

/// A flip-flop or a row of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Register {
    /// The value held.
    pub q: NetId,
    /// The value to load. Nothing reads it but the register.
    pub d: NetId,
    /// Loads `initial` in place of `d`.
    pub reset: NetId,
    /// The value at power-on and after a reset.
    pub initial: u128,
}

/// A child block.
#[derive(Clone, Debug, PartialEq)]
pub struct Instance {
    /// Its field in the parent.
    pub name: String,
    /// For the reader.
    pub comment: Option<String>,
    /// What it is.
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
    /// For the reader.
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
    /// Bits.
    pub width: u32,
    /// How it is computed.
    pub term: Term,
}

/// How an [`Expr`] is computed.
#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    /// A number that fits the width.
    Number(u128),
    /// Bits of a net, from this one up. Verilog can take bits of nothing but a name.
    Bits(NetId, u32),
    /// A narrower value, with zeros above it.
    Extend(Box<Expr>),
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

    /// Calls `visit` with each net that is read, and a mask of the bits.
    pub(crate) fn reads(&self, visit: &mut impl FnMut(NetId, u128)) {
        match &self.term {
            Term::Number(_) => {}
            Term::Bits(net, lsb) => visit(*net, crate::mask(self.width) << lsb),
            Term::Extend(inner) | Term::Unary(_, inner) => inner.reads(visit),
            Term::Binary(_, left, right) => {
                left.reads(visit);
                right.reads(visit);
            }
        }
    }
}

impl Statement {
    /// Calls `visit` with this and every statement inside it.
    pub(crate) fn walk(&self, visit: &mut impl FnMut(&Self)) {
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
pub(crate) fn logic_for(logic: &[Statement], wanted: &impl Fn(NetId) -> bool) -> Vec<Statement> {
    let mut kept: Vec<Statement> = Vec::new();
    for statement in logic {
        let action = match &statement.action {
            Action::Assign(net, _) if !wanted(*net) => continue,
            Action::Assign(net, _) => {
                kept.retain(|earlier| earlier.targets().iter().any(|target| target != net));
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
            Term::Number(number) => Expr::number(taken, number >> lsb & crate::mask(taken)),
            Term::Bits(net, from) => Expr { width: taken, term: Term::Bits(net, from + lsb) },
            _ => {
                let net = self.add_net("whole", value.width, Role::Internal);
                self.logic.push(Action::Assign(net, value).into());
                Expr { width: taken, term: Term::Bits(net, lsb) }
            }
        };
        if taken == width { part } else { Expr { width, term: Term::Extend(Box::new(part)) } }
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
