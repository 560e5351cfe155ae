//! Seeded random netlists against the plain evaluator.

use pixseq_engine::{Engine, Lockstep, PortSet};
use pixseq_netlist::ir::{
    Action, Binary, Definition, Expr, Instance, Module, NetId, Register, Role, Statement, Unary,
};
use pixseq_netlist::{Direction, Netlist, Port, mask};
use rand::prelude::*;

use crate::evaluator::Evaluator;
use crate::with_all_engines;

const UNARY: [Unary; 4] = [Unary::Not, Unary::Any, Unary::All, Unary::Parity];
const BINARY: [Binary; 14] = {
    use Binary::*;
    [Add, Sub, Mul, And, Or, Xor, Shl, Shr, Eq, Ne, Lt, Le, Gt, Ge]
};

/// Often one of the values at which arithmetic goes wrong.
fn awkward(rng: &mut StdRng, width: u32) -> u128 {
    let value = match rng.random_range(0..8) {
        0 => 0,
        1 => u128::MAX,
        2 => 1 << rng.random_range(0..width),
        3 => mask(rng.random_range(1..=width)),
        4 => rng.random_range(0..140),
        5 => rng.random_range(0..6),
        _ => rng.random(),
    };
    value & mask(width)
}

/// A module in the making, in which a net is read only once it has its value.
struct Maker {
    rng: StdRng,
    module: Module,
    readable: Vec<NetId>,
    /// Makes much of the logic from constants, shifts and masks, which the simplifier rewrites.
    simplifiable: bool,
}

impl Maker {
    fn new(seed: u64, inputs: &[u32]) -> Self {
        let module = Module { name: "random".into(), clocked: true, ..Module::default() };
        let mut maker = Self {
            rng: StdRng::seed_from_u64(seed),
            module,
            readable: Vec::new(),
            simplifiable: false,
        };
        maker.readable = inputs.iter().map(|&width| maker.net(width, Role::Input)).collect();
        maker
    }

    fn net(&mut self, width: u32, role: Role) -> NetId {
        self.module.add_net(&format!("n{}", self.module.nets.len()), width, role)
    }

    fn assign(&mut self, role: Role, value: Expr) -> NetId {
        let net = self.net(value.width, role);
        self.module.logic.push(Action::Assign(net, value).into());
        net
    }

    fn width(&mut self) -> u32 {
        let any = self.rng.random_range(1..=128);
        *[1, 1, 2, 3, 8, 32, 33, 63, 64, 65, 128, any, any, any].choose(&mut self.rng).unwrap()
    }

    fn expr(&mut self, width: u32, depth: u32) -> Expr {
        if self.simplifiable && depth > 0 && self.rng.random_bool(0.7) {
            return self.simplifiable_expr(width, depth - 1);
        }
        let any_width = self.width();
        let whole = match self.rng.random_range(if depth == 0 { 0..4 } else { 3..10 }) {
            0 => Expr::number(width, awkward(&mut self.rng, width)),
            1..=3 => self.module.read(*self.readable.choose(&mut self.rng).unwrap()),
            4 => self.expr(any_width, depth - 1).unary(*UNARY.choose(&mut self.rng).unwrap()),
            _ => {
                let op = *BINARY.choose(&mut self.rng).unwrap();
                let left = if op.compares() { any_width } else { width };
                let right = if op.shifts() { self.rng.random_range(1..9) } else { left };
                self.expr(left, depth - 1).binary(op, self.expr(right, depth - 1))
            }
        };
        let lsb = if whole.width == width { 0 } else { self.rng.random_range(0..whole.width) / 2 };
        self.module.slice(whole, lsb, width)
    }

    /// A number, a named constant or its inverse.
    fn constant(&mut self, width: u32) -> Expr {
        let value = awkward(&mut self.rng, width) << self.rng.random_range(0..width) & mask(width);
        let value = if self.rng.random() { value } else { awkward(&mut self.rng, width) };
        let named = self.net(width, Role::Constant(value));
        match self.rng.random_range(0..4) {
            0 => self.module.read(named),
            1 => self.module.read(named).unary(Unary::Not),
            _ => Expr::number(width, value),
        }
    }

    /// A narrower value, shifted to some place within `width` bits.
    fn field(&mut self, width: u32, depth: u32) -> Expr {
        let bits = self.rng.random_range(1..=width.div_ceil(2));
        let value = self.expr(bits, depth);
        let place = Expr::number(8, self.rng.random_range(0..=width - bits).into());
        self.module.slice(value, 0, width).binary(Binary::Shl, place)
    }

