//! Reads steps and calls.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use pixseq_plan::Diagnostic;
use pixseq_spec::Facts;

use super::calls::{Callee, Extent, Shared};
use super::triggers::{self, is_until_trigger};
use super::{Amount, AmountId, Body, Clock, Item, KEYS, Length, Marks, Step};
use crate::expression::{Expression, Name, Unit};
use crate::file::{Data, Entry, Node, Result, too_many};
use crate::names;
use crate::quantities::{Quantities, Quantity};

/// The most steps and calls, with each call's counted anew.
const MOST_ITEMS: usize = 4096;
/// A `count` up to this is written out as that many steps.
const MOST_UNROLLED: u64 = 4;
/// The most lengths and counts that may depend on parameters.
const MOST_REGISTERS: usize = 256;

/// A waveform or a sequence.
#[derive(Clone, Copy)]
pub(super) struct List<'a> {
    pub entry: &'a Entry,
    pub is_sequence: bool,
}

pub(super) struct Reader<'a> {
    pub facts: &'a Facts,
    pub quantities: &'a Quantities,
    pub lists: Vec<List<'a>>,
    pub clocks: Vec<Clock>,
    amounts: Vec<Amount>,
    /// The steps and calls that have been read.
    items: usize,
    /// The names that items have been given.
    names: BTreeSet<String>,
    /// The lists that have been read.
    pub played: BTreeSet<&'a str>,
    /// The lists that are being read, each of which calls the next.
    pub calling: Vec<Callee<'a>>,
    /// What has been met so far in the last of those.
    pub extent: Extent,
    /// None of those is called with `capture = false`.
    pub captures: bool,
    /// While calls are shared: the lists that have been read since.
    pub shared: Option<BTreeMap<Callee<'a>, Shared>>,
    /// What tells the items of the tree being read from those of an earlier one.
    prefix: String,
}

impl<'a> Reader<'a> {
    pub fn new(file: &'a Node, facts: &'a Facts, quantities: &'a Quantities) -> Result<Self> {
        let mut lists: Vec<List<'_>> = Vec::new();
        for (table, is_sequence) in [("waveforms", false), ("sequences", true)] {
            for entry in file.entries_of(table, MOST_ITEMS)? {
                let name = names::label(&entry.key)?;
                if let Some(other) =
                    lists.iter().find(|it| it.entry.name.eq_ignore_ascii_case(name))
                {
                    let message = match &*other.entry.name {
                        other if other == name => {
                            format!("`{name}` is both a waveform and a sequence")
                        }
                        other => format!("`{other}` and `{name}` differ only in their capitals"),
                    };
                    return Err(entry.key.error(message, "rename one of them"));
                }
                lists.push(List { entry, is_sequence });
            }
        }
        let (clocks, amounts, names, played, calling, prefix) = Default::default();
        Ok(Self {
            facts,
            quantities,
            lists,
            clocks,
            amounts,
            items: 0,
            names,
            played,
            calling,
            extent: Extent::default(),
            captures: true,
            shared: None,
            prefix,
        })
    }

    /// Checks the lists that nothing plays, and gives the amounts and clocks of the others.
    pub fn finish(mut self) -> Result<(Vec<Amount>, Vec<Clock>)> {
        let used = self.amounts.len();
        for List { entry, .. } in self.lists.clone() {
            if !self.played.contains(&*entry.name) {
                self.tree(&entry.key, &entry.name)?;
            }
        }
        self.amounts.truncate(used);
        Ok((self.amounts, self.clocks))
    }

