//! Compares the data rate of a design's frames with the rate of a link.
//!
//! A frame's lines come at even intervals, each as a burst of beats, and the link takes entries
//! from the buffer at a steady rate.

mod remedies;

use pixseq_spec::Ticks;

use crate::protocol::{CRC_BYTES, PIXELS_START};
use crate::rtl::{HEADROOM, PACKET_PAUSE, PERIOD, SEALING_TICKS, entry_cycles, least_payload};
use crate::{Format, Kind, Label, LinkSetup};
pub use remedies::shortfall;

/// The FT232H's datasheet gives "up to" this many bytes a second.
const FT232H_BYTES_S: f64 = 40e6;
/// The byte times that a UDP datagram takes besides its payload: the preamble, three headers, the
/// FCS and the gap.
const DATAGRAM_OVERHEAD: f64 = 66.0;
/// The bits of a byte on the serial line, with its start and stop bits.
const SERIAL_BITS: f64 = 10.0;
/// The flip-flops between one header's end and the next frame being let in, with some to spare.
const HEADER_SLACK: Ticks = Ticks(8);

/// A link and its buffer.
#[derive(Clone, Copy, Debug)]
pub struct Pipe {
    /// The link.
    pub kind: Kind,
    /// The entries that the buffer holds.
    pub depth: u32,
    /// The rate of a UART.
    pub baud: u32,
}

impl Pipe {
    /// The link of `setup`, with a UART at its fastest.
    pub fn of(setup: &LinkSetup) -> Self {
        Self { kind: setup.kind, depth: setup.depth, baud: setup.fastest_baud() }
    }

    /// The seconds that a message of `bytes` takes on the wire.
    fn wire_time(&self, bytes: f64) -> f64 {
        match self.kind {
            Kind::None | Kind::Uart => bytes * SERIAL_BITS / f64::from(self.baud),
            Kind::Ft232h => bytes / FT232H_BYTES_S,
            Kind::Ethernet => (bytes + DATAGRAM_OVERHEAD) / 125e6,
        }
    }

    /// The bytes of pixels that the wire carries in a second, in full packets of `format`.
    pub(crate) fn wire_rate(&self, format: Format) -> f64 {
        let payload = f64::from(least_payload(self.kind, format));
        payload / self.wire_time(payload + (PIXELS_START + CRC_BYTES) as f64)
    }
}

/// What a link can give of some frames.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Yield {
    /// All of them.
    EveryFrame,
    /// At least one in so many. A frame is larger than the buffer, and is sent as it is read.
    EveryNth(u64),
    /// The same, but the buffer holds a whole frame, so the link's rate does not matter to it.
    OneAtATime(u64),
    /// None: the buffer fills within a frame.
    Nothing,
}

/// What a link makes of one kind of frame.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    /// The bytes of the frames' pixels, a second.
    pub data_rate: f64,
    /// The bytes of pixels that the link carries in a second, if every lane has one. Narrow beats
    /// cannot fill the wire.
    pub link_rate: f64,
    /// The most entries that one frame has in the buffer at a time, if that starts empty. The end
    /// of the frame before may still be on the wire.
    pub peak: f64,
    /// The seconds that it takes to send a frame.
    pub sending: f64,
    /// The seconds from one frame to the next.
    pub period: f64,
    /// The entries of a frame.
    entries: f64,
    /// The entries of a full packet.
    packet: f64,
    /// The entries a second that come during a readout.
    inflow: f64,
    depth: f64,
}

/// 2 for a frame that has a reset frame, and else 1.
fn readouts(label: &Label) -> f64 {
    if label.has_reset_frame { 2.0 } else { 1.0 }
}

fn seconds(label: &Label, ticks: Ticks) -> f64 {
    ticks.0.max(1) as f64 / label.clock.as_f64()
}

/// The bytes of a frame's pixels, when they are packed to their bits.
fn pixel_bytes(label: &Label) -> f64 {
    readouts(label) * f64::from(label.traffic.pixels) * f64::from(label.bits) / 8.0
}

/// The bytes of pixels that frames with `label` come to in a second.
pub fn data_rate(label: &Label) -> f64 {
    pixel_bytes(label) / seconds(label, label.times.period)
}

