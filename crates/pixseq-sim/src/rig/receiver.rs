//! Assembles frames from the pixel stream, knowing only the stream's format.

use std::collections::VecDeque;

use pixseq_spec::Ticks;

/// Pixels as they came from the stream.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Frame {
    /// Pixels in the first line.
    pub width: u32,
    /// Lines that ended with `tlast`.
    pub height: u32,
    /// Row by row.
    pub pixels: Vec<u16>,
}

#[derive(Clone, Copy)]
pub(super) struct Beat {
    pub data: u128,
    pub keep: u32,
    pub first: bool,
    pub last: bool,
}

/// The most lanes that 128 bits of data hold.
const LANES: usize = 8;

pub(super) struct Receiver {
    lane_stride: usize,
    /// The last one is still coming in, if `open`.
    frames: VecDeque<Frame>,
    open: bool,
    /// The line so far, lane by lane.
    lanes: [Vec<u16>; LANES],
    fault: Option<String>,
}

impl Receiver {
    pub fn new(lane_stride: usize) -> Self {
        Self {
            lane_stride,
            frames: VecDeque::new(),
            open: false,
            lanes: Default::default(),
            fault: None,
        }
    }

    #[inline]
    pub fn accept(&mut self, now: Ticks, beat: Beat) {
        if beat.first {
            // A line that a loss of power cut short is dropped.
            self.lanes.iter_mut().for_each(Vec::clear);
            self.frames.push_back(Frame::default());
            self.open = true;
        } else if !self.open {
            return self.complain(now, "a beat came outside a frame".to_owned());
        }
        let kept = beat.keep.trailing_ones() as usize / 2;
        if kept == 0 || beat.keep >> (2 * kept) != 0 {
            self.complain(
                now,
                format!("tkeep is {:#b}, which is not whole pixels from lane 0 up", beat.keep),
            );
        }
        for (lane, pixels) in self.lanes.iter_mut().enumerate().take(kept) {
            pixels.push((beat.data >> (16 * lane)) as u16);
        }
        if beat.last {
            self.end_line(now);
        }
    }

    fn end_line(&mut self, now: Ticks) {
        let lengths = self.lanes.each_ref().map(Vec::len);
        if lengths[0] > self.lane_stride
            || lengths.windows(2).any(|pair| pair[1] > 0 && pair[0] != self.lane_stride)
        {
            self.complain(now, format!("lanes of {lengths:?} pixels do not join into a line"));
        }
        let width = lengths.iter().sum::<usize>() as u32;
        let Some(frame) = self.frames.back_mut() else { return };
        let first_width = if frame.height == 0 { width } else { frame.width };
        if width == first_width {
            self.lanes.iter().for_each(|lane| frame.pixels.extend_from_slice(lane));
            (frame.width, frame.height) = (width, frame.height + 1);
        } else {
            self.complain(
                now,
                format!("a line has {width} pixels, but the frame's first had {first_width}"),
            );
        }
        self.lanes.iter_mut().for_each(Vec::clear);
    }

    #[cold]
    fn complain(&mut self, now: Ticks, fault: String) {
        self.fault.get_or_insert_with(|| format!("at tick {}, {fault}", now.0));
    }

    #[inline]
    pub fn has_frame(&self, height: u32) -> bool {
        self.frames.len() > 1 || self.frames.front().is_some_and(|frame| frame.height >= height)
    }

    pub fn take_frame(&mut self) -> Option<Frame> {
        self.open &= self.frames.len() > 1;
        self.frames.pop_front()
    }

    pub fn fault(&self) -> Option<&str> {
        self.fault.as_deref()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Feeds beats of (data, keep, first, last) to a receiver whose lanes are two pixels apart.
    fn receive(beats: &[(u128, u32, bool, bool)]) -> Receiver {
        let mut receiver = Receiver::new(2);
        for &(data, keep, first, last) in beats {
            receiver.accept(Ticks(7), Beat { data, keep, first, last });
        }
        receiver
    }

    #[test]
    fn lanes_are_laid_end_to_end() {
        let mut receiver =
            receive(&[(0x3_0001, 0b1111, true, false), (0x9_0002, 0b11, false, true)]);
        assert_eq!(receiver.fault(), None);
        assert_eq!(
            receiver.take_frame(),
            Some(Frame { width: 3, height: 1, pixels: vec![1, 2, 3] })
        );
    }

    #[test]
    fn each_break_of_the_format_is_named() {
        let fault = |beats: &[_]| receive(beats).fault().unwrap_or("none").to_owned();
        assert_eq!(fault(&[(0, 0b11, false, true)]), "at tick 7, a beat came outside a frame");
        assert!(fault(&[(0, 0b1100, true, true)]).contains("tkeep is 0b1100"));
        assert!(fault(&[(0, 0b1111, true, true)]).contains("do not join"));
        let ragged = [(0, 0b11, true, true), (0, 0b11, false, false), (0, 0b11, false, true)];
        assert!(fault(&ragged).contains("a line has 2 pixels, but the frame's first had 1"));
    }
}
