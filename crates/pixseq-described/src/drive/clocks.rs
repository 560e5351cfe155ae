//! Reads `[clocks]` and `[trains]`, and the edges of theirs that a step can wait for.

use pixseq_plan::suggest;
use pixseq_spec::Idle;

use super::items::Reader;
use super::{Body, Clock, Edge, Item, Length, Share, Step};
use crate::expression::Unit;
use crate::file::{Entry, Node, Result, too_many};
use crate::names;

const MOST_CLOCKS: usize = 8;

impl Reader<'_> {
    pub fn read_clocks(&mut self, file: &Node) -> Result<()> {
        for (table, is_train) in [("clocks", false), ("trains", true)] {
            for entry in file.entries_of(table, MOST_CLOCKS)? {
                let name = names::plain(&entry.key)?;
                if self.clocks.len() == MOST_CLOCKS {
                    return Err(too_many(&entry.key.place(), MOST_CLOCKS, "clocks and trains"));
                }
                if self.clocks.iter().any(|clock| clock.name == name) {
                    let message = format!("`{name}` is both a clock and a train");
                    return Err(entry.key.error(message, "rename one of them"));
                }
                let steps = match entry.value.items() {
                    Ok(_) => self.shaped_wave(entry, is_train)?,
                    Err(_) => self.square_wave(entry)?,
                };
                let cycle = Item::new(
                    self.name(&format!("{name}_cycle")),
                    &entry.key,
                    Body::Group(steps.into()),
                );
                self.clocks.push(Clock { name: name.to_owned(), is_train, cycle });
            }
        }
        Ok(())
    }

    fn shaped_wave(&mut self, entry: &Entry, is_train: bool) -> Result<Vec<Item>> {
        let nodes = entry.value.items()?;
        let barred = ["until", "count", "times", "line", "sample", "on_abort", "exposure"];
        let barred = &barred[..barred.len() - usize::from(is_train)];
        let mut keys = nodes.iter().flat_map(|node| node.entries().unwrap_or_default());
        if let Some(Entry { name, key, .. }) = keys.find(|it| barred.contains(&&*it.name)) {
            let message = format!("a step of `{}` cannot have `{name}`", entry.name);
            return Err(
                key.error(message, "use `for` or `wait` and pins here, and the rest in a waveform")
            );
        }
        if let Some(wait) = nodes.first().and_then(|first| first.get("wait")) {
            return Err(wait.error("a cycle cannot start with a `wait`", "use `for`"));
        }
        let steps = self.list(entry, false)?;
        if let Some(step) = steps.iter().find(|step| step.awaits_trigger) {
            let message = format!("a step of `{}` cannot wait for a trigger", entry.name);
            return Err(step.node.error(message, "wait for it in a mode's sequence"));
        }
        match steps.iter().find(|step| step.marks.exposure_ends) {
            Some(step) => {
                let message = "a train can start an exposure, but only a frame can end one";
                Err(step.node.error(message, "use exposure = \"starts\" here"))
            }
            None => Ok(steps),
        }
    }

    fn square_wave(&mut self, entry: &Entry) -> Result<Vec<Item>> {
        let (name, table, pins) = (&*entry.name, &entry.value, &self.facts.pins);
        table.allow(&["frequency", "period"])?;
        let Some(pin) = pins.iter().position(|pin| pin.port == name) else {
            let message = format!("a square wave has its pin's name, but `{name}` is not a pin");
            return Err(entry.key.error(message, suggest(name, pins.iter().map(|pin| &*pin.port))));
        };
        if let Some(clock) = self.clock_of(pin) {
            let message = format!("`{name}` is driven by `{}`", self.clocks[clock].name);
            return Err(entry.key.error(message, "drive each pin from one place"));
        }
        let period = match (table.get("frequency"), table.get("period")) {
            (Some(rate), None) => self.quantities.expression(rate, Unit::FREQUENCY)?.reciprocal(),
            (None, Some(period)) => self.quantities.expression(period, Unit::TIME)?,
            _ => return Err(table.unwanted("either `frequency` or `period`")),
        };
        let amount = self.amount(period, &format!("{name}_period"))?;
        let first = pins[pin].idle == Idle::Low;
        let word = |level| if level { "high" } else { "low" };
        let steps = [
            (word(first), Some(first), Share::Half),
            (word(!first), Some(!first), Share::Half),
            ("odd_tick", None, Share::Remainder),
        ];
        let item = |(word, level, share): (&str, Option<bool>, Share)| {
            let levels = level.map(|level| (pin, level)).into_iter().collect();
            let step = Step { levels, length: Some(Length { amount, share }), ..Step::default() };
            Item::new(self.name(&format!("{name}_{word}")), table, Body::Step(step))
        };
        Ok(steps.into_iter().map(item).collect())
    }

    /// The clock or train that drives `pin`.
    pub fn clock_of(&self, pin: usize) -> Option<usize> {
        self.clocks.iter().position(|clock| !clock.levels_of(pin).is_empty())
    }

    /// The edge that the key `until` names at `node`.
    pub fn edge(&self, node: &Node) -> Result<Edge> {
        let mut known = Vec::new();
        for (index, clock) in self.clocks.iter().enumerate() {
            known.push((clock.name.clone(), index, vec![0]));
            for (pin, facts) in self.facts.pins.iter().enumerate() {
                let levels = clock.levels_of(pin);
                let before = levels.iter().cycle().skip(levels.len().saturating_sub(1));
                for (word, level) in [("rises", true), ("falls", false)] {
                    let changes = levels.iter().zip(before.clone());
                    let steps = changes.filter(|(now, was)| now.1 == level && was.1 != level);
                    let steps: Vec<_> = steps.map(|(now, _)| now.0).collect();
                    known.extend(
                        (!steps.is_empty())
                            .then(|| (format!("{} {word}", facts.port), index, steps)),
                    );
                }
            }
        }
        let text = node.text()?.split_whitespace().collect::<Vec<_>>().join(" ");
        let Some((_, clock, steps)) = known.iter().find(|edge| edge.0 == text).cloned() else {
            let fix = match known.is_empty() {
                true => {
                    "add the clock to [clocks], or give the step a length with `for`".to_owned()
                }
                false => suggest(&text, known.iter().map(|edge| &*edge.0)),
            };
            return Err(node.error(format!("{text:?} is not an edge of a clock or a train"), fix));
        };
        let name =
            if text.contains(' ') { text.replace(' ', "_") } else { format!("{text}_repeats") };
        Ok(Edge { clock, steps, name })
    }
}

impl Clock {
    /// The position of each step that sets `pin`, and the level that it sets.
    fn levels_of(&self, pin: usize) -> Vec<(usize, bool)> {
        let steps = self.cycle.steps().enumerate();
        let level = |(index, (_, step)): (usize, (_, &Step))| {
            Some((index, step.levels.iter().find(|level| level.0 == pin)?.1))
        };
        steps.filter_map(level).collect()
    }
}
