//! The path of charge from photodiode to sampler: KLI-2113 data sheet, "Image Acquisition".

use std::f64::consts::SQRT_2;

use pixseq_model::analogue::Noise;
use pixseq_model::{Model, Realism, Setup, Site};
use pixseq_spec::Ticks;

use super::figures::READ_NOISE;
use super::output::Output;
use super::packet::{EMPTY, Packet};
use super::photodiodes::Photodiodes;
use super::register::Register;
use super::sampler::Sampler;
use super::{Levels, Step, is_powered, is_stopped};
use crate::facts::pin::{TG1, TG2};
use crate::facts::{CELLS, COLUMNS, DARK_CELLS, VOLTS_PER_ELECTRON};

/// What differs between parts, or is not in the data sheet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variant {
    /// The cells of the 2128 that come out before photodiode 0: from 0 to 30.
    pub leading_cells: u32,
    /// Without colour filters, every array collects the mean of the three colours.
    pub mono: bool,
}

/// A KLI-2113 and its board's correlated double sampler.
///
/// All pins low is power-off. Power-up finds the photodiodes and the register full, so that a
/// missing flush shows in the image.
pub struct Kli2113 {
    leading_cells: usize,
    pins: Levels,
    /// `None` for an ideal sensor. One stream of random numbers is enough, since a CCD is only ever
    /// read in order.
    noise: Option<Noise>,
    photodiodes: Photodiodes,
    /// The line that TG1 has pushed out and TG2 has not yet shut into the register.
    in_transit: Vec<Packet>,
    register: Register,
    output: Output,
    sampler: Sampler,
    has_sampler: bool,
}

impl Kli2113 {
    /// A sensor with every pin low.
    ///
    /// # Panics
    /// If there are over 30 leading cells, the scene is not 2098 wide, or the light's `per` or
    /// motion takes zero ticks.
    pub fn new(setup: Setup, variant: Variant) -> Self {
        let (leading, spare) = (variant.leading_cells, CELLS - COLUMNS);
        assert!(leading <= spare, "{leading} leading cells, but only {spare} have no photodiode");
        let shielded = DARK_CELLS.min(spare - leading);
        let noise = match setup.realism {
            Realism::Ideal => None,
            Realism::Realistic { seed } => Some(Noise::of_outputs(seed)),
        };
        Self {
            leading_cells: leading as usize,
            pins: Levels::default(),
            noise,
            photodiodes: Photodiodes::new(&setup, variant.mono, shielded),
            in_transit: vec![EMPTY; (COLUMNS + shielded) as usize],
            register: Register::full(),
            output: Output::new(&setup),
            sampler: Sampler::default(),
            has_sampler: true,
        }
    }

    fn power_up(&mut self, now: Ticks) {
        self.noise.iter_mut().for_each(|noise| noise.branch(now));
        self.photodiodes.power_up(now);
        self.in_transit.fill(EMPTY);
        self.register = Register::full();
        self.output.power_up(now);
    }

    /// The data sheet describes only the right order of the gates. If TG1 falls without TG2 high
    /// and the register stopped, the line is assumed to stay in the photodiodes. If TG2 falls
    /// without the register stopped, the line is assumed to be lost.
    fn transfer(&mut self, step: &Step) {
        let stopped = is_stopped(step.before) && is_stopped(step.after);
        if step.fell(TG1) {
            self.photodiodes.end_exposure(step.now, self.noise.as_mut());
            if stopped && step.stayed_high(TG2) {
                self.photodiodes.empty_into(&mut self.in_transit, self.noise.as_mut());
            }
        }
        if step.fell(TG2) {
            if stopped {
                self.register.load(
                    step.now,
                    self.leading_cells,
                    &mut self.in_transit,
                    self.noise.as_mut(),
                );
            } else {
                self.in_transit.fill(EMPTY);
            }
        }
    }
}

impl Model for Kli2113 {
    fn drive(&mut self, now: Ticks, pins: &[u32]) {
        let before = self.pins;
        let step = Step::new(now, &before, pins);
        self.pins = *step.after;
        self.sampler.follow(&step, &mut self.output, self.noise.as_mut());
        if !is_powered(step.after) {
            return;
        }
        if !is_powered(step.before) {
            self.power_up(now);
        }
        if step.fell(TG1) || step.fell(TG2) {
            self.transfer(&step);
        }
        self.photodiodes.follow_drains(&step);
        let arriving = self.register.clock(&step);
        self.output.follow(&step, arriving, self.noise.as_mut());
    }

    fn sample(&mut self, now: Ticks, volts: &mut [f64]) {
        if self.has_sampler {
            return volts.copy_from_slice(&self.sampler.volts);
        }
        self.raw_voltage(now, volts);
        volts.iter_mut().for_each(|volts| *volts = -*volts);
    }

    fn site(&self, _output: usize) -> Option<Site> {
        if self.has_sampler { self.sampler.site } else { self.output.site }
    }

    fn bypass_sampler(&mut self) {
        self.has_sampler = false;
    }

    fn raw_voltage(&mut self, now: Ticks, volts: &mut [f64]) {
        volts.copy_from_slice(&self.output.voltages(now));
        // The read noise is that of a finished pixel, which takes two samples.
        if let Some(noise) = &mut self.noise {
            let rms = READ_NOISE * VOLTS_PER_ELECTRON / SQRT_2;
            volts.iter_mut().for_each(|volts| *volts += noise.gaussian(rms));
        }
    }

    fn scan_to(&mut self, row: i64) {
        self.photodiodes.scan_to(row);
    }
}
