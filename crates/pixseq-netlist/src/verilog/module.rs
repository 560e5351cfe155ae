//! A module's ports, declarations and instances.

use super::expr::{Printer, range};
use super::layout::{Form, Layout};
use super::text::{BREAK, Text};
use super::{Interface, attributes};
use crate::ir::{Instance, Role};

const CLOCK: &str = "The one clock. Everything is synchronous to its rising edge.";

/// Where a module stands in its design.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Level {
    /// With `clock_hz`, its ports get the attributes of their interfaces.
    Top {
        clock_hz: Option<u64>,
    },
    Inner,
}

/// The definition of the module `name`. `children` are its instances, in their order.
pub(super) fn write(
    name: &str,
    layout: &Layout<'_>,
    children: &[Interface],
    level: Level,
) -> String {
    let printer = Printer::new(layout);
    // The body comes first, since only the states that it names are declared.
    let mut body = Text::default();
    body.indented(|text| {
        printer.declarations(text);
        let mut was_brief = false;
        for process in &layout.processes {
            let is_brief = printer.is_brief(process);
            if !(is_brief && was_brief) {
                text.blank();
            }
            printer.process(process, text);
            was_brief = is_brief;
        }
        for (instance, child) in layout.module.instances.iter().zip(children) {
            printer.instance(instance, child, text);
        }
        printer.unused(children, text);
    });

    let mut text = Text::default();
    text.comment(&layout.module.comment);
    text.line(&format!("module {name} ("));
    text.indented(|text| printer.ports(level, text));
    text.line(");");
    text.indented(|text| printer.constants(text));
    text.blank();
    format!("{}{}endmodule\n", text.finish(), body.finish())
}

/// A port, or a connection to one.
#[derive(Default)]
struct Item {
    comment: Option<String>,
    attributes: Vec<String>,
    line: String,
}

/// Adds `lines`, each under its comment and attributes, with a comma after all but the last.
fn list(lines: &[Item], text: &mut Text) {
    for (index, Item { comment, attributes, line }) in lines.iter().enumerate() {
        comment.iter().for_each(|comment| text.comment(comment));
        attributes.iter().for_each(|attribute| text.line(attribute));
        text.line(&format!("{line}{}", if index + 1 == lines.len() { "" } else { "," }));
    }
}

/// A constant, a register or a wire.
struct Declaration<'a> {
    comment: Option<&'a str>,
    attributes: &'a [&'a str],
    /// The keyword, the range and the name.
    columns: [String; 3],
    value: Option<String>,
}

