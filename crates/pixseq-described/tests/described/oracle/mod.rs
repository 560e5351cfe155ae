//! For random descriptions, the core's pins equal a plain interpreter's to the tick.
//!
//! `PIXSEQ_SEEDS` asks for more descriptions.

mod interpreter;
mod player;
pub mod random;
pub mod script;
mod session;

use pixseq_engine::{Compiled, Engine, PortSet};
use pixseq_netlist::Netlist;
use pixseq_sim::Design;
use rand::prelude::*;

use interpreter::{Expansion, Settings, interpret};
use script::{Action, Edge, Length, Script};
use session::Session;

/// The longest frame that is tried, in ticks.
const LONGEST: u64 = 500;

/// From this seed on, a description may have choices, waits for a trigger, `on_abort` and shared calls.
pub const LAVISH: usize = 1 << 20;

/// A configuration of a random description.
struct Choice {
    design: Design,
    settings: Settings,
    changes: Vec<String>,
}

/// A random configuration of `script`, unless that is refused or has long frames.
fn choose(script: &Script, control: &str, rng: &mut StdRng) -> Option<Choice> {
    let mut changes = Vec::from(["adc.latency=0", "adc.data_delay=1 tick"].map(String::from));
    let mut settings =
        Settings { mode: rng.random_range(0..script.modes.len()), ..Settings::default() };
    changes.push(format!("mode={}", script.list_name(script.modes[settings.mode].frame)));
    changes.push(format!("control={control}"));
    for (index, parameter) in script.parameters.iter().enumerate() {
        let value = rng.random::<bool>().then(|| match parameter.lists.len() {
            0 => random::small(rng, parameter.least, parameter.is_count),
            lists => rng.random_range(0..lists as u64),
        });
        changes.extend(
            value.map(|value| format!("timing.k{index}={}", script.quantity(index, value))),
        );
        settings.parameters.push(value.unwrap_or(parameter.default));
    }
    let [before, active, _] = script.cells;
    if rng.random_ratio(1, 3) {
        settings.cells = 0..script.cells.iter().sum();
        changes.push("dark_cells=keep".to_owned());
    } else {
        let x = rng.random_range(0..active);
        let width = rng.random_range(1..=active - x);
        settings.cells = before + x..before + x + width;
        changes.extend([format!("window.x={x}"), format!("window.width={width}")]);
    }
    let plan = |changes: &[String]| {
        let design = crate::design(&script.toml(), changes).map_err(|refusal| refusal.to_string());
        let reasons = [
            "exposures that differ",
            "nothing has started",
            "but the ADC needs",
            "no time to rest",
        ];
        let is_fair = |text: &String| reasons.iter().any(|reason| text.contains(reason));
        design
            .inspect_err(|text| assert!(is_fair(text), "{text}\n{changes:?}\n{}", script.toml()))
            .ok()
    };
    match rng.random_range(0..4) {
        0 => {
            settings.is_triggered = true;
            changes.push("trigger=edge".to_owned());
        }
        1 => {
            let period = plan(&changes)?.plan.frame.period.achieved.0 + rng.random_range(10..120);
            settings.period = Some(period as usize);
            changes.push(format!("frame_period={period} ticks"));
        }
        _ => {}
    }
    let design = plan(&changes)?;
    let frame = &design.plan.frame;
    (frame.period.achieved.0.max(frame.power_up.0) <= LONGEST).then_some(Choice {
        design,
        settings,
        changes,
    })
}

/// A random description, with the configuration that its core is built for and others to commit.
struct Case {
    script: Script,
    choices: Vec<Choice>,
    rng: StdRng,
}

/// The ticks at which `frame_start` is high.
fn frame_starts(session: &Session) -> Vec<u64> {
    (0..).zip(&session.outputs).filter(|it| it.1.frame_start).map(|it| it.0).collect()
}

impl Case {
    fn new(seed: u64) -> Self {
        let mut rng = StdRng::seed_from_u64(seed);
        let (control, count) = if seed.is_multiple_of(2) { ("axi", 4) } else { ("fixed", 1) };
        loop {
            let script = random::script(&mut rng, seed >= LAVISH as u64);
            let tries = (0..2 * count).filter_map(|_| choose(&script, control, &mut rng));
            let choices = Vec::from_iter(tries.take(count));
            if !choices.is_empty() {
                return Self { script, choices, rng };
            }
        }
    }

