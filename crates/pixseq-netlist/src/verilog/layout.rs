//! Decides which nets of a module get a name, and which logic shares an `always` block.
//!
//! A net that only connects two others is left out. Every other wire gets its own `assign`, since
//! tools report false loops in a block that drives several. Registers that one `if` or `case` decides stay together.

use super::names::Namespace;
use crate::ir::{Action, Binary, Expr, Module, NetId, Register, Role, Statement, Term, logic_for};

/// How a net appears in the text.
#[derive(Clone, PartialEq)]
pub(super) enum Form {
    /// Declared, with a continuous driver.
    Wire,
    /// Declared, and assigned at the clock edge. It powers on with this value.
    Flop(u128),
    /// Under the name of another net.
    Alias(NetId),
    /// Its one assignment is written where it is used.
    Inline(Statement),
}

/// Logic that is written in one piece.
pub(super) enum Process {
    /// With one statement, from [`decide`].
    Combinational(NetId, Vec<Statement>),
    /// Registers with the same reset.
    Clocked(Vec<Register>, Vec<Statement>),
}

impl Process {
    pub fn logic(&self) -> &[Statement] {
        let (Self::Combinational(_, logic) | Self::Clocked(_, logic)) = self;
        logic
    }

    fn reads(&self, net: NetId) -> bool {
        let mut found = false;
        for statement in self.logic() {
            statement.walk(&mut |inner| inner.expr().reads(&mut |read, _| found |= read == net));
        }
        found
    }

    fn opens_with_comment(&self) -> bool {
        self.logic().first().is_some_and(|first| first.comment.is_some())
    }
}

/// How one module is written.
pub(super) struct Layout<'a> {
    pub module: &'a Module,
    pub forms: Vec<Form>,
    pub names: Vec<String>,
    /// In the order of the source.
    pub processes: Vec<Process>,
    /// The bits of each net that something reads.
    pub used: Vec<u128>,
    /// Where each net lies in the Verilog vector that has its name.
    pub places: Vec<Place>,
}

/// A net is a whole vector, unless it is one part of a wide port.
#[derive(Clone, Copy)]
pub(super) struct Place {
    /// The net's lowest bit in the vector.
    pub lsb: u32,
    /// The width of the vector.
    pub whole: u32,
}

/// The `logic` of one net, given its `value` before, as a tree of `if`s with an assignment at each
/// leaf. The tree is written as one `assign`, because an `always @*` would leave the net unknown
/// in simulation until one of its inputs first changes.
fn decide(logic: &[Statement], mut value: Option<Statement>) -> Option<Statement> {
    for statement in logic {
        let (branches, otherwise) = match &statement.action {
            Action::Assign(..) => {
                value = Some(statement.clone());
                continue;
            }
            Action::If(test, then, otherwise) => (vec![(test.clone(), then)], otherwise),
            Action::Case(test, arms, default) => (case_branches(test, arms), default),
        };
        let mut chosen = decide(otherwise, value.clone());
        for (test, branch) in branches.into_iter().rev() {
            let both = decide(branch, value.clone()).zip(chosen);
            chosen = both.map(|(yes, no)| {
                if yes.action == no.action {
                    yes
                } else {
                    Action::If(test, vec![yes], vec![no]).into()
                }
            });
        }
        value = chosen.map(|chosen| Statement {
            comment: statement.comment.clone().or(chosen.comment),
            ..chosen
        });
    }
    value
}

/// The tests and branches of a `case`. Arms that do the same share a branch.
fn case_branches<'a>(
    test: &Expr,
    arms: &'a [(u128, Vec<Statement>)],
) -> Vec<(Expr, &'a Vec<Statement>)> {
    let mut branches: Vec<(Expr, _)> = Vec::new();
    for (label, arm) in arms {
        let hit = test.clone().binary(Binary::Eq, Expr::number(test.width, *label));
        match branches.iter_mut().find(|branch| branch.1 == arm) {
            Some((earlier, _)) => *earlier = earlier.clone().binary(Binary::Or, hit),
            None => branches.push((hit, arm)),
        }
    }
    branches
}

/// The net that `logic` assigns, if `logic` is one assignment, or one chain of `if`s with an
/// assignment to that net in every branch.
fn chosen_net(logic: &[Statement]) -> Option<NetId> {
    match logic {
        [Statement { action: Action::Assign(net, _), .. }] => Some(*net),
        [Statement { action: Action::If(_, then, otherwise), .. }] => {
            chosen_net(otherwise).filter(|&net| only_assigns(then, net))
        }
        _ => None,
    }
}

fn only_assigns(logic: &[Statement], net: NetId) -> bool {
    matches!(logic, [Statement { action: Action::Assign(target, _), .. }] if *target == net)
}

