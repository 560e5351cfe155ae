//! The description's steps as Verilog statements that wait for ticks.

use crate::drive::{AmountId, Clock, Edge, Item, Length, Share};
use crate::plan::Amounts;
use crate::plan::timeline::{LEAST_WAIT, Role};

pub(super) struct Writer<'a> {
    pub amounts: &'a Amounts<'a>,
    pub ports: Vec<&'a str>,
    /// The edges that some step waits for.
    pub edges: Vec<&'a Edge>,
    /// Triggers are pulses of some width, so each says for itself when a wait ends.
    pub is_shaped: bool,
}

/// `lines` between `opening begin` and `end`.
fn block(opening: &str, lines: Vec<String>) -> Vec<String> {
    let inner = lines.into_iter().map(|line| format!("    {line}"));
    let opening = format!("{opening} begin").trim_start().to_owned();
    [opening].into_iter().chain(inner).chain(["end".to_owned()]).collect()
}

impl Writer<'_> {
    /// The bench has a `localparam` for each register.
    fn amount(&self, id: AmountId) -> String {
        let amount = &self.amounts.drive.amounts[id];
        match amount.is_register {
            true => amount.name.to_uppercase(),
            false => format!("64'd{}", self.amounts.values[id]),
        }
    }

    fn ticks(&self, length: Length) -> String {
        let share = match length.share {
            Share::Whole => "",
            Share::Half => " / 2",
            Share::Remainder => " % 2",
            Share::Is(option) => return format!("({} == {option})", self.amount(length.amount)),
        };
        self.amount(length.amount) + share
    }

    /// The condition that a pass through `item` takes time. `None` if it always does.
    fn lasts(&self, item: &Item) -> Option<String> {
        if let Some(step) = item.step() {
            return step
                .length
                .filter(|_| step.is_wait)
                .map(|it| format!("{} != 0", self.ticks(it)));
        }
        let is_played = |inner: &Item| {
            let has_passes = inner.times.map(|times| format!("{} != 0", self.ticks(times)));
            let conditions = Vec::from_iter(has_passes.into_iter().chain(self.lasts(inner)));
            (!conditions.is_empty()).then(|| conditions.join(" && "))
        };
        let conditions: Option<Vec<_>> = self.amounts.chosen_in(item).map(is_played).collect();
        Some(format!("({})", conditions?.join(" || ")))
    }

    fn levels(&self, item: &Item) -> Vec<String> {
        let levels = item.step().into_iter().flat_map(|step| &step.levels);
        levels
            .map(|&(pin, high)| format!("want__{} = 1'b{};", self.ports[pin], high as u8))
            .collect()
    }

    /// The statements that play `item` in the sequence, as a part of what has that `role`.
    fn play(&self, item: &Item, role: Role) -> Vec<String> {
        let (marks, in_frame) = (item.marks, role == Role::Frame);
        let actions = [
            (marks.line && in_frame, "begin__line;"),
            (marks.exposure_ends && in_frame, "closed__at = now;"),
            (marks.exposure_starts && (in_frame || role == Role::Prime), "opened__at = now;"),
            (marks.video, "show__cell;"),
        ];
        let mut lines = Vec::from_iter(actions.iter().filter(|it| it.0).map(|it| it.1.to_owned()));
        if let Some(lasts) = self.lasts(item).filter(|_| !lines.is_empty()) {
            lines = block(&format!("if ({lasts})"), lines);
        }
        if let Some(step) = item.step() {
            lines.insert(0, format!("step__name = \"{:.40}\";", item.name));
            lines.extend(self.levels(item));
            let ticks = step.length.map_or("1".to_owned(), |length| self.ticks(length));
            lines.push(format!("step__lasts({ticks});"));
            let until = step.until.iter().map(|edge| &edge.name);
            lines.extend(until.map(|edge| format!("while (edge__{edge} != now) step__lasts(1);")));
        }
        lines.extend(self.amounts.chosen_in(item).flat_map(|inner| self.play(inner, role)));
        lines.extend(marks.video.then(|| "cell__shown = {16*LANES{1'bx}};".to_owned()));
        match item.times {
            _ if item.awaits_trigger => {
                let wait = LEAST_WAIT + self.amounts.step_after;
                let lasts = self.lasts(item).map_or(String::new(), |lasts| format!(" && {lasts}"));
                let passes = block(&format!("while (now < stepped__at{lasts})"), lines);
                match self.is_shaped {
                    true => [passes, vec!["stepped__at = NEVER__;".to_owned()]].concat(),
                    false => [vec![format!("stepped__at = now + 64'd{wait};")], passes].concat(),
                }
            }
            Some(times) => block(&format!("repeat ({})", self.ticks(times)), lines),
            None => lines,
        }
    }

    /// The task `play__<name>`, which plays `tree` if there is one.
    pub fn task(&self, name: &str, tree: Option<&Item>, role: Role) -> Vec<String> {
        let body = block("", tree.map(|tree| self.play(tree, role)).unwrap_or_default());
        let body = body.into_iter().map(|line| format!("    {line}"));
        [format!("task play__{name};")]
            .into_iter()
            .chain(body)
            .chain(["endtask".to_owned()])
            .collect()
    }

    /// The process that plays `clock`, which is at `index` among the clocks and trains.
    pub fn process(&self, index: usize, clock: &Clock) -> Vec<String> {
        let mut cycle = Vec::new();
        for (position, (item, step)) in clock.cycle.steps().enumerate() {
            let edges =
                self.edges.iter().filter(|it| it.clock == index && it.steps.contains(&position));
            cycle.extend(edges.map(|edge| format!("edge__{} = now;", edge.name)));
            cycle.extend(item.marks.exposure_starts.then(|| "opened__at = now;".to_owned()));
            cycle.extend(self.levels(item));
            let (ticks, name) =
                (step.length.map(|it| self.ticks(it)).unwrap_or_default(), &item.name);
            let may_be_cut = u8::from(step.is_wait && clock.is_train);
            cycle.push(format!("lasts__{}({ticks}, {may_be_cut});  // {name}", clock.name));
        }
        // Verilator 5.006 lets only one process at a time wait in a task.
        let wait = [
            format!("task lasts__{}(input [63:0] ticks, input may_be_cut);", clock.name),
            "    reg [63:0] began;".to_owned(),
            "    begin".to_owned(),
            "        began = now;".to_owned(),
            "        while (now < began + ticks && !(may_be_cut && is__cut(began))) @(clocks__tick);"
                .to_owned(),
            "    end".to_owned(),
            "endtask".to_owned(),
        ];
        if !clock.is_train {
            return [wait.into(), block("always @(clocks__start) while (power_good)", cycle)]
                .concat();
        }
        let mut lines = vec!["trains__running = trains__running + 1;".to_owned()];
        lines.extend(block("while (is__busy)", cycle));
        lines.push("trains__running = trains__running - 1;".to_owned());
        lines.push("trains_stop__at = now;".to_owned());
        [wait.into(), block("always @(trains__start)", lines)].concat()
    }
}
