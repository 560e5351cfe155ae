//! Each column's offsets and scale: their CSV file, and the words of the core's table.

use std::collections::BTreeMap;
use std::fmt::Write;

use pixseq_plan::{Attachment, Config, Diagnostic, Missing, Place, Refusal, Severity, Table};
use pixseq_spec::number;

use super::TRIMS_KEY;
use crate::facts::{ADC_BITS, COLUMNS};

const HEADS: [&str; 4] = ["column", "high_offset", "low_offset", "high_scale"];
/// The most faults of one file that are reported.
const MOST_ERRORS: usize = 5;

/// How a word of the table holds one number of a trim: as its distance from the usual value.
struct Packing {
    lsb: u32,
    bits: u32,
    /// The steps that make one.
    steps: f64,
}

/// For the numbers of [`Trim::numbers`].
const PACKINGS: [Packing; 3] = [
    Packing { lsb: 0, bits: 9, steps: 1.0 },
    Packing { lsb: 9, bits: 11, steps: 16.0 },
    Packing { lsb: 20, bits: 12, steps: 2048.0 },
];

impl Packing {
    /// The least and the most that it holds around `usual`.
    fn range(&self, usual: f64) -> (f64, f64) {
        let reach = f64::from((1 << (self.bits - 1)) - 1) / self.steps;
        ((usual - reach).max(0.0), (usual + reach).min(f64::from((1 << ADC_BITS) - 1)))
    }

    fn distance(&self, value: f64, usual: f64) -> f64 {
        ((value - usual) * self.steps).round()
    }
}

/// How one column differs from what the merge expects.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Trim {
    /// The high gain's code for no signal.
    pub high_offset: f64,
    /// The low gain's.
    pub low_offset: f64,
    /// What the high gain's signal is multiplied by, to be `merge.ratio` times the low gain's.
    pub high_scale: f64,
}

impl Trim {
    /// That of a column which `config`'s merge suits as it is.
    pub fn usual(config: &Config) -> Result<Self, Missing> {
        let offset = |key| config.integer(key).map(|code| code as f64);
        Ok(Self::of([offset("merge.high_offset")?, offset("merge.low_offset")?, 1.0]))
    }

    fn of([high_offset, low_offset, high_scale]: [f64; 3]) -> Self {
        Self { high_offset, low_offset, high_scale }
    }

    fn numbers(self) -> [f64; 3] {
        [self.high_offset, self.low_offset, self.high_scale]
    }

    /// As the core holds it, where `usual` needs no trim.
    pub fn rounded(self, usual: Self) -> Self {
        Self::of([0, 1, 2].map(|at| {
            let (packing, usual) = (&PACKINGS[at], usual.numbers()[at]);
            usual + packing.distance(self.numbers()[at], usual) / packing.steps
        }))
    }

    fn word(self, usual: Self) -> u32 {
        let field = |((packing, value), usual): ((&Packing, f64), f64)| {
            (packing.distance(value, usual) as i32 as u32 % (1 << packing.bits)) << packing.lsb
        };
        PACKINGS.iter().zip(self.numbers()).zip(usual.numbers()).map(field).sum()
    }
}

/// The trims of some or all columns.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Trims(pub BTreeMap<u32, Trim>);

/// The lines of `text` that have anything, if `separator` is between their cells.
fn lines(text: &str, separator: u8) -> impl Iterator<Item = csv::StringRecord> {
    let mut reader = csv::ReaderBuilder::new();
    reader.has_headers(false).flexible(true).trim(csv::Trim::All).comment(Some(b'#'));
    let all = reader.delimiter(separator).from_reader(text.as_bytes()).into_records();
    all.map_while(Result::ok).filter(|cells| cells.iter().any(|cell| !cell.is_empty()))
}

/// Where a file has its values.
struct Heading {
    separator: u8,
    /// The cells in each line.
    width: usize,
    /// Which of them each of [`HEADS`] is.
    places: [usize; HEADS.len()],
}

impl Heading {
    /// That of `text`, if its first line has each of [`HEADS`] once.
    fn of(text: &str) -> Option<Self> {
        b",;\t".iter().find_map(|&separator| {
            let cells = lines(text, separator).next()?;
            let place = |head| {
                let mut found = (0..cells.len()).filter(|&at| cells[at].eq_ignore_ascii_case(head));
                found.next().filter(|_| found.next().is_none())
            };
            let places = HEADS.into_iter().map(place).collect::<Option<Vec<_>>>()?;
            Some(Self { separator, width: cells.len(), places: places.try_into().ok()? })
        })
    }
}

