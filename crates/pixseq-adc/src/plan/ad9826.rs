//! The AD9826's three clocks. Its limits are unverified, so of all the placements that fit, the one
//! with the widest margins is taken.
//!
//! A pixel has one cycle of ADCCLK for each channel, and ADCCLK is low first in each. CDSCLK2's pulse
//! lies in the first cycle. Ticks that are left over lengthen the low time before that cycle.

use pixseq_plan::Capture;
use pixseq_spec::{Hertz, Limit, Seconds, Ticks};

use super::placement::{Gap, PULSE_DELAY, Placement, Room, lead_gap};
use crate::facts::ad9826::unverified::*;
use crate::facts::ad9826::{PIXEL_OF_ONE, PIXEL_OF_THREE, QUIET};

/// A margin beyond this is no reason to prefer a placement.
const AMPLE: Seconds = Seconds::ns(20);
/// The most positions that are tried for an edge.
const POSITIONS: i64 = 40;
/// The half periods of SCLK in a serial word, with the gap after it.
const WORD_HALVES: i64 = 36;

const SETTLED: &str = "The sensor's reset pulse ending to CDSCLK1 falling";
const CLAMP: Limit = Limit::stated(
    "reset_to_clamp",
    Seconds::ns(0),
    "The sensor's reset pulse ending to CDSCLK1 rising",
);

/// One candidate, from the start of the pixel's first cycle of ADCCLK.
#[derive(Clone, Copy)]
struct Edges {
    /// ADCCLK rises. It falls at the cycle's end.
    low: i64,
    video_rise: i64,
    video_fall: i64,
    /// CDSCLK1's rise and fall, from the mark `sync`.
    clamp: Option<(i64, i64)>,
}

struct Search<'a> {
    room: &'a Room<'a>,
    channels: i64,
    cycle: i64,
    /// From the mark `sync`: the earliest rise of CDSCLK1 is after the first, and its latest fall is
    /// at the second.
    reference: Option<(i64, i64)>,
    /// The gaps of every candidate, in the order of [`Search::lengths`].
    gaps: Vec<Gap>,
    quiet: i64,
    /// The least from CDSCLK2 rising to ADCCLK rising, and to its own fall.
    video_lead: (i64, i64),
}

impl Search<'_> {
    /// The time from the last edge of ADCCLK to `at`, in a pixel whose first cycle starts at 0.
    fn since_edge(&self, low: i64, at: i64) -> i64 {
        let edges = (0..self.channels)
            .flat_map(|index| [index * self.cycle + low, (index + 1) * self.cycle]);
        edges.map(|edge| (at - edge).rem_euclid(self.room.length)).min().unwrap_or(0)
    }

    /// The candidate in which ADCCLK rises at `low` and CDSCLK2 falls at `video_fall`.
    fn edges(&self, low: i64, video_fall: i64) -> Edges {
        let start = self.room.sample - video_fall;
        let latest_rise = (low - self.video_lead.0).min(video_fall - self.video_lead.1);
        // CDSCLK1 falls as late as it can, so that the reset level has settled.
        let clamp = self.reference.map(|(reset_end, latest)| {
            let latest = latest.min(start + latest_rise - 1);
            let is_quiet = |at: &i64| self.since_edge(low, at - start) >= self.quiet;
            let fall = (latest - 2 * self.quiet..=latest).rev().find(is_quiet).unwrap_or(latest);
            (reset_end + ((fall - reset_end) / 3).max(1), fall)
        });
        let earliest_rise = clamp.map_or(1, |(_, fall)| (fall - start + 1).max(1));
        let video_rise = earliest_rise + (latest_rise - earliest_rise).max(0) / 2;
        Edges { low, video_rise, video_fall, clamp }
    }

    /// The length of each of the gaps.
    fn lengths(&self, edges: Edges) -> impl Iterator<Item = i64> {
        let Edges { low, video_rise, video_fall, clamp } = edges;
        let (length, sample) = (self.room.length, self.room.sample);
        let (start, half) = (sample - video_fall, low.min(self.cycle - low));
        // With one channel, CDSCLK1 must also fall while ADCCLK is low.
        let clamp_quiet = clamp.map_or(length, |(_, fall)| match self.channels {
            1 => fall - start,
            _ => self.since_edge(low, fall - start),
        });
        let common = [
            length,
            half,
            half,
            video_fall - video_rise,
            length - self.channels * self.cycle + video_rise,
            low - video_rise,
            self.cycle - video_fall,
            self.since_edge(low, video_fall).min(clamp_quiet),
        ];
        let clamped = clamp.zip(self.reference).map(|((rise, fall), (reset_end, _))| {
            [
                fall - rise,
                start + video_rise - fall,
                length + rise - sample,
                rise - reset_end,
                fall - reset_end,
            ]
        });
        common.into_iter().chain(clamped.into_iter().flatten())
    }

    fn best(&self) -> Edges {
        let ample = self.room.clock.at_least(AMPLE).0 as i64;
        let (middle, step) = (self.cycle / 2, (self.cycle / POSITIONS).max(1));
        let positions = || (middle % step..=self.cycle).step_by(step as usize);
        let candidates = positions().flat_map(|low| positions().map(move |fall| (low, fall)));
        // With one channel, CDSCLK2 must fall while ADCCLK is high. With three, it should if it can.
        let allowed = candidates.filter(|&(low, fall)| fall > low || self.channels > 1);
        let merit = |edges: &Edges| {
            let margins = self
                .lengths(*edges)
                .zip(&self.gaps)
                .map(|(ticks, gap)| (ticks - gap.least).min(ample));
            let in_time = lead_gap(self.room, PULSE_DELAY + edges.video_fall).margin().min(0);
            let (lacking, worst, sum) =
                margins.fold((in_time, ample, 0), |(lacking, worst, sum), margin| {
                    (lacking + margin.min(0), worst.min(margin), sum + margin)
                });
            let Edges { low, video_fall, .. } = *edges;
            let unevenness =
                ((2 * low - self.cycle).abs(), (2 * video_fall - low - self.cycle).abs());
            (lacking, video_fall > low, worst, sum, std::cmp::Reverse(unevenness))
        };
        let best = allowed.map(|(low, fall)| self.edges(low, fall)).max_by_key(merit);
        best.unwrap_or(self.edges(0, 0))
    }
}