/// The empty last `else` of a chain of `if`s in which every other branch assigns `net`.
fn open_else(statement: &mut Statement, net: NetId) -> Option<&mut Vec<Statement>> {
    let Action::If(_, then, otherwise) = &mut statement.action else { return None };
    match otherwise.len() {
        0 if only_assigns(then, net) => Some(otherwise),
        1 if only_assigns(then, net) => open_else(&mut otherwise[0], net),
        _ => None,
    }
}

/// Turns each default that the next `if` overrides into the last `else` of that `if`.
fn fold_defaults(logic: &mut Vec<Statement>) {
    for mut statement in std::mem::take(logic) {
        statement.branches_mut().into_iter().for_each(fold_defaults);
        if let Some(default) = logic.last_mut()
            && let Some(net) = chosen_net(std::slice::from_ref(default))
            && let Some(otherwise) = open_else(&mut statement, net)
        {
            otherwise.push(default.action.clone().into());
            let comment = statement.comment.or(default.comment.take());
            *default = Statement { comment, action: statement.action };
        } else {
            logic.push(statement);
        }
    }
}

impl<'a> Layout<'a> {
    pub fn new(module: &'a Module, modules: &[Module], is_top: bool) -> Self {
        let count = module.nets.len();
        let mut layout = Self {
            module,
            forms: vec![Form::Wire; count],
            names: vec![String::new(); count],
            processes: Vec::new(),
            used: vec![0; count],
            places: module.nets.iter().map(|net| Place { lsb: 0, whole: net.width }).collect(),
        };
        let (mut sinks, mut sources) = (Vec::new(), Vec::new());
        for instance in &module.instances {
            for (&net, role) in instance.nets.iter().zip(instance.roles(modules)) {
                if role == Role::Input { &mut sinks } else { &mut sources }.push(net);
            }
        }
        for register in &module.registers {
            layout.forms[register.q] = Form::Flop(register.initial);
            layout.forms[register.d] = Form::Alias(register.q);
            sinks.push(register.reset);
        }

        let mut processes = layout.combinational(&sinks, &sources);
        processes.extend(layout.clocked());
        processes.sort_by_cached_key(|process| layout.position(process));
        layout.processes = processes;
        layout.merge_plain_registers();
        layout.count_uses(&sinks);
        if is_top {
            layout.join_wide_ports();
        }
        layout.name_nets();
        layout
    }

    /// The net whose name `net` goes by.
    pub fn resolve(&self, net: NetId) -> NetId {
        match self.forms[net] {
            Form::Alias(other) => other,
            _ => net,
        }
    }

    fn combinational(&mut self, sinks: &[NetId], sources: &[NetId]) -> Vec<Process> {
        let (mut processes, assignments) = (Vec::new(), self.module.assignments());
        for (net, declared) in self.module.nets.iter().enumerate() {
            if self.forms[net] != Form::Wire {
                continue;
            }
            let logic = Vec::from_iter(decide(
                &logic_for(assignments[net].iter().copied(), &|target| target == net),
                None,
            ));
            match &logic[..] {
                [] => continue,
                [only @ Statement { action: Action::Assign(_, value), .. }] => {
                    if sinks.contains(&net) {
                        self.forms[net] = Form::Inline(only.clone());
                        continue;
                    }
                    // A child drives an output of its parent without a wire between.
                    if let Term::Bits(source, _) = value.term
                        && declared.role == Role::Output
                        && *value == self.module.read(source)
                        && sources.contains(&source)
                        && self.module.nets[source].role != Role::Output
                        && self.forms[source] == Form::Wire
                    {
                        self.forms[source] = Form::Alias(net);
                        continue;
                    }
                }
                _ => {}
            }
            processes.push(Process::Combinational(net, logic));
        }
        processes
    }

    fn same_reset(&self, a: &Register, b: &Register) -> bool {
        let source = |register: &Register| match &self.forms[register.reset] {
            Form::Inline(Statement { action: Action::Assign(_, value), .. }) => value.clone(),
            _ => self.module.read(register.reset),
        };
        source(a) == source(b)
    }

