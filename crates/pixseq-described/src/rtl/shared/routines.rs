//! The lists that the modes play, each once, with those left out that never take time.

use std::collections::{BTreeSet, HashMap};
use std::ops::Deref;

use crate::drive::{Item, Mode};
use crate::names;
use crate::rtl::bits::known;
use crate::rtl::lengths::Sizes;

/// A list of steps that are each played once, or else a list of calls. A step that lies among
/// calls, or that may be repeated or skipped, is a routine of its own.
pub(super) struct Routine<'a> {
    /// No other has it.
    pub name: String,
    /// 0 for steps. Otherwise one more than the highest that it calls.
    pub level: usize,
    pub steps: &'a [Item],
    pub calls: Vec<Call<'a>>,
}

#[derive(Clone, Copy)]
pub(super) struct Call<'a> {
    pub item: &'a Item,
    /// A position in [`Routines`].
    pub callee: usize,
}

/// Each comes after all that it calls.
pub(super) struct Routines<'a> {
    all: Vec<Routine<'a>>,
    /// The prime and the frame of each mode.
    pub modes: Vec<[Option<Call<'a>>; 2]>,
    /// The routine of each list that has been seen.
    known: HashMap<*const Item, Option<usize>>,
    names: BTreeSet<String>,
}

impl<'a> Deref for Routines<'a> {
    type Target = [Routine<'a>];

    fn deref(&self) -> &Self::Target {
        &self.all
    }
}

impl Routine<'_> {
    /// A register chooses one of its calls.
    pub fn is_choice(&self) -> bool {
        self.calls.iter().any(|call| call.item.is_option())
    }
}

impl<'a> Routines<'a> {
    pub fn new(modes: &'a [Mode], sizes: &Sizes) -> Self {
        let (all, known, names) = Default::default();
        let mut routines = Self { all, modes: Vec::new(), known, names };
        for mode in modes {
            let trees = [mode.prime.as_ref(), Some(&mode.frame)];
            let calls = trees.map(|tree| routines.call(tree?, sizes));
            routines.modes.push(calls);
        }
        routines
    }

    /// `item` as a call, unless it is sure to take no time.
    fn call(&mut self, item: &'a Item, sizes: &Sizes) -> Option<Call<'a>> {
        if item.zeros().any(|size| known(&sizes[&size].is_zero) == Some(true)) {
            return None;
        }
        let items = item.children();
        let callee = match self.known.get(&items.as_ptr()) {
            _ if item.step().is_some() => {
                self.add(&item.name, std::slice::from_ref(item), Vec::new())
            }
            Some(known) => (*known)?,
            None => {
                let routine = self.list(item, sizes);
                self.known.insert(items.as_ptr(), routine);
                routine?
            }
        };
        Some(Call { item, callee })
    }

    /// The routine of the items inside `group`.
    fn list(&mut self, group: &'a Item, sizes: &Sizes) -> Option<usize> {
        let (name, items) = (group.plays.as_ref().unwrap_or(&group.name), group.children());
        if group.plays_plain_steps() {
            return Some(self.add(name, items, Vec::new()));
        }
        let calls = Vec::from_iter(items.iter().filter_map(|item| self.call(item, sizes)));
        (!calls.is_empty()).then(|| self.add(name, &[], calls))
    }

    fn add(&mut self, name: &str, steps: &'a [Item], calls: Vec<Call<'a>>) -> usize {
        let name = names::unique(&name.to_lowercase(), |name| self.names.contains(name));
        self.names.insert(name.clone());
        let level = calls.iter().map(|call| self.all[call.callee].level + 1).max().unwrap_or(0);
        self.all.push(Routine { name, level, steps, calls });
        self.all.len() - 1
    }
}
