//! Seeded random drives, in which the awkward amounts are the usual ones.

use rand::prelude::*;

use super::script::*;

/// The most calls within calls.
const DEPTH: usize = 4;

struct Author<'a> {
    rng: &'a mut StdRng,
    script: Script,
    /// The pins that the sequences set.
    own_pins: Vec<usize>,
    /// What a step may wait for, and whether that is a train's.
    edges: Vec<(Edge, bool)>,
    /// Lists with no marks that may be played again: position, depth, and whether trains may run.
    shared: Vec<(usize, usize, bool)>,
    /// Whether trains run beside the list being written.
    in_frame: bool,
    /// Whether it also writes choices, waits for a trigger and `on_abort`.
    is_lavish: bool,
}

fn item(action: Action) -> Item {
    Item { action, times: None, marks: Vec::new(), is_endless: false, stops: false }
}

fn marked(item: Item, mark: Mark) -> Item {
    Item { marks: [item.marks.clone(), vec![mark]].concat(), ..item }
}

/// A number from `least` up, mostly one of the first three.
pub fn small(rng: &mut StdRng, least: u64, is_count: bool) -> u64 {
    let above: &[u64] =
        if is_count { &[0, 0, 1, 1, 2, 2, 3, 4] } else { &[0, 0, 0, 1, 1, 2, 3, 4, 9] };
    least + above.choose(rng).unwrap()
}

