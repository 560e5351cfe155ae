//! Reads a region list as scripts and spreadsheets write it.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use csv::{ReaderBuilder, StringRecord};
use pixseq_spec::{Sensor, Window};

use super::{Region, RegionList};
use crate::{Diagnostic, Place, Refusal, Severity};

const COLUMNS: [&str; 4] = ["x", "y", "width", "height"];
const MAX_BYTES: u64 = 16 << 20;
/// Ten times what the fastest sensor reads at its rated speed.
const MAX_REGIONS: usize = 100_000;
/// The reader stops after this many errors.
const MAX_ERRORS: usize = 10;
/// The header must be among this many lines.
const MAX_TITLE_LINES: usize = 200;

/// What is wrong with a line, and the fix.
type Problem = (Severity, String, String);

/// Where the columns are.
struct Header {
    /// The byte at which its line starts.
    start: usize,
    delimiter: u8,
    cells: StringRecord,
    numbers: [usize; 4],
    name: Option<usize>,
}

impl RegionList {
    /// Reads the file at `path`, which was named at `place`.
    pub(crate) fn read(path: &Path, place: &Place, sensor: &Sensor) -> Result<Self, Refusal> {
        let refuse = |message, fix: &str| Diagnostic::unreadable(place.clone(), message, fix);
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes))
            .map_err(|error| {
                let fix =
                    "give the path from the configuration file, or on the command line from here";
                refuse(format!("cannot read {path:?}: {error}"), fix)
            })?;
        if bytes.len() as u64 > MAX_BYTES {
            let message = format!("{path:?} is larger than the limit of {MAX_BYTES} bytes");
            return Err(refuse(message, "check that this is the region list").into());
        }
        let regions = parse(&path.display().to_string(), &bytes, sensor)?;
        Ok(Self { path: path.to_owned(), regions })
    }
}

/// Only names can hold anything but ASCII, so a wrong guess at an old encoding moves no region.
fn decode(bytes: &[u8]) -> String {
    let unmarked =
        if str::from_utf8(bytes).is_ok() { encoding_rs::UTF_8 } else { encoding_rs::WINDOWS_1252 };
    unmarked
        .decode(bytes)
        .0
        .replace("\r\n", "\n")
        .replace('\r', "\n")
        .trim_end_matches('\x1a')
        .to_owned()
}

fn records(text: &str, delimiter: u8) -> impl Iterator<Item = StringRecord> {
    let mut builder = ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(delimiter).trim(csv::Trim::All);
    // Text in memory, with rows of any length, leaves the reader nothing to fail on.
    builder.from_reader(text.as_bytes()).into_records().map_while(Result::ok)
}

fn is_titled(cell: &str, title: &str) -> bool {
    // NumPy writes its header as a comment.
    cell.trim_start_matches('#').trim_matches([' ', '"']).eq_ignore_ascii_case(title)
}

fn find_header(text: &str) -> Option<Header> {
    let mut start = 0;
    for line in text.split_inclusive('\n').take(MAX_TITLE_LINES) {
        for delimiter in *b",;\t" {
            let cells = records(line, delimiter).next().unwrap_or_default();
            let find = |title| cells.iter().position(|cell| is_titled(cell, title));
            if let [Some(x), Some(y), Some(width), Some(height)] = COLUMNS.map(find) {
                let name = find("name");
                return Some(Header {
                    start,
                    delimiter,
                    cells,
                    numbers: [x, y, width, height],
                    name,
                });
            }
        }
        start += line.len();
    }
    None
}

