//! The frames of a design's own pixel stream.

use anyhow::{Result, bail};
use pixseq_sim::{Beat, Design, Frame, Layout, Picture, Receiver};
use pixseq_spec::Ticks;

use crate::bits::field;
use crate::ports::{Finder, Found};

/// How a beat holds its pixels.
enum Format {
    /// Just as the core's does.
    OfCore,
    /// In so many `lanes` of so many `bits`, the first lowest.
    Plain { lanes: u32, bits: u32 },
}

pub(crate) struct Stream<'a> {
    design: &'a Design,
    pub valid: Found,
    data: (Found, u32),
    last: Option<Found>,
    user: Option<(Found, u32)>,
    keep: Option<(Found, u32)>,
    format: Format,
    layout: Layout,
    receiver: Receiver,
    /// The codes and the beats of the line under way, and its first beat's `tuser`.
    line: (Vec<u16>, u32, u128),
    /// The lines of the frame under way that have begun. `None` before the first frame.
    lines_begun: Option<u32>,
    pub frames: u64,
    whole: Option<Frame>,
    fault: Option<String>,
}

impl<'a> Stream<'a> {
    /// `None` if the design has no stream.
    pub fn find(design: &'a Design, finder: &Finder<'_>) -> Result<Option<Self>> {
        let (Some(valid), Some(data)) = (finder.of_stream("tvalid")?, finder.of_stream("tdata")?)
        else {
            return Ok(None);
        };
        let sized = |found: Found| (found, finder.ports[found.port].width);
        let (user, keep) =
            (finder.of_stream("tuser")?.map(sized), finder.of_stream("tkeep")?.map(sized));
        let (data, last, plan) = (sized(data), finder.of_stream("tlast")?, &design.plan);
        let netlist = design.netlist()?;
        let of_core = |name: &str| {
            netlist.ports().iter().filter(|it| it.name == name).map(|it| it.width).sum()
        };
        let widths = [Some(data), user, keep].map(|port| port.map(|port| port.1));
        let is_of_core =
            widths == ["m_axis_tdata", "m_axis_tuser", "m_axis_tkeep"].map(|it| Some(of_core(it)));
        let (outputs, width) = (plan.sensor.outputs as u32, data.1);
        let has_lanes =
            width > 16 && outputs > 1 && width.is_multiple_of(outputs) && width <= 16 * outputs;
        let (format, layout) = match design.layout() {
            layout if is_of_core && last.is_some() => (Format::OfCore, layout),
            Layout::Tagged(_) if has_lanes => {
                bail!(
                    "a stream of several lanes needs the core's tuser and tkeep for this sensor; give one pixel a beat, or leave the stream out with --map tdata="
                )
            }
            Layout::NumberedColours if has_lanes => {
                (Format::Plain { lanes: outputs, bits: width / outputs }, Layout::Colours)
            }
            layout if has_lanes => {
                (Format::Plain { lanes: outputs, bits: width / outputs }, layout)
            }
            _ if width > 32 => bail!(
                "tdata has {width} bits, which is neither one pixel nor {outputs} lanes of up to 16; leave the stream out with --map tdata="
            ),
            // One pixel a beat.
            layout => {
                let layout = match layout {
                    Layout::Colours | Layout::NumberedColours => Layout::Colours,
                    Layout::Sections => layout,
                    _ => Layout::Packed(16),
                };
                (Format::Plain { lanes: 1, bits: width.min(16) }, layout)
            }
        };
        let receiver = Receiver::new(layout, plan.sensor.outputs, plan.black_level);
        let (line, lines_begun, frames, whole, fault) = Default::default();
        Ok(Some(Self {
            design,
            valid,
            data,
            last,
            user,
            keep,
            format,
            layout,
            receiver,
            line,
            lines_begun,
            frames,
            whole,
            fault,
        }))
    }

    /// The ports that a beat is read from.
    pub fn ports(&self) -> impl Iterator<Item = usize> + use<> {
        let others = [self.last, self.user.map(|it| it.0), self.keep.map(|it| it.0)];
        [self.data.0].into_iter().chain(others.into_iter().flatten()).map(|found| found.port)
    }

