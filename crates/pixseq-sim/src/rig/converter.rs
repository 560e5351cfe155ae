//! The ADC's side of `adc_convert` and `adc_data`.

use pixseq_model::{Adc, Model};
use pixseq_plan::Plan;
use pixseq_spec::Ticks;

/// An ADC whose bus is wrong until just before the edge that is meant to take it.
pub(super) struct Converter {
    adc: Adc,
    volts: Vec<f64>,
    data_delay: Ticks,
    bus_mask: u128,
    /// Bits of the lanes that a narrow ADC does not drive. They float high.
    undriven: u128,
    pending: Option<(Ticks, u128)>,
}

impl Converter {
    pub fn new(plan: &Plan) -> Self {
        let (adc, lanes) = (&plan.adc, plan.sensor.outputs);
        let each_lane = |bits: u128| {
            (0..lanes as u32).map(|lane| bits << (lane * Adc::LANE_BITS)).sum::<u128>()
        };
        let bus_mask = each_lane((1 << Adc::LANE_BITS) - 1);
        Self {
            adc: Adc::new(adc.bits, adc.full_scale, adc.black_level, adc.latency as usize, lanes),
            volts: vec![0.0; lanes],
            data_delay: adc.data_delay,
            bus_mask,
            undriven: bus_mask & !each_lane((1 << adc.bits) - 1),
            pending: None,
        }
    }

    /// Samples `model`, and gives what the bus holds until it has settled.
    #[inline]
    pub fn convert(&mut self, now: Ticks, model: &mut dyn Model) -> u128 {
        model.sample(now, &mut self.volts);
        let word = self.adc.convert(&self.volts) | self.undriven;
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
