//! A drive as plain data, and its text as a description.

use std::fmt::Write;

/// A length in ticks, or a count.
#[derive(Clone, Copy, Debug)]
pub enum Amount {
    Fixed(u64),
    /// The parameter at this position, less a number.
    Parameter(usize, u64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edge {
    /// The pin at this position goes to this level.
    Pin(usize, bool),
    /// The clock or train at this position starts a cycle.
    Cycle(usize),
}

#[derive(Clone, Copy, Debug)]
pub enum Length {
    For(Amount),
    Wait(Amount),
    Until(Edge),
    ForAndUntil(Amount, Edge),
    Count(Amount, Edge),
    /// A wait until a trigger.
    Trigger,
}

#[derive(Clone, Debug)]
pub enum Action {
    /// The levels that it gives to pins, and its length.
    Step(Vec<(usize, bool)>, Length),
    /// The position of the list that it plays.
    Call(usize),
    /// The position of the parameter that chooses a list.
    Choose(usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mark {
    Line,
    Video,
    Starts,
    Ends,
    Restarts,
}

#[derive(Clone, Debug)]
pub struct Item {
    pub action: Action,
    pub times: Option<Amount>,
    pub marks: Vec<Mark>,
    /// It has `times = "until trigger"`.
    pub is_endless: bool,
    /// It has `on_abort = "stop"`.
    pub stops: bool,
}

#[derive(Clone, Debug)]
pub enum Shape {
    /// A pin and a period.
    Square(usize, Amount),
    Steps(Vec<Item>),
}

/// A clock or a train.
#[derive(Clone, Debug)]
pub struct Repeater {
    pub is_train: bool,
    pub shape: Shape,
}

#[derive(Clone, Copy, Debug)]
pub struct Mode {
    pub frame: usize,
    pub prime: Option<usize>,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub is_count: bool,
    pub least: u64,
    pub default: u64,
    /// The lists that it chooses between, if it is a choice.
    pub lists: Vec<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Script {
    /// Each pin's idle level.
    pub pins: Vec<bool>,
    pub parameters: Vec<Parameter>,
    pub repeaters: Vec<Repeater>,
    /// Waveforms and sequences.
    pub lists: Vec<Vec<Item>>,
    pub start_up: Option<usize>,
    pub idle: Option<usize>,
    pub modes: Vec<Mode>,
    /// The cells ahead of the active ones, those, and the cells behind them.
    pub cells: [u64; 3],
    pub rows: u64,
    pub shares_calls: bool,
}

impl Script {
    /// How many clocks it has, without the trains.
    pub fn clocks(&self) -> usize {
        self.repeaters.iter().filter(|it| !it.is_train).count()
    }

    /// How a description or a configuration writes `value` of the parameter `index`.
    pub fn quantity(&self, index: usize, value: u64) -> String {
        if let Some(&list) = self.parameters[index].lists.get(value as usize) {
            return self.list_name(list);
        }
        format!("{value}{}", if self.parameters[index].is_count { "" } else { " ticks" })
    }

    fn amount(&self, amount: Amount, unit: &str) -> String {
        match amount {
            Amount::Fixed(number) if unit.is_empty() => number.to_string(),
            Amount::Fixed(number) => format!("\"{number}{unit}\""),
            Amount::Parameter(index, 0) => format!("\"k{index}\""),
            Amount::Parameter(index, less) => format!("\"k{index} - {less}{unit}\""),
        }
    }

    pub fn list_name(&self, list: usize) -> String {
        match Some(list) {
            list if list == self.start_up => "start_up".to_owned(),
            list if list == self.idle => "idle".to_owned(),
            _ => format!("list{list}"),
        }
    }

    fn repeater_name(&self, index: usize) -> String {
        match self.repeaters[index].shape {
            Shape::Square(pin, _) => format!("p{pin}"),
            Shape::Steps(_) => format!("repeater{index}"),
        }
    }

    fn length(&self, length: Length) -> String {
        let ticks = |amount| self.amount(amount, " ticks");
        let until = |edge| match edge {
            Edge::Pin(pin, true) => format!("until = \"p{pin} rises\""),
            Edge::Pin(pin, false) => format!("until = \"p{pin} falls\""),
            Edge::Cycle(index) => format!("until = \"{}\"", self.repeater_name(index)),
        };
        match length {
            Length::For(time) => format!("for = {}", ticks(time)),
            Length::Wait(time) => format!("wait = {}", ticks(time)),
            Length::Trigger => "wait = \"until trigger\"".to_owned(),
            Length::Until(edge) => until(edge),
            Length::ForAndUntil(time, edge) => format!("for = {}, {}", ticks(time), until(edge)),
            Length::Count(count, edge) => {
                format!("{}, count = {}", until(edge), self.amount(count, ""))
            }
        }
    }

    fn item(&self, item: &Item) -> String {
        let mut keys = match &item.action {
            Action::Call(list) => vec![format!("play = \"{}\"", self.list_name(*list))],
            Action::Choose(parameter) => vec![format!("choose = \"k{parameter}\"")],
            Action::Step(levels, length) => {
                let levels = levels.iter().map(|(pin, high)| format!("p{pin} = {}", *high as u8));
                levels.chain([self.length(*length)]).collect()
            }
        };
        keys.extend(item.times.map(|times| format!("times = {}", self.amount(times, ""))));
        keys.extend(item.is_endless.then(|| "times = \"until trigger\"".to_owned()));
        keys.extend(item.stops.then(|| "on_abort = \"stop\"".to_owned()));
        keys.extend(item.marks.iter().map(|mark| match mark {
            Mark::Line => "line = true".to_owned(),
            Mark::Video => "sample = \"video\"".to_owned(),
            mark => format!("exposure = \"{mark:?}\"").to_lowercase(),
        }));
        format!("    {{ {} }},\n", keys.join(", "))
    }

    fn items(&self, items: &[Item]) -> String {
        format!("[\n{}]", String::from_iter(items.iter().map(|item| self.item(item))))
    }

    pub fn toml(&self) -> String {
        let mut text = "format = 1\nname = \"random\"\n".to_owned();
        text.extend(self.shares_calls.then_some("calls = \"shared\"\n"));
        let mut table = |name: &str, entries: &mut dyn Iterator<Item = (String, String)>| {
            let entries = String::from_iter(entries.map(|(key, it)| format!("{key} = {it}\n")));
            if !entries.is_empty() {
                write!(text, "[{name}]\n{entries}").unwrap();
            }
        };
        let pin = |(pin, &high): (usize, &bool)| {
            (format!("p{pin}"), format!("{{ idle = \"{}\" }}", if high { "high" } else { "low" }))
        };
        table("pins", &mut self.pins.iter().enumerate().map(pin));

        let spans = ["dark", "active", "other"].iter().zip(self.cells).filter(|span| span.1 > 0);
        let spans = Vec::from_iter(spans.map(|(kind, count)| format!("{{ {kind} = {count} }}")));
        let array = [("cells", format!("[{}]", spans.join(", "))), ("rows", self.rows.to_string())];
        table("array", &mut array.into_iter().map(|(key, value)| (key.to_owned(), value)));

        let parameter = |(index, it): (usize, &Parameter)| {
            let lists = Vec::from_iter(it.lists.iter().map(|&list| self.list_name(list)));
            let plays =
                if lists.is_empty() { String::new() } else { format!(", plays = {lists:?}") };
            (
                format!("k{index}"),
                format!("{{ default = \"{}\"{plays} }}", self.quantity(index, it.default)),
            )
        };
        table("parameters", &mut self.parameters.iter().enumerate().map(parameter));

        for (name, is_train) in [("clocks", false), ("trains", true)] {
            let own = self.repeaters.iter().enumerate().filter(|it| it.1.is_train == is_train);
            let entry = |(index, repeater): (usize, &Repeater)| {
                let shape = match &repeater.shape {
                    Shape::Square(_, time) => {
                        format!("{{ period = {} }}", self.amount(*time, " ticks"))
                    }
                    Shape::Steps(steps) => self.items(steps),
                };
                (self.repeater_name(index), shape)
            };
            table(name, &mut own.map(entry));
        }
        for (name, has_calls) in [("waveforms", false), ("sequences", true)] {
            let is_sequence = |index: usize, items: &[Item]| {
                items.iter().any(|item| !matches!(item.action, Action::Step(..)))
                    || self.modes.iter().any(|mode| mode.frame == index)
            };
            let own =
                self.lists.iter().enumerate().filter(|it| is_sequence(it.0, it.1) == has_calls);
            table(name, &mut own.map(|(index, items)| (self.list_name(index), self.items(items))));
        }
        let mode = |mode: &Mode| {
            let prime = mode.prime.map(|list| format!(", prime = \"{}\"", self.list_name(list)));
            let about = format!("{{ about = \"A mode\"{} }}", prime.unwrap_or_default());
            (self.list_name(mode.frame), about)
        };
        table("modes", &mut self.modes.iter().map(mode));
        text
    }
}