impl Author<'_> {
    fn chance(&mut self, percent: u32) -> bool {
        self.rng.random_ratio(percent, 100)
    }

    fn amount(&mut self, least: u64, is_count: bool) -> Amount {
        if self.chance(50) {
            return Amount::Fixed(small(self.rng, least, is_count));
        }
        // A time in a configuration is a tick or more, so a wait is one less than its parameter.
        let less = u64::from(least == 0 && !is_count);
        let least = least + less;
        let parameters = &mut self.script.parameters;
        let suits = |&index: &usize| {
            let Parameter { is_count: counts, least: own, lists, .. } = &parameters[index];
            (*counts, *own) == (is_count, least) && lists.is_empty()
        };
        let known = (0..parameters.len()).filter(suits).choose(self.rng);
        let index = known.filter(|_| self.rng.random()).unwrap_or_else(|| {
            let default = small(self.rng, least, is_count);
            parameters.push(Parameter { is_count, least, default, lists: Vec::new() });
            parameters.len() - 1
        });
        Amount::Parameter(index, less)
    }

    fn new_pin(&mut self) -> usize {
        self.script.pins.push(self.rng.random());
        self.script.pins.len() - 1
    }

    fn add(&mut self, items: Vec<Item>) -> usize {
        self.script.lists.push(items);
        self.script.lists.len() - 1
    }

    fn repeater(&mut self, is_train: bool) {
        let pins = Vec::from_iter((0..self.rng.random_range(1..3)).map(|_| self.new_pin()));
        let mut shape = match pins[..] {
            [pin] if self.chance(70) => Shape::Square(pin, self.amount(2, false)),
            _ => Shape::Steps(self.pulses(&pins)),
        };
        if let Shape::Steps(steps) = &mut shape
            && is_train
            && self.chance(30)
        {
            let last =
                steps.iter_mut().rfind(|it| matches!(it.action, Action::Step(_, Length::For(_))));
            last.unwrap().marks.push(Mark::Starts);
        }
        let edges = pins.iter().flat_map(|&pin| [Edge::Pin(pin, true), Edge::Pin(pin, false)]);
        let edges = edges.chain([Edge::Cycle(self.script.repeaters.len())]);
        self.edges.extend(edges.map(|edge| (edge, is_train)));
        self.script.repeaters.push(Repeater { is_train, shape });
    }

    /// The steps of a clock or train, in which each of `pins` has both levels.
    fn pulses(&mut self, pins: &[usize]) -> Vec<Item> {
        let count = self.rng.random_range(2..5);
        let mut levels = vec![Vec::new(); count];
        for &pin in pins {
            let (mut order, first) = (Vec::from_iter(0..count), self.rng.random::<bool>());
            order.shuffle(self.rng);
            order.truncate(self.rng.random_range(2..=count));
            for (position, step) in order.into_iter().enumerate() {
                levels[step].push((pin, first ^ (position % 2 == 1)));
            }
        }
        let mut steps = Vec::new();
        for levels in levels {
            steps.push(item(Action::Step(levels, Length::For(self.amount(1, false)))));
            if self.chance(25) {
                steps.push(self.wait());
            }
        }
        steps
    }

    fn wait(&mut self) -> Item {
        item(Action::Step(Vec::new(), Length::Wait(self.amount(0, false))))
    }

    fn levels(&mut self) -> Vec<(usize, bool)> {
        let count = self.rng.random_range(0..=self.own_pins.len());
        let pins = Vec::from_iter(self.own_pins.sample(self.rng, count).copied());
        pins.into_iter().map(|pin| (pin, self.rng.random())).collect()
    }

    fn timed_step(&mut self, least: u64) -> Item {
        item(Action::Step(self.levels(), Length::For(self.amount(least, false))))
    }

    /// A step that takes a tick or more.
    fn step(&mut self) -> Item {
        let edges = self.edges.iter().filter(|edge| self.in_frame || !edge.1);
        let Some(&(edge, _)) = edges.choose(self.rng).filter(|_| self.rng.random_ratio(2, 5))
        else {
            return self.timed_step(1);
        };
        let length = match self.rng.random_range(0..3) {
            0 => Length::Until(edge),
            1 => Length::ForAndUntil(self.amount(1, false), edge),
            _ => Length::Count(self.amount(1, true), edge),
        };
        item(Action::Step(self.levels(), length))
    }

    /// A list with no marks, whose calls go up to `depth` deep.
    fn list(&mut self, depth: usize) -> usize {
        let suits = |list: &&(usize, usize, bool)| list.1 <= depth && (self.in_frame || !list.2);
        let known = self.shared.iter().filter(suits).choose(self.rng).map(|list| list.0);
        if let Some(list) = known.filter(|_| self.chance(25)) {
            return list;
        }
        let count = self.rng.random_range(1..4);
        let items = (0..count).map(|_| self.any_item(depth)).collect();
        let list = self.add(items);
        self.shared.push((list, depth, self.in_frame));
        list
    }

    fn any_item(&mut self, depth: usize) -> Item {
        let item = match self.rng.random_range(0..10) {
            6 if depth > 0 && self.is_lavish => self.choice(|author| author.list(depth - 1)),
            0..4 | 6 if depth > 0 => item(Action::Call(self.list(depth - 1))),
            4..6 => self.wait(),
            _ => self.step(),
        };
        let times = self.chance(45).then(|| self.amount(0, true));
        Item { times, stops: self.is_lavish && self.chance(20), ..item }
    }

    /// A call of one of up to three lists that `list` gives.
    fn choice(&mut self, list: impl Fn(&mut Self) -> usize) -> Item {
        let lists = std::collections::BTreeSet::from_iter((0..3).map(|_| list(self)));
        let default = self.rng.random_range(0..lists.len() as u64);
        let lists = lists.into_iter().collect();
        self.script.parameters.push(Parameter { is_count: true, least: 0, default, lists });
        item(Action::Choose(self.script.parameters.len() - 1))
    }

    /// Up to two items that last until a trigger.
    fn endless(&mut self) -> Vec<Item> {
        if !self.is_lavish || self.chance(70) {
            return Vec::new();
        }
        let body = |author: &mut Self| match author.script.shares_calls {
            true => {
                let steps =
                    (0..author.rng.random_range(1..4)).map(|_| author.timed_step(1)).collect();
                author.add(steps)
            }
            false => author.list(1),
        };
        let count = self.rng.random_range(1..3);
        let one = |_| match self.rng.random_range(0..5) {
            0..2 => {
                Item { stops: self.chance(30), ..item(Action::Step(Vec::new(), Length::Trigger)) }
            }
            2 => Item { is_endless: true, ..self.timed_step(1) },
            3 => Item { is_endless: true, ..self.choice(body) },
            _ => Item { is_endless: true, ..item(Action::Call(body(self))) },
        };
        (0..count).map(one).collect()
    }

    /// Up to two items with no marks.
    fn filler(&mut self, depth: usize) -> Vec<Item> {
        (0..self.rng.random_range(0..3)).map(|_| self.any_item(depth)).collect()
    }

    /// A list with no marks that nothing else plays. It may take no time.
    fn own_list(&mut self, depth: usize) -> usize {
        let items = [self.filler(depth), vec![self.any_item(depth)]].concat();
        self.add(items)
    }

    /// A list with no marks that takes a tick or more.
    fn lasting_list(&mut self, depth: usize) -> usize {
        let mut items = self.filler(depth);
        let position = self.rng.random_range(0..=items.len());
        items.insert(position, self.step());
        self.add(items)
    }

    /// A step or a call with `mark`.
    fn bearer(&mut self, mark: Mark) -> Item {
        let item =
            if self.chance(60) { self.step() } else { item(Action::Call(self.lasting_list(1))) };
        marked(item, mark)
    }

    /// Gives `count` cells. Every cell takes the same time.
    fn cells(&mut self, count: u64) -> Item {
        let video = match self.chance(70) {
            true => self.timed_step(1),
            false => {
                let steps = vec![self.timed_step(1), self.timed_step(1)];
                item(Action::Call(self.add(steps)))
            }
        };
        let mut steps = vec![marked(video, Mark::Video), self.timed_step(3)];
        steps.shuffle(self.rng);
        Item { times: Some(Amount::Fixed(count)), ..item(Action::Call(self.add(steps))) }
    }

    fn mode(&mut self, cells: &Item) -> Mode {
        let rows = self.script.rows;
        let mut line = Vec::new();
        let has_mark = rows > 1 || self.chance(70);
        line.extend(has_mark.then(|| self.bearer(Mark::Line)));
        line.extend([self.filler(1), vec![cells.clone()], self.filler(1), self.endless()].concat());
        let lines = Item { times: Some(Amount::Fixed(rows)), ..item(Action::Call(self.add(line))) };

        let lines = Item { stops: self.is_lavish && self.chance(50), ..lines };

        let mut frame = [self.endless(), self.filler(DEPTH)].concat();
        let mut prime = self.chance(40).then(|| self.own_list(2));
        match self.rng.random_range(0..4) {
            0 => {}
            1 => {
                frame.push(self.bearer(Mark::Restarts));
                let items =
                    [self.endless(), self.filler(1), vec![self.bearer(Mark::Restarts)]].concat();
                prime = Some(self.add(items));
            }
            _ => {
                frame.push(self.bearer(Mark::Starts));
                frame.extend([self.filler(1), self.endless()].concat());
                frame.push(self.bearer(Mark::Ends));
            }
        }
        frame.push(lines);
        frame.extend([self.filler(2), self.endless()].concat());
        // So that no pin is left with nothing to drive it.
        let levels = self.own_pins.iter().map(|&pin| (pin, !self.script.pins[pin])).collect();
        let position = self.rng.random_range(0..=frame.len());
        frame.insert(position, item(Action::Step(levels, Length::For(self.amount(1, false)))));
        Mode { frame: self.add(frame), prime }
    }
}

