//! Reads what a call plays: a list, or the one that a parameter chooses.

use std::sync::Arc;

use pixseq_plan::suggest;

use super::items::Reader;
use super::{Body, Item, Length, Share};
use crate::file::{Node, Result, too_many};

const DEEPEST_CALL: usize = 16;

/// A list or a choice that has been read, for every further call of it.
#[derive(Clone)]
pub(super) struct Shared {
    items: Arc<[Item]>,
    extent: Extent,
}

/// What has been met inside a list.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    /// The most calls within calls.
    depth: usize,
    /// A mark that `capture = false` removes, or has removed.
    pub has_marks: bool,
}

/// What tells one shared list from another.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Callee<'a> {
    name: &'a str,
    is_choice: bool,
    captures: bool,
}

impl<'a> Reader<'a> {
    /// The items of the list that `callee` names.
    pub fn call(&mut self, callee: &Node) -> Result<Arc<[Item]>> {
        let name = callee.text()?;
        let Some(&list) = self.lists.iter().find(|list| list.entry.name == name) else {
            let fix = match self.quantities.choice(callee) {
                Ok(_) => format!("write choose = \"{name}\""),
                Err(_) => suggest(name, self.lists.iter().map(|list| &*list.entry.name)),
            };
            return Err(callee.error(format!("{name:?} is not a waveform or a sequence"), fix));
        };
        self.played.insert(&list.entry.name);
        self.inside(callee, &list.entry.name, false, &|it| it.list(list.entry, list.is_sequence))
    }

    /// A call of each list that the parameter at `node` may choose, which is played only if it does.
    pub fn choice(&mut self, node: &Node) -> Result<Arc<[Item]>> {
        let (name, expression, options) = self.quantities.choice(node)?;
        let amount = self.amount(expression, name)?;
        self.inside(node, name, true, &|reader| {
            let option = |(callee, index): (&Node, u64)| {
                reader.count_item(callee)?;
                let item = reader.played_once(callee, &format!("{name}_{}", callee.text()?))?;
                Ok(Item { times: Some(Length { amount, share: Share::Is(index) }), ..item })
            };
            options.iter().zip(0..).map(option).collect()
        })
    }

    /// One plain call of `callee`, which is to be called `name`.
    pub fn played_once(&mut self, callee: &Node, name: &str) -> Result<Item> {
        let name = self.name(name);
        let item = Item::new(name, callee, Body::Group(self.call(callee)?));
        Ok(Item { plays: Some(callee.text()?.to_owned()), ..item })
    }

    /// The items that `read` gives of the list or choice `name`, which is called `at` that place.
    fn inside(
        &mut self,
        at: &Node,
        name: &'a str,
        is_choice: bool,
        read: &dyn Fn(&mut Self) -> Result<Vec<Item>>,
    ) -> Result<Arc<[Item]>> {
        let callee = Callee { name, is_choice, captures: self.captures };
        let is_same = |it: &Callee<'_>| (it.name, it.is_choice) == (name, is_choice);
        if let Some(first) = self.calling.iter().position(is_same) {
            let cycle =
                Vec::from_iter(self.calling[first..].iter().map(|it| it.name).chain([name]));
            let message = format!("`{name}` plays itself: {}", cycle.join(" plays "));
            return Err(at.error(message, "repeat it with `times`"));
        }
        // A list without such marks is the same whether or not its call captures.
        let known = self.shared.as_ref().and_then(|shared| {
            let twin = shared.get(&Callee { captures: !self.captures, ..callee });
            shared.get(&callee).or(twin.filter(|twin| !twin.extent.has_marks)).cloned()
        });
        if self.calling.len() + known.as_ref().map_or(0, |it| it.extent.depth) > DEEPEST_CALL {
            return Err(too_many(&at.place(), DEEPEST_CALL, "calls within calls"));
        }
        let outer = std::mem::take(&mut self.extent);
        let found = match known {
            Some(known) => known,
            None => {
                self.calling.push(callee);
                let items = read(self)?.into();
                self.calling.pop();
                Shared { items, extent: self.extent }
            }
        };
        self.extent = Extent {
            depth: outer.depth.max(found.extent.depth + 1),
            has_marks: outer.has_marks | found.extent.has_marks,
        };
        self.shared.iter_mut().for_each(|shared| drop(shared.insert(callee, found.clone())));
        Ok(found.items)
    }
}
