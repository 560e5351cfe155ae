//! The generated Verilog bench, and the values that fill in its template.

use anyhow::{Context, Result};
use askama::Template;
use pixseq_netlist::{Direction, Port};
use pixseq_plan::Plan;
use pixseq_spec::Ticks;

use crate::{Register, RegisterMap};

/// A bench for one core.
pub struct Testbench<'a> {
    /// The core's top module.
    pub name: &'a str,
    /// Its ports.
    pub ports: &'a [Port],
    /// Its registers, if it has any.
    pub registers: Option<&'a RegisterMap>,
    /// The plan that the core was generated for.
    pub full: &'a Plan,
    /// The plan that the bench writes to the registers, to keep its run short.
    pub short: &'a Plan,
    /// The number of pixels in a frame of a plan, and the sum of x + y × the array's width over them.
    pub census: &'a dyn Fn(&Plan) -> (u64, u64),
    /// About how long the bench's frames take with a plan, from power-up.
    pub length: &'a dyn Fn(&Plan) -> Ticks,
}

#[derive(Template)]
#[template(path = "testbench.v", escape = "none")]
struct Text<'a> {
    bench: &'a Testbench<'a>,
    sensor_part: &'a str,
    adc_part: Option<&'a str>,
    shortening: Vec<Word<'a>>,
}

/// A register's name, and the address and value of one of its words.
type Word<'a> = (&'a str, u32, u32);

/// The ticks that Icarus simulates in a second. It is right to 25 % for every sensor's defaults.
const ICARUS_TICKS_PER_SECOND: u64 = 12_000;

/// The Verilog for a value that is `full` or `short`, in whichever run is chosen.
pub fn either(full: u64, short: u64, number: fn(u64) -> String) -> String {
    if full == short {
        number(full)
    } else {
        format!("FULL ? {} : {}", number(full), number(short))
    }
}

impl Testbench<'_> {
    /// The frames that the bench takes, unless its parameter is changed.
    pub const FRAMES: u64 = 2;

    /// The whole bench, with the parts of the sensor and of any ADC inside it.
    pub(crate) fn render(&self, sensor_part: &str, adc_part: Option<&str>) -> Result<String> {
        let (sensor_part, shortening) = (sensor_part.trim_end(), self.shortening()?);
        let adc_part = adc_part.map(str::trim_end);
        Ok(Text { bench: self, sensor_part, adc_part, shortening }.render()?)
    }

    pub(crate) fn icarus_rate(&self) -> u64 {
        ICARUS_TICKS_PER_SECOND
    }

    /// In words: how many ticks a run of `plan` has, and how long Icarus takes for them.
    pub(crate) fn running_time(&self, plan: &Plan) -> String {
        /// The length of one transfer on the bus.
        const WORD: Ticks = Ticks(4);
        let ticks = (self.length)(plan) + WORD * self.reset_words().len() as u64;
        let wait = match ticks.0.div_ceil(ICARUS_TICKS_PER_SECOND) {
            seconds @ ..120 => format!("{seconds} s"),
            seconds @ ..7200 => format!("{} min", (seconds + 30) / 60),
            seconds => format!("{} h", (seconds + 1800) / 3600),
        };
        format!("about {} ticks, or {wait} in Icarus", ticks.0)
    }

    pub(crate) fn has_port(&self, name: &str) -> bool {
        self.ports.iter().any(|port| port.name == name)
    }

    pub(crate) fn version(&self) -> &'static str {
        super::VERSION
    }

    /// A declaration for each port's net.
    pub(crate) fn nets(&self) -> Vec<String> {
        let declare = |port: &Port| {
            let range =
                if port.width > 1 { format!("[{}:0] ", port.width - 1) } else { String::new() };
            match port.direction {
                Direction::Input => format!("reg {range}{} = {}'d0;", port.name, port.width),
                Direction::Output => format!("wire {range}{};", port.name),
            }
        };
        Port::joined(self.ports).iter().map(declare).collect()
    }

    /// The name and the Verilog value of each figure of the plan, in whichever run is chosen.
    pub(crate) fn figures(&self) -> Vec<(String, String)> {
        let figures = |plan: &Plan| {
            let (window, frame, (pixels, places)) = (plan.window, &plan.frame, (self.census)(plan));
            let mut figures: Vec<_> =
                plan.settings.iter().map(|(name, value)| (name.to_uppercase(), *value)).collect();
            let shared = [
                ("X", u64::from(window.x)),
                ("Y", u64::from(window.y)),
                ("WIDTH", u64::from(window.width)),
                ("LINES", u64::from(plan.lines)),
                ("PIXELS", pixels),
                ("PLACES", places),
                ("ROW_TIME", frame.row.0),
                ("PERIOD", frame.period.achieved.0),
                ("POWER_UP", (frame.power_up + frame.lead_in).0),
            ];
            figures.extend(shared.map(|(name, value)| (name.to_owned(), value)));
            let pulse = plan.timekeeping.shaping.map(|_| plan.trigger_pulse().1.0);
            figures.extend(pulse.map(|ticks| ("TRIGGER_PULSE".to_owned(), ticks)));
            figures
        };
        let choose = |((name, full), (_, short)): ((String, u64), (String, u64))| {
            (name, either(full, short, |value| format!("64'd{value}")))
        };
        figures(self.full).into_iter().zip(figures(self.short)).map(choose).collect()
    }

    /// Every word as it reads after a reset.
    pub(crate) fn reset_words(&self) -> Vec<Word<'_>> {
        let registers = self.registers.into_iter().flat_map(|map| &map.registers);
        registers.flat_map(|register| words(register, register.reset())).collect()
    }

    /// The writes that turn the full run into the short one, ending with the commit.
    fn shortening(&self) -> Result<Vec<Word<'_>>> {
        let Some(map) = self.registers else { return Ok(Vec::new()) };
        let mut writes = Vec::new();
        for register in map.shadowed() {
            let value = self.short.setting(&register.name)?;
            writes.extend(words(register, value).filter(|_| value != register.reset()));
        }
        let (register, commit) = map.field("commit").context("the map has no `commit` field")?;
        writes.extend(words(register, commit.mask()));
        Ok(writes)
    }
}

fn words(register: &Register, value: u64) -> impl Iterator<Item = Word<'_>> {
    register.words(value).map(|(address, word)| (&register.name[..], address, word))
}
