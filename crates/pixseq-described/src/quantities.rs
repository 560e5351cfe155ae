//! `[parameters]` and `[values]`: the names that expressions may use.

use std::collections::BTreeSet;

use pixseq_plan::{Diagnostic, suggest};

use crate::array::counts::Count;
use crate::expression::{Expression, Name, Unit};
use crate::file::{Data, Entry, Node, Result, too_many};
use crate::names;

const MOST: usize = 256;
/// The parameter that the common key of this name sets.
pub(crate) const EXPOSURE: &str = "exposure";

/// A parameter or a value.
#[derive(Debug)]
pub(crate) struct Quantity {
    pub name: String,
    /// A value's definition, or a parameter's default.
    pub expression: Expression,
    pub parameter: Option<Parameter>,
    /// The parameters that it follows, by position: itself, or those in a value's definition.
    /// `frame_period` and the counts of an area array are among them if they are named.
    inputs: BTreeSet<Name>,
}

#[derive(Debug)]
pub(crate) struct Parameter {
    /// Its key in a configuration.
    pub key: String,
    pub about: String,
    /// Where the datasheet gives its limits.
    pub source: String,
    pub min: Option<Expression>,
    pub max: Option<Expression>,
    pub step: Option<Expression>,
    /// The lists that it chooses between, if it is a choice. Its value is then a position among them.
    pub plays: Vec<Node>,
}

