//! A timer, as a part of a module that is built at run time.

use std::collections::BTreeMap;

use anyhow::Result;
use pixseq_netlist::CircuitBuilder;
use pixseq_netlist::ir::Expr;
use pixseq_plan::FRAME_BITS;
use pixseq_rtl::hdl::*;

use super::bits::{all, any, known, named};
use super::lengths::Size;

/// A register that is wider than this gets a timer apart from the narrower ones. That takes fewer
/// LUTs than choosing between them in every bit.
const WIDEST_SHARED: u32 = 24;

/// A length or a count that needs a timer.
struct Choice {
    size: Size,
    /// The signals that it is next.
    next: Vec<Expr>,
    /// How many flip-flops and inputs those are worked out from.
    inputs: usize,
}

/// What one timer counts, by name.
#[derive(Default)]
pub(super) struct Loads(BTreeMap<String, Choice>);

/// The signals that run a timer.
pub(super) struct Controls {
    /// A step ends, so the timer may be loaded.
    pub ends: Expr,
    /// This cycle counts.
    pub advance: Expr,
    /// Ends a count at once.
    pub cut: Expr,
}

impl Choice {
    /// The signal that the timer `name` takes it.
    fn takes(&self, module: &mut CircuitBuilder, name: &str) -> Expr {
        named(module, &format!("{name}_takes_{}", self.size.name), any(&self.next))
    }

    /// Its value in so many `bits` while that signal is high, and otherwise 0.
    fn masked(&self, module: &mut CircuitBuilder, name: &str, takes: Expr, bits: u32) -> Expr {
        let (value, nothing) = (module.slice(&self.size.value, 0, bits), Expr::number(bits, 0));
        module.select(&format!("{name}_if_{}", self.size.name), takes, value, nothing)
    }
}

impl Loads {
    /// Adds `size`, with a signal that it `is_next`, which has so many `inputs`.
    pub fn add(&mut self, size: Size, is_next: &Expr, inputs: usize) {
        if known(&size.is_long) != Some(false) {
            let choice = self.0.entry(size.name.clone()).or_insert(Choice {
                size,
                next: Vec::new(),
                inputs: 0,
            });
            choice.next.push(is_next.clone());
            choice.inputs = choice.inputs.saturating_add(inputs);
        }
    }

    /// The timers that these lengths need, each with its name.
    pub fn split(self) -> impl Iterator<Item = (&'static str, Self)> {
        let is_wide =
            |(_, it): &(_, Choice)| it.size.is_register && it.size.value.width > WIDEST_SHARED;
        let (wide, narrow) = self.0.into_iter().partition(is_wide);
        [("timer", Self(narrow)), ("long_timer", Self(wide))]
            .into_iter()
            .filter(|it| !it.1.0.is_empty())
    }

    /// The width of the widest.
    pub fn bits(&self) -> Option<u32> {
        self.0.values().map(|choice| choice.size.value.width).max()
    }

    /// The value that is next, in so many `bits`, and whether it is long. Both are 0 if none is.
    pub fn choose(&self, module: &mut CircuitBuilder, name: &str, bits: u32) -> (Expr, Expr) {
        let (mut terms, mut are_long) = (Vec::new(), Vec::new());
        for choice in self.0.values() {
            let takes = choice.takes(module, name);
            are_long.push(all([&takes, &choice.size.is_long]));
            terms.push(choice.masked(module, name, takes, bits));
        }
        let value = terms.into_iter().reduce(|all, term| all | term);
        (value.unwrap_or(Expr::number(bits, 0)), any(&are_long))
    }

    /// Adds the timer to `module`, where it drives `<name>_done`.
    pub fn add_to(
        &self,
        module: &mut CircuitBuilder,
        name: &str,
        controls: Controls,
    ) -> Result<()> {
        // What the timer is offered matters only when it starts, so one choice needs no condition.
        // That is best the one whose condition takes the most logic.
        let mut choices: Vec<_> = self.0.values().collect();
        choices.sort_by_key(|choice| std::cmp::Reverse(choice.inputs));
        let Some(bits) = self.bits() else { return Ok(()) };
        let takes: Vec<_> = choices.iter().map(|it| it.takes(module, name)).collect();
        let starts = choices.iter().zip(&takes).map(|(it, takes)| all([takes, &it.size.is_long]));
        let start = all([&controls.ends, &any(&Vec::from_iter(starts))]);

        let mut offered = module.slice(&choices[0].size.value, 0, bits);
        let others = choices.iter().zip(&takes).skip(1);
        let terms = others.map(|(choice, takes)| choice.masked(module, name, takes.clone(), bits));
        if let Some(other) = terms.reduce(|all, term| all | term) {
            offered = module.select(&format!("{name}_offered"), any(&takes[1..]), other, offered);
        }
        let inputs =
            [start, module.slice(&offered, 0, FRAME_BITS as u32), controls.advance, controls.cut];
        let ports = ["start", "count", "advance", "cut", "done"];
        let nets = ports.map(|port| format!("{name}_{port}"));
        nets.iter().zip(inputs).for_each(|(net, value)| drop(module.wire(net, value, "")));
        let renamed: Vec<_> = ports.into_iter().zip(nets.iter().map(String::as_str)).collect();
        module.add_part(name, Part::new(Countdown::new(bits as usize))?, &renamed);
        Ok(())
    }
}

design_block! {
    /// Counts out the ticks of a step, or the passes of a loop. A count under 2 needs no timer.
    struct Countdown(bits: usize) as "countdown" {
        /// With `done`: begins a count.
        pub start: Signal<In, Bit>,
        /// That count, which is 2 or more.
        pub count: Signal<In, Bits<FRAME_BITS>>,
        /// This cycle counts.
        pub advance: Signal<In, Bit>,
        /// Ends a count at once.
        pub cut: Signal<In, Bit>,
        /// This is the count's last cycle or pass, or none is running.
        pub done: Signal<Out, Bit>,
        timer: Timer<FRAME_BITS> = Timer::new(bits).at_least_two(),
    }
}

ports!(Countdown { start, count, advance, cut, done });

impl Logic for Countdown {
    #[hdl_gen]
    fn update(&mut self) {
        self.timer.clock.next.rst =
            self.clock.val().rst | (self.cut.val() & !self.timer.done.val());
        self.timer.start.next = self.start.val() & self.timer.done.val();
        self.timer.ticks.next = self.count.val();
        self.timer.pause.next = !self.advance.val();
        self.done.next = self.timer.done.val();
    }
}
