//! How the pixels of a frame relate to the scene, and how they become a picture.

use std::path::PathBuf;

use pixseq_model::Light;
use pixseq_plan::Plan;
use pixseq_spec::{Facts, Seconds, Ticks, Window};

use crate::{Area, ColourLines, Design, Stretch, extend};

/// The ideal code of a pixel, from the output that it leaves by, its column and row, and its
/// electrons.
pub type Coder<'a> = dyn Fn(usize, (u32, u32), f64) -> f32 + 'a;

/// Pixels row by row: one plane, or a red, a green and a blue one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    /// Columns.
    pub width: u32,
    /// Rows.
    pub height: u32,
    /// Codes.
    pub pixels: Vec<u16>,
}

/// A named rectangle of a frame that is made of many.
#[derive(Clone, Debug)]
pub struct Cutout {
    /// The user's name for it, or empty. Names need not differ.
    pub name: String,
    /// Its pixels, which lie on the array.
    pub window: Window,
    /// The line that asks for it in the user's file, from one.
    pub line: usize,
    /// Its share of the readout time.
    pub cost: Seconds,
    /// How many ticks after the frame's first row its pixels are exposed, on average.
    pub delay: f64,
}

/// What `check` and the report say about a frame that is made of cut-outs.
#[derive(Clone, Debug)]
pub struct Summary {
    /// The file that lists them.
    pub file: PathBuf,
    /// For the report: what that file has, to follow its name and "has".
    pub contents: String,
    /// For `check`: whole lines.
    pub text: String,
    /// For `check --json`.
    pub json: serde_json::Value,
}

/// Moves the scene past a sensor as its pins ask for each line.
pub trait Stage {
    /// Is told each change of the sensor's `pins`, and whether `frame_start` is high. If an encoder
    /// is turning, `place` is the line of the whole scan that the object is at. Gives the row of the
    /// scene that was before the sensor, if this change ends an exposure.
    fn follow(
        &mut self,
        pins: &[u32],
        starts_frame: &dyn Fn() -> bool,
        place: Option<i64>,
    ) -> Option<i64>;
}

/// How the frames of one plan relate to the scene. Each method's default is right for an area
/// sensor that looks at a still scene.
pub trait Framing: Send + Sync {
    /// The rectangles that are read in place of the plan's window. Empty if that window is read.
    fn cutouts(&self) -> &[Cutout] {
        &[]
    }

    /// The columns and rows by which the cut-outs have been moved from their places in their list.
    /// The keys `shift.x` and `shift.y` do that.
    fn shift(&self) -> [i32; 2] {
        [0; 2]
    }

    /// What to tell the user about the cut-outs.
    fn summary(&self, _plan: &Plan) -> Option<Summary> {
        None
    }

    /// What a frame holds, in a few words.
    fn extent(&self, plan: &Plan) -> String {
        let Window { x, y, width, .. } = plan.window;
        let extent = format!("{width} x {} pixels from ({x}, {y})", plan.rows().len());
        match plan.row_step {
            1 => extent,
            step => format!("{extent} in steps of {step} rows"),
        }
    }

    /// The `KEY=VALUE` changes that leave a frame only a few rows.
    fn few_rows(&self, plan: &Plan) -> Vec<String> {
        vec![format!("window.height={}", plan.window.height.min(3 * plan.row_step + 1))]
    }

    /// What moves the scene, if anything does.
    fn stage(&self) -> Option<Box<dyn Stage>> {
        None
    }

    /// The number of pixels in a frame, and the sum of their indices in the array. The generated
    /// bench checks both.
    fn census(&self, plan: &Plan) -> (u64, u64) {
        let stretches = match self.cutouts() {
            [] => {
                covered(&plan.sensor, plan.rows().map(|y| Window { y, height: 1, ..plan.window }))
            }
            cutouts => covered(&plan.sensor, cutouts.iter().map(|cutout| cutout.window)),
        };
        stretches.iter().fold((0, 0), |(pixels, indices), at| {
            let (first, length) =
                (u64::from(at.x + at.y * plan.sensor.width), u64::from(at.length));
            (pixels + length, indices + first * length + length * (length - 1) / 2)
        })
    }

    /// Where the pixels of an ideal frame in `light` lie, and their codes. `code` gives the code of
    /// the pixel at a column and row that has collected so many electrons.
    fn ideal(&self, design: &Design, light: &Light, code: &Coder<'_>) -> (Vec<Stretch>, Vec<f32>) {
        let plan = &design.plan;
        let (window, (left, bottom)) = (plan.window, design.geometry().origin(design.layout()));
        let mut stretches =
            covered(&plan.sensor, self.cutouts().iter().map(|cutout| cutout.window));
        if stretches.is_empty() {
            for y in window.y..window.y + plan.rows().len() as u32 {
                extend(&mut stretches, window.x - left, y - bottom, window.width);
            }
        }
        let exposure = plan.frame.exposure.as_ref().map_or(Ticks(0), |exposure| exposure.achieved);
        let share = exposure.0 as f64 / light.per.0 as f64;
        let block = (plan.sensor.width / plan.sensor.outputs as u32).max(1);
        let mut codes = Vec::with_capacity(stretches.last().map_or(0, |last| last.range().end));
        for &Stretch { x, y, length, .. } in &stretches {
            let y = bottom + y * plan.row_step;
            codes.extend((left + x..left + x + length).map(|x| {
                code((x / block) as usize, (x, y), f64::from(light.scene.at(x, y)) * share)
            }));
        }
        (stretches, codes)
    }

    /// Whether a line has all of [`Sensor::cells`](crate::Sensor::cells), and not only pixels. The
    /// plan's window then counts cells, and is wider than the array.
    fn keeps_dark_cells(&self) -> bool {
        false
    }

    /// Whether each line has the window's pixels twice: at high gain, and then at low.
    fn has_both_gains(&self) -> bool {
        false
    }

    /// For a colour line sensor: where a frame has each colour.
    fn colour_lines(&self) -> Option<ColourLines> {
        None
    }

    /// For an area CCD: where a frame has each output's part of the picture.
    fn area(&self) -> Option<Area> {
        None
    }

    /// Why [`Framing::ideal`] cannot tell the pixels' codes, if it cannot. It still tells their places.
    fn why_unpredictable(&self) -> Option<String> {
        None
    }

    /// The `count` cut-outs with the largest shares of the readout, the largest first.
    fn costliest(&self, count: usize) -> Vec<&Cutout> {
        let mut cutouts: Vec<_> = self.cutouts().iter().collect();
        cutouts.sort_by_key(|cutout| std::cmp::Reverse(cutout.cost));
        cutouts.truncate(count);
        cutouts
    }
}

/// The framing of an area sensor that reads one window.
pub struct OneWindow;

impl Framing for OneWindow {}

/// The pixels that `windows` cover, found by marking each one. A planner finds them in another way,
/// so a mistake in the planner shows as a difference.
fn covered(sensor: &Facts, windows: impl Iterator<Item = Window>) -> Vec<Stretch> {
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
