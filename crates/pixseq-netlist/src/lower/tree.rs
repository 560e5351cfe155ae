//! What a probe can see of a rust-hdl design.

use rust_hdl::ast::{Verilog, VerilogLiteral};
use rust_hdl::atom::{Atom, AtomKind};
use rust_hdl::prelude::{Block, Probe};
use rust_hdl::type_descriptor::{TypeDescriptor, TypeKind};

use crate::mask;
use crate::primitives::PATTERN_SUFFIX;
use crate::record::RECORD;

/// A block. Paths are joined with `$`, as they are in the syntax tree.
pub(super) struct Scope {
    pub name: String,
    pub hdl: Verilog,
    /// A signal that carries a record is listed member by member.
    pub signals: Vec<Signal>,
    pub records: Vec<Record>,
    pub children: Vec<Scope>,
}

pub(super) struct Signal {
    pub path: String,
    pub kind: AtomKind,
    pub descriptor: TypeDescriptor,
    pub width: usize,
    /// A constant's value, or why it has none.
    pub value: Result<u128, String>,
    /// It is a [`Pattern`](crate::Pattern).
    pub is_pattern: bool,
    /// For a member of a record: its doc comment, which may be empty.
    pub member_doc: Option<String>,
}

/// A signal that carries a record.
#[derive(Clone)]
pub(super) struct Record {
    pub path: String,
    /// The name and lowest bit of each member.
    pub members: Vec<(String, usize)>,
}

struct Reader {
    /// Each open scope, with the interfaces that are open in it.
    open: Vec<(Scope, Vec<String>)>,
}

impl Reader {
    fn enter(&mut self, name: &str, hdl: Verilog) {
        let (name, signals, records, children) = (name.to_owned(), vec![], vec![], vec![]);
        self.open.push((Scope { name, hdl, signals, records, children }, Vec::new()));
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
        let (is_pattern, name) =
            (name.ends_with(PATTERN_SUFFIX), name.trim_end_matches(PATTERN_SUFFIX));
        let (scope, interfaces) = self.innermost();
        let path = interfaces.iter().map(|outer| format!("{outer}$")).collect::<String>() + name;
        let (kind, descriptor, width) = (atom.kind(), atom.descriptor(), atom.bits());
        let value = match kind {
            AtomKind::Constant if width <= 128 => number(&atom.verilog()),
            _ => Err(format!("`{name}` is not a constant of up to 128 bits")),
        };
        let fields = match &descriptor.kind {
            TypeKind::Composite(fields) if descriptor.name == RECORD => fields,
            _ => {
                let signal =
                    Signal { path, kind, descriptor, width, value, is_pattern, member_doc: None };
                return scope.signals.push(signal);
            }
        };
        let (mut members, mut lsb) = (Vec::new(), 0);
        for field in fields {
            let TypeKind::Bits(width) = field.kind.kind else { continue };
            scope.signals.push(Signal {
                path: format!("{path}${}", field.fieldname),
                kind,
                descriptor: TypeDescriptor { name: "Bits".to_owned(), kind: TypeKind::Bits(width) },
                width,
                value: value.clone().map(|whole| whole >> lsb & mask(width as u32)),
                is_pattern,
                member_doc: Some(field.kind.name.clone()),
            });
            members.push((field.fieldname.clone(), lsb));
            lsb += width;
        }
        scope.records.push(Record { path, members });
    }

    fn visit_end_namespace(&mut self, _: &str, _: &dyn Block) {
        self.innermost().1.pop();
    }

    fn visit_end_scope(&mut self, _: &str, _: &dyn Block) {
        let left = self.open.pop().map(|(scope, _)| scope);
        self.innermost().0.children.extend(left);
    }
}

/// The scope of `design`, or `None` if it is a bare signal or interface.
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
