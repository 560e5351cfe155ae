//! Assembles frames from the pixel stream, knowing only the stream's format.

mod stream;

use std::collections::VecDeque;

use pixseq_spec::Ticks;

use crate::frame::{Frame, Stretch, extend};
pub use stream::{Beat, Layout, Place, Tags};

/// The 16-bit lanes in each part of the data.
const LANES_IN_PART: u32 = u128::BITS / 16;
/// The bits of `tkeep` for the low byte of each lane.
const LOW_BYTES: u128 = u128::MAX / 3;

/// One lane's part of the line so far.
#[derive(Default)]
struct Lane {
    pixels: Vec<u16>,
    /// In a tagged stream.
    stretches: Vec<Stretch>,
}

/// Puts the pixels of a stream in raster order, and takes any reset frame off.
pub struct Receiver {
    layout: Layout,
    /// The last one is still coming in, if `open`.
    frames: VecDeque<Frame>,
    open: bool,
    lanes: Vec<Lane>,
    /// The last reset frame, less the pixels that have been used.
    reset: VecDeque<u16>,
    black_level: u32,
    /// The pixels that each frame is given room for at its start.
    expected: usize,
    fault: Option<String>,
}

impl Receiver {
    /// For a stream of `lanes`. `black_level` is added back when a reset frame is taken off.
    pub fn new(layout: Layout, lanes: usize, black_level: u32) -> Self {
        Self {
            layout,
            frames: VecDeque::new(),
            open: false,
            lanes: std::iter::repeat_with(Lane::default).take(lanes).collect(),
            reset: VecDeque::new(),
            black_level,
            expected: 0,
            fault: None,
        }
    }

    /// Gives each frame room for `pixels` as it starts, which saves copying it as it grows.
    pub fn expect(&mut self, pixels: usize) {
        self.expected = pixels;
    }

    /// Takes the beat that came at `now`.
    #[inline]
    pub fn accept(&mut self, now: Ticks, beat: Beat<'_>) {
        if !self.admit(now, beat.user) {
            return;
        }
        let is_allowed = match self.layout {
            Layout::Packed(bits) => self.unpack(beat, bits),
            _ => self.split(beat),
        };
        if beat.keep == 0 || !is_allowed {
            self.complain(
                now,
                format!("tkeep is {:#b}, which the format does not allow", beat.keep),
            );
        }
        if beat.last {
            self.finish_line(now, beat.user);
        }
    }

    /// Takes a whole line of an untagged stream at once. `codes` are those of its beats in turn,
    /// the lowest lane first, and `user` is its first beat's.
    pub fn accept_line(&mut self, now: Ticks, codes: &[u16], user: u128) {
        if !self.admit(now, user) {
            return;
        }
        match self.layout {
            Layout::Raster(stride) => self.deal(codes, stride),
            Layout::Colours | Layout::NumberedColours | Layout::Sections => {
                self.deal(codes, codes.len() / self.lanes.len())
            }
            _ => self.lanes[0].pixels.extend_from_slice(codes),
        }
        self.finish_line(now, user);
    }

    /// Deals a line's `codes` out to the lanes, each of which takes up to `stride`.
    fn deal(&mut self, codes: &[u16], stride: usize) {
        // The first `longer` beats have one lane more than the `full` that every beat has.
        let (full, longer) = (codes.len() / stride.max(1), codes.len() % stride.max(1));
        let (wide, narrow) = codes.split_at(longer * (full + 1));
        for (index, lane) in self.lanes.iter_mut().enumerate().take(full + 1) {
            lane.pixels.extend(wide.chunks_exact(full + 1).map(|beat| beat[index]));
            if index < full {
                lane.pixels.extend(narrow.chunks_exact(full).map(|beat| beat[index]));
            }
        }
    }

