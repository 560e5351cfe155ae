//! What a run should have given, and what it did give.

use pixseq_model::{Light, Span, Violation};
use pixseq_spec::Ticks;

use crate::{Design, Frame};

/// A length that the plan gives for something that can be measured at the pins.
#[derive(Clone, Copy, Debug)]
pub struct Promise {
    /// What is measured.
    pub name: &'static str,
    /// The shortest that it may be.
    pub least: Ticks,
    /// The longest, if there is a bound.
    pub most: Option<Ticks>,
    /// `least` is not only a bound: it must occur.
    reached: bool,
}

impl Promise {
    pub(crate) fn exact(name: &'static str, ticks: Ticks) -> Self {
        Self::between(name, ticks, ticks)
    }

    pub(crate) fn between(name: &'static str, least: Ticks, most: Ticks) -> Self {
        Self { name, least, most: Some(most), reached: false }
    }

    pub(crate) fn at_least(name: &'static str, least: Ticks) -> Self {
        Self { name, least, most: None, reached: false }
    }

    pub(crate) fn shortest(name: &'static str, least: Ticks) -> Self {
        Self { reached: true, ..Self::at_least(name, least) }
    }
}

/// A [`Promise`], and what the pins did.
#[derive(Clone, Copy, Debug)]
pub struct Measured {
    /// What the plan says.
    pub promise: Promise,
    /// `None` if it never occurred.
    pub span: Option<Span>,
}

impl Measured {
    /// True if it occurred, and always as promised.
    pub fn is_kept(&self) -> bool {
        let Promise { least, most, reached, .. } = self.promise;
        self.span.is_some_and(|span| {
            span.min >= least
                && most.is_none_or(|most| span.max <= most)
                && (!reached || span.min == least)
        })
    }
}

/// The frame that an ideal sensor gives, worked out from the scene and the plan alone.
pub struct Expected {
    width: u32,
    height: u32,
    /// Not rounded.
    codes: Vec<f32>,
}

/// Half a code for rounding, and a little for a value that floats put on either side of a tie.
const TOLERANCE: f32 = 0.51;

impl Expected {
    /// What `design` should deliver in `light`.
    pub fn new(design: &Design, light: &Light) -> Self {
        let plan = &design.plan;
        let (window, adc) = (plan.window, &plan.adc);
        let exposure = plan.frame.exposure.as_ref().map_or(Ticks(0), |exposure| exposure.achieved);
        let share = exposure.0 as f64 / light.per.0 as f64;
        let response = (design.support.response)(plan);
        let range = f64::from(1 << adc.bits);
        let (codes_per_volt, black) = (range / adc.full_scale.0, f64::from(adc.black_level));
        let mut codes = Vec::with_capacity(window.width as usize * window.height as usize);
        for y in window.y..window.y + window.height {
            codes.extend((window.x..window.x + window.width).map(|x| {
                let volts = response(f64::from(light.scene.at(x, y)) * share);
                (volts * codes_per_volt + black).clamp(0.0, range - 1.0) as f32
            }));
        }
        Self { width: window.width, height: window.height, codes }
    }

    /// True if `frame` is this one, pixel for pixel.
    pub fn matches(&self, frame: &Frame) -> bool {
        let mut comparison = Comparison::default();
        comparison.add(self, frame).is_ok() && comparison.wrong == 0
    }
}

/// Frames against the [`Expected`] one.
#[derive(Clone, Debug, Default)]
pub struct Comparison {
    /// Pixels compared.
    pub pixels: u64,
    /// Pixels that differ.
    pub wrong: u64,
    /// The first of them: where it is in its frame, what came and what should have.
    pub first_wrong: Option<String>,
    squares: f64,
}

