//! A frame that is ready to be recorded.

use std::time::{Duration, SystemTime, UNIX_EPOCH};

use pixseq_host::Shot;
use pixseq_image::{Card, Value};
use pixseq_link::{Label, Times};
use pixseq_report::Stamp;
use pixseq_sim::{Line, Picture};
use pixseq_spec::Window;

use crate::commands::sim::picture::label_cards;

/// From 1970 to the end of 9999, the last year that DATE-OBS can have.
const LAST_DATE: Duration = Duration::from_secs(253_402_300_799);

/// `time`, within the years that a date can have.
fn datable(time: SystemTime) -> SystemTime {
    UNIX_EPOCH + time.duration_since(UNIX_EPOCH).unwrap_or_default().min(LAST_DATE)
}

/// As many runs of `lines` as a card has room for, such as `3,17-19`.
fn first_runs(lines: &[u32]) -> Value {
    const MOST: usize = 4;
    let run = |run: &[u32]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    let runs = lines.chunk_by(|line, next| line + 1 == *next).take(MOST);
    Value::Text(Vec::from_iter(runs.map(run)).join(","))
}

/// A frame that came whole, or one that was joined from strips.
pub struct Take {
    /// The settings of the whole frame.
    pub label: Label,
    /// The frame, or its first strip.
    pub shot: Shot,
    /// The joined picture, and the number of its strips.
    pub joined: Option<(Picture, usize)>,
}

impl Take {
    pub fn whole(shot: Shot) -> Self {
        Self { label: shot.label().clone(), shot, joined: None }
    }

    /// The picture of `window`. A joined frame has no regions, so there it is the label's.
    pub fn cut(&self, window: Window) -> Picture {
        self.joined.as_ref().map_or_else(|| self.shot.cut(window), |(picture, _)| picture.clone())
    }

    /// Its times, as the run's `index`th frame.
    pub fn stamp(&self, index: u64) -> Stamp {
        let [time_s, exposure_s] =
            [self.shot.time, self.shot.exposure()].map(|ticks| self.shot.seconds(ticks));
        Stamp { frame: index, time_s, exposure_s }
    }

    /// The middle of the exposure of a region with `delay`: the board's seconds, and the date.
    pub fn middle(&self, delay: f64) -> (f64, Option<String>) {
        let (seconds, time) = self.shot.middle(delay);
        (seconds, Some(humantime::format_rfc3339_nanos(datable(time)).to_string()))
    }

    /// The header of its image, whose columns are `line`. It is the run's `index`th frame, from one.
    pub fn cards(&self, sensor: &str, line: &Line, index: u64) -> Vec<Card> {
        let (shot, label, card) = (&self.shot, &self.label, Card::new);
        let date = match shot.stamps {
            Some(_) => humantime::format_rfc3339_nanos(datable(shot.started())).to_string(),
            None => humantime::format_rfc3339_micros(datable(shot.started())).to_string(),
        };
        let source = Value::Text(if shot.is_timed_by_pps() { "PPS" } else { "HOST" }.to_owned());
        let label =
            &Label { times: Times { exposure: shot.exposure(), ..label.times }, ..label.clone() };
        let checksum = |crc: u32| Value::Text(format!("{crc:08x}"));
        let mut cards = label_cards(sensor, label, line, "Grabbed from a board");
        cards.extend([
            card("DATE-OBS", Value::Text(date.replace('Z', "")), "Start of the exposure"),
            card("TIMESYS", Value::Text("UTC".into()), "Time scale"),
            card("TIMESRC", source, "What the date is tied to"),
            card("FRAMENUM", Value::Int(index as i64), "Frame of the run, from one"),
            card("BRDFRAME", Value::Int(shot.number.into()), "The board's count of frames"),
            card(
                "BRDTIME",
                Value::Float(shot.seconds(shot.time)),
                "[s] Board's reset to first pixel",
            ),
            card("COMMIT", Value::Int(shot.commit.into()), "Commits that had been applied"),
            card("SETCRC", checksum(label.settings), "CRC-32 of the settings"),
            card("TABLECRC", checksum(label.table), "CRC-32 of the region table"),
        ]);
        if let Some(stamps) = shot.stamps {
            let tick = |tick: u64| Value::Int(tick.min(i64::MAX as u64) as i64);
            cards.extend([
                card("TICKBEG", tick(stamps.start), "Board's reset to first row's exposure"),
                card("TICKEND", tick(stamps.end), "The same to its end"),
            ]);
        }
        if label.geometry.numbers_lines() {
            let missed = shot.missed_lines();
            cards.push(card("MISSED", Value::Int(missed.len() as i64), "Lines that are blank"));
            let about = "The first of them, from 0";
            cards.extend((!missed.is_empty()).then(|| card("MISSLINE", first_runs(missed), about)));
        }
        if label.shift != [0; 2] {
            let [x, y] = label.shift.map(|by| Value::Int(by.into()));
            let about = "Regions' shift from their list";
            cards.extend([card("SHIFTX", x, about), card("SHIFTY", y, about)]);
        }
        if let Some((_, strips)) = self.joined {
            cards.push(card(
                "STRIPS",
                Value::Int(strips as i64),
                "Joined from this many exposures",
            ));
        }
        cards
    }
}
