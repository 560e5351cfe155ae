//! The ideal ADC's side of `adc_convert` and `adc_data`.

use anyhow::Result;
use pixseq_adc::Setup;
use pixseq_adc::facts::Fitted;
use pixseq_adc::facts::parallel::Coding;
use pixseq_model::{Adc, Model};
use pixseq_netlist::{Port, mask};
use pixseq_plan::Plan;
use pixseq_spec::{Hertz, Ticks};

use super::wiring::{find, parts};

/// The lanes in each part of `adc_data`.
const LANES_IN_PART: usize = (u128::BITS / Adc::LANE_BITS) as usize;

/// Up to 128 bits of `adc_data`.
struct BusPart {
    port: usize,
    /// All of its bits.
    mask: u128,
    /// Bits of the lanes that a narrow ADC does not drive. They float high.
    undriven: u128,
    /// The codes of the last conversion.
    word: u128,
}

/// An analogue sensor and its ADC. The ADC's bus holds a wrong word until just before the planned
/// capture edge, so that capturing early spoils the picture.
pub(super) struct Converter {
    pub model: Box<dyn Model>,
    pub strobe: usize,
    bus: Vec<BusPart>,
    adc: Adc,
    setup: Setup,
    /// How the board changes a code, and the bits of one.
    coding: (Coding, u32),
    volts: Vec<f64>,
    data_delay: Ticks,
    /// When the bus settles, and how many of its parts have done so.
    pending: Option<(Ticks, usize)>,
}

impl Converter {
    pub fn new(
        model: Box<dyn Model>,
        plan: &Plan,
        ports: &[Port],
        timebase: Hertz,
    ) -> Result<Self> {
        let (adc, lanes) = (plan.converter()?, plan.sensor.outputs);
        let driven = (0..LANES_IN_PART).fold(0, |bits, _| bits << Adc::LANE_BITS | mask(adc.bits));
        let part = |port: usize| {
            let mask = mask(ports[port].width);
            BusPart { port, mask, undriven: mask & !driven, word: 0 }
        };
        let setup = Setup::of(&plan.config)?;
        let coding =
            if let Fitted::Parallel(bus) = setup.fitted { bus.coding } else { Coding::default() };
        let black_level = plan.config.optional_integer("adc.black_level")?.unwrap_or(0) as u32;
        let latency = plan.config.integer("adc.latency")? as usize;
        let data_delay = Ticks(adc.settings.get("adc_data_delay").copied().unwrap_or(1));
        Ok(Self {
            model,
            setup,
            coding: (coding, adc.bits),
            strobe: find(ports, "adc_convert")?,
            bus: parts(ports, "adc_data")?.map(part).collect(),
            adc: Adc::new(adc.bits, adc.full_scale, black_level, latency, lanes),
            volts: vec![0.0; lanes],
            data_delay: timebase.at_most(plan.clock.duration(data_delay)),
            pending: None,
        })
    }

    /// Samples the sensor. Gives each part of the bus, with what it holds until it has settled.
    #[inline]
    pub fn convert(&mut self, now: Ticks) -> impl Iterator<Item = (usize, u128)> {
        self.model.sample(now, &mut self.volts);
        self.setup.amplify(&mut self.volts);
        let (coding, bits) = self.coding;
        let codes = self.adc.convert(&self.volts).chunks(LANES_IN_PART);
        for (part, codes) in self.bus.iter_mut().zip(codes) {
            let word = codes.iter().rfold(0, |word, &code| {
                word << Adc::LANE_BITS | u128::from(coding.apply(code, bits))
            });
            part.word = word | part.undriven;
        }
        self.pending = Some((now + self.data_delay - Ticks(1), 0));
        self.bus.iter().map(|part| (part.port, !part.word & part.mask))
    }

    /// When the bus next settles.
    #[inline]
    pub fn due(&self) -> Option<Ticks> {
        self.pending.map(|(due, _)| due)
    }

    /// The next part of the bus that settles at `now`, and its word.
    #[inline]
    pub fn settle(&mut self, now: Ticks) -> Option<(usize, u128)> {
        let (_, index) = self.pending.take_if(|(due, _)| *due == now)?;
        self.pending = (index + 1 < self.bus.len()).then_some((now, index + 1));
        Some((self.bus[index].port, self.bus[index].word))
    }
}