fn parse(name: &str, bytes: &[u8], sensor: &Sensor) -> Result<Vec<Region>, Refusal> {
    let text = decode(bytes);
    let at = |start: usize, (severity, message, fix): Problem| Diagnostic {
        severity,
        place: Place::in_file(name, &text, start..text.len()),
        message,
        fix,
    };
    let Some(header) = find_header(&text) else {
        let message =
            if text.trim().is_empty() { "the list is empty" } else { "no line names the columns" };
        let fix = "start with the line x,y,width,height, and give a region on each line after it";
        return Err(at(0, unreadable(message.to_owned(), fix)).into());
    };
    let count = |title| header.cells.iter().filter(|cell| is_titled(cell, title)).count();
    if let Some(title) = COLUMNS.into_iter().find(|title| count(title) > 1) {
        let problem = unreadable(format!("two columns are called `{title}`"), "rename one");
        return Err(at(header.start, problem).into());
    }
    // Such lines would be lost with the title.
    let is_numbers = |cells: StringRecord| {
        header.numbers.iter().all(|&at| cells.get(at).is_some_and(|cell| whole(cell).is_ok()))
    };
    if records(&text[..header.start], header.delimiter).any(is_numbers) {
        let problem =
            unreadable("regions come before this header".to_owned(), "move it to the top");
        return Err(at(header.start, problem).into());
    }

    let (mut regions, mut errors) = (Vec::new(), Vec::new());
    let (mut line, mut counted) = (1, 0);
    for cells in records(&text[header.start..], header.delimiter) {
        let start = header.start + cells.position().map_or(0, |position| position.byte() as usize);
        let start = text.len() - text[start..].trim_start_matches('\n').len();
        line += text[std::mem::replace(&mut counted, start)..start].matches('\n').count();
        match header.region(&cells, line, sensor) {
            Ok(Some(_)) if regions.len() == MAX_REGIONS => {
                let message = format!("the list has more than the limit of {MAX_REGIONS} regions");
                return Err(at(
                    start,
                    (Severity::Limit, message, "join neighbours into larger ones".to_owned()),
                )
                .into());
            }
            Ok(region) => regions.extend(region),
            Err(problem) => errors.push(at(start, problem)),
        }
        if errors.len() == MAX_ERRORS {
            break;
        }
    }
    Refusal::unless_empty(errors)?;
    if regions.is_empty() {
        let problem = (
            Severity::Limit,
            "the list is empty".to_owned(),
            "give at least one region after this line".to_owned(),
        );
        return Err(at(header.start, problem).into());
    }
    Ok(regions)
}

fn unreadable(message: String, fix: &str) -> Problem {
    (Severity::Unreadable, message, fix.to_owned())
}

impl Header {
    /// `None` for a blank line, a comment or the header again.
    fn region(
        &self,
        cells: &StringRecord,
        line: usize,
        sensor: &Sensor,
    ) -> Result<Option<Region>, Problem> {
        let texts = self.numbers.map(|at| cells.get(at).unwrap_or(""));
        let numbers = texts.map(whole);
        // A name may start with `#` too.
        let is_comment = cells[0].starts_with('#')
            && !(self.name == Some(0) && numbers.iter().any(Result::is_ok));
        if is_comment
            || cells.iter().all(str::is_empty)
            || texts.iter().zip(COLUMNS).all(|(text, title)| is_titled(text, title))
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
        let name = self.name.and_then(|at| cells.get(at)).unwrap_or("");
        if cells.iter().any(|cell| {
            cell.split('\n')
                .skip(1)
                .any(|rest| rest.bytes().filter(|&byte| byte == self.delimiter).count() >= 3)
        }) {
            return Err(unreadable(
                "a quote runs on over the lines that follow".to_owned(),
                "close it",
            ));
        }
        let mut values = [0; 4];
        for (index, number) in numbers.into_iter().enumerate() {
            values[index] = number.map_err(|problem| {
                let message =
                    format!("{} = \"{}\" {problem}", COLUMNS[index], texts[index].escape_debug());
                unreadable(message, "write whole pixels, with no separator")
            })?;
        }
        let [x, y, width, height] = values;
        let (x, width) = extent(["x", "width", "column"], x, width, sensor.width)?;
        let (y, height) = extent(["y", "height", "row"], y, height, sensor.height)?;
        Ok(Some(Region { name: name.to_owned(), window: Window { x, y, width, height }, line }))
    }
}

fn whole(text: &str) -> Result<i64, &'static str> {
    if text.is_empty() {
        return Err("is missing");
    }
    // In half the world this is a thousand, and in the other half it is one.
    if matches!(text.as_bytes(), [b'1'..=b'4', b'.' | b',', b'0', b'0', b'0']) {
        return Err("could be ones or thousands");
    }
    match text.replace(',', ".").parse::<f64>() {
        Ok(number) if number.fract() == 0.0 && number.abs() < 1e15 => Ok(number as i64),
        _ => Err("is not a whole number"),
    }
}

