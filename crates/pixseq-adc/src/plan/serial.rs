//! Converters that give each code in a burst of serial clocks: the LTC2324 and the AD7476A.
//!
//! A cycle has three steps. The sample is taken as the first ends, the second lasts until the serial
//! clock's first edge, and the third is made of half periods of that clock.

use pixseq_plan::{Adc, Capture, Missing, Rounding, largest};
use pixseq_spec::{Hertz, Limit, Seconds, Ticks};

use super::placement::{Placement, Room, SERIAL_DELAY};
use super::{Pixel, START_UP_BITS};
use crate::facts::{Fitted, ad7476a, ltc2324};

/// A slower serial clock than this would gain no margin worth having.
const GENEROUS_HALF: Seconds = Seconds::ns(100);

/// The shortest that a part allows each step of a cycle to be.
#[derive(Clone, Copy)]
pub(crate) struct Burst {
    pub before_sample: i64,
    pub before_clock: i64,
    pub half: i64,
    /// The edges of the serial clock that a code takes.
    pub edges: i64,
}

fn ticks(clock: Hertz, limit: Limit) -> i64 {
    clock.at_least(limit.time).0 as i64
}

/// Half of `count`, rounded up.
fn halved(count: i64) -> i64 {
    (count + 1) / 2
}

impl Burst {
    /// The limits of the serial part in `fitted`, if it is one.
    pub fn of(fitted: &Fitted, clock: Hertz) -> Option<Self> {
        match *fitted {
            Fitted::Ltc2324 { is_ddr, .. } => Some(Self::ltc2324(clock, is_ddr)),
            Fitted::Ad7476a { .. } => Some(Self::ad7476a(clock)),
            _ => None,
        }
    }

    fn ltc2324(clock: Hertz, is_ddr: bool) -> Self {
        let (period, half) = ltc2324_clock(is_ddr);
        let valid = ticks(clock, ltc2324::SDO_VALID);
        Self {
            before_sample: ticks(clock, ltc2324::T_CNVH),
            before_clock: ticks(clock, ltc2324::T_CONV),
            half: ticks(clock, half).max(halved(ticks(clock, period))).max(if is_ddr {
                valid
            } else {
                halved(valid)
            }),
            edges: if is_ddr { 16 } else { 32 },
        }
    }

    fn ad7476a(clock: Hertz) -> Self {
        let half = halved(ticks(clock, ad7476a::T_SCLK));
        // CS rises half a period after the last fall, which is five after tracking has resumed.
        let quiet =
            (ticks(clock, ad7476a::T_QUIET) - half).max(ticks(clock, ad7476a::T_TRACK) - 6 * half);
        Self {
            before_sample: quiet.max(ticks(clock, ad7476a::T_CS_HIGH)),
            before_clock: 1,
            half,
            edges: 32,
        }
    }

    /// The whole cycle, with the tick in which the next one is started.
    fn length(self) -> i64 {
        self.before_sample + self.before_clock + self.edges * self.half + 1
    }

    /// These steps, lengthened to use what `room` has to spare. The serial clock comes first, since
    /// the data must get through the board's wires and level shifters in one of its periods.
    fn spread(mut self, room: &Room<'_>) -> Self {
        let generous = room.clock.at_least(GENEROUS_HALF).0 as i64;
        let spare = |burst: Self| (room.length - burst.length()).max(0);
        self.half = (self.half + spare(self) / (self.edges + 1)).min(generous).max(self.half);
        self.before_clock += (spare(self) / 2).min(generous);
        let in_time = (room.sample - SERIAL_DELAY - 1 - self.before_sample).max(0);
        self.before_sample += (spare(self) / 2).min(generous).min(in_time);
        self
    }

    fn placement(self, room: &Room<'_>, gaps: &[(Limit, i64)], capture: Capture) -> Placement {
        let whole = Limit::stated(
            "burst",
            room.clock.duration(Ticks(self.length() as u64)),
            "A pixel, which must hold a conversion and its serial clocks",
        );
        let mut gaps: Vec<_> = gaps.iter().map(|&(limit, ticks)| room.gap(limit, ticks)).collect();
        gaps.extend((room.length < self.length()).then(|| room.gap(whole, room.length)));
        gaps.sort_by_key(|gap| (gap.limit.name != "cycle", gap.limit.name != whole.name));
        Placement {
            gaps,
            lead: SERIAL_DELAY + self.before_sample,
            to_last_bits: self.before_clock + (self.edges - 1) * self.half,
            capture,
            start_up: 0,
            settings: vec![
                ("adc_before_sample", self.before_sample),
                ("adc_before_clock", self.before_clock),
                ("adc_half_clock", self.half),
            ],
        }
    }
}

