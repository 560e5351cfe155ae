//! A picture against the one that an ideal sensor gives of the scene.

use anyhow::Result;
use pixseq_model::Light;
use pixseq_sim::{Design, Expected, Picture};
use pixseq_spec::Ticks;
use pixseq_verify::Outcome;

/// A code may be off by 1 for rounding, and by this share for an exposure that is measured to a tick.
const TOLERANCE: f64 = 2e-4;

/// How the pixels of the array that are in a picture compare.
#[derive(Clone, Debug, Default)]
pub struct Comparison {
    /// Pixels compared.
    pub pixels: u64,
    /// Pixels that differ.
    pub wrong: u64,
    /// The first of those, in words.
    pub first_wrong: Option<String>,
}

/// For each value of `design`'s picture, whether it is a pixel of the array that is read.
pub(crate) fn active_pixels(design: &Design) -> Vec<bool> {
    let (geometry, line, cutouts) = (design.geometry(), design.line(), design.framing.cutouts());
    let [width, height] = <[u32; 2]>::from(geometry.size()).map(|length| length as usize);
    let values = 0..width * height * geometry.planes() as usize;
    let mut active: Vec<_> =
        values.map(|index| cutouts.is_empty() && line.is_active(index)).collect();
    for window in cutouts.iter().map(|cutout| cutout.window) {
        for y in window.y..window.y + window.height {
            active[y as usize * width + window.x as usize..][..window.width as usize].fill(true);
        }
    }
    active
}

impl Comparison {
    /// For a `picture` that was taken in `light`. A design may expose for longer or shorter than the
    /// configuration says, so each plane is expected at the exposure that `outcome` last measured. If
    /// that differs, `outcome` gains a warning.
    pub(crate) fn new(
        design: &Design,
        light: &Light,
        picture: &Picture,
        outcome: &mut Outcome,
    ) -> Result<Self> {
        let (plan, active, mut comparison) = (&design.plan, active_pixels(design), Self::default());
        let (width, size) =
            (picture.width as usize, picture.width as usize * picture.height as usize);
        let mut expected = None;
        for plane in 0..plan.planes as usize {
            let key = plan.plane_exposures.get(plane).map_or("exposure", |exposure| &exposure.key);
            let interval = outcome.intervals.iter().find(|interval| interval.name == key);
            let times = interval.and_then(|interval| Some((interval.last?, interval.least)));
            let ratio =
                times.map_or(1.0, |(last, planned)| last.0.max(1) as f64 / planned.0.max(1) as f64);
            if expected.as_ref().is_none_or(|(known, _)| *known != ratio) {
                // A frame's codes are in proportion to the exposure over `per`.
                let light = Light {
                    per: Ticks(((light.per.0 as f64 / ratio).round() as u64).max(1)),
                    ..light.clone()
                };
                let rounding = 0.5 / light.per.0 as f64 * f64::from(ratio != 1.0);
                let frame = Expected::new(design, &light)?.frame();
                expected =
                    Some((ratio, (design.cut(&frame, plan.window).pixels, TOLERANCE + rounding)));
                outcome.warnings.extend(times.filter(|_| (ratio - 1.0).abs() > 0.01).map(|(last, planned)| {
                    format!("{key} is {last} at the pins, and not the configured {planned}; the picture is expected to be that much brighter or darker")
                }));
            }
            let Some((_, (codes, tolerance))) = &expected else { continue };
            for index in (plane * size..(plane + 1) * size).filter(|&index| active[index]) {
                let (code, due) = (picture.pixels[index], codes[index]);
                comparison.pixels += 1;
                if f64::from(code.abs_diff(due)) > 1.0 + tolerance * f64::from(due) {
                    comparison.wrong += 1;
                    let colour =
                        if plan.planes > 1 { ["red ", "green ", "blue "][plane] } else { "" };
                    let (x, y) = (index % width, index % size / width);
                    comparison.first_wrong.get_or_insert_with(|| {
                        format!("the {colour}pixel ({x}, {y}) of the picture is {code}, not {due}")
                    });
                }
            }
        }
        Ok(comparison)
    }

    /// Says how many pixels are wrong, if any is.
    pub fn complaint(&self) -> Option<String> {
        let Self { pixels, wrong, first_wrong } = self;
        first_wrong.as_ref().map(|first| format!("{wrong} of {pixels} pixels are wrong; {first}"))
    }
}
