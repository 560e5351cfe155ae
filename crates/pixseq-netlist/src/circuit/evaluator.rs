//! The values of one module's nets, worked out from its statements as they are written.

use crate::ir::{Action, Expr, Module, NetId, Role, Statement, logic_for};

/// Evaluates a net again only when a net that it reads has changed.
pub(super) struct Evaluator {
    values: Vec<u128>,
    /// The statements that decide each net.
    drivers: Vec<Vec<Statement>>,
    /// For each net, the nets whose statements read it.
    readers: Vec<Vec<NetId>>,
    /// The nets that have to be evaluated again.
    stale: Vec<NetId>,
    changed: bool,
}

impl Evaluator {
    /// `module` at power-on. Its logic must have no loop.
    pub fn new(module: &Module) -> Self {
        let count = module.nets.len();
        let assignments = module.assignments().into_iter().enumerate();
        let drivers: Vec<_> =
            assignments.map(|(net, logic)| logic_for(logic, &|target| target == net)).collect();
        let mut readers = vec![Vec::new(); count];
        for (net, statement) in
            (0..count).flat_map(|net| drivers[net].iter().map(move |it| (net, it)))
        {
            statement.walk(&mut |inner| {
                let (Action::Assign(_, value) | Action::If(value, ..) | Action::Case(value, ..)) =
                    &inner.action;
                value.reads(&mut |read, _| readers[read].push(net));
            });
        }
        readers.iter_mut().for_each(Vec::dedup);

        let constant = |role| if let Role::Constant(value) = role { value } else { 0 };
        let mut values: Vec<_> = module.nets.iter().map(|net| constant(net.role)).collect();
        module.registers.iter().for_each(|register| values[register.q] = register.initial);
        Self { values, drivers, readers, stale: (0..count).rev().collect(), changed: true }
    }

    pub fn get(&self, net: NetId) -> u128 {
        self.values[net]
    }

    /// Sets a net. Those that depend on it keep their values until [`Evaluator::settle`].
    pub fn set(&mut self, net: NetId, value: u128) {
        if std::mem::replace(&mut self.values[net], value) != value {
            self.stale.extend(&self.readers[net]);
            self.changed = true;
        }
    }

    /// True if any net has changed since the last call.
    pub fn take_changed(&mut self) -> bool {
        std::mem::take(&mut self.changed)
    }

    pub fn settle(&mut self) {
        while let Some(net) = self.stale.pop() {
            if let Some(value) = self.run(&self.drivers[net]) {
                self.set(net, value);
            }
        }
    }

    /// What a rising clock edge does.
    pub fn load_registers(&mut self, module: &Module) {
        for register in &module.registers {
            let is_reset = self.get(register.reset) == 1;
            self.set(register.q, if is_reset { register.initial } else { self.get(register.d) });
        }
    }

    /// The value of the last assignment that `logic` reaches.
    fn run(&self, logic: &[Statement]) -> Option<u128> {
        logic.iter().rev().find_map(|statement| match &statement.action {
            Action::Assign(_, value) => Some(self.value(value)),
            Action::If(test, then, otherwise) => {
                self.run(if self.value(test) == 1 { then } else { otherwise })
            }
            Action::Case(test, arms, default) => {
                let label = self.value(test);
                self.run(arms.iter().find(|arm| arm.0 == label).map_or(default, |arm| &arm.1))
            }
        })
    }

    fn value(&self, expr: &Expr) -> u128 {
        expr.evaluate(&|net| Some(self.values[net])).unwrap_or_default()
    }
}
