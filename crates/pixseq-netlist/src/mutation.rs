//! Single faults put into a design, to measure what its tests notice.
//!
//! A fault goes into the modules as they were written, and the result is then simplified. So a fault
//! is one that the author of the design could have made.

use std::collections::HashMap;

use crate::ir::{Action, Binary, Definition, Expr, Module, Role, Statement, Term, Unary};
use crate::{Error, Netlist, mask};

/// A kind of mistake.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fault {
    /// A number, a named constant or a reset value is off by one.
    Constant,
    /// A test, or one term of a one-bit expression, is inverted.
    Condition,
    /// Two outputs of the design are exchanged.
    Pins,
    /// Two connections of an instance are exchanged.
    Ports,
}

/// One fault at one place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mutation {
    /// What it does.
    pub fault: Fault,
    /// Such as `readout.rows: condition 2 of done inverted`. It names the same place in other
    /// configurations of the same hardware.
    pub name: String,
}

/// Visits each place in a module where a fault could go, and makes the faults that `choose` accepts.
struct Walk<'a> {
    names: Vec<String>,
    counts: HashMap<(Fault, usize), u32>,
    choose: &'a mut dyn FnMut(Fault, String) -> bool,
}

impl Walk<'_> {
    fn nth(&mut self, fault: Fault, net: usize) -> String {
        let count = self.counts.entry((fault, net)).and_modify(|count| *count += 1).or_insert(1);
        format!("{count} of {}", self.names[net])
    }

    fn nudge(&mut self, what: &str, value: &mut u128, width: u32) {
        let steps = [("plus", 1), ("minus", u128::MAX)];
        // One bit has only one other value.
        for (sign, step) in steps.into_iter().take(width as usize) {
            if (self.choose)(Fault::Constant, format!("{what} {sign} one")) {
                *value = value.wrapping_add(step) & mask(width);
            }
        }
    }

    fn expr(&mut self, expr: &mut Expr, net: usize, is_condition: bool) {
        let is_bit = expr.width == 1;
        match &mut expr.term {
            Term::Number(value) => {
                let what = format!("number {}", self.nth(Fault::Constant, net));
                return self.nudge(&what, value, expr.width);
            }
            Term::Bits(..) => {}
            Term::Extend(inner) | Term::Unary(_, inner) => self.expr(inner, net, false),
            Term::Concat(parts) => parts.iter_mut().for_each(|part| self.expr(part, net, false)),
            Term::Binary(op, left, right) => {
                let joins = is_bit && matches!(op, Binary::And | Binary::Or);
                [left, right].into_iter().for_each(|operand| self.expr(operand, net, joins));
            }
        }
        if is_condition {
            let what = format!("condition {} inverted", self.nth(Fault::Condition, net));
            if (self.choose)(Fault::Condition, what) {
                *expr = expr.clone().unary(Unary::Not);
            }
        }
    }

    fn logic(&mut self, logic: &mut [Statement]) {
        for statement in logic {
            let Some(&net) = statement.targets().first() else { continue };
            match &mut statement.action {
                Action::Assign(_, value) => {
                    let compares = matches!(value.term, Term::Binary(op, ..) if op.compares());
                    self.expr(value, net, compares);
                }
                Action::If(test, then, otherwise) => {
                    self.expr(test, net, true);
                    [then, otherwise].into_iter().for_each(|branch| self.logic(branch));
                }
                Action::Case(_, arms, default) => {
                    arms.iter_mut()
                        .map(|arm| &mut arm.1)
                        .chain([default])
                        .for_each(|arm| self.logic(arm));
                }
            }
        }
    }

    /// Offers to exchange each pair of `nets` whose `kinds` are equal. `labels` name them in the offer.
    fn swap(&mut self, fault: Fault, nets: &mut [usize], kinds: &[(Role, u32)], labels: &[String]) {
        for second in 0..nets.len() {
            for first in (0..second).filter(|&first| kinds[first] == kinds[second]) {
                let what = format!("{} and {} exchanged", labels[first], labels[second]);
                if nets[first] != nets[second] && (self.choose)(fault, what) {
                    nets.swap(first, second);
                }
            }
        }
    }

    fn module(&mut self, module: &mut Module, children: &[Module]) {
        for net in &mut module.nets {
            if let Role::Constant(value) = &mut net.role {
                self.nudge(&net.name, value, net.width);
            }
        }
        for register in &mut module.registers {
            let net = &module.nets[register.q];
            self.nudge(&format!("reset value of {}", net.name), &mut register.initial, net.width);
        }
        self.logic(&mut module.logic);
        for instance in &mut module.instances {
            let widths = instance.nets.iter().map(|&net| module.nets[net].width);
            let kinds: Vec<_> = instance.roles(children).into_iter().zip(widths).collect();
            let labels: Vec<_> = instance.nets.iter().map(|&net| self.names[net].clone()).collect();
            self.swap(Fault::Ports, &mut instance.nets, &kinds, &labels);
        }
    }

    fn pins(&mut self, top: &mut Module) {
        let outputs = top.ports().filter(|(_, net)| net.role == Role::Output);
        let (nets, (kinds, labels)): (Vec<_>, (Vec<_>, Vec<_>)) =
            outputs.map(|(id, net)| (id, ((net.role, net.width), net.name.clone()))).unzip();
        let mut swapped = nets.clone();
        self.swap(Fault::Pins, &mut swapped, &kinds, &labels);
        for (net, other) in nets.into_iter().zip(swapped) {
            top.nets[net].name = self.names[other].clone();
        }
    }
}

/// Offers `choose` every mutation of `modules`, and makes those that it accepts.
fn mutate(modules: &mut [Module], mut choose: impl FnMut(Mutation) -> bool) {
    // A module is named by the path of one of its instances. Parents come after their children.
    let mut paths = vec![None; modules.len()];
    for index in (0..modules.len()).rev() {
        let (children, rest) = modules.split_at_mut(index);
        let (is_top, module) = (rest.len() == 1, &mut rest[0]);
        let path: String = paths[index].take().unwrap_or("top".to_owned());
        for instance in &module.instances {
            if let Definition::Module(child) = instance.of {
                let parent = if is_top { String::new() } else { format!("{path}.") };
                paths[child].get_or_insert(parent + &instance.name);
            }
        }
        let mut walk = Walk {
            names: module.nets.iter().map(|net| net.name.clone()).collect(),
            counts: HashMap::new(),
            choose: &mut |fault, what| choose(Mutation { fault, name: format!("{path}: {what}") }),
        };
        walk.module(module, children);
        if is_top {
            walk.pins(module);
        }
    }
}

impl Netlist {
    /// Every mutation that can be made.
    pub fn mutations(&self) -> Vec<Mutation> {
        let mut all = Vec::new();
        mutate(&mut self.modules.clone(), |mutation| {
            all.push(mutation);
            false
        });
        all
    }

    /// The design with the mutation `name`. Another configuration of the same hardware may lack that
    /// place, and is then returned unchanged. A mutation that makes a combinational loop is an error.
    pub fn mutated(&self, name: &str) -> Result<Self, Error> {
        let (mut modules, mut is_done) = (self.modules.clone(), false);
        mutate(&mut modules, |mutation| {
            mutation.name == name && !std::mem::replace(&mut is_done, true)
        });
        Self::new(modules)
    }
}
