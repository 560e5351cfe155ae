//! Writes a netlist as Verilog-2005.

mod expr;
mod layout;
mod module;
mod names;
mod statement;
mod text;

pub use names::is_identifier;

use crate::Netlist;
use crate::ir::Definition;
use layout::Layout;
use names::Namespace;
use text::Text;

/// What a module's parent needs to know of it.
struct Interface {
    name: String,
    clocked: bool,
    ports: Vec<String>,
}

impl Netlist {
    /// One self-contained file that opens with `header` as a comment. The top module is `name`,
    /// which must pass [`is_identifier`], and every other module's name starts with it.
    pub fn verilog(&self, name: &str, header: &str) -> String {
        let mut namespace = Namespace::default();
        let top = namespace.claim(name);
        let timer = namespace.claim(&format!("{name}_timer"));
        let (mut interfaces, mut definitions) = (Vec::new(), Vec::new());
        for (index, module) in self.modules.iter().enumerate() {
            let is_top = index + 1 == self.modules.len();
            let name = if is_top {
                top.clone()
            } else {
                namespace.claim(&format!("{name}_{}", module.name))
            };
            let layout = Layout::new(module, &self.modules);
            definitions.push(module::write(&name, &layout, &interfaces, &timer, is_top));
            let ports = module.ports().map(|(net, _)| layout.names[net].clone()).collect();
            interfaces.push(Interface { name, clocked: module.clocked, ports });
        }
        definitions.reverse();
        let mut instances = self.modules.iter().flat_map(|module| &module.instances);
        if instances.any(|instance| instance.of == Definition::Timer) {
            definitions.push(include_str!("timer.v").replace("NAME", &timer));
        }

        let mut text = Text::default();
        text.comment(header);
        text.blank();
        text.line("`timescale 1ns / 1ps");
        text.line("`default_nettype none");
        format!("{}\n{}\n`default_nettype wire\n", text.finish(), definitions.join("\n"))
    }
}
