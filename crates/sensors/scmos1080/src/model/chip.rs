//! The sensor's behaviour at its pins.

use pixseq_model::{DigitalModel, Setup, Word};
use pixseq_spec::{Hertz, Ticks};

use super::channel::Calibration;
use super::figures::ASSUMED_TEMPERATURE_CODE;
use super::frame::{Frame, Start};
use super::pacing::Pacing;
use super::pixels::Pixels;
use super::port::Port;
use super::settings::Settings;
use super::spi::Slave;
use super::{Levels, PINS, Step, heeded};
use crate::facts::output::SPI_MISO;
use crate::facts::pin::{EXT_TRIGGER, PWDN_N};
use crate::facts::{Interface, places};

/// What differs from one device or board to another.
#[derive(Clone, Debug, PartialEq)]
pub struct Variant {
    /// Its SPI word and register map.
    pub interface: Interface,
    /// Its offsets and gains.
    pub calibration: Calibration,
    /// The signal of its reference input at the bright level, in electrons.
    pub reference: f64,
    /// Whether the chip works. If it does not, every output stays low.
    pub answers: bool,
}

/// The state that a power-down clears.
struct Logic {
    spi: Slave,
    pacing: Pacing,
    /// The settings when EXT_TRIGGER last rose.
    settings: Option<Settings>,
    /// The frame that the next fall reads.
    exposing: Option<Frame>,
    last_start: Option<Start>,
    port: Port,
}

impl Logic {
    fn new(interface: &Interface) -> Self {
        let mut spi = Slave::new(interface.spi);
        for (from, (address, bit)) in (0..).zip(places(&interface.temperature)) {
            let level = ASSUMED_TEMPERATURE_CODE.unbounded_shr(from) & 1;
            *spi.registers.entry(address).or_default() |= level.unbounded_shl(bit);
        }
        Self {
            spi,
            pacing: Pacing::default(),
            settings: None,
            exposing: None,
            last_start: None,
            port: Port::default(),
        }
    }

    fn rise(&mut self, now: Ticks, settings: Settings, clock: Hertz) {
        self.settings = Some(settings);
        let in_time = self.pacing.edge(now, true, &settings).are_kept();
        let Some(start) = Start::new(now, settings, clock).filter(|_| in_time) else { return };
        let frame = Frame { start, previous: self.last_start.replace(start), fall: None };
        if settings.global {
            self.port.push(frame);
        }
        self.exposing = Some(frame);
    }

    fn fall(&mut self, now: Ticks) {
        let Some(settings) = &self.settings else { return };
        let in_time = self.pacing.edge(now, false, settings).are_kept();
        if let Some(frame) = self.exposing.take().filter(|_| in_time) {
            self.port.push(Frame { fall: Some(now), ..frame });
        }
    }
}

/// A 1080p sCMOS.
///
/// It takes frames from EXT_TRIGGER only. A window or line that cannot work gives no frame, and
/// nor does an edge that comes too early.
pub struct Scmos1080 {
    variant: Variant,
    clock: Hertz,
    pins: Levels,
    pixels: Pixels,
    logic: Logic,
}

impl Scmos1080 {
    /// A sensor with every pin low. A tick of `setup.clock` is four pixel clocks.
    ///
    /// # Panics
    /// If the scene is not the size of the array, or the light's `per` or motion takes zero ticks.
    pub fn new(setup: Setup, variant: Variant) -> Self {
        Self {
            clock: setup.clock,
            pins: heeded(&variant.interface.spi, &[0; PINS]),
            pixels: Pixels::new(setup, variant.calibration, variant.reference),
            logic: Logic::new(&variant.interface),
            variant,
        }
    }
}

impl DigitalModel for Scmos1080 {
    fn drive(&mut self, now: Ticks, pins: &[u32]) {
        if !self.variant.answers {
            return;
        }
        let (interface, logic) = (&self.variant.interface, &mut self.logic);
        let after = heeded(&interface.spi, pins);
        let step = Step::new(now, &self.pins, &after);
        if step.fell(PWDN_N) {
            *logic = Logic::new(interface);
        } else {
            logic.spi.drive(&step);
            if step.rose(EXT_TRIGGER) {
                logic.rise(now, Settings::decode(interface, &logic.spi.registers), self.clock);
            } else if step.fell(EXT_TRIGGER) {
                logic.fall(now);
            }
        }
        self.pins = after;
    }

    #[inline]
    fn next_change(&self) -> Option<Ticks> {
        self.logic.port.next_change()
    }

    fn word(&self) -> Option<Word> {
        self.logic.port.word()
    }

    #[inline]
    fn outputs(&mut self, now: Ticks, levels: &mut [u128]) {
        levels[SPI_MISO] = self.logic.spi.miso.into();
        self.logic.port.show(now, &self.pixels, levels);
    }
}
