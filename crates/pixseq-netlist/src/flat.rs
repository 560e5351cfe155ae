//! The design as one graph from state and inputs to next state and outputs.

use std::collections::HashMap;
use std::sync::Arc;

use crate::Error;
use crate::ir::{self, Action, Binary, Definition, Expr, Module, NetId, Role, Statement, Term};

/// The position of a node in [`Flat::nodes`].
pub type NodeId = usize;

/// A design without hierarchy or names.
#[derive(Clone, Debug, Default)]
pub struct Flat {
    /// Distinct values. Each comes after its operands.
    pub nodes: Vec<Node>,
    /// Flip-flops.
    pub registers: Vec<Register>,
    /// Timers.
    pub timers: Vec<Timer>,
    /// Block RAMs.
    pub memories: Vec<Memory>,
    /// The value at each port.
    pub ports: Vec<NodeId>,
}

/// A value in the graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    /// The number of bits.
    pub width: u32,
    /// Where it comes from.
    pub op: Op,
}

/// Where a [`Node`] comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// A constant.
    Number(u128),
    /// The input port at this position.
    Input(usize),
    /// What this register holds.
    Register(usize),
    /// This timer's `done`.
    Done(usize),
    /// This memory's `read_data`.
    Fetched(usize),
    /// A part-select: a node, and the lowest bit taken. Bits above the top of the node are 0.
    Bits(NodeId, u32),
    /// An operator with one operand.
    Unary(ir::Unary, NodeId),
    /// An operator with two operands.
    Binary(Binary, NodeId, NodeId),
    /// A multiplexer: a test, the value if it is 1, and the value if it is 0.
    Select(NodeId, NodeId, NodeId),
}

impl Op {
    /// The nodes that it is computed from.
    pub fn operands(self) -> Vec<NodeId> {
        match self {
            Self::Number(_)
            | Self::Input(_)
            | Self::Register(_)
            | Self::Done(_)
            | Self::Fetched(_) => vec![],
            Self::Bits(a, _) | Self::Unary(_, a) => vec![a],
            Self::Binary(_, a, b) => vec![a, b],
            Self::Select(a, b, c) => vec![a, b, c],
        }
    }
}

/// A register of one or more bits.
#[derive(Clone, Copy, Debug)]
pub struct Register {
    /// The number of the instance that holds it. The state of one instance tends to change together.
    pub block: usize,
    /// What it holds.
    pub value: NodeId,
    /// What it holds after the next edge, unless it is reset.
    pub next: NodeId,
    /// Its reset.
    pub reset: NodeId,
    /// What it holds at power-on and after a reset.
    pub initial: u128,
}

/// A [`Timer`](crate::Timer), as wide as its `ticks`. Loaded with 0, it counts as if loaded with 1.
#[derive(Clone, Copy, Debug)]
pub struct Timer {
    /// As [`Register::block`].
    pub block: usize,
    /// The value at each of [`ir::TIMER_PORTS`].
    pub ports: [NodeId; 5],
}

/// A [`Memory`](crate::Memory).
#[derive(Clone, Debug)]
pub struct Memory {
    /// What it holds at power-on.
    pub words: ir::Words,
    /// The value at each of [`ir::MEMORY_PORTS`].
    pub ports: [NodeId; 5],
}

/// What gives a net its value.
#[derive(Clone, Copy)]
enum Driver {
    Logic,
    /// A net of the parent or of a child.
    Net(usize, NetId),
    Node(NodeId),
    /// The net's value is being computed, so meeting the net again means a combinational loop.
    Pending,
}

struct Block<'a> {
    module: &'a Module,
    drivers: Vec<Driver>,
    /// From [`Module::assignments`].
    assignments: Vec<Vec<&'a Statement>>,
}

