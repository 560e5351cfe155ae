//! Writes a list out, and plays its steps tick by tick.

use std::collections::VecDeque;

use super::script::*;

/// A list with its calls and counts written out.
#[derive(Clone)]
pub enum Event {
    Step(Vec<(usize, bool)>, Length),
    Mark(Mark),
    /// The end of the step or call that shows a cell.
    Sample,
    FrameEnd,
    /// A pass begins at which an abort ends the frame.
    Stop,
    /// A wait for a trigger begins.
    Wait,
    /// A pass of that wait has ended. It has these events, and whether an abort ends the frame.
    Again(Vec<Event>, bool),
}

pub fn value(amount: Amount, parameters: &[u64]) -> u64 {
    match amount {
        Amount::Fixed(number) => number,
        Amount::Parameter(index, less) => parameters[index] - less,
    }
}

/// One pass through `item`.
fn pass(script: &Script, item: &Item, parameters: &[u64]) -> Vec<Event> {
    let mut events = Vec::from_iter(item.marks.iter().copied().map(Event::Mark));
    let call = |list: usize| expand(script, &script.lists[list], parameters);
    match &item.action {
        &Action::Call(list) => events.extend(call(list)),
        &Action::Choose(index) => {
            events.extend(call(script.parameters[index].lists[parameters[index] as usize]))
        }
        Action::Step(_, Length::Wait(time)) if value(*time, parameters) == 0 => {}
        Action::Step(_, Length::Trigger) => {
            events.push(Event::Step(Vec::new(), Length::For(Amount::Fixed(1))))
        }
        Action::Step(levels, length) => events.push(Event::Step(levels.clone(), *length)),
    }
    events.extend(item.marks.contains(&Mark::Video).then_some(Event::Sample));
    if (item.stops || item.is_endless) && !events.is_empty() {
        events.insert(0, Event::Stop);
    }
    events
}

pub fn expand(script: &Script, items: &[Item], parameters: &[u64]) -> Vec<Event> {
    let mut events = Vec::new();
    for item in items {
        let pass = pass(script, item, parameters);
        let waits = item.is_endless || matches!(item.action, Action::Step(_, Length::Trigger));
        if waits && !pass.is_empty() {
            let again = Event::Again(pass.clone(), item.is_endless || item.stops);
            events.extend([vec![Event::Wait], pass, vec![again]].concat());
        } else {
            let times = item.times.map_or(1, |times| value(times, parameters));
            (0..times).for_each(|_| events.extend(pass.clone()));
        }
    }
    events
}

/// One cycle of a clock or train.
pub fn cycle(script: &Script, repeater: &Repeater, parameters: &[u64]) -> Vec<Event> {
    match &repeater.shape {
        Shape::Steps(steps) => expand(script, steps, parameters),
        &Shape::Square(pin, period) => {
            let (period, idle) = (value(period, parameters), script.pins[pin]);
            let half =
                |level, ticks| Event::Step(vec![(pin, level)], Length::For(Amount::Fixed(ticks)));
            vec![half(!idle, period / 2), half(idle, period - period / 2)]
        }
    }
}

/// What plays one list at a time: the sequence, a clock or a train.
#[derive(Default)]
pub struct Player {
    coming: VecDeque<Event>,
    parameters: Vec<u64>,
    step: Option<Length>,
    /// Ticks since the step began.
    age: u64,
    /// The edges that the step has counted.
    edges: u64,
    /// Each level that its steps have given a pin so far.
    pub levels_set: Vec<(usize, bool)>,
    /// An abort was pending in the last tick of a prime or a frame.
    pub is_aborted: bool,
    /// The wait for a trigger had not had one by the last tick.
    pub is_waiting: bool,
}

impl Player {
    pub fn load(&mut self, events: Vec<Event>, parameters: &[u64]) {
        (self.coming, self.parameters) = (events.into(), parameters.to_vec());
    }

    /// Lets a tick pass, at whose end `edges` come. `is_cut` ends a wait that began two ticks ago
    /// or more.
    pub fn age(&mut self, edges: &[Edge], is_cut: bool) {
        let Some(step) = self.step else { return };
        self.age += 1;
        let value = |amount| value(amount, &self.parameters);
        let is_over = match step {
            Length::For(time) => self.age == value(time),
            Length::Wait(time) => self.age == value(time) || (is_cut && self.age >= 2),
            Length::Trigger => unreachable!(),
            Length::Until(edge) => edges.contains(&edge),
            Length::ForAndUntil(time, edge) => self.age >= value(time) && edges.contains(&edge),
            Length::Count(count, edge) => {
                self.edges += u64::from(edges.contains(&edge));
                self.edges == value(count)
            }
        };
        self.step = self.step.filter(|_| !is_over);
    }

    /// Unless a step is in progress, goes on to the next. False if the list is over.
    pub fn go_on(&mut self, pins: &mut [bool], passed: &mut Vec<Event>) -> bool {
        while self.step.is_none() {
            match self.coming.pop_front() {
                None => return false,
                Some(Event::Step(levels, length)) => {
                    levels.iter().for_each(|&(pin, level)| pins[pin] = level);
                    self.levels_set.extend(levels);
                    (self.step, self.age, self.edges) = (Some(length), 0, 0);
                }
                Some(Event::Stop) if self.is_aborted => {
                    // The pins keep their levels for two ticks, and nothing else of the frame comes.
                    passed.retain(|event| matches!(event, Event::Sample));
                    let pause = Event::Step(Vec::new(), Length::For(Amount::Fixed(2)));
                    self.coming = [pause, Event::FrameEnd].into();
                }
                Some(Event::Stop) => {}
                Some(Event::Again(pass, stops)) => {
                    if if self.is_aborted { stops } else { self.is_waiting } {
                        self.coming.push_front(Event::Again(pass.clone(), stops));
                        pass.into_iter().rev().for_each(|event| self.coming.push_front(event));
                    }
                }
                Some(event) => passed.push(event),
            }
        }
        true
    }
}