    fn simplifiable_expr(&mut self, width: u32, depth: u32) -> Expr {
        let fits = |op: &&Binary| !op.shifts() && (width == 1 || !op.compares());
        let op = *BINARY.iter().filter(fits).choose(&mut self.rng).unwrap();
        let inner = if op.compares() { self.rng.random_range(1..=6) } else { width };
        let operand = |this: &mut Self| match this.rng.random_range(0..3) {
            0 => this.constant(inner),
            1 => this.field(inner, depth),
            _ => this.expr(inner, depth),
        };
        match self.rng.random_range(0..8) {
            0 => {
                let by = Expr::number(8, self.rng.random_range(0..=width + 1).into());
                let op = *[Binary::Shl, Binary::Shr].choose(&mut self.rng).unwrap();
                self.expr(width, depth).binary(op, by)
            }
            1 if width > 1 => {
                let low = self.rng.random_range(1..width);
                Expr::concat(vec![self.expr(width - low, depth), self.expr(low, depth)])
            }
            1 => {
                let reduced = [self.constant(2), self.field(3, depth)];
                Expr::concat(reduced.to_vec()).unary(*UNARY[1..].choose(&mut self.rng).unwrap())
            }
            2 => self.expr(width, depth).unary(Unary::Not),
            _ => operand(self).binary(op, operand(self)),
        }
    }

    fn block(&mut self, targets: &[NetId], depth: u32) -> Vec<Statement> {
        let statement =
            |this: &mut Self| match this.rng.random_range(if depth == 0 { 0..1 } else { 0..4 }) {
                0 => {
                    let target = *targets.choose(&mut this.rng).unwrap();
                    Action::Assign(target, this.expr(this.module.nets[target].width, 3))
                }
                1 => {
                    let labels = [0, 1, 2, 3].sample(&mut this.rng, 3).copied().collect::<Vec<_>>();
                    let arms = labels
                        .into_iter()
                        .map(|label| (label, this.block(targets, depth - 1)))
                        .collect();
                    let test = this.test(1);
                    Action::Case(test, arms, this.block(targets, depth - 1))
                }
                _ => {
                    let test = this.test(0);
                    Action::If(test, this.block(targets, depth - 1), this.block(targets, depth - 1))
                }
            };
        (0..self.rng.random_range(0..3)).map(|_| statement(self).into()).collect()
    }

    /// What an `if` or a `case` tests. It depends on `input`, unless it is meant to be simplified.
    fn test(&mut self, input: NetId) -> Expr {
        let input = self.module.read(input);
        let value = self.expr(input.width, 2);
        if self.simplifiable && self.rng.random() {
            value
        } else {
            input.binary(Binary::Xor, value)
        }
    }

    fn decide(&mut self, targets: &[NetId]) {
        let logic = self.block(targets, 2);
        self.module.logic.extend(logic);
    }
}

/// Holds every engine equal on `module`, under inputs that change now and then.
fn compare(module: Module, seed: u64, steps: usize, verilator: bool) {
    let mut rng = StdRng::seed_from_u64(seed);
    let netlist = Netlist::new(vec![module.clone()]).unwrap();
    let outputs = PortSet::outputs(netlist.ports());
    let watched: PortSet = outputs.iter().filter(|_| seed % 4 != 3 || rng.random()).collect();
    let mut engines =
        with_all_engines(Evaluator::new(module, watched.clone()), &netlist, &watched, verilator);
    stimulate(&mut engines, netlist.ports(), rng, steps);
}

fn stimulate(engines: &mut Lockstep, ports: &[Port], mut rng: StdRng, steps: usize) {
    for _ in 0..steps {
        for input in (0..ports.len()).filter(|&port| ports[port].direction == Direction::Input) {
            if rng.random_bool(0.5) {
                engines.set(input, awkward(&mut rng, ports[input].width));
            }
        }
        for _ in 0..rng.random_range(1..3) {
            engines.run(rng.random_range(0..12));
        }
    }
}

/// Every operator at each of `widths`. Results of one width share an output, by exclusive or.
fn every_operator(widths: impl Iterator<Item = u32>) -> Module {
    let mut maker = Maker::new(0, &[128, 128, 128]);
    let mut results = vec![Expr::number(128, 0); UNARY.len() + BINARY.len()];
    for width in widths {
        let [a, b] = [0, 1].map(|input| maker.module.slice(maker.module.read(input), 0, width));
        let amount = maker.module.slice(maker.module.read(2), 0, width.max(8));
        let unary = UNARY.map(|op| a.clone().unary(op));
        let binary = BINARY
            .map(|op| a.clone().binary(op, if op.shifts() { amount.clone() } else { b.clone() }));
        for (result, value) in results.iter_mut().zip(unary.into_iter().chain(binary)) {
            // One-bit results get a place each, so that two errors cannot cancel.
            let place = Expr::number(8, if value.width == 1 { u128::from(width) - 1 } else { 0 });
            let value = maker.module.slice(value, 0, 128).binary(Binary::Shl, place);
            let sum = maker.assign(Role::Internal, result.clone().binary(Binary::Xor, value));
            *result = maker.module.read(sum);
        }
    }
    for result in results {
        maker.assign(Role::Output, result);
    }
    maker.module
}

#[test]
fn every_operator_agrees_at_every_width() {
    for width in 1..=128 {
        compare(every_operator([width].into_iter()), 4 * u64::from(width), 100, false);
    }
}

