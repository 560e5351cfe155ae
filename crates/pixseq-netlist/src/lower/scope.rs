//! The names that a block's `update` can use, and what it may do with each.

use std::collections::HashMap;

use rust_hdl::type_descriptor::TypeKind;

use super::tree::Signal;
use crate::ir::{Expr, Module, NetId, Notation, Role};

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

/// A module in the making.
pub(super) struct Names {
    pub module: Module,
    bindings: HashMap<String, Binding>,
    states: HashMap<String, Expr>,
    comments: HashMap<String, String>,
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
    /// `comments` alternates between a field and its comment.
    pub fn new(name: &str, comment: &str, comments: &[&str]) -> Self {
        let comments =
            comments.chunks_exact(2).map(|pair| (pair[0].to_owned(), pair[1].to_owned()));
        Self {
            module: Module {
                name: name.to_owned(),
                comment: comment.to_owned(),
                ..Module::default()
            },
            bindings: HashMap::new(),
            states: HashMap::new(),
            comments: comments.collect(),
        }
    }

    /// The comment for the field that `path` starts with. Each is given out once.
    pub fn comment(&mut self, path: &str) -> Option<String> {
        self.comments.remove(path.split('$').next()?)
    }

    pub fn declare(
        &mut self,
        path: &str,
        signal: &Signal,
        role: Role,
        access: Access,
    ) -> Result<NetId, String> {
        let (mut name, mut width) = (flatten(path), signal.width as u32);
        if !(1..=128).contains(&width) {
            return Err(format!("`{name}` has {width} bits; a net has 1 to 128"));
        }
        let (mut notation, mut domain) = (Notation::Decimal, false);
        match &signal.descriptor.kind {
            // The syntax tree does not say how a number was written.
            TypeKind::Bits(_) if name.ends_with("bus_address") => notation = Notation::Hex,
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
            self.module.nets[net].comment = self.comment(path);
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
