//! The double buffers and the output port: section II, with the timing that [`crate::facts`] gives.

use std::collections::VecDeque;
use std::ops::Range;

use pixseq_model::{Site, Word};
use pixseq_spec::Ticks;

use super::frame::Frame;
use super::pixels::Pixels;
use crate::facts::output::{DATA, FRAME_VALID, LINE_VALID};
use crate::facts::{LANES, PIPELINE_LINES};

/// A frame that has not wholly left.
struct Queued {
    frame: Frame,
    /// While FRAME_VALID is high.
    valid: Range<Ticks>,
}

impl Queued {
    /// The row whose line time `now` is in, and when its first word appears.
    fn row_at(&self, now: Ticks) -> (u32, Ticks) {
        let line = self.frame.start.settings.line;
        let k = (now - self.valid.start).0 / line.0;
        (k as u32, self.valid.start + line * k)
    }
}

#[derive(Default)]
pub(super) struct Port {
    /// Oldest first. Short windows put several in the pipeline at once.
    queue: VecDeque<Queued>,
    /// The latest row to come out, and when LINE_VALID is high for it.
    words: Vec<u128>,
    line_valid: Range<Ticks>,
    first_word: Option<Word>,
    data: u128,
    /// The instant of the last call of `show`.
    shown: Ticks,
}

impl Port {
    /// A frame that would run into the one before it is lost. Only a write in mid-frame leads there.
    pub fn push(&mut self, frame: Frame) {
        let (read_at, settings) = (frame.read_at(0), &frame.start.settings);
        let valid = read_at + settings.line * PIPELINE_LINES..read_at + settings.readout();
        if self.queue.back().is_none_or(|last| last.valid.end < valid.start) {
            self.queue.push_back(Queued { frame, valid });
        }
    }

    #[inline]
    pub fn next_change(&self) -> Option<Ticks> {
        if self.line_valid.contains(&self.shown) {
            return Some(self.shown + Ticks(1));
        }
        let next = self.queue.front()?;
        if self.shown < next.valid.start {
            return Some(next.valid.start);
        }
        Some(next.row_at(self.shown).1 + next.frame.start.settings.line)
    }

    #[inline]
    pub fn show(&mut self, now: Ticks, pixels: &Pixels, levels: &mut [u128]) {
        self.shown = now;
        if !self.line_valid.contains(&now) {
            self.move_on(now, pixels);
        }
        let in_line = self.line_valid.contains(&now);
        if in_line {
            self.data = self.words[(now - self.line_valid.start).0 as usize];
        }
        let in_frame = self.queue.front().is_some_and(|next| next.valid.start <= now);
        levels[FRAME_VALID] = in_frame.into();
        levels[LINE_VALID] = in_line.into();
        levels[DATA] = self.data;
    }

    /// The word that was last shown, if LINE_VALID was high.
    pub fn word(&self) -> Option<Word> {
        let mut word = self.first_word.filter(|_| self.line_valid.contains(&self.shown))?;
        word.site.column += (self.shown - self.line_valid.start).0 as u32 * LANES as u32;
        Some(word)
    }

    /// Drops the frames that have left, and converts the row that is due, if one is.
    fn move_on(&mut self, now: Ticks, pixels: &Pixels) {
        while self.queue.front().is_some_and(|next| next.valid.end <= now) {
            self.queue.pop_front();
        }
        let Some(next) = self.queue.front().filter(|next| next.valid.start <= now) else { return };
        let (k, first_word) = next.row_at(now);
        let line_valid = first_word..first_word + next.frame.start.settings.words();
        if line_valid.contains(&now) {
            pixels.read(&next.frame, k, &mut self.words);
            let window = next.frame.start.window;
            let site = Site { column: window.x, row: window.y + k, read: first_word };
            self.first_word = Some(Word { site, is_reset: next.frame.fall.is_none() });
            self.line_valid = line_valid;
        }
    }
}