    /// Takes several beats of a tagged stream at once. Each has a pixel in the lanes that `mask`
    /// marks, one column on from the beat before. `codes` and `user` are as for a line, and `last`
    /// is the last beat's.
    pub fn accept_run(&mut self, now: Ticks, codes: &[u16], mask: u8, user: u128, last: bool) {
        let (Layout::Tagged(tags), count @ 1..) = (self.layout, mask.count_ones() as usize) else {
            return self.complain(now, "a run of beats has no tag or no lane".to_owned());
        };
        if !self.admit(now, user) {
            return;
        }
        let lanes = (0..u8::BITS).zip(&mut self.lanes).filter(|(index, _)| mask >> index & 1 == 1);
        for (place, (index, lane)) in lanes.enumerate() {
            let (x, y) = (tags.place)(user, index);
            lane.pixels.extend(codes.chunks_exact(count).map(|beat| beat[place]));
            extend(&mut lane.stretches, x, y, (codes.len() / count) as u32);
        }
        if last {
            self.finish_line(now, user);
        }
    }

    fn is_marked(&self, user: u128, mark: u128) -> bool {
        matches!(self.layout, Layout::Packed(_)) && user & mark != 0
    }

    /// Starts a frame if `user` says so. False if the beat belongs to none.
    #[inline]
    fn admit(&mut self, now: Ticks, user: u128) -> bool {
        let is_reset = self.is_marked(user, Beat::RESET);
        if user & Beat::FIRST != 0 {
            // A line that a loss of power cut short is dropped.
            self.clear_line();
            if is_reset {
                self.reset.clear();
            } else {
                let pixels = Vec::with_capacity(self.expected);
                self.frames.push_back(Frame { pixels, ..Frame::default() });
                self.open = true;
            }
        } else if !is_reset && !self.open {
            self.complain(now, "a beat came outside a frame".to_owned());
            return false;
        }
        true
    }

    fn finish_line(&mut self, now: Ticks, user: u128) {
        let outcome = if self.is_marked(user, Beat::RESET) {
            self.reset.extend(&self.lanes[0].pixels);
            Ok(())
        } else if self.is_marked(user, Beat::AFTER_RESET) {
            self.subtract().and_then(|()| self.end_line())
        } else if matches!(self.layout, Layout::NumberedColours) {
            self.place_line()
        } else {
            self.end_line()
        };
        if let Err(fault) = outcome {
            self.complain(now, fault);
        }
        self.clear_line();
    }

    /// Takes a beat's pixels of `bits` each. False unless `tkeep` marks exactly their bytes and all
    /// other data bits are 0.
    fn unpack(&mut self, beat: Beat<'_>, bits: u32) -> bool {
        let count = 8 * beat.keep.count_ones() / bits;
        let (data, rest) = (beat.data[0], &beat.data[1..]);
        if count * bits > u128::BITS || rest.iter().any(|&part| part != 0) {
            return false;
        }
        let pixel = |lane| (data >> (bits * lane)) as u16 & (u16::MAX >> (16 - bits));
        self.lanes[0].pixels.extend((0..count).map(pixel));
        beat.keep + 1 == 1 << (count * bits).div_ceil(8) && data.unbounded_shr(count * bits) == 0
    }

    /// Takes a beat's 16-bit lanes. False if `tkeep` marks half a lane, or leaves out a lane that
    /// the layout needs.
    #[inline]
    fn split(&mut self, beat: Beat<'_>) -> bool {
        for (index, lane) in
            (0..).zip(&mut self.lanes).filter(|(index, _)| beat.keep >> (2 * index) & 1 != 0)
        {
            let part = beat.data[(index / LANES_IN_PART) as usize];
            lane.pixels.push((part >> (16 * (index % LANES_IN_PART))) as u16);
            if let Layout::Tagged(Tags { place, .. }) = self.layout {
                let (x, y) = place(beat.user, index);
                extend(&mut lane.stretches, x, y, 1);
            }
        }
        let all_lanes = u128::MAX >> (u128::BITS as usize - 2 * self.lanes.len());
        let has_no_gap =
            matches!(self.layout, Layout::Tagged(_)) || (beat.keep + 1).is_power_of_two();
        let is_whole =
            !matches!(self.layout, Layout::Colours | Layout::NumberedColours | Layout::Sections)
                || beat.keep == all_lanes;
        (beat.keep ^ beat.keep >> 1) & LOW_BYTES == 0
            && beat.keep <= all_lanes
            && has_no_gap
            && is_whole
    }

