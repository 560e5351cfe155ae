//! EXT_TRIGGER, and the settings that each of its frames is taken with.

use pixseq_spec::sensors::scmos1080::Interface;
use pixseq_spec::{Hertz, Ticks};

use super::Measure;
use super::bus::Bus;
use crate::Findings;
use crate::sensors::scmos1080::pacing::Pacing;
use crate::sensors::scmos1080::rules;
use crate::sensors::scmos1080::settings::{Extent, Settings};
use crate::sensors::scmos1080::spi::Registers;

pub(super) struct Frames {
    clock: Hertz,
    pacing: Pacing,
    /// While EXT_TRIGGER is high, when it rose and with what settings.
    high: Option<(Ticks, Settings)>,
    /// When it last fell.
    fell: Ticks,
    /// The tick after the last word of every frame read so far.
    drained_at: Ticks,
}

impl Frames {
    pub fn new(clock: Hertz) -> Self {
        Self { clock, pacing: Pacing::default(), high: None, fell: Ticks(0), drained_at: Ticks(0) }
    }

    pub fn rise(
        &mut self,
        now: Ticks,
        interface: &Interface,
        bus: &Bus,
        presumed: &Registers,
        findings: &mut Findings,
    ) {
        let written = bus.registers();
        let registers = presumed.iter().chain(written).map(|(&address, &value)| (address, value));
        let settings = Settings::decode(interface, &registers.collect());
        let mut addresses = interface.fields.iter().flatten().map(|piece| piece.address);
        let unwritten = addresses.find(|address| !written.contains_key(address));
        if bus.saw_power_up {
            check_configured(unwritten, &settings, now, findings);
        }
        // What is only presumed is no evidence.
        if presumed.is_empty() || unwritten.is_none() {
            findings.meet(&rules::WINDOW);
            check_extent("rows", settings.rows, now, findings);
            check_extent("blocks", settings.blocks, now, findings);
            let shortest = settings.shortest_line(self.clock);
            findings.require_count(&rules::LINE, now, settings.line, shortest);
            findings.measure(Measure::TLine, settings.line);
        }

        self.check_pace(now, true, &settings, findings);
        self.high = Some((now, settings));
    }

    pub fn fall(&mut self, now: Ticks, findings: &mut Findings) {
        let Some((rose, settings)) = self.high.take() else { return };
        self.check_pace(now, false, &settings, findings);
        self.fell = now;
        self.drained_at = self.drained_at.max(now + settings.readout());
        let began = if settings.global { rose + settings.sweep() } else { rose };
        if began <= now {
            findings.measure(Measure::Exposure, now - began);
        }
    }

    /// A write takes effect.
    pub fn write(&self, now: Ticks, findings: &mut Findings) {
        let (rule, limit) = (&rules::SPI_IN_FRAME, "the frame to have left the port");
        findings.meet(rule);
        if self.high.is_some() {
            findings.violate(rule, now, "a write with EXT_TRIGGER high", limit);
        } else if findings.falls_short(now - self.fell, self.drained_at - self.fell) {
            let early = self.drained_at - now;
            findings.violate(rule, now, format_args!("a write {early} early"), limit);
        }
    }

    fn check_pace(
        &mut self,
        now: Ticks,
        rising: bool,
        settings: &Settings,
        findings: &mut Findings,
    ) {
        let gaps = self.pacing.edge(now, rising, settings);
        for (rule, gap) in [(&rules::TRIGGER_WIDTH, gaps.width), (&rules::SWEEP, gaps.sweep)] {
            if let Some(gap) = gap {
                findings.require_ticks(rule, now, gap.length, gap.least, None);
            }
        }
    }
}

fn check_configured(
    unwritten: Option<u32>,
    settings: &Settings,
    now: Ticks,
    findings: &mut Findings,
) {
    findings.meet(&rules::CONFIGURED);
    if let Some(address) = unwritten {
        let measured = format_args!("register {address:#04x} not written");
        findings.violate(&rules::CONFIGURED, now, measured, "every mapped register written");
    } else if !settings.external_trigger {
        findings.violate(&rules::CONFIGURED, now, "the external trigger off", "it on");
    }
}

fn check_extent(what: &str, extent: Extent, now: Ticks, findings: &mut Findings) {
    if extent.count().is_none() {
        let measured = format_args!("{what} {} to {}", extent.first, extent.last);
        let limit = format_args!("first to last within 0 to {}", extent.size - 1);
        findings.violate(&rules::WINDOW, now, measured, limit);
    }
}
