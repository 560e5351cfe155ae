//! The window, binning and overscan that a configuration asks of an area array.

use pixseq_plan::{Config, Key, Kind, Refusal, Rounding};
use pixseq_sim::{Area, Axis, Outlet};

use crate::array::counts::{Count, Counts};
use crate::array::{Array, Spans};
use crate::description::Description;

/// What the keys ask for.
#[derive(Clone, Copy)]
pub(super) struct Asked {
    pub area: Area,
    /// The window counts every cell of a line, and not only the pixels.
    pub keeps_dark_cells: bool,
    pub counts: Counts,
}

/// The keys of one axis, and what it counts.
struct Words {
    start: &'static str,
    length: &'static str,
    binning: &'static str,
    overscan: &'static str,
    unit: &'static str,
}

const COLUMNS: Words = Words {
    start: "window.x",
    length: "window.width",
    binning: "binning.x",
    overscan: "overscan.x",
    unit: "column",
};
const ROWS: Words = Words {
    start: "window.y",
    length: "window.height",
    binning: "binning.y",
    overscan: "overscan.y",
    unit: "row",
};

/// The keys that an area array adds. One that the drive does not follow has only its default.
pub(super) fn keys(description: &Description) -> Vec<Key> {
    let counted = [
        (Count::BinningX, "The columns that are summed on the chip into one pixel"),
        (Count::BinningY, "The rows that are summed on the chip into one pixel"),
        (Count::OverscanSamples, "The pixels that each output gives beyond the end of a line"),
        (Count::OverscanLines, "The rows that are read beyond the array's last"),
    ];
    let key = |(count, about): (Count, &str)| {
        let (least, most) = count.limits(&description.array);
        let most = if description.follows(count) { most } else { least };
        Key::new(count.key(), Kind::Integer(least.into(), most.into()), least, about)
    };
    let choices = description.array.choices_of_outputs().map(|outlets| outlets.len().to_string());
    let most = if description.follows(Count::Outputs) { usize::MAX } else { 1 };
    let choices: Vec<_> = choices.take(most).collect();
    let choices: Vec<_> = choices.iter().map(String::as_str).collect();
    let outputs = Key::choice("outputs", &choices, Count::Outputs.about()).built_in();
    counted.into_iter().map(key).chain([outputs]).collect()
}

/// The outputs that the configuration has the core read.
pub(super) fn outlets(array: &Array, config: &Config) -> Result<Vec<Outlet>, Refusal> {
    let chosen = config.choice("outputs")?.0;
    Ok(array.choices_of_outputs().nth(chosen).unwrap_or_default())
}

impl Asked {
    /// `None` unless `array` is an area.
    pub fn new(array: &Array, rounding: &mut Rounding<'_>) -> Result<Option<Self>, Refusal> {
        if !array.is_area() {
            return Ok(None);
        }
        let (config, window) = (rounding.config, rounding.window());
        let keeps_dark_cells = config.is("dark_cells", "keep")?;
        if keeps_dark_cells {
            super::framing::require_whole_line(array, rounding, super::framing::KEEPS_LINE);
        }
        rounding.checkpoint()?;
        let is_left_open = |words: &Words| config.is_given(words.length).map(|given| !given);
        let keeps_dark_rows = keeps_dark_cells && window.y == 0 && is_left_open(&ROWS)?;

        let axis = |words: &Words, (start, length), spans: &Spans, sections, is_kept| {
            let section = if is_kept { spans.count() } else { spans.active().len() as u32 };
            let length = if is_kept { sections * section } else { length };
            let [binning, overscan] =
                [words.binning, words.overscan].map(|key| config.integer(key));
            let (binning, overscan) = (binning? as u32, overscan? as u32);
            Ok::<_, Refusal>(Axis { start, length, binning, overscan, section })
        };
        let (across, halves) = (array.outputs_side_by_side(), array.halves());
        let columns =
            axis(&COLUMNS, (window.x, window.width), &array.cells, across, keeps_dark_cells)?;
        let rows = axis(&ROWS, (window.y, window.height), &array.rows, halves, keeps_dark_rows)?;
        let outlets = outlets(array, config)?;
        let area = |columns, rows| Area::new(columns, rows, &outlets, false);

        let may_trim = [
            !keeps_dark_cells && is_left_open(&COLUMNS)?,
            !keeps_dark_rows && is_left_open(&ROWS)?,
        ];
        let columns = fit(rounding, &COLUMNS, columns, may_trim[0], across, |it| {
            area(it, rows).has_whole_bins()[0]
        });
        let rows = fit(rounding, &ROWS, rows, may_trim[1], halves, |it| {
            area(columns, it).has_whole_bins()[1]
        });
        rounding.checkpoint()?;
        let area = area(columns, rows);
        Ok(Some(Self { area, keeps_dark_cells, counts: counts(array, &area) }))
    }

