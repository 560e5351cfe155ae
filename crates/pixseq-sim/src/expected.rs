//! The frame that a design should deliver, and the comparison of real frames with it.

use anyhow::Result;
use pixseq_model::Light;
use pixseq_plan::Scale;

use crate::{Design, Frame, Levels, Stretch};

/// The frame that an ideal sensor gives of a still scene. It is worked out from the scene and the
/// configuration, without simulating.
pub struct Expected {
    lines: u32,
    stretches: Vec<Stretch>,
    /// Neither rounded nor clipped.
    codes: Vec<f32>,
    /// The highest code that a pixel can have.
    top: f32,
    /// The codes are known, and not only their places.
    has_codes: bool,
}

/// Half a code for rounding, and a little more because a tie may be rounded either way in floating
/// point.
const TOLERANCE: f32 = 0.51;
/// More electrons than any pixel holds.
const BLINDING: f64 = 1e12;

impl Expected {
    /// What `design` should deliver in `light`.
    pub fn new(design: &Design, light: &Light) -> Result<Self> {
        let plan = &design.plan;
        let response = design.sensor.response(plan)?;
        let range = f64::from(1 << plan.bits);
        // A sensor with ADCs of its own responds in codes.
        let own = Scale { codes_per_volt: 1.0, zero: plan.black_level.into() };
        let code = |output: usize, (x, y), electrons| {
            let scale = plan.adc.as_ref().map_or(&own, |adc| &adc.scales[output]);
            (response(x, y, electrons) * scale.codes_per_volt + scale.zero) as f32
        };
        let (stretches, codes) = design.framing.ideal(design, light, &code);
        // A sensor with ADCs of its own may saturate below the top of its pixel's bits. If light
        // changes nothing, as when it reads a reference, it does not saturate at all.
        let blinded = |x| Some(code(0, (x, 0), BLINDING)).filter(|&top| top > code(0, (x, 0), 0.0));
        let own_top = || (0..plan.sensor.width).filter_map(blinded).reduce(f32::max);
        let saturated = plan.adc.is_none().then(own_top).flatten().unwrap_or(f32::INFINITY);
        let (top, has_codes) =
            (saturated.min(range as f32 - 1.0), design.framing.why_unpredictable().is_none());
        Ok(Self { lines: plan.lines, stretches, codes, top, has_codes })
    }

    /// This frame, with its codes rounded.
    pub fn frame(&self) -> Frame {
        let pixels =
            self.codes.iter().map(|code| (code.clamp(0.0, self.top) + 0.5) as u16).collect();
        Frame { lines: self.lines, stretches: self.stretches.clone(), pixels, missed: Vec::new() }
    }

    /// True if `frame` is this one, pixel for pixel.
    pub fn matches(&self, frame: &Frame) -> bool {
        let mut comparison = Comparison::default();
        self.has_codes && comparison.add(self, frame).is_ok() && comparison.wrong == 0
    }
}

/// Frames against the [`Expected`] one.
#[derive(Clone, Debug, Default)]
pub struct Comparison {
    /// Pixels compared.
    pub pixels: u64,
    /// Pixels that differ.
    pub wrong: u64,
    /// The first wrong pixel, in words: its place, its code and the expected code.
    pub first_wrong: Option<String>,
    squares: f64,
    levels: Levels,
    /// Pixels at code 0 whose expected code is also 0, so that they are not clipped.
    true_zeros: u64,
}

impl Comparison {
    /// Compares `frame`. It is an error if its pixels differ from the expected ones in number or in
    /// position.
    pub(crate) fn add(&mut self, expected: &Expected, frame: &Frame) -> Result<(), String> {
        let Expected { lines, stretches, codes, top, has_codes } = expected;
        let (came, due) = ((frame.pixels.len(), frame.lines), (codes.len(), *lines));
        if came != due {
            return Err(format!(
                "a frame has {} pixels in {} lines, not {} in {}",
                came.0, came.1, due.0, due.1
            ));
        }
        if let Some((came, due)) =
            frame.stretches.iter().zip(stretches).find(|(came, due)| came != due)
        {
            let words = |at: &Stretch| format!("{} pixels from ({}, {})", at.length, at.x, at.y);
            return Err(format!("a frame has {}, not {}", words(came), words(due)));
        }
        for stretch in stretches.iter().filter(|_| *has_codes) {
            let pairs = frame.pixels[stretch.range()].iter().zip(&codes[stretch.range()]);
            for (x, (&pixel, code)) in (stretch.x..).zip(pairs) {
                self.true_zeros += u64::from(pixel == 0 && code.abs() <= TOLERANCE);
                let code = code.clamp(0.0, *top);
                let error = f32::from(pixel) - code;
                if error.abs() > TOLERANCE {
                    self.wrong += 1;
                    self.squares += f64::from(error * error);
                    self.first_wrong.get_or_insert_with(|| {
                        format!(
                            "({x}, {}) of the frame is {pixel}, not {}",
                            stretch.y,
                            code.round()
                        )
                    });
                }
            }
        }
        self.pixels += codes.len() as u64;
        self.levels.add(&frame.pixels, top.round() as u16);
        Ok(())
    }

    /// The frames' codes. Unless they `are_exact`, any pixel at code 0 may have been clipped.
    pub(crate) fn levels(&self, are_exact: bool) -> Levels {
        let true_zeros = if are_exact { self.true_zeros } else { 0 };
        Levels { clipped_low: self.levels.clipped_low - true_zeros, ..self.levels }
    }

    /// The root-mean-square difference, in codes.
    pub fn rms(&self) -> f64 {
        (self.squares / self.pixels.max(1) as f64).sqrt()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::extend;

    #[test]
    fn an_image_is_spoilt_by_one_code_or_another_place() {
        let frame = |x, lines, pixels: &[u16]| {
            let mut frame = Frame { lines, pixels: pixels.to_vec(), ..Frame::default() };
            extend(&mut frame.stretches, x, 0, pixels.len() as u32);
            frame
        };
        let expected = Expected {
            lines: 1,
            stretches: frame(0, 1, &[0; 2]).stretches,
            codes: vec![10.0, 20.0],
            top: 255.0,
            has_codes: true,
        };
        assert!(expected.matches(&frame(0, 1, &[10, 20])));
        for other in [
            frame(0, 1, &[10, 21]),
            frame(1, 1, &[10, 20]),
            frame(0, 2, &[10, 20]),
            frame(0, 1, &[10]),
        ] {
            assert!(!expected.matches(&other));
        }
    }
}
