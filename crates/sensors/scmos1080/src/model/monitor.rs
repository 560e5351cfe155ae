//! The sCMOS's rules, and those of them that depend on what has been written to its registers.

use pixseq_rules::{Call, Code, Findings, Monitor, RuleBook, RuleError, names};
use pixseq_spec::{Hertz, Ticks};

use super::pacing::Pacing;
use super::settings::Settings;
use super::spi::{Registers, Slave, idles_high};
use super::{Step, heeded};
use crate::facts::pin::EXT_TRIGGER;
use crate::facts::{FACTS, Interface};

const RULES: &str = include_str!("rules.toml");

/// The rules.
pub fn rules() -> Result<RuleBook, RuleError> {
    RuleBook::parse(RULES, &(&*FACTS).into(), &[])
}

/// A monitor of instants that are counted in periods of `clock`, each of which is four pixel clocks.
/// It learns the sensor's settings from the SPI words that it sees.
pub fn monitor(clock: Hertz, interface: Interface) -> Result<Monitor, RuleError> {
    let format = [
        ("sclk_idle", if idles_high(&interface.spi) { "high" } else { "low" }),
        ("sampling_edge", if interface.spi.mode & 1 == 0 { "rises" } else { "falls" }),
        ("word_clocks", &interface.spi.word().len().to_string()),
    ];
    let book = RuleBook::parse(RULES, &(&*FACTS).into(), &format)?;
    let (names, slave) = (Names::find(&book)?, Slave::new(interface.spi));
    let (presumed, seen) = Default::default();
    let frames = Frames { names, clock, interface, presumed, slave, seen };
    Monitor::new(book, clock, vec![("frames", Box::new(frames))])
}

names!(struct Names {
    RuleId: spi_in_frame, configured, window, line, trigger_width, sweep;
    IntervalId: t_line, exposure;
});

/// Follows EXT_TRIGGER, and the settings that each of its frames is taken with.
struct Frames {
    names: Names,
    clock: Hertz,
    interface: Interface,
    presumed: Registers,
    slave: Slave,
    seen: Seen,
}

#[derive(Default)]
struct Seen {
    /// Whether PWDN_N was seen to rise, and so every write since.
    power_up: bool,
    pacing: Pacing,
    /// While EXT_TRIGGER is high: when it rose, and with what settings.
    high: Option<(Ticks, Settings)>,
    /// When it last fell.
    fell: Ticks,
    /// The tick after the last word of every frame that has been read.
    drained_at: Ticks,
}

impl Code for Frames {
    fn restart(&mut self, _now: Ticks, joined: bool) {
        self.slave = Slave::new(self.interface.spi);
        self.seen = Seen { power_up: !joined, ..Seen::default() };
    }

    fn call(&mut self, call: &Call<'_>, findings: &mut Findings) -> u64 {
        let [before, after] = [call.before, call.after].map(|it| heeded(&self.interface.spi, it));
        let (step, [on_bus]) = (Step::new(call.now, &before, &after), call.conditions());
        let wrote = on_bus && self.slave.drive(&step);
        if step.rose(EXT_TRIGGER) {
            let settings = self.check_settings(step.now, findings);
            self.check_pace(step.now, true, &settings, findings);
            self.seen.high = Some((step.now, settings));
        } else if let Some((rose, settings)) = self.seen.high.take_if(|_| step.fell(EXT_TRIGGER)) {
            self.check_pace(step.now, false, &settings, findings);
            self.seen.fell = step.now;
            self.seen.drained_at = self.seen.drained_at.max(step.now + settings.readout());
            // Under the global shutter, the exposure starts once the reset frame has been read.
            let began = if settings.global { rose + settings.sweep() } else { rose };
            if began <= step.now {
                findings.measure(self.names.exposure, step.now - began);
            }
        }
        // This comes last, so that a write that ends as EXT_TRIGGER rises counts as in that frame.
        if wrote {
            self.check_write(step.now, findings);
        }
        0
    }

    fn presume(&mut self, registers: &[(u32, u32)]) {
        self.presumed = registers.iter().copied().collect();
    }
}

impl Frames {
    /// Checks the settings of a frame that begins, and returns them.
    fn check_settings(&self, now: Ticks, findings: &mut Findings) -> Settings {
        let (Names { configured, window, line, t_line, .. }, written) =
            (self.names, &self.slave.registers);
        let registers = self.presumed.iter().chain(written).map(|(&at, &value)| (at, value));
        let settings = Settings::decode(&self.interface, &registers.collect());
        let mut addresses = self.interface.fields.iter().flatten().map(|piece| piece.address);
        let unwritten = addresses.find(|address| !written.contains_key(address));
        if self.seen.power_up {
            findings.meet(configured);
            if let Some(address) = unwritten {
                let found = format_args!("register {address:#04x} not written");
                findings.violate(configured, now, found, "every mapped register written");
            } else if !settings.external_trigger {
                findings.violate(configured, now, "the external trigger off", "it on");
            }
        }
        // A value that is only presumed is no evidence.
        if !self.presumed.is_empty() && unwritten.is_some() {
            return settings;
        }
        findings.meet(window);
        for (what, extent) in [("rows", settings.rows), ("blocks", settings.blocks)] {
            if extent.count().is_none() {
                let found = format_args!("{what} {} to {}", extent.first, extent.last);
                let limit = format_args!("first to last within 0 to {}", extent.size - 1);
                findings.violate(window, now, found, limit);
            }
        }
        // The line time comes from a register, so it has no uncertainty to allow for.
        let shortest = settings.shortest_line(self.clock);
        findings.weigh(line, settings.line, shortest, Ticks(u64::MAX));
        if settings.line < shortest {
            findings.violate(line, now, settings.line, format_args!("at least {shortest}"));
        }
        findings.measure(t_line, settings.line);
        settings
    }

    fn check_pace(&mut self, now: Ticks, rose: bool, settings: &Settings, findings: &mut Findings) {
        let gaps = self.seen.pacing.edge(now, rose, settings);
        for (rule, gap) in [(self.names.trigger_width, gaps.width), (self.names.sweep, gaps.sweep)]
        {
            if let Some(gap) = gap
                && !findings.weigh(rule, gap.length, gap.least, Ticks(u64::MAX))
            {
                findings.violate(rule, now, gap.length, format_args!("at least {}", gap.least));
            }
        }
    }

    fn check_write(&self, now: Ticks, findings: &mut Findings) {
        let Seen { high, fell, drained_at, .. } = self.seen;
        let (rule, limit) = (self.names.spi_in_frame, "the frame to have left the port");
        findings.meet(rule);
        if high.is_some() {
            findings.violate(rule, now, "a write with EXT_TRIGGER high", limit);
        } else if findings.falls_short(now - fell, drained_at - fell) {
            findings.violate(rule, now, format_args!("a write {} early", drained_at - now), limit);
        }
    }
}