/// Adds `declarations` as a paragraph in which the names line up.
fn declare(declarations: &[Declaration<'_>], text: &mut Text) {
    let Some(column) = declarations.iter().map(|each| each.columns[1].len()).max() else { return };
    text.blank();
    for Declaration { comment, attributes, columns: [keyword, range, name], value } in declarations
    {
        comment.iter().for_each(|comment| text.comment(comment));
        attributes.iter().for_each(|attribute| text.line(attribute));
        let value = value.as_ref().map_or(String::new(), |value| format!(" = {value}"));
        text.line(&format!("{}{value};", spaced(&[keyword, &format!("{range:column$}"), name])));
    }
}

fn spaced(words: &[&str]) -> String {
    words.iter().copied().filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

impl Printer<'_> {
    fn ports(&self, level: Level, text: &mut Text) {
        let Layout { module, names, places, .. } = self.layout;
        let declared = || module.ports().filter(|(net, _)| places[*net].lsb == 0);
        let column = declared().map(|(net, _)| range(places[net].whole).len()).max().unwrap_or(0);
        let line = |head: &str, width, name: &str| {
            spaced(&[head, &format!("{:column$}", range(width)), name])
        };
        let interface = |port: &str| match level {
            Level::Top { clock_hz: Some(clock_hz) } => {
                attributes::interface(port, module, clock_hz)
            }
            _ => Vec::new(),
        };
        let clock = module.clocked.then(|| Item {
            comment: (level != Level::Inner).then(|| CLOCK.to_owned()),
            attributes: interface("clk"),
            line: line("input  wire", 1, "clk"),
        });
        let ports = declared().map(|(net, port)| {
            let head = if port.role == Role::Input { "input  wire" } else { "output wire" };
            let mut name = names[net].clone();
            // Verilator objects to a top-level port that has the name of a C function.
            if level != Level::Inner && name == "abort" {
                name = format!(
                    "/*verilator lint_off SYMRSVDWORD*/ {name} /*verilator lint_on SYMRSVDWORD*/"
                );
            }
            let (comment, attributes) = (port.comment.clone(), interface(&names[net]));
            Item { comment, attributes, line: line(head, places[net].whole, &name) }
        });
        list(&clock.into_iter().chain(ports).collect::<Vec<_>>(), text);
    }

    /// The states that the module names, type by type, and then its constants.
    fn constants(&self, text: &mut Text) {
        let vector = |width: u32| format!("[{}:0]", width - 1);
        let nets = self.layout.module.nets.iter().enumerate();
        let constants = nets.filter_map(|(net, declared)| match declared.role {
            Role::Constant(value) if self.layout.used[net] != 0 => Some(Declaration {
                comment: declared.comment.as_deref(),
                attributes: &[],
                columns: ["localparam".to_owned(), vector(declared.width), self.net(net)],
                value: Some(self.number(declared.width, value, &declared.notation)),
            }),
            _ => None,
        });
        // A constant may have a state as its value, so the states are listed after the constants
        // have been printed, and declared before them.
        let constants: Vec<_> = constants.collect();
        let states = Vec::from_iter(self.states.take());
        for one_type in states.chunk_by(|a, b| a.0 == b.0) {
            let states = one_type.iter().map(|(_, code, width, name)| Declaration {
                comment: None,
                attributes: &[],
                columns: ["localparam".to_owned(), vector(*width), name.clone()],
                value: Some(format!("{width}'d{code}")),
            });
            declare(&states.collect::<Vec<_>>(), text);
        }
        declare(&constants, text);
    }

    /// The registers with their power-on values, and then the wires.
    fn declarations(&self, text: &mut Text) {
        let (mut registers, mut wires) = (Vec::new(), Vec::new());
        let nets = self.layout.module.nets.iter().enumerate();
        for (net, declared) in nets.filter(|(_, net)| net.role == Role::Internal) {
            let (group, keyword, value) = match self.layout.forms[net] {
                Form::Wire => (&mut wires, "wire", None),
                Form::Flop(initial) => {
                    let value = self.number(declared.width, initial, &declared.notation);
                    (&mut registers, "reg", Some(value))
                }
                Form::Alias(_) | Form::Inline(_) => continue,
            };
            group.push(Declaration {
                comment: declared.comment.as_deref(),
                attributes: if declared.synchronises { &attributes::SYNCHRONISER } else { &[] },
                columns: [keyword.to_owned(), range(declared.width), self.net(net)],
                value,
            });
        }
        declare(&registers, text);
        declare(&wires, text);
    }

    fn instance(&self, instance: &Instance, child: &Interface, text: &mut Text) {
        let Interface { name: definition, clocked, ports } = child;
        let column = ports.iter().map(String::len).max().unwrap_or(0);
        let connect = |port: &str, value: &str| format!(".{port:column$} ({value})");
        let clock = clocked.then(|| Item { line: connect("clk", "clk"), ..Item::default() });
        let connections = ports.iter().zip(&instance.nets).map(|(port, &net)| {
            let comment = match &self.layout.forms[net] {
                Form::Inline(statement) => statement.comment.clone(),
                _ => None,
            };
            Item { comment, line: connect(port, &self.sink(net)), ..Item::default() }
        });
        text.blank();
        instance.comment.iter().for_each(|comment| text.comment(comment));
        text.line(&format!("{definition} u_{} (", instance.name));
        text.indented(|text| list(&clock.into_iter().chain(connections).collect::<Vec<_>>(), text));
        text.line(");");
    }

    /// Gathers the bits that nothing reads under the name that linters expect for them.
    fn unused(&self, children: &[Interface], text: &mut Text) {
        let Layout { module, forms, used, .. } = self.layout;
        let mut parts = Vec::new();
        if module.clocked
            && module.registers.is_empty()
            && !children.iter().any(|child| child.clocked)
        {
            parts.push("clk".to_owned());
        }
        for (net, declared) in module.nets.iter().enumerate() {
            if matches!(declared.role, Role::Constant(_))
                || matches!(forms[net], Form::Alias(_) | Form::Inline(_))
            {
                continue;
            }
            let mut idle = !used[net] & crate::mask(declared.width);
            while idle != 0 {
                let lsb = idle.trailing_zeros();
                let width = (idle >> lsb).trailing_ones();
                parts.push(self.bits(net, lsb, width));
                idle &= !(crate::mask(width) << lsb);
            }
        }
        if !parts.is_empty() {
            text.blank();
            text.comment("Nothing needs these bits. The name of this wire tells linters so.");
            text.line(&format!(
                "wire unused = &{{{BREAK}01'b0,{BREAK}0{}}};",
                parts.join(&format!(",{BREAK}0"))
            ));
        }
    }
}
