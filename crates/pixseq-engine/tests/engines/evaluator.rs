//! The plainest way to run one module: read its statements, edge after edge.

use pixseq_engine::{Engine, PortSet, Stop};
use pixseq_netlist::ir::{
    Action, Binary, Definition, Expr, Module, NetId, Role, Statement, Term, Unary,
};
use pixseq_netlist::mask;

/// Runs a module whose only children are primitives, and which assigns each net before reading it.
pub struct Evaluator {
    module: Module,
    nets: Vec<u128>,
    /// For each child, a timer's count or a memory's words.
    hidden: Vec<Vec<u128>>,
    ports: Vec<NetId>,
    sampled: Vec<u128>,
    watched: PortSet,
}

impl Evaluator {
    pub fn new(module: Module, watched: PortSet) -> Self {
        let constant = |role| if let Role::Constant(value) = role { value } else { 0 };
        let mut nets: Vec<_> = module.nets.iter().map(|net| constant(net.role)).collect();
        module.registers.iter().for_each(|register| nets[register.q] = register.initial);
        let hidden = module.instances.iter().map(|child| match &child.of {
            Definition::Memory(words) => words.iter().map(|word| word.unwrap_or(0)).collect(),
            _ => {
                nets[child.nets[4]] = 1;
                vec![0]
            }
        });
        let (hidden, ports) = (hidden.collect(), module.ports().map(|(net, _)| net).collect());
        let mut evaluator = Self { module, nets, hidden, ports, sampled: Vec::new(), watched };
        evaluator.sampled = evaluator.sample();
        evaluator
    }

    fn sample(&mut self) -> Vec<u128> {
        execute(&self.module.logic, &mut self.nets);
        self.ports.iter().map(|&net| self.nets[net]).collect()
    }

    fn edge(&mut self) {
        execute(&self.module.logic, &mut self.nets);
        let old = self.nets.clone();
        for register in &self.module.registers {
            self.nets[register.q] =
                if old[register.reset] == 1 { register.initial } else { old[register.d] };
        }
        for (child, hidden) in self.module.instances.iter().zip(&mut self.hidden) {
            let inputs = std::array::from_fn(|port| old[child.nets[port]]);
            let Definition::Timer { least } = child.of else {
                let [write, to, data, from] = inputs;
                self.nets[child.nets[4]] = hidden[from as usize];
                if write == 1 {
                    hidden[to as usize] = data;
                }
                continue;
            };
            let ([reset, start, ticks, pause], count) = (inputs, &mut hidden[0]);
            if reset == 1 {
                *count = 0;
            } else if start == 1 {
                *count = ticks.max(least.into());
            } else if pause == 0 && *count > 1 {
                *count -= 1;
            }
            self.nets[child.nets[4]] = u128::from(*count <= 1);
        }
    }
}

fn execute(logic: &[Statement], nets: &mut [u128]) {
    for statement in logic {
        match &statement.action {
            Action::Assign(net, expr) => nets[*net] = value(expr, nets),
            Action::If(test, yes, no) => {
                execute(if value(test, nets) == 1 { yes } else { no }, nets)
            }
            Action::Case(test, arms, default) => {
                let arm = arms.iter().find(|(label, _)| *label == value(test, nets));
                execute(arm.map_or(default, |(_, arm)| arm), nets);
            }
        }
    }
}

fn value(expr: &Expr, nets: &[u128]) -> u128 {
    let unmasked = match &expr.term {
        Term::Number(number) => *number,
        Term::Bits(net, lsb) => nets[*net] >> lsb,
        Term::Extend(inner) => value(inner, nets),
        Term::Concat(parts) => parts
            .iter()
            .fold(0, |high: u128, part| high.unbounded_shl(part.width) | value(part, nets)),
        Term::Unary(op, inner) => {
            let a = value(inner, nets);
            match op {
                Unary::Not => !a,
                Unary::Any => (a != 0).into(),
                Unary::All => (a.count_ones() == inner.width).into(),
                Unary::Parity => (a.count_ones() % 2).into(),
            }
        }
        Term::Binary(op, a, b) => {
            let (a, b) = (value(a, nets), value(b, nets));
            match op {
                Binary::Add => a.wrapping_add(b),
                Binary::Sub => a.wrapping_sub(b),
                Binary::Mul => a.wrapping_mul(b),
                Binary::And => a & b,
                Binary::Or => a | b,
                Binary::Xor => a ^ b,
                Binary::Shl | Binary::Shr if b >= 128 => 0,
                Binary::Shl => a << b,
                Binary::Shr => a >> b,
                Binary::Eq => (a == b).into(),
                Binary::Ne => (a != b).into(),
                Binary::Lt => (a < b).into(),
                Binary::Le => (a <= b).into(),
                Binary::Gt => (a > b).into(),
                Binary::Ge => (a >= b).into(),
            }
        }
    };
    unmasked & mask(expr.width)
}

impl Engine for Evaluator {
    fn set(&mut self, port: usize, value: u128) {
        let net = self.ports[port];
        self.nets[net] = value & mask(self.module.nets[net].width);
    }

    fn get(&self, port: usize) -> u128 {
        self.sampled[port]
    }

    fn run(&mut self, limit: u64) -> Stop {
        let mut stop = Stop::default();
        while stop.edges < limit && stop.changed.is_empty() {
            self.edge();
            let now = self.sample();
            let changed = self.watched.iter().filter(|&port| now[port] != self.sampled[port]);
            stop = Stop { edges: stop.edges + 1, changed: changed.collect() };
            self.sampled = now;
        }
        stop
    }
}
