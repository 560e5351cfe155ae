//! What every real part's placement of edges is made of.
//!
//! Times here are signed counts of ticks, because a placement that does not fit has gaps below zero.

use pixseq_plan::{Adc, AdcInterval, Capture, Config, Missing};
use pixseq_spec::{Hertz, Limit, Seconds, Ticks};

use super::{Pixel, ad9826, pipelined, serial};
use crate::facts::Fitted;

/// The flip-flops from the end of `adc_phase` to the start of a cycle of pulses at the pins.
pub(crate) const PULSE_DELAY: i64 = 1;
/// The same for a serial ADC.
pub(crate) const SERIAL_DELAY: i64 = 2;
/// From the edge at which a code's last bits are taken until the front end is no longer busy, and
/// two flip-flops have passed that on.
const DELIVERY: i64 = 4;

/// The core's own limit on how early an ADC can sample.
const LEAD: Limit =
    Limit::stated("lead", Seconds::ns(0), "The pixel's start to the ADC's first edge for it");

/// What the edges have to fit into.
pub(super) struct Room<'a> {
    pub clock: Hertz,
    pub pixel: &'a Pixel,
    /// The pixel's length.
    pub length: i64,
    /// From the mark `sync` to the sampling edge.
    pub sample: i64,
    pub latency: i64,
    pub capture_delay: i64,
    pub reads_back: bool,
}

impl<'a> Room<'a> {
    pub fn new(config: &Config, pixel: &'a Pixel, sample_point: Ticks) -> Result<Self, Missing> {
        Ok(Self {
            clock: config.clock()?,
            pixel,
            length: pixel.length.0 as i64,
            sample: (pixel.after_sync + sample_point).0 as i64,
            latency: config.integer("adc.latency")?,
            capture_delay: config.integer("capture_delay")?,
            reads_back: !crate::setup::is_chosen(config, "adc.read_back", "off")?,
        })
    }

    /// The fewest ticks that keep `limit`. Two edges that it parts are never simultaneous.
    pub fn least(&self, limit: Limit) -> i64 {
        (self.clock.at_least(limit.time).0 as i64).max(1)
    }

    /// A gap of `ticks` that `limit` applies to.
    pub fn gap(&self, limit: Limit, ticks: i64) -> Gap {
        Gap { limit, least: self.least(limit), ticks }
    }
}

/// The time between two edges, against its limit.
#[derive(Clone, Copy)]
pub(super) struct Gap {
    pub limit: Limit,
    pub least: i64,
    pub ticks: i64,
}

impl Gap {
    pub fn margin(&self) -> i64 {
        self.ticks - self.least
    }

    /// What is wrong with it, in words.
    fn complaint(&self, clock: Hertz) -> String {
        let Limit { name, about, time, is_verified } = self.limit;
        let achieved = clock.duration(Ticks(self.ticks.max(0) as u64));
        let unverified = if is_verified { "" } else { " (unverified)" };
        match self.ticks {
            _ if name == LEAD.name => format!(
                "the sample is {} too early for the edges that lead up to it",
                Ticks(-self.margin() as u64)
            ),
            1.. => format!(
                "{name} ({about}) would be {achieved}, below its minimum of {time}{unverified}"
            ),
            _ => format!(
                "there is no room for {name} ({about}), which needs {}",
                clock.duration(Ticks(self.least as u64))
            ),
        }
    }
}

/// Where a part's edges lie in a pixel.
pub(super) struct Placement {
    /// Most important first.
    pub gaps: Vec<Gap>,
    /// From the end of `adc_phase` to the sampling edge.
    pub lead: i64,
    /// From the sampling edge to the edge at which the pixel's last bits are taken.
    pub to_last_bits: i64,
    pub capture: Capture,
    /// What the part adds to the start-up.
    pub start_up: i64,
    /// The part's own registers.
    pub settings: Vec<(&'static str, i64)>,
}

/// The best placement that a real part has in `room`. It may not fit.
pub(super) fn place(fitted: &Fitted, room: &Room<'_>, outputs: usize) -> Placement {
    match *fitted {
        Fitted::Ad9826 { channels, is_cds } => {
            ad9826::place(room, channels, is_cds, outputs.div_ceil(channels))
        }
        Fitted::Ltc2324 { is_ddr, .. } => serial::place_ltc2324(room, is_ddr),
        Fitted::Ad7476a { .. } => serial::place_ad7476a(room),
        Fitted::Parallel(bus) => {
            pipelined::place(room, bus.chip.unwrap_or(&crate::facts::parallel::AD9226))
        }
    }
}

/// The gap that says whether a cycle which begins `lead` before the sampling edge can start in time.
pub(super) fn lead_gap(room: &Room<'_>, lead: i64) -> Gap {
    Gap { limit: LEAD, least: 1, ticks: room.sample - lead }
}

impl Placement {
    /// The first limit that fails, in words.
    pub fn misfit(&self, room: &Room<'_>) -> Option<String> {
        let mut gaps = self.gaps.iter().copied().chain([lead_gap(room, self.lead)]);
        gaps.find(|gap| gap.margin() < 0).map(|gap| gap.complaint(room.clock))
    }

    /// Completes `adc` with a placement that fits.
    pub fn add_to(self, adc: &mut Adc, room: &Room<'_>) {
        let ticks = |count: i64| Ticks(count as u64);
        let phase = (room.sample - self.lead - 1) % room.length + 1;
        let common = [("adc_phase", phase), ("adc_capture_delay", room.capture_delay)];
        let settings = self.settings.into_iter().chain(common);
        adc.settings.extend(settings.map(|(name, value)| (name.to_owned(), value as u64)));
        let interval = |gap: &Gap| AdcInterval { limit: gap.limit, achieved: ticks(gap.ticks) };
        adc.intervals = self.gaps.iter().map(interval).collect();
        adc.capture = Some(self.capture);
        adc.start_up = adc.start_up + ticks(self.start_up);
        adc.drain = adc.sample_point + ticks(self.to_last_bits + room.capture_delay + DELIVERY);
        adc.set_wait(adc.drain);
    }
}