#[test]
fn every_operator_agrees_in_one_design_of_all_widths() {
    compare(every_operator(1..=128), 0, 300, true);
}

fn random_module(seed: u64, simplifiable: bool) -> Module {
    let mut maker = Maker { simplifiable, ..Maker::new(seed, &[1, 2, 1, 1, 1, 7, 64, 100]) };
    let held = [(); 8].map(|()| maker.width()).map(|width| maker.net(width, Role::Internal));
    let dones = [(); 3].map(|()| maker.net(1, Role::Internal));
    let fetched = [(); 2].map(|()| maker.width()).map(|width| maker.net(width, Role::Internal));
    let constant = Role::Constant(awkward(&mut maker.rng, 70));
    let constant = maker.net(70, constant);
    maker.readable.extend(held.iter().chain(&dones).chain(&fetched).chain([&constant]));
    for _ in 0..10 {
        let width = maker.width();
        let default = maker.expr(width, 3);
        let net = maker.assign(Role::Output, default);
        maker.decide(&[net]);
        maker.readable.push(net);
    }

    let seldom = |maker: &mut Maker| {
        let [a, b] = [(); 2].map(|()| maker.module.read(maker.rng.random_range(2..5)));
        let value = a.binary(Binary::And, b).binary(Binary::And, maker.expr(1, 1));
        maker.assign(Role::Internal, value)
    };
    for &q in &held {
        let (reset, initial) =
            (seldom(&mut maker), awkward(&mut maker.rng, maker.module.nets[q].width));
        let d = maker.assign(Role::Internal, maker.module.read(q));
        maker.module.registers.push(Register { q, d, reset, initial });
    }
    let next: Vec<_> = maker.module.registers.iter().map(|register| register.d).collect();
    (0..6).for_each(|_| maker.decide(&next));
    for (done, width) in dones.into_iter().zip([2, 4, 64]) {
        let ticks = maker.expr(width, 1);
        let ticks = maker.assign(Role::Internal, ticks);
        let nets = vec![seldom(&mut maker), seldom(&mut maker), ticks, seldom(&mut maker), done];
        maker.module.instances.push(Instance {
            name: format!("t{width}"),
            comment: None,
            of: Definition::Timer { least: maker.rng.random_range(1..=2) },
            nets,
        });
    }
    for (data, address) in fetched.into_iter().zip([1, 3]) {
        let width = maker.module.nets[data].width;
        let inputs = [1, address, width, address].map(|width| {
            let value = maker.expr(width, 1);
            maker.assign(Role::Internal, value)
        });
        let words = (0..1 << address).map(|at| (at != 1).then(|| awkward(&mut maker.rng, width)));
        maker.module.instances.push(Instance {
            name: format!("m{address}"),
            comment: None,
            of: Definition::Memory(words.collect()),
            nets: [&inputs[..], &[data]].concat(),
        });
    }
    for net in held.into_iter().chain(dones).chain(fetched) {
        maker.assign(Role::Output, maker.module.read(net));
    }
    maker.module
}

#[test]
fn random_logic_with_registers_timers_and_memories_agrees() {
    std::thread::scope(|scope| {
        for first in [0, 1] {
            let seeds = (first..60).step_by(2);
            scope.spawn(|| {
                seeds.for_each(|seed| {
                    compare(random_module(seed, seed % 3 == 1), seed, 150, seed < 2)
                })
            });
        }
    });
}

/// Needs no compiler, and so can try many more designs than the test of the engines.
#[test]
fn a_simplified_module_behaves_like_the_original() {
    let (mut nets_before, mut nets_after) = (0, 0);
    for seed in 0..1000 {
        let module = random_module(seed, true);
        let netlist = Netlist::new(vec![module.clone()]).unwrap();
        let simplified = netlist.simplified()[0].clone();
        nets_before += module.nets.len();
        nets_after += simplified.nets.len();
        let evaluate =
            |module| Box::new(Evaluator::new(module, PortSet::outputs(netlist.ports()))) as _;
        let engines =
            vec![("the original", evaluate(module)), ("simplified", evaluate(simplified))];
        println!("seed {seed}");
        let mut engines = Lockstep::new(netlist.ports(), engines);
        stimulate(&mut engines, netlist.ports(), StdRng::seed_from_u64(seed), 20);
    }
    assert!(nets_after < nets_before / 2, "{nets_after} of {nets_before} nets are left");
}

#[test]
#[should_panic(expected = "in compiled but")]
fn a_difference_of_one_operator_is_noticed() {
    let module = |op| {
        let mut maker = Maker::new(0, &[8, 8]);
        maker.assign(Role::Output, maker.module.read(0).binary(op, maker.module.read(1)));
        maker.module
    };
    let netlist = Netlist::new(vec![module(Binary::Lt)]).unwrap();
    let none = PortSet::default();
    with_all_engines(Evaluator::new(module(Binary::Le), none.clone()), &netlist, &none, false);
}