/// If it `is_lavish`, it may have choices, waits for a trigger, `on_abort` and shared calls.
pub fn script(rng: &mut StdRng, is_lavish: bool) -> Script {
    let cells = [rng.random_range(0..3), rng.random_range(1..5), rng.random_range(0..2)];
    let script = Script { cells, rows: *[1, 1, 2, 3].choose(rng).unwrap(), ..Script::default() };
    let (own_pins, edges, shared) = Default::default();
    let mut author = Author { rng, script, own_pins, edges, shared, in_frame: false, is_lavish };
    author.script.shares_calls = is_lavish && author.chance(60);
    author.own_pins = (0..author.rng.random_range(1..4)).map(|_| author.new_pin()).collect();
    for (is_train, percent) in [(false, 50), (false, 15), (true, 35), (true, 10)] {
        if author.chance(percent) {
            author.repeater(is_train);
        }
    }
    author.script.start_up = author.chance(50).then(|| author.own_list(2));
    author.script.idle = author.chance(60).then(|| author.own_list(1));
    if author.script.clocks() == 1 && author.chance(60) {
        let step = Action::Step(author.levels(), Length::Until(Edge::Cycle(0)));
        author.script.idle = Some(author.add(vec![item(step)]));
    }
    author.in_frame = true;
    let extra = author.rng.random_range(0..2);
    let cells = author.cells(cells.iter().sum::<u64>() + extra);
    let modes = *[1, 1, 2, 3].choose(author.rng).unwrap();
    author.script.modes = (0..modes).map(|_| author.mode(&cells)).collect();
    author.script
}