    /// Whether the next line to begin is a frame's first.
    pub fn is_between_frames(&self) -> bool {
        self.lines_begun.is_none_or(|lines| lines >= self.design.plan.lines)
    }

    /// Takes the beat that the design's ports hold, as `value` gives them, at the tick `now` of its clock.
    pub fn accept<'v>(&mut self, now: Ticks, value: impl Fn(usize) -> &'v [u8]) {
        let read = |(found, width): (Found, u32), low: u32| {
            let width = (width - low).min(u128::BITS);
            let flipped = if found.is_inverted { u128::MAX >> (u128::BITS - width) } else { 0 };
            field(value(found.port), low, width) ^ flipped
        };
        let is_first = self.line.1 == 0 && self.is_between_frames();
        let user = self.user.map_or(is_first.into(), |user| read(user, 0));
        if user & Beat::FIRST != 0 {
            (self.line, self.lines_begun) = Default::default();
        } else if self.lines_begun.is_none() {
            return;
        }
        if self.line.1 == 0 {
            (self.line.2, self.lines_begun) = (user, Some(self.lines_begun.unwrap_or(0) + 1));
        }
        self.line.1 += 1;
        let last = self.last.map(|last| read((last, 1), 0) != 0);
        let ends_line = match self.format {
            Format::OfCore => {
                let data: Vec<_> =
                    (0..self.data.1).step_by(128).map(|low| read(self.data, low)).collect();
                let (keep, last) = (self.keep.map_or(0, |keep| read(keep, 0)), last == Some(true));
                self.receiver.accept(now, Beat { data: &data, keep, user, last });
                last
            }
            Format::Plain { lanes, bits } => {
                let (pixels, beat) = (self.design.geometry().line_pixels(), self.line.1 - 1);
                // A window may leave the last lanes without a pixel.
                let stride =
                    if let Layout::Raster(stride) = self.layout { stride as u32 } else { 0 };
                for lane in (0..lanes).filter(|lane| *lane == 0 || lane * stride + beat < pixels) {
                    self.line.0.push(read((self.data.0, (lane + 1) * bits), lane * bits) as u16);
                }
                let ends_line = last.unwrap_or(self.line.0.len() >= pixels as usize);
                if self.line.0.len() < (pixels + lanes) as usize {
                    self.line.0.truncate(pixels as usize);
                }
                if ends_line {
                    self.receiver.accept_line(now, &self.line.0, self.line.2 & Beat::FIRST);
                }
                ends_line
            }
        };
        if ends_line {
            self.line = Default::default();
        }
        while self.receiver.has_frame(self.design.plan.lines) {
            self.receiver.take_frame().into_iter().for_each(|frame| self.keep_frame(frame));
        }
    }

    fn keep_frame(&mut self, frame: Frame) {
        let (geometry, lines) = (self.design.geometry(), self.design.plan.lines);
        let pixels = match self.layout {
            Layout::Tagged(_) => self.design.framing.census(&self.design.plan).0 as u32,
            _ => geometry.line_pixels() * lines,
        };
        if let Err(error) = geometry.check(self.layout, &frame, pixels) {
            let number = self.frames + 1;
            self.fault.get_or_insert(format!(
                "frame {number} of the stream is not the configured one: {error}"
            ));
        }
        (self.frames, self.whole) = (self.frames + 1, Some(frame));
    }

    /// The last frame that has ended, or else what has come of the first, and what was wrong with the stream.
    pub fn finish(mut self) -> (Option<Picture>, Vec<String>) {
        let frame = self
            .whole
            .take()
            .or_else(|| self.receiver.take_frame())
            .filter(|it| !it.pixels.is_empty());
        let picture = frame
            .map(|frame| self.design.geometry().cut(self.layout, &frame, self.design.plan.window));
        let malformed =
            self.receiver.fault().map(|fault| format!("the pixel stream is malformed: {fault}"));
        (picture, self.fault.into_iter().chain(malformed).collect())
    }
}
