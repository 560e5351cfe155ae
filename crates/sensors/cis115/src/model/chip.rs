//! The sensor's behaviour: CIS115 datasheet, "Pixel operation" and "Row and column select".

use pixseq_model::analogue::{Array, Gates, Holds, Level, Outputs, Silicon, Slew, Tracks};
use pixseq_model::{Model, Setup, Site};
use pixseq_spec::{Ticks, Volts};

use super::address::{Column, Row};
use super::figures::{self, ASSUMED_START_TIME_CONSTANTS, FIGURES, TYPICAL_READ, VREFR};
use super::{Levels, Step};
use crate::facts::pin::{C_ADDR, ENABLE, RST, SEL, SHR, SHS, TRA, VREFR_SEL};
use crate::facts::{BLOCK_COLUMNS, FACTS, OUTPUT_SETTLING, OUTPUTS, T_ENABLE_MIN, T_START_MIN};

/// What the board supplies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Conditions {
    /// The temperature of the silicon in °C.
    pub temperature_c: f64,
    /// How far VREFR is lowered while VREFR_SEL is high.
    pub vrefr_step: Volts,
    /// The level on the test input ATEST2.
    pub atest2: Volts,
}

impl Default for Conditions {
    fn default() -> Self {
        Self { temperature_c: 20.0, vrefr_step: Volts(0.5), atest2: Volts(1.0) }
    }
}

/// A level that a test address of Table 8 selects, and that IMAGEREF − IMAGESIG does not show.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TestOutput {
    /// A voltage on ATEST1.
    Atest1Volts(Volts),
    /// A current out of ATEST1, in amperes.
    Atest1Amperes(f64),
    /// The same voltage on all eight video pins, so that each pair's difference is zero.
    VideoVolts(Volts),
}

/// A CIS115.
///
/// A closed switch passes its input straight through, so its result is decided at the moment that
/// it opens. Charge is therefore moved at the end of each stretch of steady pins. Internal levels
/// are drops below the nominal VREFR.
pub struct Cis115 {
    conditions: Conditions,
    t_enable: Ticks,
    t_start: Ticks,

    pins: Levels,
    /// Charge has been moved up to this instant.
    moved_until: Ticks,
    /// When the circuits start to work; `None` while ENABLE is low.
    ready_at: Option<Ticks>,
    column: Column,
    column_since: Ticks,

    silicon: Silicon,
    array: Array,
    tracks: Tracks,
    holds: Holds,
    /// The voltages of the selected column, cached from their first use.
    selected: Option<[f64; OUTPUTS]>,
    outputs: Option<Outputs<OUTPUTS>>,
    slew: Slew<OUTPUTS>,
}

impl Cis115 {
    /// A sensor with every pin low.
    ///
    /// # Panics
    /// If the scene is not the size of the array, or the light's `per` or motion takes zero ticks.
    pub fn new(setup: Setup, conditions: Conditions) -> Self {
        let silicon = Silicon::new(&FACTS, &FIGURES, &setup, conditions.temperature_c);
        Self {
            conditions,
            t_enable: setup.clock.at_least(T_ENABLE_MIN),
            t_start: setup.clock.at_least(T_START_MIN),
            pins: Levels::default(),
            moved_until: Ticks(0),
            ready_at: None,
            column: Column::Nothing,
            column_since: Ticks(0),
            array: Array::flooded(&silicon, Ticks(0)),
            silicon,
            tracks: Tracks::new(&FIGURES, &TYPICAL_READ, &setup, VREFR.0),
            holds: Holds::uniform(VREFR.0),
            selected: None,
            outputs: Outputs::new(&FIGURES, &setup),
            slew: Slew::within(OUTPUT_SETTLING, setup.clock),
        }
    }

    /// The test output that the current row address selects, if it selects one.
    pub fn test_output(&self) -> Option<TestOutput> {
        self.ready_at?;
        Some(match Row::selected_by(&self.pins) {
            Row::Vnbias => TestOutput::Atest1Volts(figures::VNBIAS),
            Row::Vpbias => TestOutput::Atest1Volts(figures::VPBIAS),
            Row::Vdec => TestOutput::Atest1Volts(figures::VDEC),
            Row::ItestPix => TestOutput::Atest1Amperes(figures::IPIX / 3.0),
            Row::ItestRead => TestOutput::Atest1Amperes(figures::IREAD),
            Row::Vtestbuf => TestOutput::Atest1Volts(self.conditions.atest2),
            Row::OutputBuffers => TestOutput::VideoVolts(self.conditions.atest2),
            Row::Pixels(_) | Row::ColumnBuffers | Row::Nothing => return None,
        })
    }

    #[inline]
    fn is_high(&self, pin: usize) -> bool {
        self.pins[pin] != 0
    }

    #[inline]
    fn is_ready(&self, now: Ticks) -> bool {
        self.ready_at.is_some_and(|ready_at| now.0 >= ready_at.0)
    }

