//! A list with a header and a row for each region, as scripts and spreadsheets write it.

use csv::{ReaderBuilder, StringRecord};
use pixseq_plan::{Severity, starts_with_cell_error};

use super::Region;
use super::reader::Reading;
use super::shape::{Anchor, Problem, unreadable};

/// The header must be among this many lines.
const MAX_TITLE_LINES: usize = 200;

/// What a centre's two columns may be called, with `*` for `x` and `y`, and their first pixel.
const CENTRES: [(&str, u8); 9] = [
    ("*c", 0),
    ("c*", 0),
    ("*centre", 0),
    ("*center", 0),
    ("centre*", 0),
    ("center*", 0),
    // photutils counts from zero, and Source Extractor from one.
    ("*centroid", 0),
    ("*image", 1),
    ("*winimage", 1),
];
/// What the side of a square may be called.
const SIDES: [&str; 3] = ["size", "box", "boxsize"];

/// Where the columns are.
pub(super) struct Header {
    /// The byte at which its line starts.
    start: usize,
    delimiter: u8,
    /// In lower case, without spaces.
    cells: Vec<String>,
    /// Of x, y, width and height.
    numbers: [usize; 4],
    anchor: Anchor,
    name: Option<usize>,
}

fn records(text: &str, delimiter: u8) -> impl Iterator<Item = StringRecord> {
    let mut builder = ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(delimiter).trim(csv::Trim::All);
    // Text in memory, with rows of any length, leaves the reader nothing to fail on.
    builder.from_reader(text.as_bytes()).into_records().map_while(Result::ok)
}

/// NumPy writes its header as a comment.
fn title(cell: &str) -> String {
    cell.trim_start_matches('#').replace([' ', '"', '_', '-'], "").to_lowercase()
}

/// The columns of x, y, width and height among `titles`, and what x and y are.
fn columns(titles: &[String]) -> Option<([usize; 4], Anchor)> {
    let find = |wanted: &str| titles.iter().position(|title| title == wanted);
    let pair = |form: &str| find(&form.replace('*', "x")).zip(find(&form.replace('*', "y")));
    let sides = find("width").zip(find("height"));
    let square = SIDES.into_iter().find_map(find).map(|side| (side, side));
    let centre =
        CENTRES.into_iter().find_map(|(form, origin)| Some((pair(form)?, Anchor::Centre(origin))));
    let ((x, y), anchor) = match (pair("*"), sides) {
        (Some(corner), Some(_)) => (corner, Anchor::Corner),
        (plain, _) => centre.or(plain.map(|centre| (centre, Anchor::Centre(0))))?,
    };
    let (width, height) = sides.or(square)?;
    Some(([x, y, width, height], anchor))
}

impl Header {
    pub fn find(text: &str) -> Option<Self> {
        let mut start = 0;
        for line in text.split_inclusive('\n').take(MAX_TITLE_LINES) {
            for delimiter in *b",;\t" {
                let cells = records(line, delimiter).next().unwrap_or_default();
                let cells: Vec<_> = cells.iter().map(title).collect();
                if let Some((numbers, anchor)) = columns(&cells) {
                    let name = cells.iter().position(|title| title == "name");
                    return Some(Self { start, delimiter, cells, numbers, anchor, name });
                }
            }
            start += line.len();
        }
        None
    }

    pub fn read(&self, reading: &mut Reading<'_>) {
        let (above, body) = reading.text.split_at(self.start);
        if let Err(problem) = self.check(above) {
            return reading.report(self.start, problem);
        }
        if self.anchor != Anchor::Corner && self.keys()[0] == "x" {
            let message =
                format!("with `{}`, x and y are taken as centres, from zero", self.keys()[2]);
            let fix = "call them xc and yc, or for corners give width and height".to_owned();
            reading.report(self.start, (Severity::Warning, message, fix));
        }
        for cells in records(body, self.delimiter) {
            let rest = &body[cells.position().map_or(0, |position| position.byte() as usize)..];
            let start = reading.text.len() - rest.trim_start_matches('\n').len();
            if !reading.take(start, self.region(&cells, reading)) {
                break;
            }
        }
    }

    fn keys(&self) -> [&str; 4] {
        self.numbers.map(|at| &self.cells[at][..])
    }

    /// Which of x, y, width and height are numbers in `cells`.
    fn are_numbers(&self, cells: &StringRecord) -> [bool; 4] {
        self.numbers
            .map(|at| cells.get(at).is_some_and(|cell| self.anchor.number("", cell).is_ok()))
    }

    fn check(&self, above: &str) -> Result<(), Problem> {
        let is_repeated = |key: &&str| self.cells.iter().filter(|title| title == key).count() > 1;
        if let Some(key) = self.keys().into_iter().find(is_repeated) {
            return Err(unreadable(format!("two columns are called `{key}`"), "rename one"));
        }
        // Regions above the header would be skipped silently, as if they were a title.
        if records(above, self.delimiter).any(|cells| self.are_numbers(&cells) == [true; 4]) {
            return Err(unreadable(
                "regions come before this header".to_owned(),
                "move it to the top",
            ));
        }
        Ok(())
    }

    /// `None` for a blank line, a comment or the header again.
    fn region(
        &self,
        cells: &StringRecord,
        reading: &Reading<'_>,
    ) -> Result<Option<Region>, Problem> {
        let texts = self.numbers.map(|at| (&self.cells[at][..], cells.get(at).unwrap_or("")));
        // A name may start with `#` too.
        let is_comment = cells[0].starts_with('#')
            && !starts_with_cell_error(cells[0].as_bytes())
            && !(self.name == Some(0) && self.are_numbers(cells).contains(&true));
        if is_comment
            || cells.iter().all(str::is_empty)
            || texts.iter().all(|(key, text)| title(text) == *key)
        {
            return Ok(None);
        }
        if cells.iter().skip(self.cells.len()).any(|cell| !cell.is_empty()) {
            let message = format!(
                "the line has {} values, and the header has {}",
                cells.len(),
                self.cells.len()
            );
            return Err(unreadable(message, "put quotes around a name that holds the separator"));
        }
        let is_row = |line: &str| {
            line.matches(char::from(self.delimiter)).count()
                >= self.numbers.into_iter().max().unwrap_or(0).min(3)
        };
        if cells.iter().any(|cell| cell.split('\n').skip(1).any(is_row)) {
            return Err(unreadable(
                "a quote runs on over the lines that follow".to_owned(),
                "close it",
            ));
        }
        let name = self.name.and_then(|at| cells.get(at)).unwrap_or("").to_owned();
        Ok(Some(Region { name, window: self.anchor.window(texts, reading.sensor)?, line: 0 }))
    }
}
