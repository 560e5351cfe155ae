//! For a sensor of one line: the scene and the image as plots, and the image as CSV.

use base64::prelude::{BASE64_STANDARD, Engine};
use pixseq_model::Light;
use pixseq_sim::{Design, Frame, Line, Verdict};
use pixseq_spec::Ticks;

use crate::{Spectrum, Stamp};

/// The last frame of a run of a sensor of one line.
pub struct Spectra {
    /// The plot of its light, unless the mode collects none.
    scene: Option<String>,
    /// The plot of its codes.
    pub plot: String,
    /// Those codes as a CSV file.
    pub csv: String,
}

fn scene(design: &Design, light: &Light, line: &Line) -> String {
    let pixels = Line(line.0.iter().copied().filter(|it| it.column.is_some()).collect(), vec![]);
    // Take the light of the run's first tick only, so that a moving scene is not blurred.
    let electrons =
        |plane, x| light.collected_in(plane, x, 0, Ticks(0), Ticks(1)) * light.per.0 as f64;
    let columns = || pixels.0.iter().filter_map(|element| element.column);
    let planes = 0..design.plan.planes as usize;
    let values = planes.flat_map(|plane| columns().map(move |x| electrons(plane, x))).collect();
    Spectrum { line: &pixels, values }.plot("The scene", "electrons")
}

impl Spectra {
    /// Of `design`'s run in `light`, whose last frame has `stamp`. `None` unless that is one line.
    pub fn new(design: &Design, light: &Light, verdict: &Verdict, stamp: Stamp) -> Option<Self> {
        let is_spectrum = |frame: &&Frame| design.is_one_line() && !frame.pixels.is_empty();
        let (plan, line) = (&design.plan, design.line());
        let picture = design.cut(verdict.image.as_ref().filter(is_spectrum)?, plan.window);
        let spectrum = Spectrum::of(&line, &picture.pixels);
        Some(Self {
            scene: plan.frame.exposure.as_ref().map(|_| scene(design, light, &line)),
            plot: spectrum.plot(&stamp.title(&plan.sensor.name), "code"),
            csv: Spectrum::heads(plan.planes) + &spectrum.rows(stamp),
        })
    }

    pub(super) fn plots(&self) -> impl Iterator<Item = &String> {
        self.scene.iter().chain([&self.plot])
    }

    pub(super) fn csv_base64(&self) -> String {
        BASE64_STANDARD.encode(&self.csv)
    }
}