#[derive(Default)]
struct Builder<'a> {
    flat: Flat,
    known: HashMap<Node, NodeId>,
    blocks: Vec<Block<'a>>,
    registers: Vec<(usize, ir::Register)>,
    timers: Vec<(usize, &'a [NetId], u32)>,
    memories: Vec<(usize, &'a [NetId], ir::Words)>,
}

impl Flat {
    pub(crate) fn new(modules: &[Module]) -> Result<Self, Error> {
        let mut builder = Builder::default();
        let Some(top) = modules.last() else { return Ok(builder.flat) };
        builder.instantiate(modules, top);
        for (port, (id, net)) in top.ports().enumerate() {
            if net.role == Role::Input {
                builder.blocks[0].drivers[id] =
                    Driver::Node(builder.node(net.width, Op::Input(port)));
            }
        }
        // Every net is computed, so that an error is found even in a net that nothing reads.
        for block in 0..builder.blocks.len() {
            for net in 0..builder.blocks[block].drivers.len() {
                builder.net(block, net)?;
            }
        }
        builder.finish(top)
    }
}

impl<'a> Builder<'a> {
    fn finish(mut self, top: &Module) -> Result<Flat, Error> {
        for (block, register) in std::mem::take(&mut self.registers) {
            let ir::Register { q, d, reset, initial } = register;
            let (value, next, reset) =
                (self.net(block, q)?, self.net(block, d)?, self.net(block, reset)?);
            self.flat.registers.push(Register { block, value, next, reset, initial });
        }
        for (block, nets, least) in std::mem::take(&mut self.timers) {
            let mut ports = self.primitive_ports(block, nets)?;
            if least > 1 {
                let least = self.node(self.flat.nodes[ports[2]].width, Op::Number(least.into()));
                let is_less = self.node(1, Op::Binary(Binary::Lt, ports[2], least));
                ports[2] = self.select(is_less, least, ports[2]);
            }
            self.flat.timers.push(Timer { block, ports });
        }
        for (block, nets, words) in std::mem::take(&mut self.memories) {
            let ports = self.primitive_ports(block, nets)?;
            self.flat.memories.push(Memory { words, ports });
        }
        self.flat.ports = top.ports().map(|(net, _)| self.net(0, net)).collect::<Result<_, _>>()?;
        Ok(self.flat)
    }

    fn primitive_ports(&mut self, block: usize, nets: &[NetId]) -> Result<[NodeId; 5], Error> {
        let mut ports = [0; 5];
        for (port, &net) in ports.iter_mut().zip(nets) {
            *port = self.net(block, net)?;
        }
        Ok(ports)
    }

    fn instantiate(&mut self, modules: &'a [Module], module: &'a Module) -> usize {
        let block = self.blocks.len();
        let drivers = module.nets.iter().map(|net| match net.role {
            Role::Constant(value) => Driver::Node(self.node(net.width, Op::Number(value))),
            _ => Driver::Logic,
        });
        let drivers = drivers.collect();
        self.blocks.push(Block { module, drivers, assignments: module.assignments() });
        for register in &module.registers {
            let value =
                self.node(module.nets[register.q].width, Op::Register(self.registers.len()));
            self.blocks[block].drivers[register.q] = Driver::Node(value);
            self.registers.push((block, *register));
        }
        for instance in &module.instances {
            match instance.of {
                Definition::Timer { least } => {
                    let done = self.node(1, Op::Done(self.timers.len()));
                    self.blocks[block].drivers[instance.nets[4]] = Driver::Node(done);
                    self.timers.push((block, &instance.nets, least));
                }
                Definition::Memory(ref words) => {
                    let data = instance.nets[4];
                    let fetched =
                        self.node(module.nets[data].width, Op::Fetched(self.memories.len()));
                    self.blocks[block].drivers[data] = Driver::Node(fetched);
                    self.memories.push((block, &instance.nets, Arc::clone(words)));
                }
                Definition::Module(index) => {
                    let child = self.instantiate(modules, &modules[index]);
                    for ((inner, port), &outer) in modules[index].ports().zip(&instance.nets) {
                        if port.role == Role::Input {
                            self.blocks[child].drivers[inner] = Driver::Net(block, outer);
                        } else {
                            self.blocks[block].drivers[outer] = Driver::Net(child, inner);
                        }
                    }
                }
            }
        }
        block
    }

    fn node(&mut self, width: u32, op: Op) -> NodeId {
        let (node, nodes) = (Node { width, op }, &mut self.flat.nodes);
        *self.known.entry(node).or_insert_with(|| {
            nodes.push(node);
            nodes.len() - 1
        })
    }

    fn select(&mut self, test: NodeId, yes: NodeId, no: NodeId) -> NodeId {
        match self.flat.nodes[test].op {
            Op::Number(0) => no,
            Op::Number(_) => yes,
            _ if yes == no => yes,
            _ => self.node(self.flat.nodes[yes].width, Op::Select(test, yes, no)),
        }
    }

    fn net(&mut self, block: usize, net: NetId) -> Result<NodeId, Error> {
        let module = self.blocks[block].module;
        let refuse = |problem: &str| Error {
            block: module.name.clone(),
            problem: format!("`{}` {problem}", module.nets[net].name),
        };
        let node = match std::mem::replace(&mut self.blocks[block].drivers[net], Driver::Pending) {
            Driver::Pending => return Err(refuse("depends on itself with no register between")),
            Driver::Node(node) => node,
            Driver::Net(block, net) => self.net(block, net)?,
            Driver::Logic => {
                let assignments = self.blocks[block].assignments[net].iter().copied();
                let logic = ir::logic_for(assignments, &|target| target == net);
                let value = self.run(block, &logic, None)?;
                value.ok_or_else(|| refuse("is not assigned on every path"))?
            }
        };
        self.blocks[block].drivers[net] = Driver::Node(node);
        Ok(node)
    }

    /// The value of one net after its `logic`, given its `value` before. `None` if some path does not
    /// assign it.
    fn run(
        &mut self,
        block: usize,
        logic: &[Statement],
        mut value: Option<NodeId>,
    ) -> Result<Option<NodeId>, Error> {
        for statement in logic {
            let mut branches = Vec::new();
            let otherwise = match &statement.action {
                Action::Assign(_, expr) => {
                    value = Some(self.expr(block, expr)?);
                    continue;
                }
                Action::If(test, then, otherwise) => {
                    branches.push((self.expr(block, test)?, then));
                    otherwise
                }
                Action::Case(test, arms, default) => {
                    for (label, arm) in arms {
                        let hit = test.clone().binary(Binary::Eq, Expr::number(test.width, *label));
                        branches.push((self.expr(block, &hit)?, arm));
                    }
                    default
                }
            };
            let mut chosen = self.run(block, otherwise, value)?;
            for (test, branch) in branches {
                let taken = self.run(block, branch, value)?;
                chosen = taken.zip(chosen).map(|(yes, no)| self.select(test, yes, no));
            }
            value = chosen;
        }
        Ok(value)
    }

    fn expr(&mut self, block: usize, expr: &Expr) -> Result<NodeId, Error> {
        let op = match &expr.term {
            Term::Number(value) => Op::Number(*value),
            Term::Bits(net, lsb) => {
                let whole = self.net(block, *net)?;
                if self.flat.nodes[whole].width == expr.width {
                    return Ok(whole);
                }
                Op::Bits(whole, *lsb)
            }
            Term::Extend(inner) => Op::Bits(self.expr(block, inner)?, 0),
            Term::Concat(parts) => return self.concat(block, parts, expr.width),
            Term::Unary(op, a) => Op::Unary(*op, self.expr(block, a)?),
            Term::Binary(op, a, b) => Op::Binary(*op, self.expr(block, a)?, self.expr(block, b)?),
        };
        Ok(self.node(expr.width, op))
    }

    /// A concatenation as a processor computes it, with shifts and ORs.
    fn concat(&mut self, block: usize, parts: &[Expr], width: u32) -> Result<NodeId, Error> {
        let (mut joined, mut lsb) = (None, width);
        for part in parts {
            lsb -= part.width;
            if part.term == Term::Number(0) {
                continue;
            }
            let narrow = self.expr(block, part)?;
            let mut placed = self.node(width, Op::Bits(narrow, 0));
            if lsb > 0 {
                let by = self.node(8, Op::Number(lsb.into()));
                placed = self.node(width, Op::Binary(Binary::Shl, placed, by));
            }
            joined = Some(match joined {
                Some(high) => self.node(width, Op::Binary(Binary::Or, high, placed)),
                None => placed,
            });
        }
        Ok(joined.unwrap_or_else(|| self.node(width, Op::Number(0))))
    }
}