/// The fewest ticks in half a period of SCLK. The read-back needs three.
pub(crate) fn serial_floor(clock: Hertz) -> Ticks {
    let hold = clock.at_least(T_HOLD.time) + Ticks(1);
    Ticks(clock.at_least(T_SCLK.time).0.div_ceil(2)).max(hold).max(Ticks(3))
}

pub(super) fn place(room: &Room<'_>, channels: usize, is_cds: bool, chips: usize) -> Placement {
    let (channels, raw) = (channels as i64, room.pixel.raw.as_ref().filter(|_| is_cds));
    let pixel = if channels == 1 { PIXEL_OF_ONE } else { PIXEL_OF_THREE };
    let mut limits = vec![pixel, T_ADCLK, T_OD, T_C2, T_ADC2, T_C2ADR, T_C2ADF, QUIET];
    if let Some(raw) = raw {
        limits.extend([
            T_C1,
            T_C1C2,
            T_C2C1,
            CLAMP,
            Limit::stated("reset_to_sample", raw.settling, SETTLED),
        ]);
    }
    let search = Search {
        room,
        channels,
        cycle: room.length / channels,
        reference: raw.map(|raw| {
            (raw.reference.start.0 as i64, raw.reference.end.0 as i64 - room.least(T_AD))
        }),
        gaps: limits.into_iter().map(|limit| room.gap(limit, 0)).collect(),
        quiet: room.least(QUIET),
        video_lead: (room.least(T_C2ADR), room.least(T_C2)),
    };
    let (edges @ Edges { low, video_rise, video_fall, clamp }, cycle) =
        (search.best(), search.cycle);
    let mut gaps: Vec<_> =
        search.lengths(edges).zip(&search.gaps).map(|(ticks, gap)| Gap { ticks, ..*gap }).collect();

    // SCLK runs at half its fastest rate, and a bit that is read has half a period to arrive.
    let floor = serial_floor(room.clock).0 as i64;
    let half = room.least(T_SCLK).max(floor).max(room.capture_delay + room.least(T_OD));
    gaps.push(room.gap(T_SCLK, 2 * half));
    let words = 8 * chips as i64 * (1 + i64::from(room.reads_back));
    let mut settings = vec![
        ("adc_latency", room.latency),
        ("adc_cycle", cycle),
        ("adc_clk_low", low),
        ("adc_clk_high", cycle - low),
        ("adc_cdsclk2_low", video_rise),
        ("adc_cdsclk2_high", video_fall - video_rise),
        ("adc_half_sclk", half),
    ];
    settings.extend(
        clamp.into_iter().flat_map(|(rise, fall)| {
            [("adc_cdsclk1_low", rise), ("adc_cdsclk1_high", fall - rise)]
        }),
    );
    // The last channel's low byte is taken at the rise that ends it.
    let last_rise = channels + room.latency;
    Placement {
        gaps,
        lead: PULSE_DELAY + video_fall,
        to_last_bits: last_rise / channels * room.length + last_rise % channels * cycle + low
            - video_fall,
        capture: Capture {
            clock: "adc_clk",
            data: "adc_data",
            window: Ticks(low.min(cycle - low).max(0) as u64),
            valid: T_OD.time,
            held: Seconds::ns(0),
        },
        start_up: words * WORD_HALVES * half,
        settings,
    }
}
