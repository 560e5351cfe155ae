//! The ADC's side of `adc_convert` and `adc_data`.

use anyhow::Result;
use pixseq_model::{Adc, Model};
use pixseq_netlist::Port;
use pixseq_plan::Plan;
use pixseq_spec::Ticks;

use super::wiring::find;

/// An analogue sensor and its ADC. The ADC's bus holds a wrong word until just before the planned
/// capture edge, so that capturing early spoils the picture.
pub(super) struct Converter {
    pub model: Box<dyn Model>,
    pub strobe: usize,
    pub bus: usize,
    adc: Adc,
    volts: Vec<f64>,
    data_delay: Ticks,
    bus_mask: u128,
    /// Bits of the lanes that a narrow ADC does not drive. They float high.
    undriven: u128,
    pending: Option<(Ticks, u128)>,
}

impl Converter {
    pub fn new(model: Box<dyn Model>, plan: &Plan, ports: &[Port]) -> Result<Self> {
        let (adc, lanes) = (plan.converter()?, plan.sensor.outputs);
        let each_lane = |bits: u128| {
            (0..lanes as u32).map(|lane| bits << (lane * Adc::LANE_BITS)).sum::<u128>()
        };
        let bus_mask = each_lane((1 << Adc::LANE_BITS) - 1);
        Ok(Self {
            model,
            strobe: find(ports, "adc_convert")?,
            bus: find(ports, "adc_data")?,
            adc: Adc::new(adc.bits, adc.full_scale, adc.black_level, adc.latency as usize, lanes),
            volts: vec![0.0; lanes],
            data_delay: adc.data_delay,
            bus_mask,
            undriven: bus_mask & !each_lane((1 << adc.bits) - 1),
            pending: None,
        })
    }

    /// Samples the sensor, and gives what the bus holds until it has settled.
    #[inline]
    pub fn convert(&mut self, now: Ticks) -> u128 {
        self.model.sample(now, &mut self.volts);
        let codes = self.adc.convert(&self.volts).iter().rev();
        let word =
            codes.fold(0, |word, &code| word << Adc::LANE_BITS | u128::from(code)) | self.undriven;
        self.pending = Some((now + self.data_delay - Ticks(1), word));
        !word & self.bus_mask
    }

    /// When the bus next settles.
    #[inline]
    pub fn due(&self) -> Option<Ticks> {
        self.pending.map(|(due, _)| due)
    }

    /// The word on the bus, if it settles at `now`.
    #[inline]
    pub fn settle(&mut self, now: Ticks) -> Option<u128> {
        self.pending.take_if(|(due, _)| *due == now).map(|(_, word)| word)
    }
}