    /// Subtracts the reset frame from the line, and adds the black level back.
    fn subtract(&mut self) -> Result<(), String> {
        for pixel in &mut self.lanes[0].pixels {
            let reset =
                self.reset.pop_front().ok_or("a data frame has no reset frame of its own")?;
            let difference = (u32::from(*pixel) + self.black_level).saturating_sub(reset.into());
            *pixel = difference.min(u16::MAX.into()) as u16;
        }
        Ok(())
    }

    /// Ends a numbered line. It and each line that is missing before it are blank unless they were
    /// exposed in their places.
    fn place_line(&mut self) -> Result<(), String> {
        let last = |lane: usize| self.lanes.get_mut(lane).and_then(|lane| lane.pixels.pop());
        let Place { line, is_late } = Place::of([0, 1, 2].map(last).map(Option::unwrap_or_default));
        let width = self.lanes.iter().map(|lane| lane.pixels.len()).sum::<usize>();
        let Some(frame) = self.frames.back_mut() else { return Ok(()) };
        if line < frame.lines {
            return Err(format!("line {line} came after line {}", frame.lines - 1));
        }
        for missed in frame.lines..line + u32::from(is_late) {
            extend(&mut frame.stretches, 0, missed, width as u32);
            frame.pixels.resize(frame.pixels.len() + width, 0);
            frame.missed.push(missed);
            frame.lines += 1;
        }
        if is_late { Ok(()) } else { self.end_line() }
    }

    fn clear_line(&mut self) {
        for lane in &mut self.lanes {
            lane.pixels.clear();
            lane.stretches.clear();
        }
    }

    fn end_line(&mut self) -> Result<(), String> {
        let Some(frame) = self.frames.back_mut() else { return Ok(()) };
        let lengths: Vec<_> = self.lanes.iter().map(|lane| lane.pixels.len()).collect();
        if let Layout::Raster(stride) = self.layout
            && (lengths[0] > stride
                || lengths.windows(2).any(|pair| pair[1] > 0 && pair[0] != stride))
        {
            return Err(format!("lanes of {lengths:?} pixels do not join into a line"));
        }
        if !matches!(self.layout, Layout::Tagged(_)) {
            let width = lengths.iter().sum::<usize>() as u32;
            if let Some(first) = frame.stretches.first().filter(|first| first.length != width) {
                return Err(format!(
                    "a line has {width} pixels, but the frame's first had {}",
                    first.length
                ));
            }
            extend(&mut frame.stretches, 0, frame.lines, width);
        }
        for lane in &self.lanes {
            lane.stretches
                .iter()
                .for_each(|at| extend(&mut frame.stretches, at.x, at.y, at.length));
            frame.pixels.extend_from_slice(&lane.pixels);
        }
        frame.lines += 1;
        Ok(())
    }

    #[cold]
    fn complain(&mut self, now: Ticks, fault: String) {
        self.fault.get_or_insert_with(|| format!("at tick {}, {fault}", now.0));
    }

    /// Whether the oldest frame has `lines`, or another has started after it.
    #[inline]
    pub fn has_frame(&self, lines: u32) -> bool {
        self.frames.len() > 1 || self.frames.front().is_some_and(|frame| frame.lines >= lines)
    }

    /// The oldest frame, whole or not.
    pub fn take_frame(&mut self) -> Option<Frame> {
        self.open &= self.frames.len() > 1;
        self.frames.pop_front().map(Frame::sorted)
    }

    /// The first break of the stream's format, with its tick.
    pub fn fault(&self) -> Option<&str> {
        self.fault.as_deref()
    }
}

#[cfg(test)]
mod tests;
