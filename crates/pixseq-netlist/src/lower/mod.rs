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
use crate::primitives::{Marker, SYNCHRONISES};
use crate::{Error, Netlist};
use scope::{Access, Names};
use tree::Scope;

/// The netlist of `design`, with Rust's wrapping arithmetic.
///
/// State must be in this crate's primitives. A block whose `update` has no `#[hdl_gen]` is taken
/// to be a group with no logic, and its children become its parent's.
pub fn lower(design: &dyn Block) -> Result<Netlist, Error> {
    let not_a_block = || Error { block: "top".to_owned(), problem: "it is not a block".to_owned() };
    let mut modules = Vec::new();
    let top = module(&tree::read(design).ok_or_else(not_a_block)?, &mut modules)?;
    modules.push(top);
    Netlist::new(modules)
}

fn marker(scope: &Scope) -> Option<(Marker, &str)> {
    match &scope.hdl {
        Verilog::Custom(text) => Marker::parse(text),
        _ => None,
    }
}

/// Lowers `scope`, and adds to `modules` those that it instantiates.
fn module(scope: &Scope, modules: &mut Vec<Module>) -> Result<Module, Error> {
    let about = scope.children.iter().filter_map(marker).find(|found| found.0 == Marker::About);
    let words: Vec<_> = about.map_or(vec![&scope.name, ""], |(_, text)| text.split('\0').collect());
    let mut names = Names::new(words[0], words[1], &words[2..]);
    let refuse = |problem| Error { block: words[0].to_owned(), problem };

    for signal in &scope.signals {
        let (role, access) = match signal.kind {
            AtomKind::InputParameter => (Role::Input, Access::Read),
            AtomKind::OutputParameter => (Role::Output, Access::WriteThenRead),
            AtomKind::LocalSignal => (Role::Internal, Access::WriteThenRead),
            AtomKind::Constant => {
                (Role::Constant(tree::number(&signal.value).map_err(refuse)?), Access::Read)
            }
            _ => return Err(refuse(format!("`{}` is bidirectional", signal.path))),
        };
        names.declare(&signal.path, signal, role, access).map_err(refuse)?;
    }
    for child in &scope.children {
        adopt(child, &child.name, &mut names, modules)?;
    }
    match &scope.hdl {
        Verilog::Combinatorial(block) => kernel::lower(block, names).map_err(refuse),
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

/// Makes `child`, at `path`, part of the module that `names` is for.
fn adopt(
    child: &Scope,
    path: &str,
    names: &mut Names,
    modules: &mut Vec<Module>,
) -> Result<(), Error> {
    let block = names.module.name.clone();
    let refuse = |problem| Error { block: block.clone(), problem };
    let marker = marker(child);
    if matches!(child.hdl, Verilog::Empty) && child.signals.is_empty() {
        let mut members = child.children.iter();
        return members.try_for_each(|member| {
            adopt(member, &format!("{path}${}", member.name), names, modules)
        });
    }

    let mut nets: Vec<NetId> = Vec::new();
    for signal in &child.signals {
        let access = match signal.kind {
            AtomKind::InputParameter => Access::Write,
            AtomKind::OutputParameter => Access::Read,
            _ => continue,
        };
        let path = format!("{path}${}", signal.path);
        nets.push(names.declare(&path, signal, Role::Internal, access).map_err(refuse)?);
    }
    let (name, comment) = (scope::flatten(path), names.comment(path));
    let module = &mut names.module;
    let of = match marker {
        Some((Marker::About, _)) => return Ok(()),
        Some((Marker::Reg, payload)) => {
            let (reset, d, q) = (nets[0], nets[1], nets[2]);
            let initial = tree::number(&child.signals[3].value).map_err(refuse)?;
            (module.nets[q].name, module.nets[q].comment) = (name, comment);
            module.nets[q].synchronises = payload == SYNCHRONISES;
            module.registers.push(Register { q, d, reset, initial });
            return Ok(());
        }
        Some((Marker::Timer, sizes)) => {
            let mut sizes = sizes.split(' ').flat_map(str::parse);
            let sizes = sizes.next().zip(sizes.next());
            let (width, least) = sizes.ok_or_else(|| refuse(format!("`{name}` has no width")))?;
            nets[2] = narrow(module, nets[2], width, &format!("{name}_length"));
            Definition::Timer { least }
        }
        Some((Marker::Memory, words)) => {
            let words: Words = words.split(' ').map(|word| word.parse().ok()).collect();
            // It has no reset.
            nets.remove(0);
            for (port, which) in [(1, "write"), (3, "read")] {
                let width = address_bits(words.len());
                nets[port] = narrow(module, nets[port], width, &format!("{name}_{which}_at"));
            }
            Definition::Memory(words)
        }
        None => {
            let lowered = self::module(child, modules)?;
            let known = modules.iter().position(|known| *known == lowered);
            Definition::Module(known.unwrap_or_else(|| {
                modules.push(lowered);
                modules.len() - 1
            }))
        }
    };
    module.instances.push(Instance { name, comment, of, nets });
    Ok(())
}
