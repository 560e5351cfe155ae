//! The forms of an entry of `[signals]`.

use super::message::{as_demand, in_the_past};
use super::value::{Data, Result, Value, alternatives};
use super::{Loader, Meaning};
use crate::program::{BUT_NEEDS, Condition, Flag, Kind, Number, Piece, Row, Serial, State};

/// The most conditions that `code` is called on, and the most levels and events that it returns.
const MOST_CODE_BITS: usize = 64;

type Form<'a> = fn(&mut Loader<'a>, &str, &Value, Condition) -> Result<Option<Meaning>>;

/// An event of a state machine, as text, and the `(state, next state)` pairs of its row.
pub(super) type Transitions = (Value, Vec<(String, String)>);

impl<'a> Loader<'a> {
    pub(super) fn read_signal(&mut self, name: &str, entry: &Value) -> Result<()> {
        self.named_pins.make_empty();
        let gate = self.gate(entry)?;
        let meaning = if let Data::Text(_) = entry.data {
            let level = self.condition(entry)?;
            Some(Meaning::Flag(self.add(gate, level.is_event, Kind::Level(level.condition))))
        } else {
            let forms: [(_, (&[&str], Form<'a>)); 8] = [
                ("gray", (&["gray"], Self::gray)),
                ("count", (&["count", "from"], Self::counter)),
                ("ticks_since", (&["ticks_since", "first"], Self::age)),
                ("serial", (&["serial", "bits", "clock", "load", "reset"], Self::serial)),
                ("on", (&["on", "start"], Self::states)),
                ("code", (&["code", "levels", "events", "intervals"], Self::code)),
                ("from", (&["from", "to", "joined"], Self::window)),
                ("to", (&["from", "to", "joined"], Self::window)),
            ];
            let (keys, form) = entry.form(&forms)?;
            entry.allow(&[keys, &["while"]])?;
            form(self, name, entry, gate)?
        };
        meaning.map_or(Ok(()), |it| self.define(entry, name, it, self.named_pins.clone()))
    }

    fn window(&mut self, _: &str, entry: &Value, gate: Condition) -> Result<Option<Meaning>> {
        let from = self.optional(entry, "from", Condition::NEVER)?;
        let to = self.optional(entry, "to", Condition::NEVER)?;
        let joined = self.optional(entry, "joined", Condition::NEVER)?;
        Ok(Some(Meaning::Flag(self.add(gate, false, Kind::Window { from, to, joined }))))
    }

    fn gray(&mut self, _: &str, entry: &Value, _: Condition) -> Result<Option<Meaning>> {
        let bus = entry.need("gray")?;
        let pin = self.pin(bus)?;
        match self.part.pins[pin].width {
            0 | 1 => Err(bus.unwanted("a bus of two bits or more")),
            _ => Ok(Some(Meaning::Number { number: Number::Gray(pin), changed: pin })),
        }
    }

    /// Adds an item that keeps a number. `kind` is given the number's register.
    fn add_number(&mut self, gate: Condition, kind: impl FnOnce(usize) -> Kind) -> (Number, Flag) {
        let register = self.book.program.registers;
        self.book.program.registers += 1;
        (Number::Register(register), self.add_with(gate, &[true, false], |_| kind(register)))
    }

    pub(super) fn add_counter(&mut self, entry: &Value, gate: Condition) -> Result<(Number, Flag)> {
        let count = self.event(entry.need("count")?)?.condition;
        let from = entry.get("from").map(|from| self.event(from)).transpose()?;
        let from = from.map_or(Condition::NEVER, |from| from.condition);
        Ok(self.add_number(gate, |register| Kind::Count { register, from, count }))
    }

    fn counter(&mut self, _: &str, entry: &Value, gate: Condition) -> Result<Option<Meaning>> {
        let (number, changed) = self.add_counter(entry, gate)?;
        Ok(Some(Meaning::Number { number, changed }))
    }

    fn age(&mut self, _: &str, entry: &Value, gate: Condition) -> Result<Option<Meaning>> {
        let since = entry.need("ticks_since")?;
        self.need_clock(since)?;
        let from = self.event(since)?.condition;
        let first = entry.get("first").map_or(Ok(0), |it| it.whole_number(0, u32::MAX.into()))?;
        let mark = self.mark(&gate, &from);
        let (number, changed) =
            self.add_number(gate, |register| Kind::Age { register, mark, from, first });
        Ok(Some(Meaning::Number { number, changed }))
    }

    fn serial(&mut self, _: &str, entry: &Value, gate: Condition) -> Result<Option<Meaning>> {
        let data = entry.need("serial")?;
        let pin = self.pin(data)?;
        if self.part.pins[pin].width > 1 {
            return Err(data.unwanted("a pin of one bit"));
        }
        let bits = entry.need("bits")?.whole_number(1, 63)? as u32;
        let clock = self.event(entry.need("clock")?)?.condition;
        let load = self.event(entry.need("load")?)?.condition;
        let reset = entry.get("reset").map(|it| it.whole_number(0, (1 << bits) - 1)).transpose()?;
        let (number, changed) = self.add_number(gate, |register| {
            Kind::Serial(Serial { register, pin, bits, clock, load, reset })
        });
        Ok(Some(Meaning::Number { number, changed }))
    }

    fn states(&mut self, _: &str, entry: &Value, gate: Condition) -> Result<Option<Meaning>> {
        let row = |(event, row): &(String, Value)| {
            let pair = |(from, to): &(String, Value)| Ok((from.clone(), to.text()?.to_owned()));
            Ok((row.with_text(event), row.entries()?.iter().map(pair).collect::<Result<_>>()?))
        };
        let table: Vec<_> = entry.entries_of("on")?.iter().map(row).collect::<Result<_>>()?;
        self.add_machine(&table, entry.get("start"), gate).map(Some)
    }

    pub(super) fn add_machine(
        &mut self,
        table: &[Transitions],
        start: Option<&Value>,
        gate: Condition,
    ) -> Result<Meaning> {
        // Only a state that is started in or led to exists, which catches a misspelt one.
        let mut names = vec!["idle"];
        let led_to = table.iter().flat_map(|(_, pairs)| pairs).map(|(_, next)| &**next);
        let start = start.map_or(Ok("idle"), Value::text)?;
        for name in led_to.chain([start]) {
            names.extend((!names.contains(&name)).then_some(name));
        }
        let index = |name: &str| names.iter().position(|known| *known == name);
        let mut rows = Vec::new();
        for (event, pairs) in table {
            if let Some((name, _)) = pairs.iter().find(|(it, _)| it != "any" && index(it).is_none())
            {
                let wanted = format!("`any` or a state that is led to: {}", alternatives(&names));
                return Err(event.with_text(name).unwanted(&wanted));
            }
            let next = |from: &str| index(&pairs.iter().find(|(state, _)| state == from)?.1);
            let next = names.iter().map(|state| next(state).or(next("any"))).collect();
            rows.push(Row { event: self.event(event)?.condition, next, was_out_of_turn: 0 });
        }

        let mut are_events = vec![true; 1 + rows.len()];
        are_events.extend(names.iter().flat_map(|_| [false, true, true]));
        let broke = self.book.program.is_event.len() + 1;
        let state = |flag| State { is_current: flag, was_entered: flag + 1, was_broken: flag + 2 };
        let flags = (broke + 1 + rows.len()..).step_by(3);
        let states: Vec<_> = flags.map(state).take(names.len()).collect();
        rows.iter_mut().zip(broke + 1..).for_each(|(row, flag)| row.was_out_of_turn = flag);

        let text = |event: &Value| event.text().unwrap_or_default().to_owned();
        let found = rows.iter().zip(table).map(|(row, (event, _))| {
            (Condition::Is(row.was_out_of_turn), Piece::Text(in_the_past(&text(event))))
        });
        let awaited = states.iter().zip(&names).map(|(state, name)| {
            let rows = table.iter().filter(|(_, pairs)| pairs.iter().any(|(from, _)| from == name));
            let events = alternatives(rows.map(|(event, _)| as_demand(&text(event))));
            (Condition::Is(state.was_broken), Piece::Text(format!("{BUT_NEEDS}{events} first")))
        });
        let message = vec![Piece::Choice(found.collect()), Piece::Choice(awaited.collect())];
        let named = names.iter().map(ToString::to_string).zip(states.clone()).collect();
        let start = index(start).unwrap_or(0);
        self.add_with(gate, &are_events, |_| Kind::Machine { rows, states, start });
        Ok(Meaning::Machine { states: named, broke, message })
    }

    fn code(&mut self, name: &str, entry: &Value, gate: Condition) -> Result<Option<Meaning>> {
        let (levels, events) = (entry.items_of("levels"), entry.items_of("events"));
        let outputs: Vec<_> = levels.iter().chain(events).collect();
        if outputs.len().max(entry.items_of("code").len()) > MOST_CODE_BITS {
            let limit = format!("at most {MOST_CODE_BITS} conditions, and as many outputs");
            return Err(entry.error(format!("code may have {limit}")));
        }
        let conditions = entry.items_of("code").iter().map(|it| Ok(self.event(it)?.condition));
        let conditions = conditions.collect::<Result<_>>()?;
        let index = self.book.program.code.len();
        self.book.program.code.push((name.to_owned(), outputs.len()));
        let are_events: Vec<_> = (0..outputs.len()).map(|bit| bit >= levels.len()).collect();
        let first = self.add_with(gate, &are_events, |_| Kind::Code { index, conditions });
        for (output, flag) in outputs.into_iter().zip(first..) {
            self.define(output, output.text()?, Meaning::Flag(flag), self.named_pins.clone())?;
        }
        for interval in entry.items_of("intervals") {
            self.interval(interval.text()?);
        }
        Ok(None)
    }
}