/// Every parameter and value, each after all that it is worked out from; and the other names.
#[derive(Debug)]
pub(crate) struct Quantities(pub Vec<Quantity>, Vec<(&'static str, Name, Unit)>);

impl Quantities {
    /// The expressions may name the counts of an array if it `is_area`.
    pub fn read(file: &Node, is_area: bool) -> Result<Self> {
        let counts = Count::ALL.into_iter().filter(|_| is_area);
        let mut built_in = vec![
            ("clock", Name::Clock, Unit::FREQUENCY),
            ("frame_period", Name::FramePeriod, Unit::TIME),
        ];
        built_in.extend(counts.map(|count| (count.name(), Name::Count(count), Unit::NUMBER)));
        let done = Self(Vec::new(), built_in);
        let (parameters, values) =
            (file.entries_of("parameters", MOST)?, file.entries_of("values", MOST)?);
        let parameters = parameters.iter().map(|entry| (entry, true));
        let entries: Vec<_> = parameters.chain(values.iter().map(|entry| (entry, false))).collect();
        if let Some((extra, _)) = entries.get(MOST) {
            return Err(too_many(&extra.key.place(), MOST, "parameters and values"));
        }
        for (index, (entry, _)) in entries.iter().enumerate() {
            let name = names::label(&entry.key)?;
            let is_repeated =
                entries[..index].iter().any(|(other, _)| other.name.eq_ignore_ascii_case(name));
            if is_repeated || done.known(name).is_some() {
                let message = format!("`{name}` has a meaning in expressions already");
                return Err(entry.key.error(message, "choose another name"));
            }
        }
        let mut reader = Reader { file, entries: &entries, done, open: Vec::new() };
        for (entry, _) in &entries {
            reader.find(&entry.name, &entry.key)?;
        }
        Ok(reader.done)
    }

    /// Reads the expression at `node`, which must have `unit`.
    pub fn expression(&self, node: &Node, unit: Unit) -> Result<Expression> {
        let unknown =
            |name: &str, at: &Node| self.unknown(name, at, self.0.iter().map(|it| &*it.name));
        let mut lookup = |name: &str, at: &Node| {
            self.unless_choice(self.known(name).ok_or_else(|| unknown(name, at))?, at)
        };
        Expression::read(node, &mut lookup)?.in_unit(unit)
    }

    /// The parameters that choose what a call plays.
    fn choices(&self) -> impl Iterator<Item = (usize, &Quantity, &Parameter)> {
        self.parameters().filter(|(.., parameter)| !parameter.plays.is_empty())
    }

    /// The choice that `node` names: that name, its value, and the lists that it chooses between.
    pub fn choice(&self, node: &Node) -> Result<(&str, Expression, &[Node])> {
        let name = node.text()?;
        let Some((index, quantity, parameter)) = self.choices().find(|it| it.1.name == name) else {
            let known = Vec::from_iter(self.choices().map(|it| &*it.1.name));
            let fix = match known.is_empty() {
                true => "add one to [parameters], such as clear = { plays = [\"fast\", \"slow\"] }"
                    .to_owned(),
                false => suggest(name, known),
            };
            return Err(node.error(format!("{name:?} is not a parameter that has `plays`"), fix));
        };
        let value = Expression::read(node, &mut |_, _| Ok((Name::Quantity(index), Unit::NUMBER)))?;
        Ok((&quantity.name, value, &parameter.plays))
    }

    /// The name that has been `found` in an expression `at` that place, unless it is a choice's.
    fn unless_choice(&self, found: (Name, Unit), at: &Node) -> Result<(Name, Unit)> {
        match self.choices().find(|it| Name::Quantity(it.0) == found.0) {
            Some((_, Quantity { name, .. }, _)) => {
                let message = format!("`{name}` chooses what a call plays, and is not a number");
                Err(at.error(message, format!("write {{ choose = \"{name}\" }}")))
            }
            None => Ok(found),
        }
    }

    fn known(&self, name: &str) -> Option<(Name, Unit)> {
        if let Some(&(_, name, unit)) = self.1.iter().find(|it| it.0 == name) {
            return Some((name, unit));
        }
        let index = self.0.iter().position(|quantity| quantity.name == name)?;
        Some((Name::Quantity(index), self.0[index].expression.unit))
    }

    /// The error for a `name` that is not built in, nor among the `own` ones.
    fn unknown<'a>(&self, name: &str, at: &Node, own: impl Iterator<Item = &'a str>) -> Diagnostic {
        if Count::ALL.iter().any(|count| count.name() == name) {
            let fix = "write `rows` in [array] as a list, such as rows = [{ active = 1024 }]";
            return at.error(format!("only an area array has `{name}`"), fix);
        }
        let fix = suggest(name, own.chain(self.1.iter().map(|it| it.0)));
        at.error(format!("`{name}` is not a parameter or a value"), fix)
    }

    /// The parameters, each with its position.
    pub fn parameters(&self) -> impl Iterator<Item = (usize, &Quantity, &Parameter)> {
        let all = self.0.iter().enumerate();
        all.filter_map(|(index, it)| Some((index, it, it.parameter.as_ref()?)))
    }

    /// All that `expression` follows, and that may change while the core runs.
    pub fn inputs(&self, expression: &Expression) -> BTreeSet<Name> {
        let inputs = expression.names().into_iter().flat_map(|name| match name {
            Name::Clock | Name::Count(Count::Outputs) => BTreeSet::new(),
            Name::FramePeriod | Name::Count(_) => BTreeSet::from([name]),
            Name::Quantity(index) => self.0[index].inputs.clone(),
        });
        inputs.collect()
    }

    /// Whether `expression` is worked out from `name`, by way of any values.
    pub fn involves(&self, expression: &Expression, name: Name) -> bool {
        let mut involved: Vec<bool> = Vec::new();
        let involves = |it: &Expression, known: &[bool]| {
            let is_involved = |own| own == name || matches!(own, Name::Quantity(at) if known[at]);
            it.names().into_iter().any(is_involved)
        };
        for quantity in &self.0 {
            involved.push(involves(&quantity.expression, &involved));
        }
        involves(expression, &involved)
    }

    /// The keys of a configuration that change `expression`.
    pub fn keys(&self, expression: &Expression) -> Vec<&str> {
        let key = |input| match input {
            Name::Quantity(index) => self.0[index].parameter.as_ref().map(|it| &*it.key),
            Name::Count(count) => Some(count.key()),
            _ => Some("frame_period"),
        };
        let mut keys: Vec<_> = self.inputs(expression).into_iter().filter_map(key).collect();
        keys.dedup();
        keys
    }
}

/// The key of the parameter `name`. Keys are in lower case.
fn key_of(name: &str) -> String {
    if name == EXPOSURE { name.to_owned() } else { format!("timing.{}", name.to_lowercase()) }
}

fn about(parameter: &Entry) -> Result<String> {
    Ok(match parameter.value.text_of("about")? {
        "" => format!("The parameter {}", parameter.name),
        about => about.to_owned(),
    })
}

/// Reads each entry when it is first named, so that the entries may come in any order.
struct Reader<'a> {
    file: &'a Node,
    /// Each entry, and whether it is a parameter.
    entries: &'a [(&'a Entry, bool)],
    done: Quantities,
    /// The entries that are being read, each of which names the next.
    open: Vec<&'a str>,
}