/// The limits on SCK's period and on each half of it.
fn ltc2324_clock(is_ddr: bool) -> (Limit, Limit) {
    if is_ddr {
        (ltc2324::DDR_PERIOD, ltc2324::DDR_HALF)
    } else {
        (ltc2324::SDR_PERIOD, ltc2324::SDR_HALF)
    }
}

pub(super) fn place_ltc2324(room: &Room<'_>, is_ddr: bool) -> Placement {
    let mut burst = Burst::ltc2324(room.clock, is_ddr);
    // In DDR the first edge takes bit 15, which needs as long to arrive as every other bit.
    burst.before_clock += if is_ddr { burst.half } else { 0 };
    let (burst, (period, half)) = (burst.spread(room), ltc2324_clock(is_ddr));
    let bit = if is_ddr { burst.half } else { 2 * burst.half };
    let gaps = [
        (ltc2324::CYCLE, room.length),
        (ltc2324::T_CNVH, burst.before_sample),
        (ltc2324::T_CONV, burst.before_clock),
        (period, 2 * burst.half),
        (half, burst.half),
        (ltc2324::SDO_VALID, bit),
    ];
    let (valid, held) = (ltc2324::SDO_VALID.time, ltc2324::SDO_HELD.time);
    let capture =
        Capture { clock: "adc_sck", data: "adc_sdo", window: Ticks(bit as u64), valid, held };
    // The burst that wakes the chip comes before the wait.
    Placement { start_up: burst.length(), ..burst.placement(room, &gaps, capture) }
}

pub(super) fn place_ad7476a(room: &Room<'_>) -> Placement {
    let burst = Burst::ad7476a(room.clock).spread(room);
    let (period, to_last_fall) = (2 * burst.half, burst.before_clock + 31 * burst.half);
    let gaps = [
        (ad7476a::CYCLE, room.length),
        (ad7476a::T_SCLK, period),
        (ad7476a::T_CS_HIGH, room.length - to_last_fall - burst.half),
        (ad7476a::T_CS_SCLK, burst.before_clock + burst.half),
        (ad7476a::T_QUIET, room.length - to_last_fall),
        (ad7476a::T_TRACK, room.length - to_last_fall + 5 * burst.half),
        (ad7476a::SDATA_VALID, period),
    ];
    let (valid, held) = (ad7476a::SDATA_VALID.time, ad7476a::SDATA_HELD.time);
    burst.placement(
        room,
        &gaps,
        Capture { clock: "adc_sclk", data: "adc_sdo", window: Ticks(period as u64), valid, held },
    )
}

/// Adds the LTC2324's wait after power-on to `adc`, and refuses a pixel that is too long for it.
pub(super) fn plan_ltc2324(
    rounding: &mut Rounding<'_>,
    pixel: &Pixel,
    adc: &mut Adc,
) -> Result<(), Missing> {
    const KEY: &str = "adc.start_up";
    // A line that starts out of step costs one conversion, so two pixels must fit the longest cycle.
    let longest = Ticks(rounding.clock.at_most(ltc2324::LONGEST_CYCLE.time).0 / 2);
    if pixel.length > longest {
        let message = format!(
            "a pixel of {} is too long for the LTC2324-16, whose conversions may be {} apart at most, and sometimes are two pixels apart",
            rounding.show(pixel.length),
            ltc2324::LONGEST_CYCLE.time
        );
        rounding.refuse(
            pixel.key,
            message,
            format!("use a pixel of {} or less", rounding.show(longest)),
        );
    }
    let (least, most) = (ltc2324::START_UP.time, largest(START_UP_BITS));
    let wait = rounding.round_up(
        KEY,
        rounding.clock.at_least(least),
        most,
        &format!("the {most} that its register holds"),
    );
    if rounding.clock.duration(wait) < least && rounding.config.is_given(KEY)? {
        let message =
            format!("{KEY} comes to {}, below the minimum of {least}", rounding.show(wait));
        rounding.refuse(KEY, message, format!("use {least} or more"));
    }
    rounding.amend(KEY, |timing| timing.minimum = Some(least));
    adc.start_up = wait;
    adc.settings.insert("adc_start_up".to_owned(), wait.0);
    Ok(())
}
