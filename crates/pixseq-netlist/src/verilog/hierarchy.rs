//! The order of a design's modules in its file, their names, and the table of contents.

use super::text::Text;
use crate::ir::{Definition, Instance, Module};

/// The modules of a design, seen from the top down.
pub(super) struct Hierarchy<'a> {
    modules: &'a [Module],
    /// The position of each module that the design uses: the top first, and each other one where a
    /// reader who follows the instances first meets it.
    pub order: Vec<usize>,
    /// For each module, what follows the design's name in its own.
    pub names: Vec<String>,
}

/// The instances of `module` that are not primitives, each with the position of its module.
fn children(module: &Module) -> impl Iterator<Item = (&Instance, usize)> {
    module.instances.iter().filter_map(|instance| match instance.of {
        Definition::Module(child) => Some((instance, child)),
        _ => None,
    })
}

/// `a`, `a_and_b`, or `a_to_z`.
fn span(names: &[&str]) -> String {
    match names {
        [] => String::new(),
        [only] => (*only).to_owned(),
        [first, second] => format!("{first}_and_{second}"),
        [first, .., last] => format!("{first}_to_{last}"),
    }
}

/// The words of `phrases` in order, without those that a later phrase has too.
fn compound(phrases: &[&str]) -> String {
    let mut words = Vec::new();
    for (index, phrase) in phrases.iter().enumerate() {
        let later = || phrases[index + 1..].iter().flat_map(|phrase| phrase.split('_'));
        words.extend(phrase.split('_').filter(|word| !later().any(|other| other == *word)));
    }
    words.retain(|word| !word.is_empty());
    words.join("_")
}

impl<'a> Hierarchy<'a> {
    /// The top of `modules` is the last.
    pub fn new(modules: &'a [Module]) -> Self {
        let mut hierarchy =
            Self { modules, order: Vec::new(), names: vec![String::new(); modules.len()] };
        if let Some(top) = modules.len().checked_sub(1) {
            hierarchy.visit(top);
            // A module's name may use its parents', and parents come after their children.
            for index in (0..top).rev() {
                hierarchy.names[index] = hierarchy.name(index);
            }
        }
        hierarchy
    }

    fn visit(&mut self, index: usize) {
        if !self.order.contains(&index) {
            self.order.push(index);
            children(&self.modules[index]).for_each(|(_, child)| self.visit(child));
        }
    }

    /// A block that is built with different constants or widths gives several modules. Each is named
    /// after where it is used: by its parent, and by its instance if the parent has several of them.
    fn name(&self, index: usize) -> String {
        let block = self.modules[index].name.as_str();
        let is_variant = |other: usize| other != index && self.modules[other].name == block;
        if !self.order.iter().any(|&other| is_variant(other)) {
            return block.to_owned();
        }
        let (mut parents, mut instances) = (Vec::new(), Vec::new());
        for &parent in &self.order {
            let all = || children(&self.modules[parent]);
            let uses: Vec<_> = all().filter(|(_, child)| *child == index).collect();
            if uses.is_empty() {
                continue;
            }
            parents.push(self.names[parent].as_str());
            if self.names[parent].is_empty() || all().any(|(_, child)| is_variant(child)) {
                instances.extend(uses.iter().map(|(instance, _)| instance.name.as_str()));
            }
        }
        parents.retain(|parent| !parent.is_empty());
        let prefix = format!("{block}_");
        // Instances such as `floor_t1` and `floor_t8` give `floor_t1_and_t8`.
        let suffixes: Option<Vec<_>> =
            instances.iter().map(|name| name.strip_prefix(&prefix)).collect();
        let own = match suffixes {
            Some(suffixes) if !suffixes.is_empty() => prefix + &span(&suffixes),
            _ => compound(&[&span(&instances), block]),
        };
        match span(&parents) {
            parent if parent.is_empty() => own,
            parent => format!("{parent}_{own}"),
        }
    }

    /// Writes a comment with the tree of instances, each beside the name of its module.
    pub fn contents(&self, design: &str, names: &[String], text: &mut Text) {
        let mut rows = Vec::new();
        self.order.first().into_iter().for_each(|&top| self.rows(top, 0, &mut rows));
        let Some(column) = rows.iter().map(|(instance, _)| instance.len()).max() else { return };
        text.blank();
        text.comment(&format!("The instances in {design}, and their modules:"));
        text.line("//");
        for (instance, module) in rows {
            text.line(&format!("// {instance:column$}  {}", names[module]));
        }
    }

    fn rows(&self, index: usize, depth: usize, rows: &mut Vec<(String, usize)>) {
        for (instance, child) in children(&self.modules[index]) {
            rows.push((format!("{}u_{}", "| ".repeat(depth), instance.name), child));
            self.rows(child, depth + 1, rows);
        }
    }
}
