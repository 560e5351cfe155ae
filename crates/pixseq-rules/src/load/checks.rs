//! The forms of a rule's check.

use pixseq_spec::Ticks;

use super::message::{as_demand, in_the_past, values_of};
use super::rules::Context;
use super::timers::{FROM, PERIOD, PULSE, bounds, frequency, limits_text};
use super::value::{Data, Result, Value};
use super::{Loader, Meaning};
use crate::program::{BUT_NEEDS, Condition, Kind, Piece, Timer, Use};

const LIMITS: &[&str] = &["min", "max"];

/// The keys that a form takes, in two lists.
type Keys = [&'static [&'static str]; 2];
type Form<'a> = fn(&mut Loader<'a>, &Value, &mut Context) -> Result<()>;

impl<'a> Loader<'a> {
    /// Reads one check, which may have `other_keys` besides those of its form.
    pub(super) fn read_check(
        &mut self,
        check: &Value,
        other_keys: &[&str],
        context: &mut Context,
    ) -> Result<()> {
        let forms: [(_, (Keys, Form<'a>)); 13] = [
            ("count", ([&["count", "from", "to", "unit"], LIMITS], Self::count)),
            ("from", ([FROM, LIMITS], Self::length)),
            ("pulse", ([PULSE, LIMITS], Self::length)),
            ("period", ([PERIOD, LIMITS], Self::length)),
            ("duty", ([&["duty", "when"], LIMITS], |l, it, c| l.add_duty(c.rule, it, &c.gate))),
            ("clock", ([&["clock", "max"], &[]], Self::clock)),
            ("never", ([&["never"], &["message"]], Self::never)),
            ("always", ([&["always"], &["message"]], Self::always)),
            ("apart", ([&["apart"], &[]], Self::apart)),
            (
                "steady",
                ([&["steady", "at", "setup", "hold", "during"], &["message"]], Self::steady),
            ),
            ("at", ([&["at", "holds"], &["message"]], Self::holds)),
            ("order", ([&["order", "when"], &[]], Self::order)),
            ("code", ([&["code"], &[]], Self::in_code)),
        ];
        let ([keys, more], form) = check.form(&forms)?;
        check.allow(&[keys, more, other_keys])?;
        form(self, check, context)
    }

    /// Adds a fault. Of those that have the same words from `[lists]`, one is reported at a time.
    fn fault(&mut self, context: &mut Context, when: Condition, is_event: bool, text: Vec<Piece>) {
        let known = context.groups.iter().find(|(words, _)| *words == context.words);
        let group = known.map_or(self.book.program.items.len(), |(_, group)| *group);
        context.groups.push((context.words.clone(), group));
        let kind = Kind::Fault { rule: context.rule, group, when, message: text };
        self.add(context.gate.clone(), is_event, kind);
    }

    fn length(&mut self, check: &Value, context: &mut Context) -> Result<()> {
        let timer = self.timer(check)?;
        let interval = context.measured_as.as_ref().map(|name| self.interval(name));
        let measure = interval.map(|interval| Use::Measure { interval, beyond: Ticks(0) });
        let uses = measure.into_iter().chain([self.limit(context.rule, check)?]).collect();
        self.add_timer(context.gate.clone(), timer, uses);
        Ok(())
    }

    fn clock(&mut self, check: &Value, context: &mut Context) -> Result<()> {
        let (pin, max) = (check.need("clock")?, frequency(check.need("max")?)?);
        let multiple = match &self.part.clock {
            Some((name, multiple)) if name == pin.text()? => *multiple,
            Some((name, _)) => return Err(pin.unwanted(&format!("the clock input, {name}"))),
            None => return Err(pin.error("this part has no clock input; use `period` for a pin")),
        };
        self.named_pins.insert(self.part.clock_index());
        let times = if multiple == 1 { String::new() } else { format!("{multiple} x ") };
        let limit = format!("{BUT_NEEDS}at most {max}");
        let too_fast = Condition::TickBelow(max.duration(Ticks(multiple.into())));
        self.fault(
            context,
            too_fast,
            false,
            vec![Piece::Text(times), Piece::Clock, Piece::Text(limit)],
        );
        Ok(())
    }

    fn never(&mut self, check: &Value, context: &mut Context) -> Result<()> {
        let value = check.need("never")?;
        let never = self.condition(value)?;
        let default = format!("{}{BUT_NEEDS}that never to happen", in_the_past(value.text()?));
        let message = self.message(check, default)?;
        context.occasions.push(never.turns[0].clone());
        self.fault(context, never.condition, never.is_event, message);
        Ok(())
    }

    fn always(&mut self, check: &Value, context: &mut Context) -> Result<()> {
        let value = check.need("always")?;
        let always = self.condition(value)?;
        if always.is_event {
            return Err(value.unwanted("a level that lasts; for an edge, use `at` and `holds`"));
        }
        let default =
            format!("{}{BUT_NEEDS}{}", values_of(&always.names), as_demand(value.text()?));
        let message = self.message(check, default)?;
        context.occasions.push(always.turns[1].clone());
        self.fault(context, always.condition.negated(), false, message);
        Ok(())
    }

    fn apart(&mut self, check: &Value, context: &mut Context) -> Result<()> {
        let list = check.need("apart")?;
        if !(2..=64).contains(&list.items().len()) {
            return Err(list.unwanted("a list of 2 to 64 signals"));
        }
        let (words, other_pins) = (context.words.clone(), self.named_pins.clone());
        let mut rises = Vec::new();
        for (index, second) in list.items().iter().enumerate() {
            rises.push(self.level(second)?.rises());
            for first in list.items()[..index].iter().rev() {
                // Each pair can be checked without the others, and is reported by itself.
                self.named_pins = other_pins.clone();
                let both = self.condition(first)?.condition.and(self.condition(second)?.condition);
                context.needs.push(self.named_pins.clone());
                let (first, second) = (first.text()?, second.text()?);
                let is_name = |text: &str| !text.contains(' ');
                let high = if is_name(first) && is_name(second) { "both high" } else { "at once" };
                let text = format!("{first} and {second} {high}{BUT_NEEDS}one at a time");
                context.words = words.iter().chain([&text]).cloned().collect();
                self.fault(context, both, false, vec![Piece::Text(text)]);
            }
        }
        context.occasions.push(Condition::Any(rises));
        Ok(())
    }

    fn holds(&mut self, check: &Value, context: &mut Context) -> Result<()> {
        let (edge, level) = (check.need("at")?, check.need("holds")?);
        let (at, holds) = (self.event(edge)?.condition, self.condition(level)?);
        let found = format!("{} with {}", in_the_past(edge.text()?), values_of(&holds.names));
        let message = self.message(check, found + BUT_NEEDS + &as_demand(level.text()?))?;
        context.occasions.push(at.clone());
        self.fault(context, at.and(holds.condition.negated()), true, message);
        Ok(())
    }

    fn steady(&mut self, check: &Value, context: &mut Context) -> Result<()> {
        let signal = check.need("steady")?;
        let name = signal.text()?;
        self.symbol(signal, name)?;
        let changes = self.event(&signal.with_text(format!("{name} changes")))?.condition;
        let is_timed = check.get("setup").or(check.get("hold")).is_some();
        match (check.get("at"), check.get("during")) {
            (Some(edge), None) if is_timed => {
                let at = self.event(edge)?.condition;
                for (key, from, to) in [("setup", &changes, &at), ("hold", &at, &changes)] {
                    let Some(time) = check.get(key) else { continue };
                    let least = Data::Table(vec![("min".to_owned(), time.clone())]);
                    let limit =
                        self.limit(context.rule, &Value { line: time.line, data: least })?;
                    // With a setup time, a change at the edge itself has been reported as that.
                    let is_strict = key == "hold" && check.get("setup").is_some();
                    let timer = Timer { is_strict, ..Timer::between(from.clone(), to.clone()) };
                    self.add_timer(context.gate.clone(), timer, vec![limit]);
                }
            }
            (Some(edge), None) => {
                let at = self.event(edge)?.condition;
                let found = format!("{name} changed as {}", in_the_past(edge.text()?));
                let message =
                    self.message(check, found + BUT_NEEDS + "a steady level at the edge")?;
                context.occasions.push(at.clone());
                self.fault(context, at.and(changes), true, message);
            }
            (None, Some(level)) if !is_timed => {
                let during = self.level(level)?.stays();
                let found = format!("{name} changed while {}", in_the_past(level.text()?));
                let message = self.message(check, found + BUT_NEEDS + "a steady level")?;
                context.occasions.push(changes.clone());
                self.fault(context, changes.and(during), true, message);
            }
            _ => {
                let choice = "either `during`, or `at` with or without `setup` and `hold`";
                return Err(signal.error(format!("`steady` takes {choice}")));
            }
        }
        Ok(())
    }

    fn count(&mut self, check: &Value, context: &mut Context) -> Result<()> {
        let (number, changed) = self.add_counter(check, context.gate.clone())?;
        let to = self.event(check.need("to")?)?.condition;
        let (min, max) = bounds(check, |bound| bound.whole_number(0, u64::MAX))?;
        let ends = to.and(self.within(number, changed, 0..=u64::MAX).was);
        let is_right = self.within(number, changed, min.unwrap_or(0)..=max.unwrap_or(u64::MAX)).was;
        let counted = [(Condition::Is(changed), true), (Condition::ALWAYS, false)]
            .map(|(when, was)| (when, Piece::Number { number, was }));
        let (before, after) = match check.get("unit") {
            Some(unit) => (String::new(), format!(" {}", unit.text()?)),
            None => ("a count of ".to_owned(), String::new()),
        };
        let limits = limits_text(min.map(|it| it.to_string()), max.map(|it| it.to_string()));
        let text = Piece::Text(format!("{after}{BUT_NEEDS}{limits}"));
        context.occasions.push(ends.clone());
        let message = vec![Piece::Text(before), Piece::Choice(counted.into()), text];
        self.fault(context, ends.and(is_right.negated()), true, message);
        Ok(())
    }

    fn order(&mut self, check: &Value, context: &mut Context) -> Result<()> {
        let order = check.need("order")?;
        let machine = match &order.data {
            Data::List(edges) => self.sequence(order, edges, context.gate.clone())?,
            _ => self.symbol(order, order.text()?)?.meaning.clone(),
        };
        let Meaning::Machine { states, broke, message } = machine else {
            return Err(order.unwanted("a list of edges, or a signal that has states"));
        };
        let when = self.optional(check, "when", Condition::ALWAYS)?;
        // A list comes up once in each round, and a signal with each change of state.
        let skipped = if order.text().is_ok() { 0 } else { states.len() - 1 };
        let entered = states[skipped..].iter().map(|(_, state)| Condition::Is(state.was_entered));
        context.occasions.push(Condition::Any(entered.collect()).and(when.clone()));
        self.fault(context, Condition::Is(broke).and(when), true, message);
        Ok(())
    }

    /// A state machine that takes `edges` in turn, over and over. State `n` has had `n` of them.
    fn sequence(&mut self, order: &Value, edges: &[Value], gate: Condition) -> Result<Meaning> {
        if !(2..=64).contains(&edges.len()) {
            return Err(order.unwanted("a list of 2 to 64 edges"));
        }
        let (mut table, mut seen) = (Vec::new(), Vec::new());
        for (index, edge) in edges.iter().enumerate() {
            let event = self.event(edge)?.condition;
            if seen.contains(&event) {
                return Err(edge.unwanted("each edge once; for more, use a signal with states"));
            }
            seen.push(event);
            let next = ((index + 1) % edges.len()).to_string();
            table.push((edge.clone(), vec![(index.to_string(), next)]));
        }
        // After a fault, or when a recording starts, the first edge takes the order up again.
        table[0].1.push(("idle".to_owned(), "1".to_owned()));
        self.add_machine(&table, Some(&order.with_text("0")), gate)
    }

    fn in_code(&mut self, check: &Value, _: &mut Context) -> Result<()> {
        let code = check.need("code")?;
        let name = code.text()?;
        let is_known = self.book.program.code.iter().any(|(known, _)| known == name);
        is_known.then_some(()).ok_or_else(|| code.unwanted("the name of a `code` signal"))
    }
}
