//! Which cells of a line are delivered, and what an ideal sensor gives in them.

use pixseq_model::Light;
use pixseq_plan::{Plan, Refusal, Rounding};
use pixseq_sim::{Coder, ColourLines, Design, Framing, Stretch, extend};
use pixseq_spec::Window;

use crate::array::{Array, Layout};
use crate::description::Description;
use crate::drive::{Mode, Shows};

pub(super) const KEEPS_LINE: &str = "dark_cells = \"keep\" delivers the whole line";

/// What the pictures of a mode show of the scene.
pub(super) struct View {
    is_dark: bool,
    /// Why that is neither the scene nor nothing, if it is.
    pub why_unpredictable: Option<String>,
}

impl View {
    pub fn new(description: &Description, mode: &Mode) -> Self {
        let is_smeared = description.charge.as_ref().is_some_and(|charge| charge.smears());
        let why_unpredictable = match mode.shows {
            Shows::Other => Some(format!("the mode `{}` does not give a plain picture", mode.name)),
            _ => is_smeared
                .then(|| "with no shutter, the rows collect light as they move".to_owned()),
        };
        Self { is_dark: mode.shows == Shows::Dark, why_unpredictable }
    }

    /// The share of the scene's electrons that a pixel collects.
    pub fn share(&self, plan: &Plan, light: &Light) -> f64 {
        let exposure = plan.frame.exposure.as_ref().filter(|_| !self.is_dark);
        exposure.map_or(0, |time| time.achieved.0) as f64 / light.per.0 as f64
    }
}

/// Refuses a window that leaves out some columns, for the reason `why`.
pub(super) fn require_whole_line(array: &Array, rounding: &mut Rounding<'_>, why: &str) {
    let (x, width) = rounding.columns();
    if width != array.width() {
        let key = if x == 0 { "window.width" } else { "window.x" };
        let message = format!("the window has {width} of {} columns, but {why}", array.width());
        rounding.refuse(key, message, "remove window.x and window.width".to_owned());
    }
}

/// The frames of any array but an area.
pub(super) struct Lines {
    array: Array,
    keeps_dark_cells: bool,
    view: View,
    /// The first and the last cell of each output that is delivered.
    pub cells: (u32, u32),
    pub window: Window,
}

impl Lines {
    pub fn plan(array: &Array, view: View, rounding: &mut Rounding<'_>) -> Result<Self, Refusal> {
        let (config, step) = (rounding.config, array.columns_to_a_cell());
        let keeps_dark_cells = config.is("dark_cells", "keep")?;
        let (x, mut width) = rounding.columns();
        rounding.checkpoint()?;
        if keeps_dark_cells {
            require_whole_line(array, rounding, KEEPS_LINE);
        } else if array.has_blocks() {
            require_whole_line(array, rounding, "each output has its own stretch of the line");
        }
        for (key, value) in [("window.x", x), ("window.width", width)] {
            rounding.require_multiple(
                key,
                value,
                step,
                "the outputs give that many columns at once",
            );
        }
        rounding.checkpoint()?;
        let active = array.cells.active();
        let cells = match () {
            () if keeps_dark_cells => {
                width = array.length() * array.outputs_side_by_side();
                (0, array.length() - 1)
            }
            () if array.has_blocks() => (active.start, active.end - 1),
            () => (active.start + x / step, active.start + (x + width) / step - 1),
        };
        let window = Window { x, y: 0, width, height: array.row_count() };
        Ok(Self { array: array.clone(), keeps_dark_cells, view, cells, window })
    }

    /// The output and the cell of each pixel of a line, from the left.
    fn order(&self) -> Vec<(usize, u32)> {
        let (outputs, cells) = (0..self.array.outputs, self.cells.0..=self.cells.1);
        let mut order: Vec<_> =
            outputs.flat_map(|output| cells.clone().map(move |cell| (output, cell))).collect();
        if self.array.layout == Layout::Interleaved {
            order.sort_by_key(|&(output, cell)| (cell, output));
        }
        order
    }
}

impl Framing for Lines {
    fn extent(&self, plan: &Plan) -> String {
        let lines = pixseq_spec::words::counted(plan.lines.into(), "line");
        match self.keeps_dark_cells {
            true => format!("{lines} of all {} cells", plan.window.width),
            false => {
                format!("{lines} of {} pixels from column {}", plan.window.width, plan.window.x)
            }
        }
    }

    fn few_rows(&self, _: &Plan) -> Vec<String> {
        Vec::new()
    }

    /// A cell has no place in the array, so only the beats are counted.
    fn census(&self, plan: &Plan) -> (u64, u64) {
        (u64::from(plan.lines) * u64::from(plan.beats), 0)
    }

    fn ideal(&self, design: &Design, light: &Light, code: &Coder<'_>) -> (Vec<Stretch>, Vec<f32>) {
        let (share, order) = (self.view.share(&design.plan, light), self.order());
        let (mut stretches, mut codes) = (Vec::new(), Vec::new());
        for y in 0..self.array.row_count() {
            extend(&mut stretches, 0, y, order.len() as u32);
            codes.extend(order.iter().map(|&(output, cell)| {
                let row = if self.array.layout == Layout::Colours {
                    light.scene.row_of(output, y)
                } else {
                    y
                };
                let x = self.array.column(output, cell);
                code(
                    output,
                    (x.unwrap_or(0), y),
                    x.map_or(0.0, |x| f64::from(light.scene.at(x, row)) * share),
                )
            }));
        }
        (stretches, codes)
    }

    fn keeps_dark_cells(&self) -> bool {
        self.keeps_dark_cells
    }

    fn why_unpredictable(&self) -> Option<String> {
        self.view.why_unpredictable.clone()
    }

    fn colour_lines(&self) -> Option<ColourLines> {
        (self.array.layout == Layout::Colours).then_some(ColourLines {
            first: [0; 3],
            is_reversed: false,
            is_numbered: false,
            margins: None,
        })
    }
}
