//! What a probe can see of a rust-hdl design.

use rust_hdl::ast::{Verilog, VerilogLiteral};
use rust_hdl::atom::{Atom, AtomKind};
use rust_hdl::prelude::{Block, Probe};
use rust_hdl::type_descriptor::TypeDescriptor;

/// A block. Paths are joined with `$`, as they are in the syntax tree.
pub(super) struct Scope {
    pub name: String,
    pub hdl: Verilog,
    pub signals: Vec<Signal>,
    pub children: Vec<Scope>,
}

pub(super) struct Signal {
    pub path: String,
    pub kind: AtomKind,
    pub descriptor: TypeDescriptor,
    pub width: usize,
    pub value: VerilogLiteral,
}

struct Reader {
    /// Each open scope, with the bundles that are open in it.
    open: Vec<(Scope, Vec<String>)>,
}

impl Reader {
    fn enter(&mut self, name: &str, hdl: Verilog) {
        let scope = Scope { name: name.to_owned(), hdl, signals: Vec::new(), children: Vec::new() };
        self.open.push((scope, Vec::new()));
    }

    fn innermost(&mut self) -> &mut (Scope, Vec<String>) {
        self.open.last_mut().expect("the outermost scope is never left")
    }
}

impl Probe for Reader {
    fn visit_start_scope(&mut self, name: &str, node: &dyn Block) {
        self.enter(name, node.hdl());
    }

    fn visit_start_namespace(&mut self, name: &str, _: &dyn Block) {
        self.innermost().1.push(name.to_owned());
    }

    fn visit_atom(&mut self, name: &str, atom: &dyn Atom) {
        let (scope, bundles) = self.innermost();
        scope.signals.push(Signal {
            path: bundles.iter().map(|bundle| format!("{bundle}$")).collect::<String>() + name,
            kind: atom.kind(),
            descriptor: atom.descriptor(),
            width: atom.bits(),
            value: atom.verilog(),
        });
    }

    fn visit_end_namespace(&mut self, _: &str, _: &dyn Block) {
        self.innermost().1.pop();
    }

    fn visit_end_scope(&mut self, _: &str, _: &dyn Block) {
        let left = self.open.pop().map(|(scope, _)| scope);
        self.innermost().0.children.extend(left);
    }
}

/// The scope of `design`, or `None` if it is a bare signal or bundle.
pub(super) fn read(design: &dyn Block) -> Option<Scope> {
    let mut reader = Reader { open: Vec::new() };
    reader.enter("", Verilog::Empty);
    design.accept("top", &mut reader);
    reader.innermost().0.children.pop()
}

/// The value of `literal`, whose fields are private.
pub(super) fn number(literal: &VerilogLiteral) -> Result<u128, String> {
    let text = format!("{literal:x}");
    let digits = text.split_once("'h").map_or("", |(_, digits)| digits);
    u128::from_str_radix(digits, 16).map_err(|_| format!("{text} is negative or over 128 bits"))
}