    /// Whether every frame starts in the same phase of every clock, wherever its trigger comes.
    fn is_in_phase(&self) -> bool {
        let idle = self.script.idle.map(|list| &self.script.lists[list][..]);
        let follows_clock = matches!(idle, Some([only]) if only.times.is_none()
            && matches!(only.action, Action::Step(_, Length::Until(Edge::Cycle(0)))));
        self.script.clocks() == usize::from(follows_clock)
    }

    /// Runs the core, and compares it with what `script` gives.
    fn compare(
        &mut self,
        script: &Script,
        start: fn(&Netlist) -> Box<dyn Engine>,
    ) -> Result<(), String> {
        let first = &self.choices[0];
        let netlist = first.design.netlist().map_err(|error| format!("{error:#}"))?;
        let mut session = Session::new(start(&netlist), &netlist, script.pins.len());
        let patience = 20 * LONGEST;
        let has_waits = self.choices.iter().any(|it| it.design.plan.waits.is_some());
        session.answers = first.design.plan.waits.is_some();
        for _ in 0..3 {
            if first.settings.is_triggered && !session.answers {
                session.wait_for("ready", patience)?;
                session.wait(self.rng.random_range(0..12));
                session.pulse("trigger");
            }
            session.wait_for("frame_start", patience)?;
            session.wait(1);
        }
        let undisturbed = session.inputs.len();
        for (index, choice) in self.choices.iter().enumerate() {
            if let Some(old) = index.checked_sub(1).map(|it| &self.choices[it]) {
                session.answers = has_waits;
                session.commit([&old.design, &choice.design], &choice.settings, patience)?;
            }
            session.answers = false;
            session.wait(if has_waits { 5 } else { 0 });
            session.disturb(&mut self.rng, choice.design.plan.frame.period.achieved.0);
        }
        session.wait(20);

        let expansion = interpret(script, &first.settings, &session.inputs);
        expect_same(&session, &expansion)?;
        self.expect_plan(&session, &expansion, undisturbed)
    }

    /// The plan must have the period, exposure and latencies of the first frames, which start before `end`.
    fn expect_plan(
        &self,
        session: &Session,
        expansion: &Expansion,
        end: usize,
    ) -> Result<(), String> {
        let (frame, starts) = (&self.choices[0].design.plan.frame, frame_starts(session));
        let expect =
            |what: &str, measured: u64, (least, most): (pixseq_spec::Ticks, pixseq_spec::Ticks)| {
                let message =
                    || format!("{what} is {measured} ticks, but the plan has {least} to {most}");
                (least.0..=most.0).contains(&measured).then_some(()).ok_or_else(message)
            };
        let exposures = Vec::from_iter(expansion.exposures.iter().filter(|it| it.1 < end));
        if let Some(latency) = frame.trigger_to_readout {
            // The triggers that start frames are not told from those that end waits.
            if !self.is_in_phase() || self.choices[0].design.plan.waits.is_some() {
                return Ok(());
            }
            let triggers =
                (0..).zip(&session.inputs[..end]).filter(|it| it.1.trigger).map(|it| it.0);
            for (index, (trigger, start)) in triggers.zip(&starts).enumerate() {
                expect("a trigger's delay to frame_start", start - trigger, latency)?;
                if let Some((opened, _)) = exposures.get(index) {
                    expect(
                        "a trigger's delay to the exposure",
                        *opened as u64 - trigger,
                        frame.trigger_latency.unwrap(),
                    )?;
                }
            }
        } else {
            expect(
                "the period",
                starts[2] - starts[1],
                (frame.period.achieved, frame.period.achieved),
            )?;
        }
        let planned = frame.exposure.as_ref().map(|it| it.achieved);
        if planned.is_some() == exposures.is_empty() {
            return Err(format!(
                "the plan's exposure is {planned:?}, but the marks give {exposures:?}"
            ));
        }
        let mut lengths = exposures
            .iter()
            .map(|(opened, closed)| (closed - opened) as u64)
            .zip(planned.iter().cycle());
        lengths
            .try_for_each(|(length, &planned)| expect("the exposure", length, (planned, planned)))
    }
}

