//! The sensor's behaviour: MT9M413 datasheet, "External Control Sequence".

use pixseq_model::analogue::Silicon;
use pixseq_model::{DigitalModel, Setup, Word};
use pixseq_spec::Ticks;

use super::calibration::Calibration;
use super::conversion::{Converter, SampledRow};
use super::figures::{ASSUMED_BAYER, CODES_PER_VOLT, DARK_OFFSET, FIGURES, TEMPERATURE_C};
use super::output_register::OutputRegister;
use super::pixels::Pixels;
use super::{Levels, PINS, Step, heeded};
use crate::facts::output::{CAL_DONE_N, DATA, ROW_DONE_N};
use crate::facts::pin::{
    CAL_STRT_N, DARK_OFF_EN_N, LRST_N, PG_N, ROW_ADDR, ROW_STRT_N, STANDBY_N, TX_N,
};
use crate::facts::{
    DARK_SIGNAL_MV_PER_S, DONE_PULSE, FACTS, MEMORY_RESET, ROW_ADDR_HOLD, ROW_DONE_MAX,
    ROW_DONE_MIN, ROW_STRT_MIN, ROWS, T_STANDBY_MIN,
};

/// ROW_STRT_N falling to the instant at which the row is sampled and its memory cleared.
const ASSUMED_SAMPLE_DELAY: Ticks = MEMORY_RESET;

/// What differs from one device or board to another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Variant {
    /// Clocks from ROW_STRT_N falling to ROW_DONE_N falling: 128 or 129.
    pub row_done_latency: u64,
    /// Whether it is the colour part. See [`bayer_transmission`](super::bayer_transmission).
    pub bayer: bool,
    /// Whether the sensor answers. If it does not, CAL_DONE_N and ROW_DONE_N never fall, as with
    /// broken wires.
    pub answers: bool,
    /// The codes taken off every pixel while DARK_OFF_EN_N is low.
    pub dark_offset: u32,
    /// The dark signal of a pixel memory, in mV/s.
    pub memory_dark: f64,
}

impl Default for Variant {
    /// A monochrome part with the longer latency and the typical dark offset.
    fn default() -> Self {
        let dark_offset = (DARK_OFFSET.0 * CODES_PER_VOLT).round() as u32;
        let (row_done_latency, memory_dark) = (ROW_DONE_MAX.0, DARK_SIGNAL_MV_PER_S);
        Self { row_done_latency, bayer: false, answers: true, dark_offset, memory_dark }
    }
}

/// A row on its way to the ADC register.
struct Conversion {
    started: Ticks,
    calibrated: bool,
    sampled: Option<SampledRow>,
    /// Whether ROW_ADDR changed too early. Such a row is assumed to convert to zeros.
    address_moved: bool,
}

/// The state that standby and a logic reset clear.
#[derive(Default)]
struct Logic {
    calibration: Option<Calibration>,
    conversion: Option<Conversion>,
    row_done_at: Option<Ticks>,
    adc_register: Option<SampledRow>,
    output_register: OutputRegister,
}

/// An MT9M413.
///
/// Every pin low stands for no power, which leaves the pixels and their memories full. In standby
/// the pixels go on working, and the calibration is taken to be lost.
pub struct Mt9m413 {
    variant: Variant,
    t_standby: Ticks,

    pins: Levels,
    powered: bool,
    /// The instant from which a calibration works.
    settled_at: Ticks,
    /// The instant of the last call of `outputs`.
    shown: Option<Ticks>,

    converter: Converter,
    pixels: Pixels,
    logic: Logic,
}

impl Mt9m413 {
    /// A sensor with every pin low.
    ///
    /// # Panics
    /// If the latency is neither 128 nor 129, the scene is not the size of the array, or the
    /// light's `per` or motion takes zero ticks.
    pub fn new(setup: Setup, variant: Variant) -> Self {
        let latency = variant.row_done_latency;
        assert!(
            (ROW_DONE_MIN.0..=ROW_DONE_MAX.0).contains(&latency),
            "a row takes 128 or 129 clocks, not {latency}"
        );
        let mut silicon = Silicon::new(&FACTS, &FIGURES, &setup, TEMPERATURE_C);
        if variant.bayer {
            silicon = silicon.behind(ASSUMED_BAYER);
        }
        Self {
            variant,
            t_standby: setup.clock.at_least(T_STANDBY_MIN),
            pins: heeded(&[0; PINS]),
            powered: false,
            settled_at: Ticks(0),
            shown: None,
            pixels: Pixels::flooded(&silicon, Ticks(0)),
            converter: Converter::new(silicon, variant.memory_dark),
            logic: Logic::default(),
        }
    }