/// The column and the trim that a `line` gives, or else what is wrong and how to mend it.
fn row(
    line: &csv::StringRecord,
    heading: &Heading,
    usual: Trim,
) -> Result<(u32, Trim), (Severity, String, String)> {
    let unreadable = |message, fix: &str| (Severity::Unreadable, message, fix.to_owned());
    if line.len() != heading.width {
        let message = format!("this line has {} values, and not {}", line.len(), heading.width);
        return Err(unreadable(message, "give one for each heading"));
    }
    let cells = heading.places.map(|at| &line[at]);
    let last = COLUMNS - 1;
    let whole = cells[0].strip_suffix(".0").unwrap_or(cells[0]);
    let column = whole.parse().ok().filter(|&column| column <= last).ok_or_else(|| {
        let message = format!("column = {:?} is not a whole number from 0 to {last}", cells[0]);
        unreadable(message, "count the array's columns from 0")
    })?;
    let mut numbers = usual.numbers();
    for (at, (value, packing)) in numbers.iter_mut().zip(&PACKINGS).enumerate() {
        let (head, text, (least, most)) = (HEADS[at + 1], cells[at + 1], packing.range(*value));
        *value = number(text).map_err(|problem| {
            unreadable(format!("{head} = {text:?} {problem}"), "write a number such as 100.25")
        })?;
        if !(least..=most).contains(value) {
            let fix = match head {
                "high_scale" => "check merge.ratio, and calibrate again".to_owned(),
                _ => format!("set merge.{head} near the middle of the file's values"),
            };
            let message = format!("{head} = {text} is outside {least:.4} to {most:.4}");
            return Err((Severity::Limit, message, fix));
        }
    }
    Ok((column, Trim::of(numbers)))
}

impl Trims {
    /// Those of the file that `config` names, if it names one.
    pub fn of(config: &Config) -> Result<Option<Self>, Refusal> {
        let usual = Trim::usual(config)?;
        config.file(TRIMS_KEY)?.map(|file| Self::parse(file, usual)).transpose()
    }

    /// Reads `file`, whose trims must be within the core's reach of `usual`.
    pub fn parse(file: &Attachment, usual: Trim) -> Result<Self, Refusal> {
        // The reader would not end a comment at a lone carriage return.
        let text = &file.text.replace("\r\n", "\n").replace('\r', "\n");
        let name = file.path.display().to_string();
        let place = |cells: &csv::StringRecord| {
            // A record's position is before any comments and blank lines that lead up to it.
            let mut start = cells.position().map_or(0, |position| position.byte() as usize);
            let skipped = text[start..].split_inclusive('\n');
            let skipped = skipped.take_while(|it| it.starts_with('#') || it.trim().is_empty());
            start += skipped.map(str::len).sum::<usize>();
            Place::in_file(&name, text, start..text.len())
        };
        let whole_file = Place::Named(name.clone());
        let Some(heading) = Heading::of(text) else {
            let place = lines(text, b',').next().as_ref().map_or(whole_file, place);
            let message = "a table of trims must start with its four headings".to_owned();
            let fix = format!("write {}", HEADS.join(","));
            return Err(Diagnostic::unreadable(place, message, fix).into());
        };
        let (mut trims, mut errors) = (BTreeMap::new(), Vec::new());
        for cells in lines(text, heading.separator).skip(1) {
            let (severity, message, fix) = match row(&cells, &heading, usual) {
                Ok((column, trim)) if trims.insert(column, trim).is_none() => continue,
                Ok((column, _)) => {
                    let message = format!("column {column} has a trim already");
                    (Severity::Unreadable, message, "keep one of the two lines".to_owned())
                }
                Err(fault) => fault,
            };
            errors.push(Diagnostic { severity, place: place(&cells), message, fix });
            if errors.len() == MOST_ERRORS {
                break;
            }
        }
        if trims.is_empty() && errors.is_empty() {
            let message = "the table of trims has no column".to_owned();
            errors.push(Diagnostic::unreadable(whole_file, message, "calibrate again"));
        }
        Refusal::unless_empty(errors)?;
        Ok(Self(trims))
    }

    /// As a file that [`Trims::parse`] reads.
    pub fn to_csv(&self) -> String {
        self.0.iter().fold(HEADS.join(",") + "\n", |mut text, (column, trim)| {
            let Trim { high_offset, low_offset, high_scale } = trim;
            _ = writeln!(text, "{column},{high_offset:.2},{low_offset:.3},{high_scale:.4}");
            text
        })
    }

    /// The core's table, with a word for every column of the array.
    pub(super) fn table(&self, usual: Trim) -> Table {
        let word = |column| self.0.get(&column).map_or(0, |trim| trim.word(usual));
        Table {
            name: "columns".to_owned(),
            queue: "table_column".to_owned(),
            capacity: "column_capacity".to_owned(),
            words: (0..COLUMNS).map(word).collect(),
        }
    }
}
