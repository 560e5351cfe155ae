//! Removes the nets and registers on which no port and no instance depends.

use crate::ir::{Action, Expr, Module, NetId, Statement, Term, logic_for};

/// `module` without its dead nets and their logic. The other nets keep their order.
pub(super) fn prune(mut module: Module) -> Module {
    let live = live_nets(&module);
    // A net's new position is the number of live nets before it.
    let count_before = |count: &mut usize, &is_live: &bool| {
        Some(std::mem::replace(count, *count + usize::from(is_live)))
    };
    let positions: Vec<_> = live.iter().scan(0, count_before).collect();

    module.logic = logic_for(&module.logic, &|net| live[net]);
    renumber_logic(&mut module.logic, &positions);
    module.registers.retain(|register| live[register.q]);
    let registers = module.registers.iter_mut();
    let held =
        registers.flat_map(|register| [&mut register.q, &mut register.d, &mut register.reset]);
    let connected = module.instances.iter_mut().flat_map(|instance| &mut instance.nets);
    held.chain(connected).for_each(|net| *net = positions[*net]);
    let mut live = live.into_iter();
    module.nets.retain(|_| live.next() == Some(true));
    module
}

fn live_nets(module: &Module) -> Vec<bool> {
    let assignments = module.assignments();
    let connected = module.instances.iter().flat_map(|instance| instance.nets.iter().copied());
    let mut pending: Vec<_> = module.ports().map(|(net, _)| net).chain(connected).collect();
    let mut live = vec![false; module.nets.len()];
    while let Some(net) = pending.pop() {
        if std::mem::replace(&mut live[net], true) {
            continue;
        }
        if let Some(register) = module.registers.iter().find(|register| register.q == net) {
            pending.extend([register.d, register.reset]);
        }
        for statement in logic_for(assignments[net].iter().copied(), &|target| target == net) {
            statement.walk(&mut |inner| inner.expr().reads(&mut |read, _| pending.push(read)));
        }
    }
    live
}

fn renumber_logic(logic: &mut [Statement], positions: &[NetId]) {
    for statement in logic {
        if let Action::Assign(net, _) = &mut statement.action {
            *net = positions[*net];
        }
        let (Action::Assign(_, expr) | Action::If(expr, ..) | Action::Case(expr, ..)) =
            &mut statement.action;
        renumber_expr(expr, positions);
        statement.branches_mut().into_iter().for_each(|branch| renumber_logic(branch, positions));
    }
}

fn renumber_expr(expr: &mut Expr, positions: &[NetId]) {
    match &mut expr.term {
        Term::Number(_) => {}
        Term::Bits(net, _) => *net = positions[*net],
        Term::Extend(inner) | Term::Unary(_, inner) => renumber_expr(inner, positions),
        Term::Concat(parts) => parts.iter_mut().for_each(|part| renumber_expr(part, positions)),
        Term::Binary(_, left, right) => {
            [left, right].into_iter().for_each(|side| renumber_expr(side, positions));
        }
    }
}
