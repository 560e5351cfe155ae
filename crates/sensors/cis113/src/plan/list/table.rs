//! A list with a header and a row for each region, as scripts, catalogues and spreadsheets have it.

use pixseq_plan::{Severity, starts_with_cell_error};

use super::Region;
use super::header::{Header, SPACES, rows, title};
use super::reader::Reading;
use super::shape::{Anchor, Problem, unreadable};

/// What a spreadsheet calls a row that adds up the others.
const TOTALS: [&str; 5] = ["total", "totals", "grandtotal", "sum", "summe"];

struct Table<'a> {
    header: &'a Header,
    /// See [`Anchor::number`].
    may_be_grouped: bool,
}

pub(super) fn read(header: &Header, reading: &mut Reading<'_>) {
    let (above, body) = reading.text.split_at(header.start);
    let is_from_program = header.delimiter == SPACES || above.starts_with("# %ECSV");
    let table = Table { header, may_be_grouped: !is_from_program };
    if let Err(problem) = table.check(above, reading) {
        return reading.report(header.start, problem);
    }
    if header.anchor != Anchor::Corner && header.cells[header.position[0]] == "x" {
        let size = header.sides.map_or("region_size", |[side, _]| &header.cells[side]);
        let message = format!("with `{size}`, x and y are taken as centres, from zero");
        let fix = "call them xc and yc, or for corners give width and height".to_owned();
        reading.report(header.start, (Severity::Warning, message, fix));
    }
    let (mut sums, mut count, mut totals) = ([0.0; 2], 0, None);
    for (start, cells) in rows(body, header.delimiter) {
        let found = table.region(&cells, reading);
        if let Ok(Some(_)) = found {
            let position =
                header.position.map(|at| table.number(&cells, at).map_or(0.0, |it| it.1));
            let is_sum = count > 1 && (0..2).all(|axis| (position[axis] - sums[axis]).abs() < 1e-6);
            let is_named =
                cells.iter().any(|cell| TOTALS.contains(&title(cell).trim_end_matches(':')));
            totals = (is_sum || is_named).then_some(header.start + start);
            (sums, count) = ([0, 1].map(|axis| sums[axis] + position[axis]), count + 1);
        }
        if !reading.take(header.start + start, found) {
            break;
        }
    }
    if let Some(start) = totals {
        let message = "the last row looks like a spreadsheet's totals, but is read as a region";
        reading.report(
            start,
            (Severity::Warning, message.to_owned(), "remove it if it is none".to_owned()),
        );
    }
}

impl<'a> Table<'a> {
    /// The title of the column `at`, and its value among `cells`.
    fn number(&self, cells: &[String], at: usize) -> Result<(&'a str, f64), Problem> {
        let (key, text) = (&*self.header.cells[at], cells.get(at).map_or("", String::as_str));
        Ok((key, self.header.anchor.number(key, text, self.may_be_grouped)?))
    }

    /// Which of x, y, width and height are numbers in `cells`.
    fn are_numbers(&self, cells: &[String]) -> impl Iterator<Item = bool> {
        self.header.numbers().map(move |at| self.number(cells, at).is_ok())
    }

    fn check(&self, above: &str, reading: &Reading<'_>) -> Result<(), Problem> {
        let Header { cells, delimiter, sides, .. } = self.header;
        let is_repeated = |key: &&String| cells.iter().filter(|title| title == key).count() > 1;
        if let Some(key) = self.header.numbers().map(|at| &cells[at]).find(is_repeated) {
            return Err(unreadable(format!("two columns are called `{key}`"), "rename one"));
        }
        // Regions above the header would be skipped silently, as if they were a title.
        let is_region = |cells: &[String]| self.are_numbers(cells).all(|is_number| is_number);
        if rows(above, *delimiter).any(|(_, cells)| is_region(&cells) && !self.is_comment(&cells)) {
            let message = "regions come before this header".to_owned();
            return Err(unreadable(message, "move it to the top"));
        }
        match (sides, cells.iter().find(|title| ["width", "height"].contains(&title.as_str()))) {
            (Some(_), _) => Ok(()),
            (None, Some(side)) => Err(unreadable(
                format!("only one side, `{side}`, has a column"),
                "give width and height",
            )),
            (None, None) => reading.side().map(drop),
        }
    }

    /// A name may start with `#` too, unless spaces part the cells.
    fn is_comment(&self, cells: &[String]) -> bool {
        let may_be_name = self.header.name == Some(0) && self.header.delimiter != SPACES;
        cells
            .first()
            .is_some_and(|it| it.starts_with('#') && !starts_with_cell_error(it.as_bytes()))
            && !(may_be_name && self.are_numbers(cells).any(|is_number| is_number))
    }

    /// `None` for a blank line, a comment or the header again.
    fn region(&self, cells: &[String], reading: &Reading<'_>) -> Result<Option<Region>, Problem> {
        let header = self.header;
        let is_title =
            |at: usize| cells.get(at).is_some_and(|cell| title(cell) == header.cells[at]);
        if self.is_comment(cells)
            || cells.iter().all(String::is_empty)
            || header.numbers().all(is_title)
        {
            return Ok(None);
        }
        let is_long = cells.iter().skip(header.cells.len()).any(|cell| !cell.is_empty());
        // Without a separator to mark its place, a value that is missing moves all those after it.
        let is_short = header.delimiter == SPACES && cells.len() < header.cells.len();
        if is_long && !header.is_numbered || is_short {
            let message = format!(
                "the line has {} values, and the header has {}",
                cells.len(),
                header.cells.len()
            );
            let fix = match is_short {
                true => "give every value, with \"\" for an empty one",
                false => "put quotes around a name that holds the separator",
            };
            return Err(unreadable(message, fix));
        }
        let is_row = |line: &str| {
            line.matches(char::from(header.delimiter)).count()
                >= header.numbers().max().unwrap_or(0).min(3)
        };
        if cells.iter().any(|cell| cell.split('\n').skip(1).any(is_row)) {
            return Err(unreadable(
                "a quote runs on over the lines that follow".to_owned(),
                "close it",
            ));
        }
        let [x, y] = header.position.map(|at| self.number(cells, at));
        let [width, height] = match header.sides {
            Some(sides) => sides.map(|at| self.number(cells, at)),
            None => [reading.side(), reading.side()],
        };
        let window = header.anchor.window([x?, y?, width?, height?], reading.sensor)?;
        let name = header.name.and_then(|at| cells.get(at)).cloned().unwrap_or_default();
        Ok(Some(Region { name, window, line: 0 }))
    }
}
