//! From a rust-hdl design to modules.
//!
//! This module and its children are the only ones that know rust-hdl's syntax tree, which rust-hdl
//! hides from its documentation and does not promise to keep.

mod kernel;
mod scope;
mod tree;

use rust_hdl::ast::Verilog;
use rust_hdl::atom::AtomKind;
use rust_hdl::prelude::Block;

use crate::ir::{Action, Definition, Instance, Module, NetId, Register, Role, Words, address_bits};
use crate::primitives::{Description, Marker, SYNCHRONISES};
use crate::{Error, Netlist};
use scope::{Access, Names};
use tree::{Scope, Signal};

/// The netlist of `design`, with Rust's wrapping arithmetic. State must be in this crate's
/// primitives.
pub fn lower(design: &dyn Block) -> Result<Netlist, Error> {
    Netlist::new(modules(design)?)
}

/// The modules of `design`, children first, not yet checked for latches and loops.
pub fn modules(design: &dyn Block) -> Result<Vec<Module>, Error> {
    let not_a_block = || Error { block: "top".to_owned(), problem: "it is not a block".to_owned() };
    let mut modules = Vec::new();
    let top = module(&mut tree::read(design).ok_or_else(not_a_block)?, &mut modules)?;
    modules.push(top);
    Ok(modules)
}

/// The position of `module` in `modules`, to which it is added unless an equal one is there.
pub(crate) fn intern(module: Module, modules: &mut Vec<Module>) -> usize {
    modules.iter().position(|known| *known == module).unwrap_or_else(|| {
        modules.push(module);
        modules.len() - 1
    })
}

fn marker(scope: &Scope) -> Option<(Marker, &str)> {
    match &scope.hdl {
        Verilog::Custom(text) => Marker::parse(text),
        _ => None,
    }
}

/// Lowers `scope`, and adds to `modules` those that it instantiates. The members of its input
/// records that it never reads are removed from it, so that they become no ports.
fn module(scope: &mut Scope, modules: &mut Vec<Module>) -> Result<Module, Error> {
    let mut definitions = Vec::new();
    for child in &mut scope.children {
        definitions.push(match marker(child) {
            Some(_) => None,
            None => Some(intern(module(child, modules)?, modules)),
        });
    }
    let names = body(scope, &definitions)?;
    let declared = scope.signals.len();
    scope.signals.retain(|signal| {
        signal.kind != AtomKind::InputParameter
            || signal.member_doc.is_none()
            || names.is_read(&signal.path)
    });
    Ok(if scope.signals.len() < declared { body(scope, &definitions)? } else { names }.module)
}

/// The nets and logic of `scope`. `definitions` gives the module of each child that has one.
fn body(scope: &Scope, definitions: &[Option<usize>]) -> Result<Names, Error> {
    let about = scope.children.iter().filter_map(marker).find(|found| found.0 == Marker::About);
    let about = about.map(|(_, payload)| Description::parse(payload)).unwrap_or_default();
    let block = about.module().unwrap_or(&scope.name).to_owned();
    let refuse = |problem| Error { block: block.clone(), problem };

    let mut names = Names::new(&block, about);
    names.add_records("", &scope.records);
    for signal in &scope.signals {
        let (role, access) = match signal.kind {
            AtomKind::InputParameter => (Role::Input, Access::Read),
            AtomKind::OutputParameter => (Role::Output, Access::WriteThenRead),
            AtomKind::LocalSignal => (Role::Internal, Access::WriteThenRead),
            AtomKind::Constant => {
                (Role::Constant(signal.value.clone().map_err(refuse)?), Access::Read)
            }
            _ => return Err(refuse(format!("`{}` is bidirectional", signal.path))),
        };
        names.declare(&signal.path, signal, role, access).map_err(refuse)?;
    }
    for (child, definition) in scope.children.iter().zip(definitions) {
        adopt(child, *definition, &mut names).map_err(refuse)?;
    }
    match &scope.hdl {
        Verilog::Combinatorial(statements) => kernel::lower(statements, names).map_err(refuse),
        _ => Err(refuse("its logic is not from `#[hdl_gen]`".to_owned())),
    }
}

/// The low `width` bits of `net`, as a net called `name` if that is not all of it.
fn narrow(module: &mut Module, net: NetId, width: u32, name: &str) -> NetId {
    let whole = module.read(net);
    if width >= whole.width {
        return net;
    }
    let part = module.slice(whole, 0, width);
    let narrowed = module.add_net(name, width, Role::Internal);
    module.logic.push(Action::Assign(narrowed, part).into());
    narrowed
}

/// Makes `child` part of the module that `names` is for.
fn adopt(child: &Scope, definition: Option<usize>, names: &mut Names) -> Result<(), String> {
    let path = &child.name;
    names.add_records(&format!("{path}$"), &child.records);
    let mut nets: Vec<NetId> = Vec::new();
    for signal in &child.signals {
        let access = match signal.kind {
            AtomKind::InputParameter => Access::Write,
            AtomKind::OutputParameter => Access::Read,
            _ => continue,
        };
        let path = format!("{path}${}", signal.path);
        nets.push(names.declare(&path, signal, Role::Internal, access)?);
    }
    names.clock_by_default(path)?;

    let name = names.about.name(path);
    let of = match (marker(child), definition) {
        (None, Some(index)) => Definition::Module(index),
        (Some((Marker::Reg, payload)), _) => {
            return registers(child, &nets, payload == SYNCHRONISES, names);
        }
        (Some((Marker::Timer, sizes)), _) => {
            let mut sizes = sizes.split(' ').flat_map(str::parse);
            let sizes = sizes.next().zip(sizes.next());
            let (width, least) = sizes.ok_or_else(|| format!("`{name}` has no width"))?;
            nets[2] = narrow(&mut names.module, nets[2], width, &format!("{name}_length"));
            Definition::Timer { least }
        }
        (Some((Marker::Memory, words)), _) => {
            let words: Words = words.split(' ').map(|word| word.parse().ok()).collect();
            // A memory has no reset.
            nets.remove(0);
            for (port, which) in [(1, "write"), (3, "read")] {
                let (width, name) = (address_bits(words.len()), format!("{name}_{which}_at"));
                nets[port] = narrow(&mut names.module, nets[port], width, &name);
            }
            Definition::Memory(words)
        }
        _ => return Ok(()),
    };
    let comment = names.about.take_comment(path);
    names.module.instances.push(Instance { name, comment, of, nets });
    Ok(())
}

/// Adds the [`Reg`](crate::Reg) `child` as one register, or as one for each member of its record.
/// `nets` holds its reset, then every `d`, then every `q`.
fn registers(
    child: &Scope,
    nets: &[NetId],
    synchronises: bool,
    names: &mut Names,
) -> Result<(), String> {
    let (reset, (inputs, outputs)) = (nets[0], nets[1..].split_at(nets.len() / 2));
    let reset_values: &[Signal] = &child.signals[nets.len()..];
    for ((&d, &q), reset_value) in inputs.iter().zip(outputs).zip(reset_values) {
        let member = reset_value.path.find('$').map_or("", |at| &reset_value.path[at..]);
        let name = names.about.name(&format!("{}{member}", child.name));
        let module = &mut names.module;
        let net = &mut module.nets[q];
        (net.name, net.synchronises) = (name, synchronises);
        net.comment = names.about.take_comment(&child.name);
        module.registers.push(Register { q, d, reset, initial: reset_value.value.clone()? });
        if names.about.clocks_fields() {
            module.logic.push(Action::Assign(d, module.read(q)).into());
        }
    }
    Ok(())
}
