//! What the frames of an area array hold, and what an ideal sensor gives in them.

use pixseq_model::Light;
use pixseq_plan::{Plan, Refusal, Rounding};
use pixseq_sim::{Area, Coder, Design, Framing, Stretch, extend};
use pixseq_spec::Window;
use pixseq_spec::words::counted;

use super::framing::View;
use super::pixel::limit;
use super::survey::Frame;
use super::window::{Asked, whole_sections};
use crate::array::counts::Count;
use crate::array::{Array, MOST_CELLS, MOST_IN_AREA};
use crate::drive::Mode;

pub(super) struct Sections {
    array: Array,
    pub asked: Asked,
    view: View,
}

impl Sections {
    /// For a drive that follows the window.
    pub fn new(array: &Array, asked: Asked, view: View) -> Self {
        Self { array: array.clone(), asked, view }
    }

    /// For a drive that has its own counts, and takes `frames` in `mode`.
    pub fn with_own_counts(
        self,
        mode: &Mode,
        frames: &[Frame],
        rounding: &mut Rounding<'_>,
    ) -> Result<Self, Refusal> {
        let Self { array, asked, mut view } = self;
        let (window, whole) = (rounding.window(), rounding.sensor.full_window());
        let keys = [
            ("window.x", window.x != 0),
            ("window.y", window.y != 0),
            ("window.width", window.width != whole.width),
            ("window.height", window.height != whole.height),
        ];
        if let Some((key, _)) = keys.into_iter().find(|key| key.1) {
            let message = format!(
                "{key} changes nothing, since the sequence has its own counts of cells and rows"
            );
            let fix = "remove it, and set the sequence's parameters under [timing]";
            return Err(rounding.config.limit(key, message, fix.to_owned()).into());
        }
        let lines = frames.iter().flat_map(|frame| &frame.lines);
        let samples = lines.map(|line| line.video.len() as u64).max().unwrap_or(0);
        let (outlets, lines) = (asked.area.outlets(), frames[0].line_count);
        let rows = lines.saturating_mul(asked.area.turns().into());
        let mut asked = Asked::everything(&array, outlets);
        if samples == 0 || (samples, rows) == (array.length().into(), array.row_count().into()) {
            return Ok(Self { array, asked, view });
        }
        let columns = samples * u64::from(array.outputs_side_by_side());
        if columns.max(rows) > MOST_CELLS
            || columns * rows * u64::from(array.halves()) > MOST_IN_AREA
        {
            let message = format!(
                "a frame of `{}` has {} of {samples} samples, but a picture has at most {MOST_CELLS} rows or columns, and {MOST_IN_AREA} pixels",
                mode.name,
                counted(lines, "line")
            );
            return Err(limit(mode, message, "use fewer lines or samples"));
        }
        asked.area = whole_sections(&array, outlets, [samples as u32, rows as u32], true);
        asked.keeps_dark_cells = false;
        view.why_unpredictable = Some(format!(
            "`{}` has its own counts, and does not read just the whole array",
            mode.name
        ));
        Ok(Self { array, asked, view })
    }

    pub fn window(&self) -> Window {
        let Area { columns, rows, .. } = self.asked.area;
        Window { x: columns.start, y: rows.start, width: columns.length, height: rows.length }
    }

    /// The first of the cells that each sample of a line sums.
    fn first_cells(&self) -> impl Iterator<Item = u32> {
        let (counts, area) = (self.asked.counts, self.asked.area);
        let bins = move |first, bins| (0..bins).map(move |bin| first + bin * area.columns.binning);
        let [window, overscan] = area.samples();
        bins(counts.get(Count::CellsBefore), window).chain(bins(self.array.length(), overscan))
    }

    /// The first of the rows that `output` sums in `line`.
    fn first_row(&self, output: usize, line: u32) -> u32 {
        let area = self.asked.area;
        let bin = line * area.turns() + u32::from(area.outlets()[output].turn);
        match line < area.lines()[0] {
            true => self.asked.counts.get(Count::RowsBefore) + bin * area.rows.binning,
            false => self.array.row_count(),
        }
    }
}

impl Framing for Sections {
    fn extent(&self, _: &Plan) -> String {
        let (Area { columns, rows, is_as_sampled, .. }, window) = (self.asked.area, self.window());
        let Window { x, y, width, height } = window;
        let mut words = match self.asked.keeps_dark_cells {
            _ if is_as_sampled => format!("{width} x {height} samples"),
            true => format!("all {width} cells of {}", counted(height.into(), "row")),
            false => format!("{width} x {height} pixels from ({x}, {y})"),
        };
        if columns.binning * rows.binning > 1 {
            words += &format!(" binned {} x {}", columns.binning, rows.binning);
        }
        if columns.overscan + rows.overscan > 0 {
            words += &format!(" with {} x {} of overscan", columns.overscan, rows.overscan);
        }
        format!("{words}, on {}", counted(self.asked.area.outlets().len() as u64, "output"))
    }

    /// A corner of the array, so that little lies between it and the output.
    fn few_rows(&self, _: &Plan) -> Vec<String> {
        let Area { rows, is_as_sampled, .. } = self.asked.area;
        let height = (4 * rows.binning)
            .min(self.array.rows.active().len() as u32 / rows.binning * rows.binning);
        let changes =
            ["window.y=0".to_owned(), format!("window.height={height}"), "overscan.y=0".to_owned()];
        changes.into_iter().filter(|_| !is_as_sampled).collect()
    }

    /// A sample has no place in the array, so only the beats are counted.
    fn census(&self, plan: &Plan) -> (u64, u64) {
        (u64::from(plan.lines) * u64::from(plan.beats), 0)
    }

    fn ideal(&self, design: &Design, light: &Light, code: &Coder<'_>) -> (Vec<Stretch>, Vec<f32>) {
        let (plan, array, area) = (&design.plan, &self.array, self.asked.area);
        let (share, outputs) = (self.view.share(plan, light), area.outlets().len());
        let columns_of = |output| {
            let cells = self.first_cells().flat_map(|first| first..first + area.columns.binning);
            Vec::from_iter(cells.map(|cell| array.column(output, cell)))
        };
        let columns: Vec<_> = (0..outputs).map(columns_of).collect();
        let (width, mut stretches) = (plan.beats * outputs as u32, Vec::new());
        let mut codes = Vec::with_capacity(width as usize * plan.lines as usize);
        for line in 0..plan.lines {
            extend(&mut stretches, 0, line, width);
            for (output, columns) in columns.iter().enumerate() {
                let first = self.first_row(output, line);
                let rows =
                    (first..first + area.rows.binning).filter_map(|row| array.row(output, row));
                let rows: Vec<_> = rows.collect();
                codes.extend(columns.chunks(area.columns.binning as usize).map(|bin| {
                    let column = |&x: &u32| {
                        rows.iter().map(|&y| f64::from(light.scene.at(x, y))).sum::<f64>()
                    };
                    code(output, (0, 0), bin.iter().flatten().map(column).sum::<f64>() * share)
                }));
            }
        }
        (stretches, codes)
    }

    fn keeps_dark_cells(&self) -> bool {
        self.asked.keeps_dark_cells
    }

    fn area(&self) -> Option<Area> {
        Some(self.asked.area)
    }

    fn why_unpredictable(&self) -> Option<String> {
        self.view.why_unpredictable.clone()
    }
}
