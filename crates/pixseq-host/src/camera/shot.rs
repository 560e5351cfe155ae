//! A frame that has arrived whole.

use std::sync::Arc;
use std::time::SystemTime;

use anyhow::Result;
use pixseq_link::Label;
use pixseq_sim::{Frame, Picture};
use pixseq_spec::{Ticks, Window};

use super::calendar::Calendar;
use super::content::Content;
use super::decode::decode;
use super::queue::Whole;
use crate::Stamps;

/// A whole frame, in raster order, with what its header said.
pub struct Shot {
    /// The board's count of frames since its reset.
    pub number: u32,
    /// From that reset to the frame's first beat.
    pub time: Ticks,
    /// The commits that had been applied by then, modulo 65536.
    pub commit: u16,
    /// The bytes that the link carried of it.
    pub bytes: usize,
    /// When the pins exposed its first row, if the core stamps that and the mode has an exposure.
    pub stamps: Option<Stamps>,
    calendar: Calendar,
    content: Arc<Content>,
    frame: Frame,
}

impl Shot {
    pub(super) fn new(
        Whole { number, time, commit, content, bytes, stamps, calendar, .. }: Whole,
    ) -> Result<Self> {
        let time = Ticks(time);
        let frame = decode(&bytes, &content, time)?;
        let stamps = stamps.filter(|_| content.label.times.exposure > Ticks(0));
        Ok(Self { number, time, commit, bytes: bytes.len(), stamps, calendar, content, frame })
    }

    /// The settings that it was taken with. The test pattern has its own geometry.
    pub fn label(&self) -> &Label {
        &self.content.label
    }

    /// The picture of `window`, which lies inside the label's.
    pub fn cut(&self, window: Window) -> Picture {
        self.label().geometry.cut(self.content.format.layout, &self.frame, window)
    }

    /// The picture of the label's window.
    pub fn picture(&self) -> Picture {
        self.cut(self.label().geometry.window)
    }

    /// The lines of a scan that were missed. Their pixels are all 0.
    pub fn missed_lines(&self) -> &[u32] {
        &self.frame.missed
    }

    /// `ticks` of the board's clock, in seconds.
    pub fn seconds(&self, ticks: Ticks) -> f64 {
        ticks.0 as f64 / self.label().clock.as_f64()
    }

    /// When the exposure of its first row ended, and how long it was. Without stamps, it is taken
    /// to be as planned, and to end with the first beat after any reset frame.
    fn first_exposure(&self) -> (u64, Ticks) {
        let (label, times) = (self.label(), self.label().times);
        let reset_lines = if label.has_reset_frame { label.geometry.lines } else { 0 };
        let estimate = self.time.0.saturating_add(times.row.0.saturating_mul(reset_lines.into()));
        let stamped = |Stamps { start, end, .. }| (end, Ticks(end.saturating_sub(start)));
        self.stamps.map_or((estimate, times.exposure), stamped)
    }

    /// The exposure of each row.
    pub fn exposure(&self) -> Ticks {
        self.first_exposure().1
    }

    /// When the exposure of its first row began.
    pub fn started(&self) -> SystemTime {
        let (end, exposure) = self.first_exposure();
        self.calendar.at(end, -(exposure.0 as f64))
    }

    /// The middle of the exposure of pixels that are exposed `delay` ticks after the first row: in
    /// seconds since the board's reset, and in UTC.
    pub fn middle(&self, delay: f64) -> (f64, SystemTime) {
        let (end, exposure) = self.first_exposure();
        let offset = delay - exposure.0 as f64 / 2.0;
        ((end as f64 + offset) / self.label().clock.as_f64(), self.calendar.at(end, offset))
    }

    /// Whether those dates are tied to pulses on `pps`. Otherwise they are by this computer's clock,
    /// or carried on from pulses that have stopped.
    pub fn is_timed_by_pps(&self) -> bool {
        self.calendar.is_by_pps
    }
}