fn expect_same(session: &Session, expansion: &Expansion) -> Result<(), String> {
    let mut ticks = session.outputs.iter().zip(&expansion.ticks);
    if let Some(tick) = ticks.position(|(core, expected)| core != expected) {
        let (core, expected) = (&session.outputs[tick], &expansion.ticks[tick]);
        let events = session.inputs[..tick].iter().enumerate().filter_map(|(tick, it)| {
            let names = [
                (it.abort, "abort"),
                (it.trigger, "trigger"),
                (it.commit, "commit"),
                (it.committed.is_some(), "committed"),
            ];
            let changes_run = tick > 0 && it.run != session.inputs[tick - 1].run;
            names.into_iter().chain([(changes_run, "run")]).find(|it| it.0).map(|it| (tick, it.1))
        });
        return Err(format!(
            "tick {tick} has\n{core:?}, not\n{expected:?}\nafter {:?}",
            Vec::from_iter(events)
        ));
    }
    // The last conversions may still be on their way.
    let expected = Vec::from_iter((0..).zip(&expansion.beats).map(|(code, it)| (code, it.0, it.1)));
    match expected.starts_with(&session.beats) && session.beats.len() + 2 >= expected.len() {
        true => Ok(()),
        false => Err(format!("the stream has\n{:?}, not\n{expected:?}", session.beats)),
    }
}

/// The design that the core of the random description `seed` is built for.
pub fn random_design(seed: u64) -> Design {
    Case::new(seed).choices.remove(0).design
}

fn try_seeds(seeds: std::ops::Range<usize>, start: fn(&Netlist) -> Box<dyn Engine>) {
    for seed in seeds {
        let mut case = Case::new(seed as u64);
        let script = case.script.clone();
        if let Err(fault) = case.compare(&script, start) {
            let changes = Vec::from_iter(case.choices.iter().map(|it| it.changes.join(", ")));
            panic!("seed {seed}: {fault}\n{}\n{}", changes.join("\n"), script.toml());
        }
    }
}

fn compiled(netlist: &Netlist) -> Box<dyn Engine> {
    Box::new(Compiled::new(netlist, &PortSet::default(), false).unwrap())
}

#[test]
fn the_engine_s_pins_equal_the_interpreter_s() {
    try_seeds(0..pixseq_testing::seeds(80), compiled);
}

#[test]
fn so_do_they_with_choices_waits_stops_and_shared_calls() {
    try_seeds(LAVISH..LAVISH + pixseq_testing::seeds(80), compiled);
}

#[cfg(feature = "outside-tools")]
#[test]
fn icarus_s_pins_equal_the_interpreter_s() {
    let icarus = |netlist: &Netlist| {
        Box::new(pixseq_engine::Icarus::new(netlist, &PortSet::default()).unwrap()) as _
    };
    try_seeds(0..pixseq_testing::seeds(80) / 10, icarus);
    try_seeds(LAVISH..LAVISH + pixseq_testing::seeds(80) / 20, icarus);
}

#[test]
fn one_tick_one_pass_or_one_level_of_difference_is_noticed() {
    use script::{Amount, Item};
    let changes: [fn(&mut Item) -> bool; 3] = [
        |item| match &mut item.action {
            Action::Step(_, Length::For(Amount::Fixed(ticks))) => {
                std::mem::replace(ticks, *ticks + 1) > 0
            }
            _ => false,
        },
        |item| item.times.is_none() && item.times.replace(Amount::Fixed(2)).is_none(),
        |item| match &mut item.action {
            Action::Step(levels, _) => levels.first_mut().map(|level| level.1 ^= true).is_some(),
            _ => false,
        },
    ];
    for change in changes {
        let mut case = Case::new(1);
        let mut script = case.script.clone();
        // The list that is played for each cell.
        let is_cell =
            |list: &&mut Vec<Item>| list.iter().any(|it| it.marks.contains(&script::Mark::Video));
        let frame = script.modes[case.choices[0].settings.mode].frame;
        let changed = script.lists.iter_mut().find(is_cell).unwrap().iter_mut().any(change);
        assert!(changed || script.lists[frame].iter_mut().any(change));
        assert!(case.compare(&script, compiled).unwrap_err().starts_with("tick "));
    }
}
