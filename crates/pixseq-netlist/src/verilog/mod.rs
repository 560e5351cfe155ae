//! Writes a netlist as Verilog-2005.

mod attributes;
mod expr;
mod layout;
mod memory;
mod module;
mod names;
mod statement;
mod text;

pub use names::is_identifier;

use crate::Netlist;
use crate::ir::{Definition, MEMORY_PORTS, Role, TIMER_PORTS};
use layout::Layout;
use module::Level;
use names::Namespace;
use text::Text;

/// What a module's parent needs to know of it.
#[derive(Clone)]
struct Interface {
    name: String,
    clocked: bool,
    ports: Vec<String>,
}

impl Interface {
    fn of_primitive(name: String, ports: [(&str, Role); 5]) -> Self {
        Self { name, clocked: true, ports: ports.map(|port| port.0.to_owned()).to_vec() }
    }
}

impl Netlist {
    /// One self-contained file that opens with `header` as a comment. The top module is `name`,
    /// which must pass [`is_identifier`], and every other module's name starts with it.
    pub fn verilog(&self, name: &str, header: &str) -> String {
        self.write(name, header, None)
    }

    /// [`Netlist::verilog`], with the attributes from which Vivado's block designs learn the top
    /// module's clock of `clock_hz`, its reset, and its buses `s_axi` and `m_axis`.
    pub fn verilog_with_interfaces(&self, name: &str, header: &str, clock_hz: u64) -> String {
        self.write(name, header, Some(clock_hz))
    }

    fn write(&self, name: &str, header: &str, clock_hz: Option<u64>) -> String {
        let mut namespace = Namespace::default();
        let top = namespace.claim(name);
        let timer = namespace.claim(&format!("{name}_timer"));
        let mut interfaces: Vec<Interface> = Vec::new();
        let (mut definitions, mut memories) = (Vec::new(), Vec::new());
        for (index, module) in self.modules.iter().enumerate() {
            let is_top = index + 1 == self.modules.len();
            let name = if is_top {
                top.clone()
            } else {
                namespace.claim(&format!("{name}_{}", module.name))
            };
            let layout = Layout::new(module, &self.modules);
            let children = module.instances.iter().map(|instance| match &instance.of {
                Definition::Module(index) => interfaces[*index].clone(),
                Definition::Timer { least } => {
                    let width = module.nets[instance.nets[2]].width;
                    let least =
                        if *least > 1 { format!(", .LEAST({least})") } else { String::new() };
                    let name = format!("{timer} #(.WIDTH({width}){least})");
                    Interface::of_primitive(name, TIMER_PORTS)
                }
                Definition::Memory(words) => {
                    let name = namespace.claim(&format!("{name}_{}", instance.name));
                    memories.push(memory::write(&name, module.nets[instance.nets[4]].width, words));
                    Interface::of_primitive(name, MEMORY_PORTS)
                }
            });
            let level = if is_top { Level::Top { clock_hz } } else { Level::Inner };
            definitions.push(module::write(&name, &layout, &children.collect::<Vec<_>>(), level));
            let ports = module.ports().map(|(net, _)| layout.names[net].clone()).collect();
            interfaces.push(Interface { name, clocked: module.clocked, ports });
        }
        definitions.reverse();
        let mut instances = self.modules.iter().flat_map(|module| &module.instances);
        if instances.any(|instance| matches!(instance.of, Definition::Timer { .. })) {
            definitions.push(include_str!("timer.v").replace("NAME", &timer));
        }
        definitions.extend(memories);

        let mut text = Text::default();
        text.comment(header);
        text.blank();
        text.line("`timescale 1ns / 1ps");
        text.line("`default_nettype none");
        format!("{}\n{}\n`default_nettype wire\n", text.finish(), definitions.join("\n"))
    }
}
