//! Rewrites modules into the form that a person would have written, with the same behaviour.
//!
//! rust-hdl has no concatenation and no `generate`, so a design builds words with shifts and masks
//! and chooses its options by testing constants. Here the former become concatenations and
//! part-selects, and the latter disappear with the logic that they turn off. A module's ports and
//! instances never change, so each module is simplified on its own.

mod expr;
mod parts;
mod prune;

use crate::ir::{Action, Binary, Definition, Expr, Module, Notation, Role, Statement, Term, Unary};
use expr::Simplifier;

/// `modules`, simplified. Modules that become equal are merged, and the top stays last.
///
/// Every net must be assigned on every path, and none may depend on itself.
pub(crate) fn simplify(modules: &[Module]) -> Vec<Module> {
    let (mut simplified, mut positions) = (Vec::<Module>::new(), Vec::new());
    for (index, module) in modules.iter().enumerate() {
        let mut module = simplify_module(module.clone());
        for instance in &mut module.instances {
            if let Definition::Module(child) = &mut instance.of {
                *child = positions[*child];
            }
        }
        let is_top = index + 1 == modules.len();
        let known = simplified.iter().position(|known| !is_top && *known == module);
        positions.push(known.unwrap_or_else(|| {
            simplified.push(module);
            simplified.len() - 1
        }));
    }
    simplified
}

fn simplify_module(mut module: Module) -> Module {
    mark_masks(&mut module);
    // Each pass may leave more nets with a fixed value, which the next pass substitutes.
    let mut fixed = vec![None; module.nets.len()];
    loop {
        let logic = std::mem::take(&mut module.logic);
        module.logic = simplify_logic(logic, &Simplifier { nets: &module.nets, fixed: &fixed });
        let found = fixed_values(&module);
        if found == fixed {
            return prune::prune(module);
        }
        fixed = found;
    }
}

/// Has the constants that mask or invert bits written in hex.
fn mark_masks(module: &mut Module) {
    fn visit(expr: &Expr, is_mask: bool, masks: &mut Vec<usize>) {
        let inner_is_mask = match expr.term {
            Term::Bits(net, _) if is_mask => return masks.push(net),
            Term::Binary(Binary::And | Binary::Xor, ..) => expr.width > 1,
            Term::Unary(Unary::Not, _) => is_mask,
            _ => false,
        };
        expr.operands().for_each(|operand| visit(operand, inner_is_mask, masks));
    }
    let mut masks = Vec::new();
    for statement in &module.logic {
        statement.walk(&mut |inner| visit(inner.expr(), false, &mut masks));
    }
    for net in masks {
        let net = &mut module.nets[net];
        if matches!(net.role, Role::Constant(_)) && net.notation == Notation::Decimal {
            net.notation = Notation::Hex;
        }
    }
}

/// `logic` with its expressions simplified, and without the branches that cannot be taken.
fn simplify_logic(logic: Vec<Statement>, simplifier: &Simplifier<'_>) -> Vec<Statement> {
    let branch = |logic| simplify_logic(logic, simplifier);
    let mut simplified = Vec::new();
    for Statement { comment, action } in logic {
        let mut replacement = match action {
            Action::Assign(net, value) => vec![Action::Assign(net, simplifier.expr(value)).into()],
            Action::If(test, then, otherwise) => {
                let (test, then, otherwise) =
                    (simplifier.expr(test), branch(then), branch(otherwise));
                match simplifier.known(&test) {
                    Some(0) => otherwise,
                    Some(_) => then,
                    None if then == otherwise => then,
                    None => vec![Action::If(test, then, otherwise).into()],
                }
            }
            Action::Case(test, arms, default) => {
                let (test, default) = (simplifier.expr(test), branch(default));
                let arms = arms.into_iter().map(|(label, arm)| (label, branch(arm)));
                let arms: Vec<_> = arms.filter(|(_, arm)| *arm != default).collect();
                match simplifier.known(&test) {
                    Some(value) => {
                        arms.into_iter().find(|arm| arm.0 == value).map_or(default, |arm| arm.1)
                    }
                    None if arms.is_empty() => default,
                    None => vec![Action::Case(test, arms, default).into()],
                }
            }
        };
        if let Some(first) = replacement.first_mut() {
            first.comment = first.comment.take().or(comment);
        }
        simplified.append(&mut replacement);
    }
    simplified
}

/// The value of each net that is only ever assigned one number, and of each register that only ever
/// loads its reset value.
fn fixed_values(module: &Module) -> Vec<Option<u128>> {
    let mut assigned: Vec<Vec<&Expr>> = vec![Vec::new(); module.nets.len()];
    for statement in &module.logic {
        if let Action::Assign(net, _) = statement.action {
            // An assignment without a condition overrides all those before it.
            assigned[net].clear();
        }
        statement.walk(&mut |inner| {
            if let Action::Assign(net, value) = &inner.action {
                assigned[*net].push(value);
            }
        });
    }
    let one_number = |values: &Vec<&Expr>| match values.first()?.term {
        Term::Number(number) if values.iter().all(|value| *value == values[0]) => Some(number),
        _ => None,
    };
    let mut fixed: Vec<_> = assigned.iter().map(one_number).collect();
    for register in &module.registers {
        let changes = |value: &&Expr| {
            value.term != Term::Number(register.initial) && **value != module.read(register.q)
        };
        if !assigned[register.d].iter().any(changes) {
            fixed[register.q] = Some(register.initial);
        }
    }
    fixed
}
