//! Assembles frames from the pixel stream, knowing only the stream's format.

use std::collections::VecDeque;

use pixseq_spec::Ticks;

use crate::frame::{Frame, Stretch, extend};

/// How a sensor's stream says where its pixels lie.
#[derive(Clone, Copy)]
pub(crate) enum Layout {
    /// By their order. Neighbouring lanes are this many columns apart.
    Raster(usize),
    /// By their order. Neighbouring lanes are neighbouring columns, of this many bits each.
    Packed(u32),
    /// In `tuser`, from which this gives a lane's column and row.
    Tagged(fn(user: u128, lane: u32) -> (u32, u32)),
}

#[derive(Clone, Copy)]
pub(super) struct Beat {
    pub data: u128,
    pub keep: u32,
    pub user: u128,
    pub last: bool,
}

/// The most lanes that 128 bits of data hold.
const LANES: usize = 8;

/// One lane's part of the line so far.
#[derive(Default)]
struct Lane {
    pixels: Vec<u16>,
    /// In a tagged stream.
    stretches: Vec<Stretch>,
}

pub(super) struct Receiver {
    layout: Layout,
    /// The last one is still coming in, if `open`.
    frames: VecDeque<Frame>,
    open: bool,
    lanes: [Lane; LANES],
    fault: Option<String>,
}

impl Receiver {
    pub fn new(layout: Layout) -> Self {
        Self {
            layout,
            frames: VecDeque::new(),
            open: false,
            lanes: Default::default(),
            fault: None,
        }
    }

    #[inline]
    pub fn accept(&mut self, now: Ticks, beat: Beat) {
        if beat.user & 1 != 0 {
            // A line that a loss of power cut short is dropped.
            self.clear_line();
            self.frames.push_back(Frame::default());
            self.open = true;
        } else if !self.open {
            return self.complain(now, "a beat came outside a frame".to_owned());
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
            if let Err(fault) = self.end_line() {
                self.complain(now, fault);
            }
            self.clear_line();
        }
    }

    /// Takes pixels of `bits` each. False unless `tkeep` marks just their bytes, and all else is 0.
    fn unpack(&mut self, beat: Beat, bits: u32) -> bool {
        let count = 8 * beat.keep.count_ones() / bits;
        let pixel = |lane| (beat.data >> (bits * lane)) as u16 & ((1 << bits) - 1);
        self.lanes[0].pixels.extend((0..count).map(pixel));
        beat.keep + 1 == 1 << (count * bits).div_ceil(8) && beat.data >> (count * bits) == 0
    }

    /// Takes 16-bit lanes. False if `tkeep` halves one, or in a raster leaves one out.
    #[inline]
    fn split(&mut self, beat: Beat) -> bool {
        for (index, lane) in
            (0..).zip(&mut self.lanes).filter(|(index, _)| beat.keep >> (2 * index) & 1 != 0)
        {
            lane.pixels.push((beat.data >> (16 * index)) as u16);
            if let Layout::Tagged(place) = self.layout {
                let (x, y) = place(beat.user, index);
                extend(&mut lane.stretches, x, y, 1);
            }
        }
        let has_no_gap =
            matches!(self.layout, Layout::Tagged(_)) || (beat.keep + 1).is_power_of_two();
        (beat.keep ^ beat.keep >> 1) & 0x5555 == 0 && has_no_gap
    }

    fn clear_line(&mut self) {
        for lane in &mut self.lanes {
            lane.pixels.clear();
            lane.stretches.clear();
        }
    }

    fn end_line(&mut self) -> Result<(), String> {
        let Some(frame) = self.frames.back_mut() else { return Ok(()) };
        let lengths = self.lanes.each_ref().map(|lane| lane.pixels.len());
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

    #[inline]
    pub fn has_frame(&self, lines: u32) -> bool {
        self.frames.len() > 1 || self.frames.front().is_some_and(|frame| frame.lines >= lines)
    }

    pub fn take_frame(&mut self) -> Option<Frame> {
        self.open &= self.frames.len() > 1;
        self.frames.pop_front().map(Frame::sorted)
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
        let mut receiver = Receiver::new(Layout::Raster(2));
        for &(data, keep, first, last) in beats {
            receiver.accept(Ticks(7), Beat { data, keep, user: first.into(), last });
        }
        receiver
    }

    #[test]
    fn lanes_are_laid_end_to_end() {
        let mut receiver =
            receive(&[(0x3_0001, 0b1111, true, false), (0x9_0002, 0b11, false, true)]);
        assert_eq!(receiver.fault(), None);
        let frame = receiver.take_frame().unwrap();
        assert_eq!((frame.lines, frame.stretches[0].length, frame.pixels), (1, 3, vec![1, 2, 3]));
    }

    #[test]
    fn packed_pixels_are_counted_by_their_bytes() {
        let receive = |data, keep| {
            let mut receiver = Receiver::new(Layout::Packed(10));
            receiver.accept(Ticks(7), Beat { data, keep, user: 1, last: true });
            (receiver.fault().is_none(), receiver.take_frame().unwrap().pixels)
        };
        assert_eq!(receive(1023 << 20 | 2 << 10 | 513, 0b1111), (true, vec![513, 2, 1023]));
        for (data, keep) in [(1 << 10, 0b11), (0, 0b101), (0, 0b11_1111), (0, 0b1)] {
            assert!(!receive(data, keep).0, "{keep:#b}");
        }
    }

    #[test]
    fn each_break_of_the_format_is_named() {
        let fault = |beats: &[_]| receive(beats).fault().unwrap_or("none").to_owned();
        assert_eq!(fault(&[(0, 0b11, false, true)]), "at tick 7, a beat came outside a frame");
        assert!(fault(&[(0, 0b1100, true, true)]).contains("tkeep is 0b1100"));
        assert!(fault(&[(0, 0b1, true, true)]).contains("tkeep is 0b1,"));
        assert!(fault(&[(0, 0b1111, true, true)]).contains("do not join"));
        let ragged = [(0, 0b11, true, true), (0, 0b11, false, false), (0, 0b11, false, true)];
        assert!(fault(&ragged).contains("a line has 2 pixels, but the frame's first had 1"));
    }
}
