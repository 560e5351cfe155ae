//! A module's ports, declarations and instances.

use super::expr::{Printer, range};
use super::layout::{Form, Layout};
use super::text::{BREAK, Text};
use super::{Interface, attributes};
use crate::ir::{Instance, Notation, Role};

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

fn spaced(words: &[&str]) -> String {
    words.iter().copied().filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

impl Printer<'_> {
    fn ports(&self, level: Level, text: &mut Text) {
        let module = self.layout.module;
        let column = module.ports().map(|(_, port)| range(port.width).len()).max().unwrap_or(0);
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
            comment: None,
            attributes: interface("clk"),
            line: line("input  wire", 1, "clk"),
        });
        let ports = module.ports().map(|(net, port)| {
            let head = if port.role == Role::Input { "input  wire" } else { "output wire" };
            let mut name = self.name(net).to_owned();
            // Verilator objects to a top-level port that has the name of a C function.
            if level != Level::Inner && name == "abort" {
                name = format!(
                    "/*verilator lint_off SYMRSVDWORD*/ {name} /*verilator lint_on SYMRSVDWORD*/"
                );
            }
            let (comment, attributes) = (port.comment.clone(), interface(self.name(net)));
            Item { comment, attributes, line: line(head, port.width, &name) }
        });
        list(&clock.into_iter().chain(ports).collect::<Vec<_>>(), text);
    }

    fn constants(&self, text: &mut Text) {
        let mut declare = |width: u32, name: &str, value: String, comment: &Option<String>| {
            comment.iter().for_each(|comment| text.comment(comment));
            text.line(&format!("localparam [{}:0] {name} = {value};", width - 1));
        };
        for (net, declared) in self.layout.module.nets.iter().enumerate() {
            if let (Role::Constant(value), true) = (declared.role, self.layout.used[net] != 0) {
                let value = self.number(declared.width, value, &Notation::Decimal);
                declare(declared.width, self.name(net), value, &declared.comment);
            }
        }
        for (_, code, width, name) in self.states.take() {
            declare(width, &name, format!("{width}'d{code}"), &None);
        }
    }

    fn declarations(&self, text: &mut Text) {
        let nets = self.layout.module.nets.iter().enumerate();
        let mut internal: Vec<_> = nets.filter(|(_, net)| net.role == Role::Internal).collect();
        internal.sort_by_key(|(net, _)| !matches!(self.layout.forms[*net], Form::Flop(_)));
        for (net, declared) in internal {
            let (keyword, initial) = match self.layout.forms[net] {
                Form::Wire => ("wire", String::new()),
                Form::Flop(initial) => (
                    "reg",
                    format!("= {}", self.number(declared.width, initial, &declared.notation)),
                ),
                Form::Alias(_) | Form::Inline(_) => continue,
            };
            declared.comment.iter().for_each(|comment| text.comment(comment));
            if declared.synchronises {
                attributes::SYNCHRONISER.iter().for_each(|attribute| text.line(attribute));
            }
            text.line(
                &(spaced(&[keyword, &range(declared.width), self.name(net), &initial]) + ";"),
            );
        }
    }

    fn instance(&self, instance: &Instance, child: &Interface, text: &mut Text) {
        let Interface { name: definition, clocked, ports } = child;
        let clock = clocked.then(|| Item { line: ".clk(clk)".to_owned(), ..Item::default() });
        let connections = ports.iter().zip(&instance.nets).map(|(port, &net)| {
            let comment = match &self.layout.forms[net] {
                Form::Inline(statement) => statement.comment.clone(),
                _ => None,
            };
            Item { comment, line: format!(".{port}({})", self.sink(net)), ..Item::default() }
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
            text.line(&format!(
                "wire unused = &{{1'b0,{BREAK}0{}}};",
                parts.join(&format!(",{BREAK}0"))
            ));
        }
    }
}