    fn clocked(&self) -> Vec<Process> {
        let (registers, logic) = (&self.module.registers, &self.module.logic);
        let mut group: Vec<usize> = (0..registers.len()).collect();
        for targets in logic.iter().map(Statement::targets) {
            let members: Vec<_> = (0..registers.len())
                .filter(|&index| targets.contains(&registers[index].d))
                .collect();
            for pair in members.windows(2) {
                if self.same_reset(&registers[pair[0]], &registers[pair[1]]) {
                    let (kept, merged) = (group[pair[0]], group[pair[1]]);
                    group.iter_mut().filter(|id| **id == merged).for_each(|id| *id = kept);
                }
            }
        }
        let groups = (0..registers.len()).map(|id| {
            let members = registers.iter().zip(&group).filter(|(_, group)| **group == id);
            members.map(|(register, _)| *register).collect::<Vec<_>>()
        });
        let process = |members: Vec<Register>| {
            let mut logic =
                logic_for(logic, &|net| members.iter().any(|register| register.d == net));
            // In Verilog a register keeps its value by default, so that assignment is left out.
            for register in &members {
                let first =
                    logic.iter().position(|statement| statement.assigns(&|net| net == register.d));
                let hold = Action::Assign(register.d, self.module.read(register.q));
                if let Some(first) = first.filter(|&first| logic[first].action == hold) {
                    logic.remove(first);
                }
            }
            fold_defaults(&mut logic);
            Process::Clocked(members, logic)
        };
        groups.filter(|members| !members.is_empty()).map(process).collect()
    }

    /// The position of the last statement in the source that assigns a net of `process`.
    fn position(&self, process: &Process) -> Option<usize> {
        self.module.logic.iter().rposition(|statement| {
            statement.assigns(&|target| match process {
                Process::Combinational(net, _) => *net == target,
                Process::Clocked(registers, _) => {
                    registers.iter().any(|register| register.d == target)
                }
            })
        })
    }

    /// Has registers that are assigned without a condition share one block, unless a comment or
    /// another block stands between them. The block moves down past the wires that it reads, unless
    /// it opens with a comment, which may be about those wires too.
    fn merge_plain_registers(&mut self) {
        let is_plain = |logic: &[Statement]| {
            logic.iter().all(|statement| matches!(statement.action, Action::Assign(..)))
        };
        let mut merged: Vec<Process> = Vec::new();
        for process in std::mem::take(&mut self.processes) {
            let is_bare_wire = |process: &Process| {
                matches!(process, Process::Combinational(..)) && !process.opens_with_comment()
            };
            let block = merged.iter().rposition(|earlier| !is_bare_wire(earlier));
            if let (Some(block), Process::Clocked(added, logic)) = (block, &process)
                && let Process::Clocked(registers, before) = &merged[block]
                && is_plain(before)
                && is_plain(logic)
                && self.same_reset(&registers[0], &added[0])
                && (block + 1 == merged.len() || !process.opens_with_comment())
            {
                let both = Process::Clocked(
                    [&registers[..], added].concat(),
                    [&before[..], logic].concat(),
                );
                let mut last_input = block;
                for (index, wire) in merged.iter().enumerate().skip(block + 1) {
                    if matches!(wire, Process::Combinational(net, _) if process.reads(*net)) {
                        last_input = index;
                    }
                }
                merged.remove(block);
                merged.insert(if both.opens_with_comment() { block } else { last_input }, both);
            } else {
                merged.push(process);
            }
        }
        self.processes = merged;
    }

    fn count_uses(&mut self, sinks: &[NetId]) {
        let mut used = vec![0; self.used.len()];
        let inlined = self.forms.iter().filter_map(|form| match form {
            Form::Inline(statement) => Some(statement),
            _ => None,
        });
        let written = self.processes.iter().flat_map(Process::logic);
        for statement in written.chain(inlined) {
            statement.walk(&mut |inner| {
                inner.expr().reads(&mut |net, bits| used[self.resolve(net)] |= bits);
            });
        }
        for (net, declared) in self.module.nets.iter().enumerate() {
            if declared.role == Role::Output || sinks.contains(&net) {
                used[net] = crate::mask(declared.width);
            }
        }
        self.used = used;
    }

    fn join_wide_ports(&mut self) {
        let ports: Vec<_> = self.module.ports().collect();
        for parts in ports.chunk_by(|(_, a), (_, b)| a.name == b.name && a.role == b.role) {
            let (mut lsb, whole) = (0, parts.iter().map(|(_, part)| part.width).sum());
            for &(net, part) in parts {
                self.places[net] = Place { lsb, whole };
                lsb += part.width;
            }
        }
    }

    fn name_nets(&mut self) {
        let mut namespace = Namespace::default();
        let instances = self.module.instances.iter().map(|instance| format!("u_{}", instance.name));
        for taken in instances.chain(["clk".to_owned(), "unused".to_owned()]) {
            namespace.claim(&taken);
        }
        let (ports, mut previous) = (self.module.ports(), 0);
        for (net, declared) in ports.chain(self.module.nets.iter().enumerate()) {
            if !self.names[net].is_empty()
                || matches!(self.forms[net], Form::Alias(_) | Form::Inline(_))
            {
                continue;
            }
            self.names[net] = match declared.role {
                _ if self.places[net].lsb > 0 => self.names[previous].clone(),
                Role::Constant(_) => namespace.claim(&declared.name.to_uppercase()),
                _ => namespace.claim(&declared.name),
            };
            previous = net;
        }
    }
}