impl Comparison {
    /// Fails if the frame has another shape.
    pub(crate) fn add(&mut self, expected: &Expected, frame: &Frame) -> Result<(), String> {
        let Expected { width, height, codes } = expected;
        if (frame.width, frame.height) != (*width, *height) {
            return Err(format!(
                "a frame has {} x {} pixels, not {width} x {height}",
                frame.width, frame.height
            ));
        }
        for (index, (&pixel, code)) in frame.pixels.iter().zip(codes).enumerate() {
            let error = f32::from(pixel) - code;
            if error.abs() > TOLERANCE {
                self.wrong += 1;
                self.squares += f64::from(error * error);
                let (x, y) = (index as u32 % width, index as u32 / width);
                self.first_wrong.get_or_insert_with(|| {
                    format!("({x}, {y}) of the frame is {pixel}, not {}", code.round())
                });
            }
        }
        self.pixels += codes.len() as u64;
        Ok(())
    }

    /// The root-mean-square difference, in codes.
    pub fn rms(&self) -> f64 {
        (self.squares / self.pixels.max(1) as f64).sqrt()
    }
}

/// The outcome of [`simulate`](crate::simulate).
#[derive(Clone, Debug)]
pub struct Verdict {
    /// The engine that ran.
    pub engine: &'static str,
    /// How long the run lasted.
    pub ticks: Ticks,
    /// Frames that came.
    pub frames: u64,
    /// The last of them.
    pub image: Option<Frame>,
    /// When the first one's readout began.
    pub first_readout: Option<Ticks>,
    /// The first datasheet rules that were broken.
    pub violations: Vec<Violation>,
    /// How many were broken in all.
    pub violation_count: u64,
    /// The pins against the plan.
    pub timing: Vec<Measured>,
    /// The frames against the scene.
    pub comparison: Comparison,
    /// The sensor was ideal, so the frames must be exact.
    pub must_be_exact: bool,
    /// What went wrong with the frames' delivery.
    pub faults: Vec<String>,
    /// The test level that the sensor had selected, in words.
    pub test_level: Option<String>,
}

impl Verdict {
    /// Everything that was wrong, a line each.
    pub fn failures(&self) -> Vec<String> {
        let mut failures: Vec<_> = self.violations.iter().map(Violation::to_string).collect();
        failures.extend(self.timing.iter().filter(|measured| !measured.is_kept()).map(
            |Measured { promise, span }| {
                let seen = span.map_or("never occurred".to_owned(), |span| {
                    format!("lasted {} to {}", span.min.0, span.max)
                });
                let planned = match promise.most {
                    Some(most) if most == promise.least => most.to_string(),
                    Some(most) => format!("{} to {most}", promise.least.0),
                    None => format!("{} or more", promise.least),
                };
                format!("{} {seen} at the pins, but was planned as {planned}", promise.name)
            },
        ));
        failures.extend(self.faults.iter().cloned());
        if let (true, Some(first)) = (self.must_be_exact, &self.comparison.first_wrong) {
            failures.push(format!(
                "{} of {} pixels are wrong; {first}",
                self.comparison.wrong, self.comparison.pixels
            ));
        }
        failures
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_promise_is_broken_by_one_tick() {
        let kept = |promise, min, max| {
            Measured { promise, span: Some(Span { min: Ticks(min), max: Ticks(max), count: 2 }) }
                .is_kept()
        };
        let (exact, shortest) = (Promise::exact("t", Ticks(5)), Promise::shortest("t", Ticks(5)));
        assert!(kept(exact, 5, 5) && !kept(exact, 4, 5) && !kept(exact, 5, 6));
        assert!(kept(shortest, 5, 9) && !kept(shortest, 4, 9) && !kept(shortest, 6, 9));
        assert!(!Measured { promise: exact, span: None }.is_kept());
    }

    #[test]
    fn an_image_is_spoilt_by_one_code_or_another_shape() {
        let expected = Expected { width: 2, height: 1, codes: vec![10.0, 20.0] };
        assert!(expected.matches(&Frame { width: 2, height: 1, pixels: vec![10, 20] }));
        assert!(!expected.matches(&Frame { width: 2, height: 1, pixels: vec![10, 21] }));
        assert!(!expected.matches(&Frame { width: 1, height: 2, pixels: vec![10, 20] }));
    }
}