    /// Advances the conversion of the current row to `now`, with the pins unchanged.
    #[inline]
    fn convert_until(&mut self, now: Ticks) {
        let Some(conversion) = &mut self.logic.conversion else { return };
        let at = conversion.started + ASSUMED_SAMPLE_DELAY;
        if conversion.sampled.is_none() && now >= at {
            let y = self.pins[ROW_ADDR] % ROWS;
            let memory = self.pixels.read(&self.converter.silicon, &self.pins, y as usize, at);
            let dark_offset =
                if self.pins[DARK_OFF_EN_N] == 0 { self.variant.dark_offset } else { 0 };
            let calibrated = conversion.calibrated;
            conversion.sampled = Some(SampledRow { y, memory, at, calibrated, dark_offset });
        }
        let done_at = conversion.started + Ticks(self.variant.row_done_latency);
        if now >= done_at {
            self.logic.adc_register =
                conversion.sampled.take().filter(|_| !conversion.address_moved);
            (self.logic.conversion, self.logic.row_done_at) = (None, Some(done_at));
        }
    }

    fn drive_logic(&mut self, step: &Step) {
        let (now, logic) = (step.now, &mut self.logic);
        if step.fell(STANDBY_N) || step.fell(LRST_N) {
            *logic = Logic::default();
        }
        if step.rose(STANDBY_N) {
            self.settled_at = now + self.t_standby;
        }
        if step.fell(LRST_N) || step.fell(CAL_STRT_N) {
            logic.calibration = Some(Calibration::start(now, self.settled_at));
            // The ADCs are switched to VREF2, so the row that they were converting is lost.
            logic.conversion = None;
        }

        if step.fell(ROW_STRT_N) {
            let calibrated = logic.calibration.is_some_and(|calibration| calibration.corrects(now));
            logic.conversion =
                Some(Conversion { started: now, calibrated, sampled: None, address_moved: false });
        } else if let Some(conversion) = &mut logic.conversion {
            let elapsed = now - conversion.started;
            conversion.address_moved |= step.changed(ROW_ADDR) && elapsed < ROW_ADDR_HOLD;
            // The row logic runs at half the clock, so it can miss a pulse of one clock.
            if step.rose(ROW_STRT_N) && elapsed < ROW_STRT_MIN {
                logic.conversion = None;
            }
        }
        logic.output_register.drive(step, logic.adc_register.as_ref());
    }

    /// When ROW_DONE_N last fell, and when CAL_DONE_N last did or next will.
    #[inline]
    fn answers(&self) -> [Option<Ticks>; 2] {
        if !self.variant.answers {
            return [None; 2];
        }
        [self.logic.row_done_at, self.logic.calibration.map(|calibration| calibration.done_at)]
    }
}

impl DigitalModel for Mt9m413 {
    fn drive(&mut self, now: Ticks, pins: &[u32]) {
        self.convert_until(now);
        self.logic.output_register.run_until(now, &self.converter);

        let (before, after) = (self.pins, heeded(pins));
        let step = Step::new(now, &before, &after);
        let was_powered =
            std::mem::replace(&mut self.powered, pins.iter().any(|&level| level != 0));
        if self.powered && !was_powered {
            self.pixels = Pixels::flooded(&self.converter.silicon, now);
        } else if step.changed(PG_N) || step.changed(TX_N) {
            self.pixels.switch(&self.converter.silicon, &before, now);
        }
        self.drive_logic(&step);
        self.pins = after;
    }

    #[inline]
    fn next_change(&self) -> Option<Ticks> {
        // Usually a word is due on the very next clock, and nothing else can change sooner.
        let word = self.logic.output_register.next_word_at;
        if word.is_some() && word == self.shown.map(|shown| shown + Ticks(1)) {
            return word;
        }
        let latency = Ticks(self.variant.row_done_latency);
        let converted = self.logic.conversion.as_ref().map(|row| row.started + latency);
        let edges = self.answers().into_iter().flatten().flat_map(|fall| [fall, fall + DONE_PULSE]);
        edges.chain(converted).chain(word).filter(|&at| Some(at) > self.shown).min()
    }

    fn word(&self) -> Option<Word> {
        self.logic.output_register.site().map(|site| Word { site, is_reset: false })
    }

    fn outputs(&mut self, now: Ticks, levels: &mut [u128]) {
        self.convert_until(now);
        self.logic.output_register.run_until(now + Ticks(1), &self.converter);
        self.shown = Some(now);

        levels[DATA] = self.logic.output_register.data;
        for (pin, fall) in [ROW_DONE_N, CAL_DONE_N].into_iter().zip(self.answers()) {
            let low = fall.is_some_and(|fall| (fall..fall + DONE_PULSE).contains(&now));
            levels[pin] = u128::from(!low);
        }
    }
}