impl Budget {
    /// Of frames with `label` and `format`.
    pub fn new(label: &Label, format: Format, pipe: Pipe) -> Self {
        let (times, traffic) = (label.times, label.traffic);
        let lines = readouts(label) * f64::from(label.geometry.lines);
        let (beats, tags) = (readouts(label) * f64::from(traffic.beats), f64::from(traffic.tags));
        let entries = beats + tags + 1.0;
        let bytes = match format.tags() {
            Some(_) => {
                let kinds = entries * f64::from(Format::KIND_BITS) / 8.0;
                pixel_bytes(label) + kinds + tags * f64::from(format.tag_bytes()) + lines
            }
            None => lines * format.line_bytes(label.geometry.line_codes()) as f64,
        };

        // The wire sets the pace, unless the logic that makes packets is slower.
        let payload = f64::from(least_payload(pipe.kind, format));
        let wire_rate = pipe.wire_rate(format);
        let packet_time = payload / wire_rate;
        let (clock, cycles) =
            (pipe.kind.clock().unwrap_or(label.clock), f64::from(entry_cycles(format)));
        let time_for = |entries: f64, bytes: f64| {
            let packing = entries * cycles + bytes / payload * (cycles + f64::from(PACKET_PAUSE));
            (bytes / wire_rate).max(packing / clock.as_f64())
        };
        let pixels_time = time_for(entries, bytes);
        let full_beat_bytes = f64::from(format.lanes * format.bits) / 8.0;
        let making_header = seconds(label, Ticks((label.message_bytes() * SEALING_TICKS) as u64));
        let header_time = making_header + pipe.wire_time(label.message_bytes() as f64);
        // A frame is let in only once the last one's header has had its time stamp, and been made.
        let header_spacing = making_header + seconds(label, PERIOD + HEADER_SLACK);

        // The buffer is fullest at the end of the longest line, or of the last.
        let (outflow, beat) = (entries / pixels_time, seconds(label, traffic.beat));
        let line_period = match times.line {
            Ticks(0) => seconds(label, times.readout) / f64::from(label.geometry.lines),
            line => seconds(label, line),
        };
        let line_period = line_period.min(seconds(label, times.row.max(times.line)));
        let line_beats =
            if label.has_cutouts { seconds(label, times.row) / beat } else { beats / lines };
        let line_entries = line_beats * entries / beats.max(1.0);
        let after_line = line_entries - outflow * line_beats * beat;
        let arriving = (lines - 1.0) * line_period + beats / lines * beat;
        let after_frame = entries - outflow * arriving;
        let inflow = entries / lines / line_period;
        let (sending, period) =
            ((pixels_time + header_time).max(header_spacing), seconds(label, times.period));
        // No pixels leave while the header does. If frames follow closely and all are sent, they
        // also wait for the last packet of the frame before.
        let link_rests = period - sending.max(arriving);
        let last_packet = if sending > period { 0.0 } else { (packet_time - link_rests).max(0.0) };
        let held_time = header_time + last_packet;
        let held_up = held_time * outflow.min(line_entries / (line_beats * beat));
        let peak = (after_line.max(after_frame).max(0.0) + held_up).min(entries).ceil();
        Self {
            data_rate: data_rate(label),
            link_rate: full_beat_bytes / time_for(1.0, full_beat_bytes),
            peak,
            sending,
            period,
            entries,
            packet: packet_time * outflow,
            inflow,
            depth: pipe.depth.into(),
        }
    }

    /// Of the frames that `setup` was built for, with a UART at its fastest.
    pub fn of(setup: &LinkSetup) -> Self {
        Self::new(&setup.label, setup.format, Pipe::of(setup))
    }

    /// The entries that are left over at the peak.
    fn spare(&self) -> f64 {
        self.depth - f64::from(HEADROOM) - self.peak
    }

    /// The entries that a frame can have, if it is let in at the lowest admission level.
    fn room(&self) -> f64 {
        self.depth - f64::from(HEADROOM) - self.depth / 256.0
    }

    /// Whether a frame gets through whole, if the buffer is empty as it starts.
    pub fn fits(&self) -> bool {
        self.peak <= self.room()
    }

    /// The value for [`ADMISSION_SHIFT`](crate::protocol::ADMISSION_SHIFT): a frame that is let in
    /// at that level still fits.
    pub fn admission(&self) -> u8 {
        // If frames must be left out anyway, one that waits keeps the link busy. More would only be
        // late, and their headers would run thousands of frames ahead of their pixels.
        // A busy link also takes entries in bursts, which may come two packets late.
        let level = match self.sending > self.period {
            true => (self.spare() - 2.0 * self.packet).min(self.entries),
            false => self.spare(),
        };
        (256.0 * level / self.depth - 1.0) as u8
    }

    /// What can be had.
    pub fn gives(&self) -> Yield {
        let every = (self.sending / self.period).ceil() as u64;
        match every {
            _ if !self.fits() => Yield::Nothing,
            ..=1 => Yield::EveryFrame,
            _ if self.entries + f64::from(HEADROOM) <= self.depth => Yield::OneAtATime(every),
            _ => Yield::EveryNth(every),
        }
    }

    /// The seconds for which the link may stop at the worst moment, with no frame lost that would
    /// otherwise have come. `headers` is how many frames' headers the board can hold meanwhile.
    pub fn stall(&self, headers: u32) -> f64 {
        (self.spare().max(0.0) / self.inflow).min(f64::from(headers) * self.period)
    }

    /// What the link gives of these frames, in a sentence without its full stop.
    pub fn verdict(&self) -> String {
        let rate = |every: u64| 1.0 / (every as f64 * self.period);
        match self.gives() {
            Yield::EveryFrame => "the link carries every frame".to_owned(),
            Yield::EveryNth(every) => {
                format!(
                    "the link carries one frame in {every}, which is {:.3} frames/s",
                    rate(every)
                )
            }
            Yield::OneAtATime(every) => format!(
                "the buffer takes one window at a time, and the link carries one in {every}, which is {:.3} frames/s",
                rate(every)
            ),
            Yield::Nothing => format!(
                "no frame gets through: one would put {} beats in the buffer, which has room for {}",
                self.peak,
                self.room()
            ),
        }
    }
}
