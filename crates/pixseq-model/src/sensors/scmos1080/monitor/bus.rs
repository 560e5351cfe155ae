//! The form of SPI words.

use pixseq_spec::Ticks;
use pixseq_spec::sensors::scmos1080::SpiFormat;
use pixseq_spec::sensors::scmos1080::pin::{SPI_CS_N, SPI_MOSI, SPI_SCLK};

use super::Measure;
use crate::Findings;
use crate::sensors::scmos1080::spi::{Event, Registers, Slave, idles_high};
use crate::sensors::scmos1080::{Step, rules};

pub(super) struct Bus {
    slave: Slave,
    idles_high: bool,
    /// When PWDN_N rose, until the first word.
    woke: Option<Ticks>,
    /// Whether every write since PWDN_N rose has been seen.
    pub saw_power_up: bool,
    /// Whether SPI_CS_N has been seen to fall.
    has_begun: bool,
    /// The last sampling edge of this word.
    sampled: Option<Ticks>,
}

impl Bus {
    /// `woke` is when PWDN_N rose, if that was seen.
    pub fn new(format: SpiFormat, woke: Option<Ticks>) -> Self {
        Self {
            slave: Slave::new(format),
            idles_high: idles_high(&format),
            woke,
            saw_power_up: woke.is_some(),
            has_begun: false,
            sampled: None,
        }
    }

    pub fn registers(&self) -> &Registers {
        &self.slave.registers
    }

    /// Returns whether a write took effect.
    pub fn observe(&mut self, step: &Step, findings: &mut Findings) -> bool {
        let now = step.now;
        self.has_begun |= step.fell(SPI_CS_N);
        if !self.has_begun {
            return false;
        }
        if step.changed(SPI_CS_N) {
            findings.meet(&rules::SPI_IDLE);
            self.check_idle(step, findings);
        }
        match self.slave.drive(step) {
            Some(Event::Selected) => {
                self.sampled = None;
                if let Some(woke) = self.woke.take() {
                    findings.measure(Measure::TWake, now - woke);
                }
            }
            Some(Event::Sampled) => {
                findings.meet(&rules::SPI_DATA);
                if step.changed(SPI_MOSI) {
                    let measured = "SPI_MOSI moved with a sampling edge";
                    findings.violate(&rules::SPI_DATA, now, measured, "it still");
                }
                if let Some(last) = self.sampled.replace(now) {
                    findings.measure(Measure::SpiPeriod, now - last);
                }
            }
            Some(Event::Deselected { clocks, wrote }) => {
                let whole = self.slave.word_clocks();
                findings.meet(&rules::SPI_WORD);
                if clocks != whole {
                    let measured = format_args!("a clock count of {clocks}");
                    findings.violate(&rules::SPI_WORD, now, measured, whole);
                }
                return wrote;
            }
            None => {}
        }
        false
    }

    fn check_idle(&self, step: &Step, findings: &mut Findings) {
        let level = |high| if high { "high" } else { "low" };
        let state = match step.is_high(SPI_SCLK) {
            _ if step.changed(SPI_SCLK) => "moving",
            high if high != self.idles_high => level(high),
            _ => return,
        };
        let measured = format_args!("SPI_SCLK {state} as SPI_CS_N moved");
        let limit = format_args!("it still and {}", level(self.idles_high));
        findings.violate(&rules::SPI_IDLE, step.now, measured, limit);
    }
}
