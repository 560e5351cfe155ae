//! A pipelined multi-channel analogue-to-digital converter.

use pixseq_spec::Volts;

/// Converts all channels on one strobe and delivers them a fixed number of strobes later.
#[derive(Clone, Debug)]
pub struct Adc {
    channels: usize,
    codes_per_volt: f64,
    black_level: f64,
    top_code: u32,
    /// A ring of `latency + 1` conversions, and the place of the oldest in it.
    pipeline: Vec<u16>,
    oldest: usize,
}

impl Adc {
    /// Each channel has this many bits of the bus, with its code in the low ones.
    pub const LANE_BITS: u32 = 16;

    /// A converter whose pipeline starts full of zeros. Zero volts reads as `black_level`.
    ///
    /// # Panics
    /// Unless `bits` fit a lane and `full_scale` is positive.
    pub fn new(
        bits: u32,
        full_scale: Volts,
        black_level: u32,
        latency: usize,
        channels: usize,
    ) -> Self {
        assert!((1..=Self::LANE_BITS).contains(&bits), "an ADC has 1 to 16 bits, not {bits}");
        assert!(full_scale.0 > 0.0, "an ADC's full scale must be positive, not {full_scale}");
        Self {
            channels,
            codes_per_volt: (1u64 << bits) as f64 / full_scale.0,
            black_level: f64::from(black_level),
            top_code: u32::MAX >> (32 - bits),
            pipeline: vec![0; (latency + 1) * channels],
            oldest: 0,
        }
    }

    /// The nearest code, clipped at both ends of the range. A tie goes up.
    #[inline]
    pub fn code(&self, volts: f64) -> u32 {
        // The cast truncates and saturates, which is much cheaper than `round` and a clamp.
        ((volts * self.codes_per_volt + self.black_level + 0.5) as u32).min(self.top_code)
    }

    /// Starts a conversion, and returns each channel's code from `latency` strobes earlier.
    #[inline]
    pub fn convert(&mut self, volts: &[f64]) -> &[u16] {
        for (channel, &volts) in volts[..self.channels].iter().enumerate() {
            self.pipeline[self.oldest + channel] = self.code(volts) as u16;
        }
        let next = self.oldest + self.channels;
        self.oldest = if next == self.pipeline.len() { 0 } else { next };
        &self.pipeline[self.oldest..][..self.channels]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_electron_is_one_code_at_a_matching_full_scale() {
        let adc = Adc::new(16, Volts(3.2768), 0, 0, 1);
        assert!((0..=65_535).all(|electrons| adc.code(f64::from(electrons) * 50e-6) == electrons));
    }

    #[test]
    fn codes_are_rounded_offset_and_clipped() {
        let adc = Adc::new(8, Volts(256.0), 10, 0, 1);
        let codes = [-11.0, -3.6, -3.4, 0.0, 0.4, 0.6, 245.0, 246.0, 1e30].map(|v| adc.code(v));
        assert_eq!(codes, [0, 6, 7, 10, 10, 11, 255, 255, 255]);
        assert_eq!(Adc::new(16, Volts(1.0), 0, 0, 8).convert(&[2.0; 8]), [u16::MAX; 8]);
    }

    #[test]
    fn codes_come_out_after_the_latency() {
        let inputs = [[1.0, 2.0], [3.0, 4.0], [5.0, 6.0], [7.0, 8.0]];
        let words = |latency| {
            let mut adc = Adc::new(12, Volts(4096.0), 0, latency, 2);
            inputs.map(|volts| adc.convert(&volts).to_vec())
        };
        assert_eq!(words(0), [[1, 2], [3, 4], [5, 6], [7, 8]]);
        assert_eq!(words(2), [[0, 0], [0, 0], [1, 2], [3, 4]]);
    }

    #[test]
    fn sixteen_outputs_each_keep_their_own_code() {
        let mut adc = Adc::new(16, Volts(65_536.0), 0, 1, 16);
        let codes: Vec<u16> = (0..16).map(|channel| 4000 * channel + 7).collect();
        let volts: Vec<_> = codes.iter().map(|&code| f64::from(code)).collect();
        assert_eq!(adc.convert(&volts), [0; 16]);
        assert_eq!(adc.convert(&[0.0; 16]), codes);
    }
}
