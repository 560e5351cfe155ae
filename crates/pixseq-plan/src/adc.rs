//! The converter behind an analogue sensor, and when it is strobed.

use pixseq_spec::{Seconds, Ticks, Volts};

use crate::rounding::Rounding;
use crate::{Key, Kind, Missing};

/// The `[adc]` table, checked.
#[derive(Clone, Debug)]
pub struct Adc {
    /// Bits in a code.
    pub bits: u32,
    /// Conversions between a sample and its code.
    pub latency: u32,
    /// From a pixel's start to the strobe's rise.
    pub sample_point: Ticks,
    /// From the strobe's rise to the clock edge that captures the code, at the core's ports.
    pub data_delay: Ticks,
    /// The input that spans all codes. Used in simulation only.
    pub full_scale: Volts,
    /// The code for no signal. Used in simulation only.
    pub black_level: u32,
}

/// A sensor's pixel, as its converter sees it.
pub struct Pixel {
    /// The key that sets its length.
    pub key: &'static str,
    /// From one pixel to the next.
    pub length: Ticks,
    /// The default for `adc.sample_point`.
    pub sample_point: Ticks,
    /// What the output typically takes to settle.
    pub settling: Seconds,
}

impl Pixel {
    /// A pixel that lasts `length`, which `timing.t_data` sets, and is sampled at its end.
    pub fn addressed(length: Ticks, settling: Seconds) -> Self {
        Self { key: "timing.t_data", length, sample_point: length, settling }
    }
}

impl Adc {
    /// Width of the latency register.
    pub const LATENCY_BITS: usize = 4;
    /// Width of each channel on `adc_data` and in the pixel stream.
    pub const LANE_BITS: usize = 16;

    /// The keys of `[adc]`. `full_scale` is the default input range, chosen to give one code per electron.
    pub fn keys(full_scale: &str) -> Vec<Key> {
        let (lane, latency) = (Self::LANE_BITS as i64, (1 << Self::LATENCY_BITS) - 1);
        vec![
            Key::capture_delay(15),
            Key::new("adc.bits", Kind::Integer(8, lane), lane, "Resolution of the ADC").built_in(),
            Key::new(
                "adc.latency",
                Kind::Integer(0, latency),
                0,
                "Pipeline delay of the ADC, in conversions",
            ),
            Key::new(
                "adc.sample_point",
                Kind::Duration,
                "160 ns",
                "Time from a column's address to adc_convert rising",
            )
            .derived("the end of the pixel"),
            Key::new(
                "adc.data_delay",
                Kind::Duration,
                "80 ns",
                "Time from adc_convert rising to the clock edge that captures adc_data",
            )
            .derived("half a pixel"),
            Key::new(
                "adc.full_scale",
                Kind::Voltage,
                full_scale,
                "Simulation only: the ADC's input range",
            ),
            Key::new(
                "adc.black_level",
                Kind::Integer(0, (1 << lane) - 1),
                1000,
                "Simulation only: the code for no signal",
            )
            .derived("0, or mid-scale for a temperature"),
        ]
    }

    /// Checks `[adc]` against `pixel`. For a `bipolar` signal, the default black level is mid-scale.
    pub fn plan(rounding: &mut Rounding<'_>, pixel: Pixel, bipolar: bool) -> Result<Self, Missing> {
        let Pixel { key: pixel_key, length: pixel, sample_point, settling } = pixel;
        let config = rounding.config;
        if pixel < Ticks(2) {
            let message = format!(
                "{pixel_key} comes to {}, and adc_convert needs 2 ticks to rise and fall",
                rounding.show(pixel)
            );
            rounding.refuse(
                pixel_key,
                message,
                format!("use a faster clock, or {} or more", rounding.show(Ticks(2))),
            );
        }
        let why = format!("the pixel ({pixel_key}, {pixel})");
        let sample_point = rounding.round_up("adc.sample_point", sample_point, pixel, &why);
        let data_delay = Self::data_delay(rounding, pixel, why)?;
        if rounding.clock.duration(sample_point) < settling {
            let key =
                if config.is_given("adc.sample_point")? { "adc.sample_point" } else { pixel_key };
            let message = format!(
                "the ADC samples after {}, before the typical settling time of {settling}: each pixel keeps a trace of the one before",
                rounding.show(sample_point)
            );
            rounding.warn(
                key,
                message,
                format!("use {settling} or more, or raise the output's bias current"),
            );
        }

        let bits = config.integer("adc.bits")? as u32;
        let codes = 1 << bits;
        let default_black = if bipolar { codes / 2 } else { 0 };
        let black_level =
            config.optional_integer("adc.black_level")?.map_or(default_black, |code| code as u32);
        if black_level >= codes {
            let message = format!(
                "adc.black_level = {black_level} is above {}, the largest {bits}-bit code",
                codes - 1
            );
            rounding.refuse("adc.black_level", message, format!("use {} or less", codes - 1));
        }
        let full_scale = config.volts("adc.full_scale")?;
        if full_scale < Volts(1e-3) {
            let message = format!("adc.full_scale = {full_scale} is below the limit of 1 mV");
            rounding.refuse(
                "adc.full_scale",
                message,
                "use the ADC's input range, referred to the sensor's pins".to_owned(),
            );
        }
        let latency = config.integer("adc.latency")? as u32;
        Ok(Self { bits, latency, sample_point, data_delay, full_scale, black_level })
    }

    /// `adc.data_delay` and `capture_delay`, which together must fit the `pixel`.
    fn data_delay(
        rounding: &mut Rounding<'_>,
        pixel: Ticks,
        mut why: String,
    ) -> Result<Ticks, Missing> {
        let mut board = Ticks(rounding.config.integer("capture_delay")? as u64);
        if board >= pixel {
            let message = format!("capture_delay = {} is not shorter than {why}", board.0);
            let fix = "use a faster clock or a longer pixel".to_owned();
            rounding.refuse("capture_delay", message, fix);
            board = Ticks(0);
        } else if board > Ticks(0) {
            why += &format!(" less a capture_delay of {board}");
        }
        let most = pixel - board;
        let default = Self::strobe_width(pixel).min(most);
        Ok(board + rounding.round_up("adc.data_delay", default, most, &why))
    }

    /// The values of its registers.
    pub fn settings(&self) -> [(&'static str, u64); 3] {
        [
            ("adc_latency", u64::from(self.latency)),
            ("adc_sample_point", self.sample_point.0),
            ("adc_data_delay", self.data_delay.0),
        ]
    }

    /// How long `adc_convert` is high.
    pub fn strobe_width(pixel: Ticks) -> Ticks {
        Ticks((pixel.0 / 2).max(1))
    }

    /// From the start of a line's last pixel until the sequencer may move on: the pipeline has been
    /// emptied, the last code taken and the strobe lowered, and two flip-flops have passed that on.
    pub fn drain(&self, pixel: Ticks) -> Ticks {
        let last_strobe = self.sample_point + pixel * u64::from(self.latency);
        last_strobe + self.data_delay.max(Self::strobe_width(pixel)) + Ticks(2)
    }
}
