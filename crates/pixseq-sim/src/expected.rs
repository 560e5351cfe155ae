//! The frame that a design should deliver, and frames held against it.

use pixseq_model::Light;
use pixseq_plan::{Plan, ScanPlan};
use pixseq_spec::{Sensor, Ticks, Window};

use crate::frame::{Stretch, extend};
use crate::{Design, Frame, Levels};

/// The frame that an ideal sensor gives of a still scene, worked out from that and the
/// configuration alone.
pub struct Expected {
    lines: u32,
    stretches: Vec<Stretch>,
    /// Neither rounded nor clipped.
    codes: Vec<f32>,
    /// The highest code that a pixel can have.
    top: f32,
}

/// Half a code for rounding, and a little for a value that floats put on either side of a tie.
const TOLERANCE: f32 = 0.51;
/// More electrons than any pixel holds.
const BLINDING: f64 = 1e12;

/// The pixels that `windows` cover, found by painting them and so not as the scheduler does.
fn covered(sensor: &Sensor, windows: impl Iterator<Item = Window>) -> Vec<Stretch> {
    let mut rows = vec![Vec::new(); sensor.height as usize];
    for Window { x, y, width, height } in windows {
        for row in &mut rows[y as usize..][..height as usize] {
            row.resize(sensor.width as usize, false);
            row[x as usize..][..width as usize].fill(true);
        }
    }
    let mut stretches = Vec::new();
    for (y, row) in (0..).zip(rows) {
        (0..).zip(row).filter(|pixel| pixel.1).for_each(|(x, _)| extend(&mut stretches, x, y, 1));
    }
    stretches
}

/// The number of pixels in a frame of `plan`, and the sum of their places in the array.
pub(crate) fn census(plan: &Plan) -> (u64, u64) {
    if plan.scan.is_some() {
        return (u64::from(plan.lines * plan.beats), 0);
    }
    let stretches = match &plan.regions {
        Some(regions) => {
            covered(plan.sensor, regions.list.regions.iter().map(|region| region.window))
        }
        None => covered(plan.sensor, plan.rows().map(|y| Window { y, height: 1, ..plan.window })),
    };
    stretches.iter().fold((0, 0), |(pixels, places), at| {
        let (first, length) = (u64::from(at.x + at.y * plan.sensor.width), u64::from(at.length));
        (pixels + length, places + first * length + length * (length - 1) / 2)
    })
}

impl Expected {
    /// What `design` should deliver in `light`.
    pub fn new(design: &Design, light: &Light) -> Self {
        let plan = &design.plan;
        let response = (design.support.response)(plan);
        let range = f64::from(1 << plan.bits);
        let gain = plan.adc.as_ref().map_or(1.0, |adc| range / adc.full_scale.0);
        let black = f64::from(plan.black_level);
        let code = |x, y, electrons| (response(x, y, electrons) * gain + black) as f32;
        let (stretches, codes) = match &plan.scan {
            Some(scan) => Self::of_lines(plan, scan, light, code),
            None => Self::of_array(design, light, code),
        };
        // A sensor with ADCs of its own may saturate below the top of its pixel's bits.
        let saturated = if plan.adc.is_some() { f32::INFINITY } else { code(0, 0, BLINDING) };
        Self { lines: plan.lines, stretches, codes, top: saturated.min(range as f32 - 1.0) }
    }

    /// Each line is its red pixels, then its green and its blue ones.
    fn of_lines(
        plan: &Plan,
        scan: &ScanPlan,
        light: &Light,
        code: impl Fn(u32, u32, f64) -> f32,
    ) -> (Vec<Stretch>, Vec<f32>) {
        let (scene, window, summed) = (&light.scene, plan.window, plan.column_step);
        let (mut stretches, mut codes) = (Vec::new(), Vec::new());
        for (line, colour) in
            (0..plan.lines).flat_map(|line| (0..3).map(move |colour| (line, colour)))
        {
            extend(&mut stretches, colour * plan.beats, line, plan.beats);
            let y = scan.row_seen(colour, line).rem_euclid(scene.height().into()) as u32;
            let seen = if scan.mono { 0..3 } else { colour as usize..colour as usize + 1 };
            let exposure = scan.exposures[colour as usize].achieved;
            let share = exposure.0 as f64 / light.per.0 as f64 / seen.len() as f64;
            let at = |x| {
                seen.clone()
                    .map(|colour| f64::from(scene.at(x, scene.row_of(colour, y))))
                    .sum::<f64>()
            };
            let firsts = (window.x..window.x + window.width).step_by(summed as usize);
            codes.extend(firsts.map(|x| code(x, y, (x..x + summed).map(at).sum::<f64>() * share)));
        }
        (stretches, codes)
    }

    fn of_array(
        design: &Design,
        light: &Light,
        code: impl Fn(u32, u32, f64) -> f32,
    ) -> (Vec<Stretch>, Vec<f32>) {
        let plan = &design.plan;
        let (window, (left, bottom)) = (plan.window, design.origin());
        let mut stretches = Vec::new();
        match &plan.regions {
            Some(regions) => {
                stretches =
                    covered(plan.sensor, regions.list.regions.iter().map(|region| region.window))
            }
            None => (window.y..window.y + plan.rows().len() as u32)
                .for_each(|y| extend(&mut stretches, window.x - left, y - bottom, window.width)),
        }
        let exposure = plan.frame.exposure.as_ref().map_or(Ticks(0), |exposure| exposure.achieved);
        let share = exposure.0 as f64 / light.per.0 as f64;
        let mut codes = Vec::with_capacity(stretches.last().map_or(0, |last| last.range().end));
        for &Stretch { x, y, length, .. } in &stretches {
            let y = bottom + y * plan.row_step;
            codes.extend(
                (left + x..left + x + length)
                    .map(|x| code(x, y, f64::from(light.scene.at(x, y)) * share)),
            );
        }
        (stretches, codes)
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
    levels: Levels,
    /// Pixels at code 0 that an ideal sensor puts there without clipping.
    true_zeros: u64,
}

impl Comparison {
    /// Fails if the frame has other pixels.
    pub(crate) fn add(&mut self, expected: &Expected, frame: &Frame) -> Result<(), String> {
        let Expected { lines, stretches, codes, top } = expected;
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
        for stretch in stretches {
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

    #[test]
    fn an_image_is_spoilt_by_one_code_or_another_place() {
        let frame = |x, lines, pixels: &[u16]| {
            let mut frame = Frame { lines, stretches: Vec::new(), pixels: pixels.to_vec() };
            extend(&mut frame.stretches, x, 0, pixels.len() as u32);
            frame
        };
        let expected = Expected {
            lines: 1,
            stretches: frame(0, 1, &[0; 2]).stretches,
            codes: vec![10.0, 20.0],
            top: 255.0,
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