impl Reader<'_> {
    /// How deep one definition may lead through others, which bounds the recursion.
    const DEEPEST: usize = 16;

    fn find(&mut self, name: &str, at: &Node) -> Result<(Name, Unit)> {
        if let Some(known) = self.done.known(name) {
            return Ok(known);
        }
        let Some(&(entry, is_parameter)) = self.entries.iter().find(|it| it.0.name == name) else {
            return Err(self.done.unknown(name, at, self.entries.iter().map(|it| &*it.0.name)));
        };
        if let Some(first) = self.open.iter().position(|open| *open == name) {
            let cycle = [&self.open[first..], &[name]].concat().join(" needs ");
            let fix = "give one of them a value that does not come from the others";
            return Err(at.error(format!("`{name}` is worked out from itself: {cycle}"), fix));
        }
        if self.open.len() == Self::DEEPEST {
            let message = format!("more than {} names each need one further down", Self::DEEPEST);
            return Err(at.error(message, format!("move `{name}` above the names that use it")));
        }
        self.open.push(&entry.name);
        let (expression, parameter) = match is_parameter {
            true => self.parameter(entry).map(|(default, it)| (default, Some(it)))?,
            false => (self.expression(&entry.value)?, None),
        };
        self.open.pop();
        let (own, unit) = (Name::Quantity(self.done.0.len()), expression.unit);
        let inputs = if is_parameter { [own].into() } else { self.done.inputs(&expression) };
        self.done.0.push(Quantity { name: name.to_owned(), expression, parameter, inputs });
        Ok((own, unit))
    }

    fn expression(&mut self, node: &Node) -> Result<Expression> {
        Expression::read(node, &mut |name, at| {
            let found = self.find(name, at)?;
            self.done.unless_choice(found, at)
        })
    }

    /// The parameter `entry`, which chooses one of the lists `plays`.
    fn choice(&mut self, entry: &Entry, plays: &Node) -> Result<(Expression, Parameter)> {
        let (name, table, lists) = (&*entry.name, &entry.value, plays.items()?);
        table.allow(&["plays", "default", "about"])?;
        if name == EXPOSURE || !(1..=MOST).contains(&lists.len()) {
            let wanted = format!(
                "1 to {MOST} waveforms or sequences, in a parameter that is not `{EXPOSURE}`"
            );
            return Err(plays.unwanted(&wanted));
        }
        let mut words: Vec<(&str, usize)> = Vec::new();
        for list in lists {
            let word = names::label(list)?;
            if words.iter().any(|known| known.0 == word) {
                return Err(list.error(format!("`{word}` is in this list twice"), "remove one"));
            }
            words.push((word, words.len()));
        }
        let position = Data::Text(table.choice_of("default", &words)?.to_string());
        let parameter = Parameter {
            key: key_of(name),
            about: about(entry)?,
            source: "the description".to_owned(),
            min: None,
            max: None,
            step: None,
            plays: lists.to_vec(),
        };
        Ok((self.expression(&plays.holding(position))?, parameter))
    }

    fn parameter(&mut self, entry: &Entry) -> Result<(Expression, Parameter)> {
        let (name, table) = (&*entry.name, &entry.value);
        if let Some(plays) = table.get("plays") {
            return self.choice(entry, plays);
        }
        let mut default = table;
        if table.entries().is_ok() {
            table.allow(&["default", "min", "max", "step", "about", "source", "plays"])?;
            default = table.need("default", "default = \"1 us\"")?;
        }
        let default = self.expression(default)?;
        let unit = match name {
            EXPOSURE => Unit::TIME,
            _ if [Unit::FREQUENCY, Unit::NUMBER].contains(&default.unit) => default.unit,
            _ => Unit::TIME,
        };
        let default = default.in_unit(unit)?;

        let rule = self.file.get("rules").and_then(|rules| rules.get(name));
        let mut limit = |key| match table.get(key) {
            Some(own) => self.expression(own)?.in_unit(unit).map(Some),
            // The rule engine reports what is wrong with a rule, whose limit may be of another kind.
            None => Ok(rule
                .and_then(|rule| self.done.expression(rule.get(key)?, unit).ok())
                .filter(Expression::is_literal)),
        };
        let (min, max) = (limit("min")?, limit("max")?);
        let step_unit = if unit == Unit::NUMBER { unit } else { Unit::TIME };
        let step = table.get("step").map(|step| self.expression(step)?.in_unit(step_unit));
        let source = [table, rule.unwrap_or(table)].into_iter().find_map(|it| it.get("source"));
        let parameter = Parameter {
            key: key_of(name),
            about: about(entry)?,
            source: source.map_or(Ok("the description"), Node::text)?.to_owned(),
            min,
            max,
            step: step.transpose()?,
            plays: Vec::new(),
        };
        Ok((default, parameter))
    }
}