    /// Every cell and every row of `array`.
    pub fn everything(array: &Array, outlets: &[Outlet]) -> Self {
        let area = whole_sections(array, outlets, [array.length(), array.row_count()], false);
        Self { area, keeps_dark_cells: true, counts: counts(array, &area) }
    }
}

/// All of `array`, if a section had `size` columns and rows.
pub(super) fn whole_sections(
    array: &Array,
    outlets: &[Outlet],
    size: [u32; 2],
    is_as_sampled: bool,
) -> Area {
    let axis = |section, sections| Axis {
        start: 0,
        length: sections * section,
        binning: 1,
        overscan: 0,
        section,
    };
    let (columns, rows) =
        (axis(size[0], array.outputs_side_by_side()), axis(size[1], array.halves()));
    Area::new(columns, rows, outlets, is_as_sampled)
}

fn counts(array: &Array, area: &Area) -> Counts {
    // A section that has only the pixels starts after the cells or rows that are none.
    let lead = |spans: &Spans, axis: Axis| match axis.section == spans.count() {
        true => 0,
        false => spans.active().start,
    };
    let (cells, rows) = (area.cells_read(), area.rows_read());
    let [cell_lead, row_lead] = [lead(&array.cells, area.columns), lead(&array.rows, area.rows)];
    let rows_taken = area.lines()[0] * area.turns() * area.rows.binning;
    Counts::new(|count| match count {
        Count::CellsBefore => cell_lead + cells.start,
        Count::Samples => area.samples()[0],
        Count::CellsAfter => array.length() - cell_lead - cells.end,
        Count::RowsBefore => row_lead + rows.start,
        Count::Lines => area.lines()[0],
        Count::RowsAfter => array.row_count().saturating_sub(row_lead + rows.start + rows_taken),
        Count::BinningX => area.columns.binning,
        Count::BinningY => area.rows.binning,
        Count::OverscanSamples => area.samples()[1],
        Count::OverscanLines => area.lines()[1],
        Count::Outputs => area.outlets().len() as u32,
    })
}

/// `axis`, which has so many `sections`, if its bins are `whole`. If it `may_trim`, a window that
/// reaches the array's edges loses the part of a bin at each. Any other window is refused.
fn fit(
    rounding: &mut Rounding<'_>,
    words: &Words,
    axis: Axis,
    may_trim: bool,
    sections: u32,
    whole: impl Fn(Axis) -> bool,
) -> Axis {
    let (Axis { start, length, binning, section, .. }, Words { unit, .. }) = (axis, words);
    let shifts = if may_trim && start == 0 { 0..binning.min(length) } else { 0..1 };
    let trimmed = shifts.map(|shift| {
        let left = length - shift;
        Axis {
            start: start + shift,
            length: if may_trim { left - left % binning } else { left },
            ..axis
        }
    });
    if let Some(fitting) = trimmed.into_iter().find(|it| it.length > 0 && whole(*it)) {
        return fitting;
    }
    let size = format!("{} = {binning}", words.binning);
    if length < binning {
        let message = format!("{size} is more than the window's {length} {unit}s");
        rounding.refuse(
            words.binning,
            message,
            format!("use {length} or less, or a larger window"),
        );
        return axis;
    }
    if !may_trim && !length.is_multiple_of(binning) && length < sections * section {
        rounding.require_multiple(
            words.length,
            length,
            binning,
            &format!("with {size}, a pixel has that many {unit}s"),
        );
        return axis;
    }
    let near = (1..binning).flat_map(|by| [start.checked_sub(by), Some(start + by)]).flatten();
    let length = length - length % binning;
    let mut near = near.filter(|&start| start + length <= sections * section);
    let fix = match near.find(|&start| whole(Axis { start, length, ..axis })) {
        Some(start) if length == axis.length || may_trim => {
            format!("use {} = {start}", words.start)
        }
        _ => {
            format!("use a binning that divides {section}, or a window within one output's {unit}s")
        }
    };
    let message = match sections {
        1 => format!("{size} does not divide the {section} {unit}s"),
        _ => format!(
            "{size} from {unit} {start} does not give each output whole bins: outputs meet every {section} {unit}s"
        ),
    };
    rounding.refuse(words.binning, message, fix);
    axis
}