    fn power_up(&mut self, now: Ticks) {
        self.ready_at = Some(now + self.t_enable);
        self.array = Array::flooded(&self.silicon, now);
        (self.holds, self.selected) = (Holds::uniform(VREFR.0), None);
    }

    /// Moves the charge that the pins' levels have been passing since the last call.
    fn move_charge(&mut self, now: Ticks) {
        let width = now - std::mem::replace(&mut self.moved_until, now);
        if width == Ticks(0) || !self.is_ready(now) {
            return;
        }
        let row = Row::selected_by(&self.pins);
        let (rst, tra) = (self.is_high(RST), self.is_high(TRA));
        let vrefr_drop = if self.is_high(VREFR_SEL) { self.conditions.vrefr_step.0 } else { 0.0 };
        let gates = Gates { reset: rst.then_some(vrefr_drop), transfer: tra, drain: false };
        if let Row::Pixels(y) = row {
            self.array.pulse_row(&self.silicon, y, gates, now, width);
        }

        let on_columns = if self.is_high(SEL) { row } else { Row::Nothing };
        let selected = if let Row::Pixels(y) = on_columns { Some((y, gates)) } else { None };
        let (shr, shs) = (self.is_high(SHR), self.is_high(SHS));
        let driven = || match on_columns {
            Row::Pixels(y) => self.array.level(y),
            // This row has no source followers: only its reset transistors can drive the columns.
            Row::ColumnBuffers if rst => Level::Uniform(vrefr_drop),
            // The read circuits pull a column that nothing drives to ground.
            _ => Level::Uniform(VREFR.0),
        };
        self.tracks.follow(width, selected, driven, self.holds.connected(shr, shs));
        self.selected = None;
    }

    /// What the column multiplexers give the output buffers.
    #[inline]
    fn multiplexed(&mut self, now: Ticks) -> [f64; OUTPUTS] {
        let mut volts = [0.0; OUTPUTS];
        match self.column {
            _ if !self.is_ready(now) => {}
            Column::Pixels(column) => {
                let x = |output| output as u32 * BLOCK_COLUMNS + column as u32;
                volts = *self.selected.get_or_insert_with(|| {
                    std::array::from_fn(|output| self.holds.difference(&self.silicon, x(output)))
                });
            }
            Column::Temperature => volts[0] = self.thermometer(now),
            Column::Nothing => {}
        }
        volts
    }

    fn thermometer(&self, now: Ticks) -> f64 {
        let settled = figures::thermometer_volts(self.conditions.temperature_c);
        if self.outputs.is_none() {
            return settled;
        }
        let progress = (now - self.column_since).0 as f64 / self.t_start.0 as f64;
        settled * (1.0 - (-progress * ASSUMED_START_TIME_CONSTANTS).exp())
    }
}

impl Model for Cis115 {
    fn test_level(&self) -> Option<String> {
        Some(match self.test_output()? {
            TestOutput::Atest1Volts(volts) => format!("{volts} on ATEST1"),
            TestOutput::Atest1Amperes(amperes) => format!("{:.2} uA from ATEST1", amperes * 1e6),
            TestOutput::VideoVolts(volts) => format!("{volts} on all video pins"),
        })
    }

    fn drive(&mut self, now: Ticks, pins: &[u32]) {
        let before = self.pins;
        let step = Step::new(now, &before, pins);
        let outgoing = self.outputs.is_some().then(|| self.multiplexed(now));
        if let Some((outputs, inputs)) = self.outputs.as_mut().zip(outgoing) {
            outputs.follow(now, inputs);
        }
        if step.changed_other_than(C_ADDR) {
            self.move_charge(now);
            if step.rose(ENABLE) {
                self.power_up(now);
            } else if step.fell(ENABLE) {
                self.ready_at = None;
            }
        }
        self.pins = *step.after;
        let column = Column::selected_by(&self.pins);
        if column != self.column {
            self.slew.leave(now, self.selected.unwrap_or_default());
            (self.column, self.column_since, self.selected) = (column, now, None);
        }
    }

    fn sample(&mut self, now: Ticks, volts: &mut [f64]) {
        // An open sample-and-hold passes its column straight through to the multiplexer.
        if (self.is_high(SHR) || self.is_high(SHS)) && matches!(self.column, Column::Pixels(_)) {
            self.move_charge(now);
        }
        let mut levels = self.multiplexed(now);
        if let Some(outputs) = &mut self.outputs {
            outputs.follow(now, levels);
            levels = outputs.read();
        }
        volts[..OUTPUTS].copy_from_slice(&levels);
    }

    fn site(&self, output: usize) -> Option<Site> {
        let Column::Pixels(column) = self.column else { return None };
        self.holds.site(output as u32 * BLOCK_COLUMNS + column as u32)
    }

    fn voltage(&mut self, now: Ticks, volts: &mut [f64]) {
        self.sample(now, volts);
        if self.outputs.is_none() {
            self.slew.apply(now, volts);
        }
    }
}
