//! Makes images of a core's stream, for a user who carries it to memory in their own way.

use std::fmt;

use anyhow::{Context, Result, anyhow, ensure};
use pixseq_link::{Format, Label};
use pixseq_sim::{Beat, Layout, Receiver};
use pixseq_spec::Ticks;

use super::{Error, Image, Sequencer};

/// The bytes in each part of a [`Beat`]'s data.
const PART_BYTES: usize = 16;

/// Puts the pixels of `m_axis_*` in raster order, realigns colours and takes a reset frame off, by
/// the code that `pixseq sim` uses.
pub struct Decoder {
    label: Label,
    format: Format,
    /// The most beats in a frame, with its reset frame.
    most_beats: u64,
    /// The frame so far, and its beats.
    open: Option<(Receiver, u64)>,
    parts: Vec<u128>,
}

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").field("beat_bytes", &self.beat_bytes()).finish_non_exhaustive()
    }
}

impl Decoder {
    /// For the stream of a core that runs `sequencer`.
    pub fn new(sequencer: &Sequencer) -> Self {
        let (design, label) = (&sequencer.design, Label::of(&sequencer.design));
        let format = Format::of(design);
        let across = u64::from(design.plan.beats) + u64::from(label.geometry.numbers_lines());
        let beats = u64::from(design.plan.lines) * across;
        let most_beats = beats << u32::from(label.has_reset_frame);
        Self { label, format, most_beats, open: None, parts: Vec::new() }
    }

    /// The bytes of `tdata` that can hold pixels.
    pub fn beat_bytes(&self) -> usize {
        (self.format.lanes * self.format.lane_bits()).div_ceil(8) as usize
    }

    /// Takes one beat, and gives the image if that ends a frame. `tdata` has its lowest byte first,
    /// and any bytes after [`Decoder::beat_bytes`] are ignored.
    ///
    /// Beats before a frame's first are passed over. An error says why a frame is not whole; the
    /// decoder drops that frame, and goes on with the next.
    pub fn push(
        &mut self,
        tdata: &[u8],
        tkeep: u128,
        tuser: u128,
        tlast: bool,
    ) -> Result<Option<Image>, Error> {
        let is_first =
            tuser & Beat::FIRST != 0 && (!self.label.has_reset_frame || tuser & Beat::RESET != 0);
        let fresh = || {
            (
                Receiver::new(
                    self.format.layout,
                    self.format.lanes as usize,
                    self.label.black_level,
                ),
                0,
            )
        };
        let cut_short = if is_first { self.open.replace(fresh()) } else { None };
        let outcome = self.accept(tdata, tkeep, tuser, tlast).inspect_err(|_| self.open = None);
        match (outcome.context("a frame is dropped").map_err(Error)?, cut_short) {
            (None, Some((_, beats))) => {
                Err(Error(anyhow!("a frame is dropped: the next began after {beats} of its beats")))
            }
            (image, _) => Ok(image),
        }
    }

    fn accept(
        &mut self,
        tdata: &[u8],
        keep: u128,
        user: u128,
        last: bool,
    ) -> Result<Option<Image>> {
        let (size, geometry) = (self.beat_bytes(), self.label.geometry);
        ensure!(tdata.len() >= size, "tdata has {} bytes, and the core gives {size}", tdata.len());
        let Some((receiver, beats)) = &mut self.open else { return Ok(None) };
        ensure!(*beats < self.most_beats, "it has more than {} beats", self.most_beats);
        ensure!(
            keep.unbounded_shr(size as u32) == 0,
            "tkeep is {keep:#b}, which marks more than {size} bytes"
        );
        let part =
            |bytes: &[u8]| bytes.iter().rev().fold(0, |part, &byte| part << 8 | u128::from(byte));
        self.parts.clear();
        self.parts.extend(tdata[..size].chunks(PART_BYTES).map(part));
        receiver.accept(Ticks(*beats), Beat { data: &self.parts, keep, user, last });
        *beats += 1;
        if let Some(fault) = receiver.fault() {
            return Err(anyhow!("{}", fault.replacen("tick", "beat", 1)));
        }
        let frame = receiver.has_frame(geometry.lines).then(|| receiver.take_frame());
        let Some(frame) = frame.flatten() else { return Ok(None) };
        self.open = None;
        geometry.check(self.format.layout, &frame, self.label.traffic.pixels)?;
        Ok(Some(Image(geometry.cut(self.format.layout, &frame, geometry.window))))
    }

    /// The lanes that hold a pixel in `beat` of an untagged line.
    fn lanes_in(&self, beat: u32) -> u32 {
        let (pixels, lanes) = (self.label.geometry.line_codes(), self.format.lanes);
        match self.format.layout {
            Layout::Raster(stride) => (pixels - beat).div_ceil(stride as u32),
            _ => lanes.min(pixels - beat * lanes),
        }
    }

    /// The image of one whole frame in `memory`, with its reset frame first if it has one. That is
    /// the `tdata` of every beat, each in the same number of bytes whatever its `tkeep`.
    ///
    /// It is an error if the sensor gives its pixels' positions in `tuser`; use [`Decoder::push`].
    pub fn decode(&mut self, memory: &[u8]) -> Result<Image, Error> {
        self.decode_beats(memory).map_err(Error)
    }

    fn decode_beats(&mut self, memory: &[u8]) -> Result<Image> {
        let (geometry, size) = (self.label.geometry, self.beat_bytes());
        ensure!(
            self.format.tags().is_none(),
            "this sensor's pixels cannot be placed without tuser; use Decoder::push"
        );
        let (across, all) =
            (self.format.line_beats(geometry.line_codes()), self.most_beats as usize);
        ensure!(
            memory.len().is_multiple_of(all) && memory.len() / all >= size,
            "{} bytes are not a frame, which is {all} beats of {size} bytes or more each",
            memory.len()
        );
        let mut image = None;
        self.open = None;
        for (index, tdata) in (0..).zip(memory.chunks(memory.len() / all)) {
            let (line, beat) = (index / across, index % across);
            let marks = match self.label.has_reset_frame {
                true if line < geometry.lines => Beat::RESET,
                true => Beat::AFTER_RESET,
                false => 0,
            };
            let user = marks | u128::from(beat == 0 && line % geometry.lines == 0);
            let keep = (1 << (self.lanes_in(beat) * self.format.lane_bits()).div_ceil(8)) - 1;
            image = self.push(tdata, keep, user, beat + 1 == across).map_err(|error| error.0)?;
        }
        image.context("the beats do not make a frame")
    }
}
