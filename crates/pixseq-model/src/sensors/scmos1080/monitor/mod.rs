//! Checks and measures the pins.

mod bus;
mod frames;

use pixseq_spec::sensors::scmos1080::pin::{EXT_TRIGGER, PWDN_N};
use pixseq_spec::sensors::scmos1080::{Interface, LANES, PIXEL_CLOCK_MAX};
use pixseq_spec::{Hertz, Ticks};

use super::spi::Registers;
use super::{Levels, PINS, Step, heeded, rules};
use crate::monitor::measures;
use crate::{Findings, Monitor};
use bus::Bus;
use frames::Frames;

measures! {
    /// PWDN_N rising to the first fall of SPI_CS_N.
    TWake = "t_wake",
    /// One sampling edge of SPI_SCLK to the next in the same word.
    SpiPeriod = "spi_period",
    /// The line time in the registers, at each rise of EXT_TRIGGER.
    TLine = "t_line",
    /// EXT_TRIGGER rising to its fall, less the reset frame's sweep under the global shutter.
    Exposure = "exposure",
}

/// Checks a 1080p sCMOS's pins against [`RULES`](super::RULES) and measures their intervals.
///
/// It learns the settings from the SPI words that it sees.
pub struct Scmos1080Monitor {
    clock: Hertz,
    interface: Interface,
    presumed: Registers,
    pins: Levels,
    /// Dropped when PWDN_N falls, so whatever this cuts is neither checked nor measured.
    awake: Option<(Bus, Frames)>,
    findings: Findings,
}

impl Scmos1080Monitor {
    /// A monitor of instants counted in periods of `clock`, each of which is four pixel clocks.
    pub fn new(clock: Hertz, interface: Interface) -> Self {
        let findings = Findings::new(clock, Measure::NAMES);
        let (pins, presumed) = (heeded(&interface.spi, &[0; PINS]), Registers::new());
        Self { clock, interface, presumed, pins, awake: None, findings }
    }
}

impl Monitor for Scmos1080Monitor {
    fn observe(&mut self, now: Ticks, pins: &[u32]) {
        let Self { clock, interface, presumed, findings, .. } = self;
        let after = heeded(&interface.spi, pins);
        let step = Step::new(now, &self.pins, &after);
        if step.rose(PWDN_N) {
            check_clock(*clock, now, findings);
            self.awake = Some((Bus::new(interface.spi, Some(now)), Frames::new(*clock)));
        } else if step.fell(PWDN_N) {
            self.awake = None;
        }
        if let Some((bus, frames)) = &mut self.awake {
            let wrote = bus.observe(&step, findings);
            if step.rose(EXT_TRIGGER) {
                frames.rise(now, interface, bus, presumed, findings);
            } else if step.fell(EXT_TRIGGER) {
                frames.fall(now, findings);
            }
            // Last, so that a write which comes with a rise counts as in that frame.
            if wrote {
                frames.write(now, findings);
            }
        }
        self.pins = after;
    }

    fn sampled(&mut self, _now: Ticks) {}

    fn join(&mut self, _now: Ticks, pins: &[u32]) {
        let spi = self.interface.spi;
        self.pins = heeded(&spi, pins);
        self.awake = (pins[PWDN_N] != 0).then(|| (Bus::new(spi, None), Frames::new(self.clock)));
    }

    fn resting(&self) -> Vec<u32> {
        let mut levels = heeded(&self.interface.spi, &[0; PINS]);
        levels[PWDN_N] = 1;
        levels.to_vec()
    }

    fn presume(&mut self, registers: &[(u32, u32)]) {
        self.presumed = registers.iter().copied().collect();
    }

    fn findings(&self) -> &Findings {
        &self.findings
    }

    fn findings_mut(&mut self) -> &mut Findings {
        &mut self.findings
    }
}

fn check_clock(clock: Hertz, now: Ticks, findings: &mut Findings) {
    if clock.duration(Ticks(1)) < PIXEL_CLOCK_MAX.duration(Ticks(LANES as u64)) {
        let limit = format_args!("at most {PIXEL_CLOCK_MAX}");
        findings.violate(&rules::PIXEL_CLOCK, now, format_args!("{LANES} x {clock}"), limit);
    }
}
