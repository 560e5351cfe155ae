//! The time of each row of a CSV.

use anyhow::{Context, Result, bail, ensure};

use super::cells;
use super::embedded::Analyser;
use super::header::Header;
use crate::Time;
use crate::trace::{Hints, lacks_clock, quoted};

/// What a time column counts.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Unit {
    /// A time, with this many picoseconds in its unit.
    Picoseconds(f64),
    Samples,
    /// It is only called "time".
    Unnamed,
}

impl Unit {
    /// That of the column `label`, if it is a time column.
    pub fn of(label: &str) -> Option<Self> {
        if Analyser::of(label).is_some() {
            return Some(Self::Samples);
        }
        let letters: String =
            label.to_lowercase().chars().filter(|c| c.is_alphanumeric()).collect();
        let named = letters.strip_prefix("timestamp").or(letters.strip_prefix("time"));
        Some(Self::Picoseconds(match (named, &letters[..]) {
            (Some(""), _) => return Some(Self::Unnamed),
            (_, "sample" | "samples") => return Some(Self::Samples),
            (Some("s" | "sec" | "seconds"), _) | (_, "seconds") => 1e12,
            (Some("ms"), _) | (_, "milliseconds") => 1e9,
            (Some("us" | "\u{b5}s" | "\u{3bc}s"), _) | (_, "microseconds") => 1e6,
            (Some("ns"), _) | (_, "nanoseconds") => 1e3,
            (Some("ps"), _) | (_, "picoseconds") => 1.0,
            _ => return None,
        }))
    }
}

#[derive(Clone, Copy)]
enum Scale {
    /// There is no column, and rows are so many picoseconds apart.
    Rows(f64),
    /// The column counts `step` for each sample.
    Samples {
        step: f64,
        period: f64,
    },
    Picoseconds(f64),
}

#[derive(Clone)]
pub(super) struct Timing {
    scale: Scale,
    separator: u8,
    rows: u64,
    last: Option<Time>,
    /// For times of day: the first row's whole seconds.
    origin: Option<i64>,
}

impl Timing {
    pub fn new(header: &Header, hints: Hints) -> Result<Self> {
        let period = hints.sample_rate.or(header.rate).map(|rate| 1e12 / rate.as_f64());
        if let (Some(analyser), None) = (header.analyser, period) {
            bail!(lacks_clock(analyser.name()));
        }
        let unit = match (header.time, hints.time_unit, period) {
            (None | Some(Unit::Samples), Some(_), _) => {
                bail!("it has no times for --time-unit; give --sample-rate")
            }
            (_, Some(unit), _) => Some(Unit::Picoseconds(unit.as_f64() * 1e12)),
            // sigrok's unit is the largest power of 1000 that a sample lasts.
            (Some(Unit::Unnamed), _, Some(period)) if header.rate.is_some() => {
                let unit = [1e12, 1e9, 1e6, 1e3].into_iter().find(|&unit| unit <= period + 1e-3);
                Some(Unit::Picoseconds(unit.unwrap_or(1.0)))
            }
            (own, ..) => own,
        };
        let scale = match (unit, period) {
            (None, Some(period)) => Scale::Rows(period),
            (Some(Unit::Samples), Some(period)) => Scale::Samples { step: 1.0, period },
            (Some(Unit::Picoseconds(unit)), Some(period)) if header.has_truncated_period => {
                Scale::Samples { step: (period / unit + 1e-9).floor().max(1.0), period }
            }
            (Some(Unit::Picoseconds(unit)), _) => Scale::Picoseconds(unit),
            (Some(Unit::Unnamed), _) => {
                bail!(
                    "its time column has no unit; call it Time [s] or Time [ns], or give --time-unit"
                )
            }
            (None | Some(Unit::Samples), None) => {
                bail!("it has neither times nor a sample rate; give --sample-rate")
            }
        };
        Ok(Self { scale, separator: header.separator, rows: 0, last: None, origin: None })
    }

    /// Signal Tap multiplies the number of a sample by a period that its user may have set. Takes
    /// that from the times of the `first` and `second` row.
    pub fn fit_step(&mut self, first: &[u8], second: &[u8]) {
        let gap = self.number(second).and_then(|second| Ok(second - self.number(first)?));
        if let (Scale::Samples { step, .. }, Ok(gap @ 1e-18..)) = (&mut self.scale, gap) {
            *step = gap;
        }
    }

    /// Whether times are worked out from the rate, and so have not been rounded.
    pub fn counts_samples(&self) -> bool {
        !matches!(self.scale, Scale::Picoseconds(_))
    }

    /// The time of the next row.
    pub fn of(&mut self, row: &[u8]) -> Result<Time> {
        let picoseconds = match self.scale {
            Scale::Rows(period) => self.rows as f64 * period,
            Scale::Samples { step, period } => self.number(row)? / step * period,
            Scale::Picoseconds(unit) => self.number(row)? * unit,
        };
        let time = Time::nearest(picoseconds)
            .with_context(|| format!("its time is past {}", Time::LIMIT))?;
        let before = self.last.unwrap_or(time);
        ensure!(time >= before, "time goes back from {before} to {time}");
        (self.rows, self.last) = (self.rows + 1, Some(time));
        Ok(time)
    }

    fn number(&mut self, row: &[u8]) -> Result<f64> {
        let cell = cells(row, self.separator).next().unwrap_or_default();
        let text = str::from_utf8(cell).unwrap_or_default();
        let number = text.parse().or_else(|_| text.replace(',', ".").parse()).ok();
        let number = number.filter(|number: &f64| number.is_finite());
        number
            .or_else(|| self.time_of_day(text))
            .with_context(|| format!("{} is no time", quoted(cell)))
    }

    /// Seconds from the first row's whole second, for an ISO 8601 time within a day of it.
    fn time_of_day(&mut self, text: &str) -> Option<f64> {
        let clock = text.split_once('T')?.1.split(['+', '-', 'Z']).next()?;
        let (whole, fraction) = clock.split_once('.').unwrap_or((clock, "0"));
        let add = |sum: i64, part: &str| {
            sum.checked_mul(60)?.checked_add(part.parse::<u8>().ok()?.into())
        };
        let seconds = whole.split(':').try_fold(0, add)?;
        let since = (seconds - *self.origin.get_or_insert(seconds)).rem_euclid(24 * 3600);
        Some(since as f64 + format!("0.{fraction}").parse::<f64>().ok()?)
    }
}
