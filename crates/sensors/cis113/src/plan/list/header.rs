//! Finds the line of a table that names its columns, and splits the table's rows.

use csv::ReaderBuilder;

use super::shape::Anchor;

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

/// Stands for any run of spaces and tabs.
pub(super) const SPACES: u8 = b' ';

/// Where the columns are.
pub(super) struct Header {
    /// The byte at which its line starts.
    pub start: usize,
    pub delimiter: u8,
    /// In lower case, without spaces.
    pub cells: Vec<String>,
    /// The columns of x and y.
    pub position: [usize; 2],
    /// Those of width and height, unless the table has only centres.
    pub sides: Option<[usize; 2]>,
    pub anchor: Anchor,
    pub name: Option<usize>,
    /// It is Source Extractor's, whose last column may hold several values.
    pub is_numbered: bool,
}

/// Each row of `text`: the byte at which it starts, and its cells.
pub(super) fn rows(
    text: &str,
    delimiter: u8,
) -> Box<dyn Iterator<Item = (usize, Vec<String>)> + '_> {
    if delimiter == SPACES {
        return Box::new(lines(text).map(|(start, line)| (start, words(line))));
    }
    let mut builder = ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(delimiter).trim(csv::Trim::All);
    // Text in memory, with rows of any length, leaves the reader nothing to fail on.
    let records = builder.from_reader(text.as_bytes()).into_records().map_while(Result::ok);
    Box::new(records.map(move |cells| {
        let rest = &text[cells.position().map_or(0, |position| position.byte() as usize)..];
        (
            text.len() - rest.trim_start_matches('\n').len(),
            cells.iter().map(str::to_owned).collect(),
        )
    }))
}

/// Each line of `text`, after the byte at which it starts.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    text.split_inclusive('\n')
        .scan(0, |start, line| Some((std::mem::replace(start, *start + line.len()), line)))
}

/// Splits `line` at the spaces that are not between quotes. Inside those, two quotes stand for one.
fn words(line: &str) -> Vec<String> {
    let (mut words, mut is_quoted, mut before) = (Vec::<String>::new(), false, ' ');
    for letter in line.trim().chars() {
        if !is_quoted && before.is_whitespace() && !letter.is_whitespace() {
            words.push(String::new());
        }
        is_quoted ^= letter == '"';
        let is_text = if letter == '"' {
            is_quoted && before == '"'
        } else {
            is_quoted || !letter.is_whitespace()
        };
        words.last_mut().into_iter().for_each(|word| word.extend(is_text.then_some(letter)));
        before = letter;
    }
    words
}

/// NumPy writes its header as a comment.
pub(super) fn title(cell: &str) -> String {
    cell.trim_start_matches('#').replace([' ', '"', '_', '-'], "").to_lowercase()
}

impl Header {
    /// The header of `text`. A title may be taken for one that has spaces or only centres, so those
    /// count only if there is no other.
    pub fn find(text: &str) -> Option<Self> {
        let on_line = |(start, line): (usize, &str)| {
            [b',', b';', b'\t', SPACES].map(|delimiter| {
                let line = if delimiter == SPACES { line.trim_start_matches('#') } else { line };
                Self::of(start, delimiter, rows(line, delimiter).next()?.1)
            })
        };
        let on_lines = lines(text).take(MAX_TITLE_LINES).flat_map(on_line).flatten();
        let doubt = |header: &Self| (header.sides.is_none(), header.delimiter == SPACES);
        Self::numbered(text).into_iter().chain(on_lines).min_by_key(doubt)
    }

    /// Source Extractor names each column in a comment of its own, after the column's number.
    fn numbered(text: &str) -> Option<Self> {
        const MOST_COLUMNS: usize = 10_000;
        let mut cells = Vec::new();
        for line in text.lines().filter_map(|line| line.trim_start().strip_prefix('#')) {
            let mut words = line.split_whitespace();
            let number = words.next().and_then(|number| number.parse::<usize>().ok());
            let number = number.filter(|number| (cells.len() + 1..MOST_COLUMNS).contains(number));
            if let Some((number, name)) = number.zip(words.next()) {
                cells.resize(number - 1, String::new());
                cells.push(name.to_owned());
            }
        }
        Some(Self { is_numbered: true, ..Self::of(0, SPACES, cells)? })
    }

    fn of(start: usize, delimiter: u8, cells: Vec<String>) -> Option<Self> {
        let cells: Vec<_> = cells.iter().map(|cell| title(cell)).collect();
        let find = |wanted: &str| cells.iter().position(|title| title == wanted);
        let pair =
            |form: &str| Some([find(&form.replace('*', "x"))?, find(&form.replace('*', "y"))?]);
        let both_sides = find("width").zip(find("height")).map(<[usize; 2]>::from);
        let sides = both_sides.or(SIDES.into_iter().find_map(find).map(|side| [side; 2]));
        let centre = CENTRES
            .into_iter()
            .find_map(|(form, origin)| Some((pair(form)?, Anchor::Centre(origin))));
        let (position, anchor) = match (pair("*"), both_sides) {
            (Some(corner), Some(_)) => (corner, Anchor::Corner),
            (plain, _) => centre.or(plain.map(|centre| (centre, Anchor::Centre(0))))?,
        };
        let name = find("name");
        Some(Self { start, delimiter, cells, position, sides, anchor, name, is_numbered: false })
    }

    /// Whether no comment of a DS9 file could be taken for it.
    pub fn is_sure(&self) -> bool {
        self.sides.is_some() && self.delimiter != SPACES
    }

    /// The columns of x and y, and of any sides.
    pub fn numbers(&self) -> impl Iterator<Item = usize> + use<> {
        self.position.into_iter().chain(self.sides.into_iter().flatten())
    }
}