fn extent(
    [start_key, size_key, unit]: [&str; 3],
    start: i64,
    size: i64,
    array: u32,
) -> Result<(u32, u32), Problem> {
    let (last, end) = (i64::from(array) - 1, start + size - 1);
    if size < 1 {
        let message = format!("{size_key} = {size} is below the limit of 1");
        return Err((Severity::Limit, message, "use 1 or more, or remove the line".to_owned()));
    }
    if start < 0 || end > last {
        let message = format!(
            "{start_key} = {start} and {size_key} = {size} cover {unit}s {start} to {end}, off the array, which has 0 to {last}"
        );
        return Err((
            Severity::Limit,
            message,
            format!("move or shrink it; {start_key} is its first {unit}, from zero"),
        ));
    }
    Ok((start as u32, size as u32))
}

#[cfg(test)]
mod tests {
    use pixseq_spec::sensors::cis113::SENSOR;

    use super::*;

    fn read(bytes: &[u8]) -> Result<Vec<(String, [u32; 4], usize)>, String> {
        let regions = parse("list.csv", bytes, &SENSOR).map_err(|refusal| refusal.to_string())?;
        let plain =
            |Region { name, window: at, line }| (name, [at.x, at.y, at.width, at.height], line);
        Ok(regions.into_iter().map(plain).collect())
    }

    #[test]
    fn a_list_reads_the_same_however_it_was_saved() {
        let utf16: Vec<u8> = "\u{feff}name\tx\ty\twidth\theight\r\nµ Cep\t1\t2\t3\t4\r\n"
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect();
        for (bytes, line) in [
            ("name,x,y,width,height\nµ Cep,1,2,3,4".as_bytes(), 2),
            ("\u{feff}Field 7\r\n\r\nHeight; X ;mag;Y;Width;Name\r\n;;;;;\r\n4,0;1;9,5;2;3;\"µ Cep\"\r\n".as_bytes(), 5),
            (b"# x,y,width,height,name\r\r# old: 9,9,9,9\r1.0e+00,2.00,+3,4,\xb5 Cep,,\r", 4),
            (&utf16, 2),
        ] {
            assert_eq!(read(bytes), Ok(vec![("µ Cep".to_owned(), [1, 2, 3, 4], line)]));
        }
        assert_eq!(read(b"name,x,y,width,height\n#1,1,2,3,4\n# done").unwrap().len(), 1);
    }

    #[test]
    fn a_bad_line_is_named_with_its_value_and_the_limit() {
        for (line, message) in [
            ("1916,0,5,5", "cover columns 1916 to 1920, off the array, which has 0 to 1919"),
            ("0,-1,5,5", "cover rows -1 to 3, off the array, which has 0 to 4607"),
            ("0,0,0,5", "width = 0 is below the limit of 1"),
            ("0,0.5,5,5", "y = \"0.5\" is not a whole number"),
            ("1.000,0,5,5", "could be ones or thousands"),
            ("0,nan,5,5", "is not a whole number"),
            ("0,0,5", "height = \"\" is missing"),
            ("1,500,0,5,5,a", "has 6 values, and the header has 5"),
            ("0,0,5,5,\"a\n1,1,5,5,b", "a quote runs on"),
        ] {
            let error =
                read(format!("x,y,width,height,name\n1,1,1,1\n\n{line}\n").as_bytes()).unwrap_err();
            assert!(error.starts_with("error: list.csv:4:1") && error.contains(message), "{error}");
        }
    }

    #[test]
    fn a_file_that_is_no_list_is_refused() {
        for (text, message) in [
            ("", "is empty"),
            ("x,y,width,height\n\n", "is empty"),
            ("1,2,3,4", "no line names the columns"),
            ("x,y,width,height,X\n1,2,3,4,5", "two columns are called `x`"),
            ("1,2,3,4\nx,y,width,height\n1,2,3,4", "regions come before"),
        ] {
            assert!(read(text.as_bytes()).unwrap_err().contains(message), "{text}");
        }
    }
}
