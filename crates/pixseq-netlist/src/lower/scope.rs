//! The names that a block's `update` can use, and what it may do with each.

use std::collections::HashMap;

use rust_hdl::type_descriptor::TypeKind;

use super::tree::{Record, Signal};
use crate::ir::{Action, Expr, Module, NetId, Notation, Role};
use crate::primitives::Description;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Access {
    Read,
    /// A child's input.
    Write,
    /// rust-hdl gives a read of these the value assigned so far, and a netlist gives it the final
    /// value. The two agree if nothing is assigned after a read.
    WriteThenRead,
}

#[derive(Clone, Copy)]
struct Binding {
    net: NetId,
    access: Access,
    /// There is one clock, so the net of a [`Domain`](crate::Domain) carries only the reset.
    domain: bool,
    read: bool,
    written: bool,
}

/// A module that is being built.
pub(super) struct Names {
    pub module: Module,
    pub about: Description,
    bindings: HashMap<String, Binding>,
    states: HashMap<String, Expr>,
    /// The name and lowest bit of each member of each signal that carries a record.
    records: HashMap<String, Vec<(String, usize)>>,
}

/// A path as one identifier.
pub(super) fn flatten(path: &str) -> String {
    path.replace('$', "_")
}

/// `Phase::ClearT1` as `PHASE_CLEAR_T1`.
fn state_name(variant: &str) -> String {
    let mut name = String::new();
    for letter in variant.chars().filter(|&letter| letter != ':') {
        if letter.is_uppercase() && !name.is_empty() {
            name.push('_');
        }
        name.push(letter.to_ascii_uppercase());
    }
    name
}

impl Names {
    pub fn new(name: &str, about: Description) -> Self {
        let module =
            Module { name: name.to_owned(), comment: about.comment(), ..Module::default() };
        let (bindings, states, records) = Default::default();
        Self { module, about, bindings, states, records }
    }

    /// Makes `records` known, with `prefix` before their paths.
    pub fn add_records(&mut self, prefix: &str, records: &[Record]) {
        let entry = |record: &Record| (format!("{prefix}{}", record.path), record.members.clone());
        self.records.extend(records.iter().map(entry));
    }

    /// The name and lowest bit of each member, if `path` carries a record.
    pub fn members(&self, path: &str) -> Option<&[(String, usize)]> {
        self.records.get(path).map(Vec::as_slice)
    }

    /// Gives `child` the module's own reset, if the module clocks its fields and the child has one.
    pub fn clock_by_default(&mut self, child: &str) -> Result<(), String> {
        let path = format!("{child}$clock");
        if self.about.clocks_fields() && self.is_domain(&path) {
            let assignment = Action::Assign(self.write(&path)?, self.read("clock")?);
            self.module.logic.push(assignment.into());
        }
        Ok(())
    }

    pub fn declare(
        &mut self,
        path: &str,
        signal: &Signal,
        role: Role,
        access: Access,
    ) -> Result<NetId, String> {
        let (mut name, mut width) = (self.about.name(path), signal.width as u32);
        if !(1..=128).contains(&width) {
            return Err(format!("`{name}` has {width} bits; a net has 1 to 128"));
        }
        let (mut notation, mut domain) = (Notation::Decimal, false);
        match &signal.descriptor.kind {
            TypeKind::Bits(_) if signal.is_pattern => notation = Notation::Hex,
            TypeKind::Bits(_) if signal.descriptor.name != "clock" => {}
            TypeKind::Enum(variants) => {
                for (code, variant) in variants.iter().enumerate() {
                    self.states
                        .insert(variant.replace("::", "$"), Expr::number(width, code as u128));
                }
                notation = Notation::States(variants.iter().map(|name| state_name(name)).collect());
            }
            TypeKind::Composite(_)
                if signal.descriptor.name == "Domain" && name.ends_with("clock") =>
            {
                name.replace_range(name.len() - "clock".len().., "rst");
                (width, domain) = (1, true);
                self.module.clocked |= role == Role::Input;
            }
            _ => {
                return Err(format!(
                    "`{name}` has the unsupported type {}",
                    signal.descriptor.name
                ));
            }
        }
        let net = self.module.add_net(&name, width, role);
        self.module.nets[net].notation = notation;
        // A child's comment belongs to the child, and not to its first port.
        if path == signal.path {
            let member_doc = signal.member_doc.clone().filter(|doc| !doc.is_empty());
            let docs = Vec::from_iter(self.about.take_comment(path).into_iter().chain(member_doc));
            self.module.nets[net].comment = (!docs.is_empty()).then(|| docs.join("\n\n"));
        }
        let binding = Binding { net, access, domain, read: false, written: false };
        self.bindings.insert(path.to_owned(), binding);
        Ok(net)
    }

    fn binding(&mut self, path: &str) -> Result<&mut Binding, String> {
        self.bindings.get_mut(path).ok_or_else(|| {
            format!("`{}` is not a signal, a `Constant` or a state", path.replace('$', "."))
        })
    }

    pub fn is_domain(&self, path: &str) -> bool {
        self.bindings.get(path).is_some_and(|binding| binding.domain)
    }

    /// False for a member of a child's input that the child never reads.
    pub fn exists(&self, path: &str) -> bool {
        self.bindings.contains_key(path)
    }

    /// True for a local signal or an output of the module itself.
    pub fn is_own(&self, path: &str) -> bool {
        self.bindings.get(path).is_some_and(|binding| binding.access == Access::WriteThenRead)
    }

    pub fn is_read(&self, path: &str) -> bool {
        self.bindings.get(path).is_some_and(|binding| binding.read)
    }

    pub fn is_written(&self, path: &str) -> bool {
        self.bindings.get(path).is_some_and(|binding| binding.written)
    }

    pub fn state(&self, path: &str) -> Option<&Expr> {
        self.states.get(path)
    }

    pub fn read(&mut self, path: &str) -> Result<Expr, String> {
        let binding = self.binding(path)?;
        if binding.access == Access::Write {
            return Err(format!("`{}` is a child's input, and cannot be read", flatten(path)));
        }
        binding.read = true;
        let net = binding.net;
        Ok(self.module.read(net))
    }

    pub fn write(&mut self, path: &str) -> Result<NetId, String> {
        let binding = self.binding(path)?;
        binding.written = true;
        match binding.access {
            Access::Read => Err(format!("`{}` cannot be assigned here", flatten(path))),
            _ if binding.read => Err(format!("`{}` is assigned after it is read", flatten(path))),
            _ => Ok(binding.net),
        }
    }
}