    /// The lists that some sequence plays.
    pub fn called(&self) -> BTreeSet<&'a str> {
        let items = self.lists.iter().flat_map(|list| list.entry.value.items().unwrap_or_default());
        let callee = |item: &'a Node| match &item.get("play").unwrap_or(item).data {
            Data::Text(name) => Some(&**name),
            _ => None,
        };
        let options = self.quantities.parameters().flat_map(|(.., parameter)| &parameter.plays);
        items.chain(options).filter_map(callee).collect()
    }

    /// The list that `callee` names, as a tree of its own. `role` is what the core plays it as.
    pub fn tree(&mut self, callee: &Node, role: &str) -> Result<Item> {
        self.prefix = role.to_lowercase();
        self.played_once(callee, callee.text()?)
    }

    /// A name for an item that no other has.
    pub fn name(&mut self, wanted: &str) -> String {
        let wanted = &wanted.to_lowercase();
        let mut name = wanted.clone();
        if self.names.contains(wanted) && !wanted.starts_with(&self.prefix) {
            name = format!("{}_{wanted}", self.prefix);
        }
        let name = names::unique(&name, |name| self.names.contains(name));
        self.names.insert(name.clone());
        name
    }

    /// Counts one more step or call against the limit.
    pub fn count_item(&mut self, node: &Node) -> Result<()> {
        self.items += 1;
        match self.shared {
            _ if self.items <= MOST_ITEMS => Ok(()),
            Some(_) => Err(too_many(&node.place(), MOST_ITEMS, "steps and calls")),
            None => {
                let things = "steps and calls, with each call's counted anew";
                let error = too_many(&node.place(), MOST_ITEMS, things);
                Err(Diagnostic {
                    fix: error.fix + ", or add calls = \"shared\" at the top",
                    ..error
                })
            }
        }
    }

    /// The items of `entry`. They may be calls if it `is_sequence`.
    pub fn list(&mut self, entry: &Entry, is_sequence: bool) -> Result<Vec<Item>> {
        let nodes = entry.value.items()?;
        if nodes.is_empty() {
            return Err(entry.value.unwanted("at least one step, such as [{ for = \"1 us\" }]"));
        }
        let item = |(node, position): (&Node, usize)| {
            self.count_item(node)?;
            let is_short = matches!(node.data, Data::Text(_));
            let callee =
                if is_short { Some(node) } else { node.get("play").or(node.get("choose")) };
            if let Some(callee) = callee.filter(|_| !is_sequence) {
                let message = format!("`{}` is not a sequence, so it has only steps", entry.name);
                return Err(callee.error(message, "make the call in [sequences]"));
            }
            let own_name = node.get("name").map(names::plain).transpose()?;
            let name = own_name.map_or(format!("{}_{position}", entry.name), str::to_owned);
            if is_short { self.played_once(node, &name) } else { self.item(node, &name, callee) }
        };
        nodes.iter().zip(1..).map(item).collect()
    }

    /// The step or call in the table `node`, which is to be called `name`.
    fn item(&mut self, node: &Node, name: &str, callee: Option<&Node>) -> Result<Item> {
        let name = self.name(name);
        let body = match callee {
            Some(callee) => Body::Group(self.callee(node, callee)?),
            None => self.step(node, &name)?,
        };
        let mut item = Item::new(name, node, body);
        item.plays = callee.map(Node::text).transpose()?.map(str::to_owned);
        item.stops_on_abort =
            node.get("on_abort").map_or(Ok(false), |it| it.choice(&[("stop", true)]))?;
        item.awaits_trigger = node.get("wait").is_some_and(is_until_trigger);
        match node.get("times") {
            Some(times) if item.awaits_trigger => {
                let message = "a wait until a trigger cannot have `times`";
                return Err(times.error(message, "repeat a call of it"));
            }
            Some(times) if is_until_trigger(times) => {
                (item.awaits_trigger, item.stops_on_abort) = (true, true)
            }
            Some(times) => item.times = Some(self.count(times, &format!("{}_times", item.name))?),
            None => {}
        }
        item.marks = marks(node)?;
        let uncaptured = Marks { line: false, video: false, reference: false, ..item.marks };
        self.extent.has_marks |= item.marks != uncaptured;
        if !self.captures {
            item.marks = uncaptured;
        }
        if item.awaits_trigger {
            triggers::check(&item, self.shared.is_some())?;
        }
        Ok(item)
    }

    /// The items that the call `node` plays.
    fn callee(&mut self, node: &Node, callee: &Node) -> Result<Arc<[Item]>> {
        node.allow(&KEYS[4..])?;
        if let Some(choose) = node.get("play").and(node.get("choose")) {
            return Err(choose.error("a call has `play` or `choose`, and not both", "remove one"));
        }
        let captures = node.get("capture").map_or(Ok(true), Node::truth)? && self.captures;
        let outer = (std::mem::replace(&mut self.captures, captures), self.extent.has_marks);
        let items =
            if node.get("play").is_some() { self.call(callee) } else { self.choice(callee) };
        self.captures = outer.0;
        if node.get("capture").is_some_and(|it| matches!(it.data, Data::Truth(false))) {
            self.extent.has_marks = outer.1;
        }
        items
    }

    /// A step, or with `count` a group that repeats one.
    fn step(&mut self, node: &Node, name: &str) -> Result<Body> {
        let pins = &self.facts.pins;
        if let Some(capture) = node.get("capture") {
            return Err(capture.error("only a call can have `capture`", "remove the step's marks"));
        }
        let keys = KEYS.iter().copied();
        node.allow(&pins.iter().map(|pin| &*pin.port).chain(keys).collect::<Vec<_>>())?;
        let mut step = Step { is_wait: node.get("wait").is_some(), ..Step::default() };
        for Entry { name: key, key: place, value } in node.entries()? {
            if step.is_wait && !["wait", "name", "times", "on_abort"].contains(&&**key) {
                let message =
                    format!("a `wait` may be skipped or cut short, so it cannot have `{key}`");
                return Err(place.error(message, "move that to a step before or after the wait"));
            }
            let Some(pin) = pins.iter().position(|pin| pin.port == *key) else { continue };
            if let Some(clock) = self.clock_of(pin) {
                let message = format!("`{key}` is driven by `{}`", self.clocks[clock].name);
                return Err(
                    place.error(message, format!("wait for its edge with until = \"{key} rises\""))
                );
            }
            let levels = [("0", false), ("1", true), ("low", false), ("high", true)];
            step.levels.push((pin, value.choice(&levels).map_err(|_| value.unwanted("0 or 1"))?));
        }
        if node.get("wait").is_some_and(is_until_trigger) {
            // One tick, again and again.
            return Ok(Body::Step(Step::default()));
        }
        if let Some(length) = node.get("for").or(node.get("wait")) {
            let expression = self.quantities.expression(length, Unit::TIME)?;
            let amount = self.amount(expression, &format!("{name}_ticks"))?;
            step.length = Some(Length::whole(amount));
        }
        step.until = node.get("until").map(|edge| self.edge(edge)).transpose()?;
        if step.length.is_none() && step.until.is_none() {
            let fix = "add for = \"1 us\", or until = the edge of a clock";
            return Err(node.error("this step has no length", fix));
        }
        let Some(count) = node.get("count") else { return Ok(Body::Step(step)) };
        if step.length.is_some() {
            let message = "`count` counts the edges of `until`, and cannot go with `for`";
            return Err(count.error(message, "use `times`, or make two steps"));
        }
        let times = self.count(count, &format!("{name}_count"))?;
        // A few flip-flops cost less than a counter.
        let few = count.whole_number(1, MOST_UNROLLED).ok();
        let edge = |position| {
            let name = if few.is_some() {
                format!("{name}_edge_{position}")
            } else {
                format!("{name}_edge")
            };
            let (name, times) = (self.name(&name), few.is_none().then_some(times));
            Item { times, ..Item::new(name, node, Body::Step(step.clone())) }
        };
        Ok(Body::Group((1..=few.unwrap_or(1)).map(edge).collect()))
    }

    fn count(&mut self, node: &Node, name: &str) -> Result<Length> {
        self.amount(self.quantities.expression(node, Unit::NUMBER)?, name).map(Length::whole)
    }

    /// The amount that `expression` gives. Unless that is one name, a new one is called `name`.
    pub fn amount(&mut self, expression: Expression, name: &str) -> Result<AmountId> {
        let is_same =
            |it: &Amount| it.expression == expression && it.expression.unit == expression.unit;
        if let Some(known) = self.amounts.iter().position(is_same) {
            return Ok(known);
        }
        let (name, about) = match expression.as_name() {
            Some(Name::Quantity(index)) => {
                let Quantity { name, expression, parameter, .. } = &self.quantities.0[index];
                (&**name, parameter.as_ref().map_or(expression.text(), |it| &it.about))
            }
            Some(Name::Count(count)) => (count.name(), count.about()),
            _ => (name, expression.text()),
        };
        let (mut name, is_time) =
            (name.replace('.', "_").to_lowercase(), expression.unit == Unit::TIME);
        if names::is_register(&name) {
            name = format!("own_{name}_{}", if is_time { "ticks" } else { "times" });
        }
        let lists = self.quantities.choice(&expression.node).map_or(&[][..], |choice| choice.2);
        let options =
            lists.iter().zip(0..).map(|(list, index)| Ok(format!(", {index}: {}", list.text()?)));
        let options = options.collect::<Result<String>>()?.replacen(',', ".", 1);
        let is_register = !self.quantities.inputs(&expression).is_empty();
        if is_register && self.amounts.iter().filter(|it| it.is_register).count() == MOST_REGISTERS
        {
            let things = "lengths and counts that depend on parameters";
            return Err(too_many(&expression.node.place(), MOST_REGISTERS, things));
        }
        self.amounts.push(Amount {
            name: names::unique(&name, |name| self.amounts.iter().any(|it| it.name == name)),
            about: format!("{about}{}", if is_time { ", in ticks" } else { &options }),
            is_register,
            expression,
        });
        Ok(self.amounts.len() - 1)
    }
}

fn marks(node: &Node) -> Result<Marks> {
    let sample = node.get("sample").map(|it| it.choice(&[("video", true), ("reference", false)]));
    let sample = sample.transpose()?;
    let words = [("starts", (true, false)), ("ends", (false, true)), ("restarts", (true, true))];
    let exposure = node.get("exposure").map(|it| it.choice(&words)).transpose()?;
    let (exposure_starts, exposure_ends) = exposure.unwrap_or_default();
    Ok(Marks {
        line: node.get("line").map_or(Ok(false), Node::truth)?,
        video: sample == Some(true),
        reference: sample == Some(false),
        exposure_starts,
        exposure_ends,
    })
}
