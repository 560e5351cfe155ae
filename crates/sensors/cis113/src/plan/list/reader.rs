//! Reads a region list, of any form, from its file.

use pixseq_plan::{Attachment, Diagnostic, Place, Refusal, Severity};
use pixseq_spec::Facts;

use super::header::Header;
use super::shape::{Problem, unreadable};
use super::{Region, RegionList, ds9, table};

/// Ten times the longest list that the sensor reads at its rated speed.
const MAX_REGIONS: usize = 100_000;
/// The reader stops after this many errors.
const MAX_ERRORS: usize = 10;

/// A file's text, and the regions and errors that have been found in it.
pub(super) struct Reading<'a> {
    name: &'a str,
    pub text: &'a str,
    pub sensor: &'a Facts,
    /// The key `region_size`.
    size: Option<u32>,
    regions: Vec<Region>,
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
    /// A line's number and its first byte.
    counted: (usize, usize),
}

impl Reading<'_> {
    /// Records the result of parsing the line at the byte `start`. False means: stop reading.
    pub fn take(&mut self, start: usize, found: Result<Option<Region>, Problem>) -> bool {
        let line = self.counted.0 + self.text[self.counted.1..start].matches('\n').count();
        self.counted = (line, start);
        match found {
            Ok(Some(_)) if self.regions.len() == MAX_REGIONS => {
                let message = format!("the list has more than the limit of {MAX_REGIONS} regions");
                self.report(
                    start,
                    (Severity::Limit, message, "join neighbours into larger ones".to_owned()),
                );
                return false;
            }
            Ok(region) => self.regions.extend(region.map(|region| Region { line, ..region })),
            Err(problem) => self.report(start, problem),
        }
        self.errors.len() < MAX_ERRORS
    }

    /// The side of a region of which the list gives only the centre.
    pub fn side(&self) -> Result<(&'static str, f64), Problem> {
        let side = self.size.map(|size| ("region_size", size.into()));
        side.ok_or_else(|| {
            let message = "the list gives centres with no size".to_owned();
            unreadable(message, "give the side of each square, as in region_size = 5")
        })
    }

    /// Notes a problem with the line at the byte `start`.
    pub fn report(&mut self, start: usize, (severity, message, fix): Problem) {
        let place = Place::in_file(self.name, self.text, start..self.text.len());
        let list =
            if severity == Severity::Warning { &mut self.warnings } else { &mut self.errors };
        list.push(Diagnostic { severity, place, message, fix });
    }
}

impl RegionList {
    /// Parses `file`, as a list of regions on `sensor`. One that has only a centre is a square of `size`.
    pub fn parse(file: &Attachment, sensor: &Facts, size: Option<u32>) -> Result<Self, Refusal> {
        let name = &file.path.display().to_string();
        let text = file.text.replace("\r\n", "\n").replace('\r', "\n");
        let text = text.trim_end_matches('\x1a');
        let (regions, errors, warnings) = Default::default();
        let mut reading =
            Reading { name, text, sensor, size, regions, errors, warnings, counted: (1, 0) };
        let is_ds9 = ds9::recognises(text);
        match Header::find(text).filter(|header| !is_ds9 || header.is_sure()) {
            Some(header) => table::read(&header, &mut reading),
            None if is_ds9 => ds9::read(&mut reading),
            None => {
                let message = if text.trim().is_empty() {
                    "the list is empty"
                } else {
                    "no line names the columns"
                };
                let fix = "start with the line x,y,width,height, or for centres xc,yc,size, and \
                           give a region on each line after it";
                reading.report(0, unreadable(message.to_owned(), fix));
            }
        }
        if reading.regions.is_empty() && reading.errors.is_empty() {
            let fix = "give at least one region".to_owned();
            reading.report(0, (Severity::Limit, "the list is empty".to_owned(), fix));
        }
        Refusal::unless_empty(reading.errors)?;
        Ok(Self { path: file.path.clone(), regions: reading.regions, warnings: reading.warnings })
    }
}
