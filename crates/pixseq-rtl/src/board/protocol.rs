//! The constants that both ends of the serial line share. `docs/serial.md` describes the messages.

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

/// Added to an address to make the request a write.
pub const WRITE: u16 = 0x8000;
/// In a reply's status: there is no such register.
pub const UNMAPPED: u8 = 1;
/// In a reply's status: the write was not carried out, since its tag is not [`TURN`].
pub const OUT_OF_TURN: u8 = 2;
/// In a reply's status: it answers a write.
pub const WRITTEN: u8 = 4;

/// The address of the tag that the next write must have. This and those below are read-only.
pub const TURN: u16 = 0x1000;
/// The CRC-32 of the keys that are built into the core.
pub const FINGERPRINT: u16 = 0x1004;
/// The cycles that the board adds to the sensor's answer.
pub const CAPTURE_DELAY: u16 = 0x1008;
/// The lines of the newest frame so far.
pub const LINES: u16 = 0x1010;
/// Its beats so far.
pub const BEATS: u16 = 0x1014;
/// A checksum of those beats.
pub const SIGNATURE: u16 = 0x1018;
/// The low 16 bits of the newest beat.
pub const NEWEST: u16 = 0x101c;

/// CRC-32's polynomial, with the lowest bit first.
pub(super) const POLYNOMIAL: u64 = 0xedb8_8320;
/// What the CRC register holds after a message and its own CRC.
pub(super) const RESIDUE: u64 = 0xdebb_20e3;
