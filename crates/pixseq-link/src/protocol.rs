//! The constants that both ends of a link share. `docs/protocol.md` describes the messages.

use pixseq_spec::Seconds;

/// The first byte of a request.
pub const REQUEST_SYNC: u8 = 0xa5;
/// The first byte of a reply.
pub const REPLY_SYNC: u8 = 0x5a;
/// The bytes of a request.
pub const REQUEST_BYTES: usize = 13;
/// The bytes of a reply. It is shorter than a request, so it ends before the next request does.
pub const REPLY_BYTES: usize = 12;
/// After this much silence, an incomplete request is discarded.
pub const SILENCE: Seconds = Seconds::us(50_000);

/// The first byte of a burst: a request that writes several words to one address.
pub const BURST_SYNC: u8 = 0xa6;
/// The most words in a burst.
pub const BURST_WORDS: usize = 128;

/// The first byte of a packet of pixels.
pub const PIXELS_SYNC: u8 = 0x5b;
/// The first byte of a frame's header.
pub const HEADER_SYNC: u8 = 0x5c;
/// The first byte of a frame's time stamps.
pub const STAMPS_SYNC: u8 = 0x5d;
/// The bytes of that message, from its sync byte to the end of its CRC.
pub const STAMPS_BYTES: usize = 37;
/// The bytes of a packet before its pixels: the sync byte, the length, the frame and the offset.
pub const PIXELS_START: usize = 9;
/// The bytes of a CRC.
pub const CRC_BYTES: usize = 4;
/// The bytes of a [`Label`](crate::Label).
pub const LABEL_BYTES: usize = 128;
/// The bytes of a header before its label: the sync byte, the length, the frame, the time and the
/// commit.
pub const LABEL_START: usize = 15;
/// The bytes of a header, from its sync byte to the end of its CRC.
pub const HEADER_BYTES: usize = LABEL_START + LABEL_BYTES + 1 + CRC_BYTES;
/// In a header's flags: the label describes the settings that the frame was taken with.
pub const LABELLED: u8 = 1;
/// In a header's flags: the frame is the test pattern.
pub const PATTERN: u8 = 2;
/// In a header's flags: it answers [`DESCRIBE`], and no frame follows.
pub const NO_FRAME: u8 = 4;

/// The beats in a line of the test pattern, and its lines.
pub const PATTERN_SIDE: u32 = 64;

/// What every 16 bits of `tdata` hold in a `beat` of a `line` of the test pattern.
pub fn pattern_word(line: u32, beat: u32) -> u16 {
    (line << 10 | beat << 4 | line & 0xf) as u16
}

/// Added to an address to make the request a write.
pub const WRITE: u16 = 0x8000;
/// In a reply's status: there is no such register.
pub const UNMAPPED: u8 = 1;
/// In a reply's status: the write was not carried out, since its tag is not [`TURN`]; or
/// [`WATCH`] was refused, since another host has the link or the request came by another way.
pub const OUT_OF_TURN: u8 = 2;
/// In a reply's status: it answers a write.
pub const WRITTEN: u8 = 4;

/// The address of the tag that the next write must have. This and those below are read-only.
pub const TURN: u16 = 0x1000;
/// The CRC-32 of the keys that are built into the core.
pub const FINGERPRINT: u16 = 0x1004;
/// The cycles that the board adds to the sensor's answer.
pub const CAPTURE_DELAY: u16 = 0x1008;
/// What the board's link is: see [`Capabilities`](crate::Capabilities). It is 0 without a link, and
/// then the addresses from [`FASTEST_BAUD`] up and bursts do not exist.
pub const LINK: u16 = 0x100c;
/// The lines of the newest frame so far.
pub const LINES: u16 = 0x1010;
/// Its beats so far.
pub const BEATS: u16 = 0x1014;
/// A checksum of those beats.
pub const SIGNATURE: u16 = 0x1018;
/// The low 16 bits of the newest beat.
pub const NEWEST: u16 = 0x101c;

/// The fastest rate that [`BAUD`] should be asked for.
pub const FASTEST_BAUD: u16 = 0x1020;
/// The flags [`LINK_UP`] to [`RUN`], and the link's clock.
pub const STATE: u16 = 0x1024;
/// The frames that were dropped or cut short while a host was watching. It wraps at 16 bits.
pub const DROPPED: u16 = 0x1028;
/// The board's time in ticks, shifted right by [`NOW_SHIFT`].
pub const NOW: u16 = 0x102c;
/// Reading this asks for frames as the request's word says, and gives the same as [`NOW`].
pub const WATCH: u16 = 0x1030;
/// Reading this changes the UART's rate after the reply. The request's word is the length of a
/// bit in eighths of a tick, or 0 for the rate that the board starts at.
pub const BAUD: u16 = 0x1034;
/// Each write sets a byte of the next commit's label: its index times 256, plus its value. The last
/// byte must be written last, and after the settings.
pub const LABEL: u16 = 0x1038;

/// The low bits of a time that [`NOW`] leaves out.
pub const NOW_SHIFT: u32 = 16;

/// In [`STATE`]: the link's clock runs at its proper rate.
pub const LINK_UP: u32 = 1;
/// In [`STATE`]: a host has asked for frames.
pub const WATCHED: u32 = 2;
/// In [`STATE`]: the input `power_good` is high.
pub const POWER_GOOD: u32 = 4;
/// In [`STATE`]: the input `run` is high.
pub const RUN: u32 = 8;
/// The lowest of the eight bits of [`STATE`] that give the link's clock in MHz.
pub const CLOCK_MHZ_SHIFT: u32 = 8;

/// In [`WATCH`]'s word: send frames. Without this and [`DESCRIBE`], the host gives the link up.
pub const SEND_FRAMES: u32 = 1;
/// With [`SEND_FRAMES`]: send the test pattern in place of the sensor's.
pub const SEND_PATTERN: u32 = 2;
/// Send one header with no frame, which tells what the board is running.
pub const DESCRIBE: u32 = 4;
/// The lowest of eight bits: a frame is dropped if it starts with more than this many 256ths of
/// the buffer in use.
pub const ADMISSION_SHIFT: u32 = 8;
/// The lowest of 16 bits that the host picks at random, to tell it from other hosts.
pub const TOKEN_SHIFT: u32 = 16;
/// The board stops sending frames this long after the last [`WATCH`], and returns to its first
/// baud rate this long after the last request. It may take a quarter longer.
pub const LEASE: Seconds = Seconds::us(1_000_000);
/// The fewest ticks in a bit on the serial line.
pub const SHORTEST_BIT: u64 = 4;

/// CRC-32's polynomial, with the lowest bit first.
pub const POLYNOMIAL: u64 = 0xedb8_8320;
/// What the CRC register holds after a message and its own CRC.
pub const RESIDUE: u64 = 0xdebb_20e3;
