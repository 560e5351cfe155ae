//! The FITS cards that say which parts of an image are pixels, and which are dark cells or overscan.

use std::cmp::Reverse;
use std::ops::Range;

use pixseq_image::{Card, Value};
use pixseq_sim::{Area, Element, Geometry, Line, Tile};
use pixseq_spec::CellKind;

/// The keys for a line in which each output has a stretch of its own.
#[rustfmt::skip]
const NUMBERED: [[&str; 2]; 8] = [
    ["DATASEC1", "BIASSEC1"], ["DATASEC2", "BIASSEC2"], ["DATASEC3", "BIASSEC3"],
    ["DATASEC4", "BIASSEC4"], ["DATASEC5", "BIASSEC5"], ["DATASEC6", "BIASSEC6"],
    ["DATASEC7", "BIASSEC7"], ["DATASEC8", "BIASSEC8"],
];

/// The keys for each output of an area CCD.
#[rustfmt::skip]
const OF_OUTPUTS: [[&str; 2]; Area::MOST_OUTPUTS] = [
    ["DSEC01", "BSEC01"], ["DSEC02", "BSEC02"], ["DSEC03", "BSEC03"], ["DSEC04", "BSEC04"],
    ["DSEC05", "BSEC05"], ["DSEC06", "BSEC06"], ["DSEC07", "BSEC07"], ["DSEC08", "BSEC08"],
    ["DSEC09", "BSEC09"], ["DSEC10", "BSEC10"], ["DSEC11", "BSEC11"], ["DSEC12", "BSEC12"],
    ["DSEC13", "BSEC13"], ["DSEC14", "BSEC14"], ["DSEC15", "BSEC15"], ["DSEC16", "BSEC16"],
];

/// As IRAF has it: from one, with both ends included.
fn columns(span: &Range<u32>) -> String {
    format!("{}:{}", span.start + 1, span.end)
}

/// The longest run of dark cells among the columns `within`. A section is one rectangle.
fn longest_dark(line: &Line, within: Range<u32>) -> Option<Range<u32>> {
    let dark = line.spans().into_iter().filter(|span| span.0 == CellKind::Dark);
    let parts = dark.map(|(_, it)| it.start.max(within.start)..it.end.min(within.end));
    parts.filter(|span| !span.is_empty()).min_by_key(|span| Reverse(span.len()))
}

fn cells_card(line: &Line) -> Card {
    let spans =
        line.spans().into_iter().map(|(kind, at)| format!("{} {}", kind.word(), columns(&at)));
    Card::new("CELLS", Value::Text(spans.collect::<Vec<_>>().join(", ")), "Each span of columns")
}

/// The cards for an image with `geometry`, whose columns are `line`.
pub fn cards(geometry: &Geometry, line: &Line) -> Vec<Card> {
    match &geometry.area {
        Some(area) => area_cards(area, geometry.keeps_dark_cells, line),
        None if geometry.keeps_dark_cells => line_cards(geometry, line),
        None => Vec::new(),
    }
}

/// The pixels among every `step`th of `elements` in `span`, unless something else lies between them.
fn pixels(elements: &[Element], span: Range<u32>, step: u32) -> Option<Range<u32>> {
    let is_pixel = |at: &u32| elements[*at as usize].column.is_some();
    let pixels: Vec<_> = span.step_by(step as usize).filter(is_pixel).collect();
    let (first, last) = (*pixels.first()?, *pixels.last()?);
    (pixels.len() as u32 == (last - first) / step + 1).then_some(first..last + 1)
}

fn area_cards(area: &Area, keeps_dark_cells: bool, line: &Line) -> Vec<Card> {
    let card = |key, across: &Range<u32>, rows: &Range<u32>, step: u32, comment| {
        let step = if step > 1 { format!(":{step}") } else { String::new() };
        Card::new(
            key,
            Value::Text(format!("[{},{}{step}]", columns(across), columns(rows))),
            comment,
        )
    };
    let (x, y, turns) = (area.columns, area.rows, area.turns());
    let sums = Value::Text(format!("{} {}", x.binning, y.binning));
    let mut cards = vec![Card::new("CCDSUM", sums, "Columns and rows summed into a pixel")];
    let (across, rows) = (pixels(&line.0, 0..x.bins(), 1), pixels(&line.1, 0..y.bins(), 1));
    if let Some((across, rows)) = across.as_ref().zip(rows.as_ref()) {
        cards.push(card("DATASEC", across, rows, 1, "The active pixels"));
        cards.push(card("TRIMSEC", across, rows, 1, "What to keep"));
        let on_array = |elements: &[Element], span: &Range<u32>, binning: u32| {
            let first = elements[span.start as usize].column.unwrap_or(0);
            first..first + span.len() as u32 * binning
        };
        let (across, rows) =
            (on_array(&line.0, across, x.binning), on_array(&line.1, rows, y.binning));
        let keys = ["CCDSEC", "DETSEC"].into_iter().filter(|_| !area.is_as_sampled);
        cards.extend(
            keys.map(|key| card(key, &across, &rows, 1, "Those pixels on the array, unbinned")),
        );
    }
    let beside = |overscan: Range<u32>, within| match overscan.is_empty() {
        true => longest_dark(line, within),
        false => Some(overscan),
    };
    let above = across.zip(Some(y.bins()..y.size()).filter(|rows| !rows.is_empty()));
    let bias = beside(x.bins()..x.size(), 0..x.bins()).zip(rows).or(above);
    cards.extend(
        bias.map(|(across, rows)| {
            card("BIASSEC", &across, &rows, 1, "Overscan, or else dark cells")
        }),
    );
    for Tile { output, columns, rows, overscan } in area.tiles() {
        let [data, bias] = OF_OUTPUTS[output];
        let Some(rows) = pixels(&line.1, rows, turns) else { continue };
        let across = pixels(&line.0, columns.clone(), 1);
        cards.extend(
            across.map(|it| card(data, &it, &rows, turns, "The active pixels of one output")),
        );
        let overscan = beside(overscan, columns);
        cards.extend(
            overscan.map(|it| card(bias, &it, &rows, turns, "Its overscan, or else dark cells")),
        );
    }
    cards.extend(keeps_dark_cells.then(|| cells_card(line)));
    cards
}

fn line_cards(geometry: &Geometry, line: &Line) -> Vec<Card> {
    let ((width, height), spans) = (geometry.size(), line.spans());
    let planes = if geometry.planes() > 1 { ",1:3" } else { "" };
    let card = |key, span: &Range<u32>, comment| {
        Card::new(key, Value::Text(format!("[{},1:{height}{planes}]", columns(span))), comment)
    };
    let of_kind = |kind| spans.iter().filter(move |span| span.0 == kind).map(|span| &span.1);
    let stretches = of_kind(CellKind::Active).count() as u32;
    let keys = if stretches == 1 { &[["DATASEC", "BIASSEC"]] } else { &NUMBERED[..] };
    let mut cards = Vec::new();
    for ((index, active), [data, bias]) in (0..).zip(of_kind(CellKind::Active)).zip(keys) {
        cards.push(card(data, active, "The active pixels"));
        cards.extend((stretches == 1).then(|| card("TRIMSEC", active, "What to keep")));
        let longest =
            longest_dark(line, index * width / stretches..(index + 1) * width / stretches);
        cards.extend(longest.map(|span| card(bias, &span, "Shielded cells: the dark reference")));
    }
    cards.push(cells_card(line));
    cards
}
