//! The camera head: a sensor, and whatever brings its pixels to the design.

use anyhow::Result;
use pixseq_engine::PortSet;
use pixseq_model::{DigitalModel, Model};
use pixseq_netlist::Port;
use pixseq_plan::Plan;
use pixseq_spec::{Hertz, Ticks};

use super::converter::Converter;
use super::link::Link;
use super::real_adc::RealAdc;
use crate::AdcRules;

/// A sensor's model.
pub enum Device {
    /// Its outputs are voltages, which an ADC converts.
    Analogue(Box<dyn Model>),
    /// Its outputs are digital.
    Digital {
        /// The model.
        model: Box<dyn DigitalModel>,
        /// The time that an output takes to reach the design.
        delay: Ticks,
    },
}

pub(super) enum Head {
    /// An analogue sensor and the ideal ADC.
    Analogue(Converter),
    Real(Box<RealAdc>),
    Digital(Link),
}

impl Head {
    /// For instants that are counted in periods of `timebase`. A digital sensor's is always the plan's clock.
    pub fn new(device: Device, plan: &Plan, ports: &[Port], timebase: Hertz) -> Result<Self> {
        Ok(match device {
            Device::Analogue(model) => match AdcRules::of(plan)? {
                Some(rules) => {
                    Self::Real(Box::new(RealAdc::new(model, &rules, plan, ports, timebase)?))
                }
                None => Self::Analogue(Converter::new(model, plan, ports, timebase)?),
            },
            Device::Digital { model, delay } => {
                Self::Digital(Link::new(model, delay, &plan.sensor, ports)?)
            }
        })
    }

    /// Puts another model of the same sensor in the place of the present one.
    pub fn replace_sensor(&mut self, device: Device) {
        match (self, device) {
            (Self::Analogue(converter), Device::Analogue(model)) => converter.model = model,
            (Self::Real(adc), Device::Analogue(model)) => adc.sensor = model,
            (Self::Digital(link), Device::Digital { model, .. }) => link.model = model,
            _ => unreachable!("a sensor's models are all of one kind"),
        }
    }

    /// The core's outputs that it reacts to, besides the sensor's pins.
    pub fn watched(&self) -> PortSet {
        match self {
            Self::Analogue(converter) => PortSet::from_iter([converter.strobe]),
            Self::Real(adc) => adc.watched.clone(),
            Self::Digital(_) => PortSet::default(),
        }
    }

    /// The sensor's pins take these levels.
    #[inline]
    pub fn drive(&mut self, now: Ticks, pins: &[u32]) {
        match self {
            Self::Analogue(converter) => converter.model.drive(now, pins),
            Self::Real(adc) => adc.sensor.drive(now, pins),
            Self::Digital(link) => link.drive(now, pins),
        }
    }

    /// When it may next change an input of the design.
    #[inline]
    pub fn due(&self) -> Option<Ticks> {
        match self {
            Self::Analogue(converter) => converter.due(),
            Self::Real(adc) => adc.due(),
            Self::Digital(link) => link.due(),
        }
    }

    /// The next input of the design that changes at `now`, and its level. Call it until it gives `None`.
    #[inline]
    pub fn settle(&mut self, now: Ticks) -> Option<(usize, u128)> {
        match self {
            Self::Analogue(converter) => converter.settle(now),
            Self::Real(adc) => adc.settle(now),
            Self::Digital(link) => link.settle(now),
        }
    }

    /// A line sensor is about to end an exposure of the scene's `row`.
    pub fn scan_to(&mut self, row: i64) {
        match self {
            Self::Analogue(converter) => converter.model.scan_to(row),
            Self::Real(adc) => adc.sensor.scan_to(row),
            Self::Digital(_) => {}
        }
    }

    pub fn test_level(&self) -> Option<String> {
        match self {
            Self::Analogue(converter) => converter.model.test_level(),
            Self::Real(adc) => adc.sensor.test_level(),
            Self::Digital(_) => None,
        }
    }
}
