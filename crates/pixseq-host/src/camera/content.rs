//! What a header says that its frame holds, once that has been held to the sensor's facts.

use anyhow::{Result, ensure};
use pixseq_link::protocol::{LABEL_BYTES, PATTERN_SIDE};
use pixseq_link::{Format, Label};
use pixseq_plan::Kind;
use pixseq_plan::timekeeping::Stamps;
use pixseq_sim::{Area, Geometry, Layout, Sensor};
use pixseq_spec::Window;

/// A label that its sensor could have.
pub(crate) struct Content {
    /// For the test pattern, it has the pattern's geometry.
    pub label: Label,
    pub format: Format,
    pub is_pattern: bool,
}

/// The most rows in a picture. A line sensor's has more than the array.
fn most_rows(sensor: &dyn Sensor) -> u32 {
    let key = sensor.own_keys().into_iter().find(|key| key.name == "window.height");
    match key.map(|key| key.kind) {
        Some(Kind::Integer(_, most)) => most as u32,
        _ => sensor.facts().height,
    }
}

/// The sections of `area` are those that the frame was cut with, so only their sense is checked.
fn check_area(label: &Label, area: &Area, sensor: &dyn Sensor) -> Result<()> {
    let (Geometry { window, row_step, lines, colours, .. }, name) =
        (label.geometry, &sensor.facts().name);
    ensure!(
        !sensor.rows().is_empty()
            && (colours, row_step) == (None, 1)
            && !(label.has_reset_frame || label.has_cutouts || label.geometry.has_both_gains),
        "its label has a flag that is wrong for the {name}"
    );
    let (Window { x, y, width, height }, (across, halves)) = (window, area.grid());
    let (columns, rows) = (across * area.columns.section, halves * area.rows.section);
    ensure!(
        x + width <= columns && y + height <= rows,
        "its label gives {width} x {height} pixels from ({x}, {y}), outside {columns} x {rows}"
    );
    let outputs = across * halves * area.turns();
    ensure!(outputs == label.lanes, "its label gives {} lanes for {outputs} outputs", label.lanes);
    ensure!(area.has_whole_bins() == [true; 2], "its label splits a bin between two outputs");
    let proper: u32 = area.lines().iter().sum();
    ensure!(lines == proper, "its label gives {lines} lines, and not {proper}");
    let pixels = u64::from(lines) * u64::from(label.geometry.line_pixels());
    let given = label.traffic.pixels;
    ensure!(u64::from(given) == pixels, "its label gives {given} pixels, and not {pixels}");
    Ok(())
}

fn check_geometry(label: &Label, sensor: &dyn Sensor) -> Result<()> {
    let (facts, layout) = (sensor.facts(), sensor.layout());
    let Geometry {
        window,
        row_step,
        binning,
        lines,
        colours,
        keeps_dark_cells,
        has_both_gains,
        area,
    } = label.geometry;
    if let Some(area) = &area {
        return check_area(label, area, sensor);
    }
    let (Window { x, y, width, height }, rows) = (window, most_rows(sensor));
    let cells: u32 = sensor.cells().iter().map(|span| span.count).sum();
    ensure!(
        !keeps_dark_cells || (x, width) == (0, cells),
        "its label keeps the dark cells in {width} from {x}, and the {}'s line has {cells}",
        facts.name
    );
    ensure!(
        (keeps_dark_cells || x + width <= facts.width) && y.saturating_add(height) <= rows,
        "its label gives {width} x {height} pixels from ({x}, {y}), outside {} x {rows}",
        facts.width
    );
    ensure!(
        colours.is_some() == matches!(layout, Layout::Colours)
            && (!(label.has_reset_frame || has_both_gains) || matches!(layout, Layout::Packed(_)))
            && (!label.has_cutouts || matches!(layout, Layout::Tagged(_))),
        "its label has a flag that is wrong for the {}",
        facts.name
    );
    let spare = colours.and_then(|it| it.margins).map(|it| it.around(facts.width));
    let claimed = spare.map_or(cells, |spans| spans.iter().map(|span| span.count).sum());
    ensure!(claimed == cells, "its label gives a line {claimed} cells, and not {cells}");
    ensure!(colours.is_none() || row_step == 1, "its label steps over the rows of a scan");
    let most_binning = if colours.is_some() { width } else { 1 };
    ensure!(binning <= most_binning, "its label sums {binning} columns, above {most_binning}");
    let (pixels, area) = (label.traffic.pixels, u64::from(width) * u64::from(height));
    let proper = match (layout, colours) {
        (Layout::Tagged(_), _) => {
            ensure!(
                u64::from(pixels) <= area && row_step == 1,
                "its label gives {pixels} pixels in steps of {row_step} rows, in a window of {area}"
            );
            1..=pixels
        }
        (_, Some(colours)) => {
            let lines = height + u32::from(colours.first.into_iter().max().unwrap_or(0));
            lines..=lines
        }
        _ => height.div_ceil(row_step)..=height.div_ceil(row_step),
    };
    ensure!(
        proper.contains(&lines),
        "its label gives {lines} lines, outside {} to {}",
        proper.start(),
        proper.end()
    );
    Ok(())
}

impl Content {
    /// Reads a label from a board with `sensor`. An error has no subject but "its label".
    pub fn new(bytes: &[u8; LABEL_BYTES], is_pattern: bool, sensor: &dyn Sensor) -> Result<Self> {
        let (mut label, facts) = (Label::parse(bytes)?, sensor.facts());
        let layout = label.geometry.layout(sensor);
        let format = Format { layout, lanes: label.lanes, bits: label.bits };
        ensure!(
            label.sensor == sensor.hardware().id(),
            "its label is for the sensor \"{}\", and not the {}",
            label.sensor.escape_ascii(),
            facts.name
        );
        // An area CCD may be built with only some of its outputs.
        let fewest = if label.geometry.area.is_some() { 1 } else { facts.outputs };
        ensure!(
            (fewest..=facts.outputs).contains(&(label.lanes as usize))
                && label.bits <= format.lane_bits(),
            "its label gives {} lanes of {} bits, and the {} has {} of up to {}",
            label.lanes,
            label.bits,
            facts.name,
            facts.outputs,
            format.lane_bits()
        );
        if is_pattern {
            let (width, lines) = (PATTERN_SIDE * label.lanes, PATTERN_SIDE);
            label.geometry = Geometry::of_window(Window { x: 0, y: 0, width, height: lines });
            (label.has_reset_frame, label.has_cutouts, label.is_triggered) = (false, false, false);
            (label.traffic.pixels, label.mosaic, label.stamps) = (width * lines, None, Stamps::Off);
        } else {
            check_geometry(&label, sensor)?;
        }
        Ok(Self { label, format, is_pattern })
    }

    /// The lines of the stream, with those of a reset frame.
    pub fn lines(&self) -> u32 {
        self.label.geometry.lines << u32::from(self.label.has_reset_frame)
    }

    /// The bytes of an untagged line.
    pub fn line_bytes(&self) -> usize {
        self.format.line_bytes(self.label.geometry.line_codes()) as usize
    }

    /// The bytes of an untagged frame, or the most of a tagged one.
    pub fn most_bytes(&self) -> usize {
        let Some(tags) = self.format.tags() else {
            return self.lines() as usize * self.line_bytes();
        };
        // At worst each pixel is a beat with a tag.
        let bits = self.format.bits + 2 * Format::KIND_BITS + 8 + tags.bits;
        self.label.traffic.pixels as usize * bits.div_ceil(8) as usize + self.lines() as usize
    }
}
