//! The messages of `docs/protocol.md` as bytes, and how they are found in a damaged stream.

use pixseq_link::protocol::{
    BURST_SYNC, CRC_BYTES, HEADER_BYTES, HEADER_SYNC, LABEL_BYTES, LABEL_START, PIXELS_START,
    PIXELS_SYNC, REPLY_BYTES, REPLY_SYNC, REQUEST_SYNC, STAMPS_BYTES, STAMPS_SYNC, WRITE,
};

/// The bytes of a header or a packet before those that its length counts.
const LENGTH_END: usize = 3;

fn number(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

fn sealed(sync: u8, address: u16, tag: u16, words: impl Iterator<Item = u32>) -> Vec<u8> {
    let mut bytes = vec![sync];
    bytes.extend([address, tag].into_iter().flat_map(u16::to_le_bytes));
    bytes.extend(words.flat_map(u32::to_le_bytes));
    bytes.extend(crc32fast::hash(&bytes[1..]).to_le_bytes());
    bytes
}

/// A message to the bridge.
#[derive(Clone, Copy, Debug)]
pub struct Request {
    /// With [`WRITE`] added to write.
    pub address: u16,
    /// It comes back in the reply.
    pub tag: u16,
    /// What to write.
    pub word: u32,
}

impl Request {
    /// As it goes on the line.
    pub fn bytes(&self) -> Vec<u8> {
        sealed(REQUEST_SYNC, self.address, self.tag, [self.word].into_iter())
    }
}

/// One request that does all of `writes`, which have one address.
pub(crate) fn write_request(writes: &[(u16, u32)], tag: u16) -> Vec<u8> {
    let (address, words) = (writes[0].0 | WRITE, writes.iter().map(|write| write.1));
    match writes.len() {
        1 => sealed(REQUEST_SYNC, address, tag, words),
        count => sealed(BURST_SYNC, address, tag, [count as u32].into_iter().chain(words)),
    }
}

/// The bridge's answer to a request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reply {
    /// Flags.
    pub status: u8,
    /// The request's.
    pub tag: u16,
    /// What was read.
    pub word: u32,
}

impl Reply {
    /// Removes the first intact reply from `bytes`, and discards the bytes before it.
    pub fn take(bytes: &mut Vec<u8>) -> Option<Self> {
        let found = (0..bytes.len()).find_map(|at| match parse(&bytes[at..], 0) {
            Parsed::Intact(Message::Reply(reply), length) => Some((at + length, reply)),
            _ => None,
        });
        bytes.drain(..found.map_or(bytes.len().saturating_sub(REPLY_BYTES - 1), |(end, _)| end));
        found.map(|(_, reply)| reply)
    }
}

/// What the board says of a frame.
#[derive(Clone, Debug)]
pub(crate) struct Header {
    pub frame: u32,
    pub time: u64,
    pub commit: u16,
    pub label: [u8; LABEL_BYTES],
    pub flags: u8,
}

/// When a frame's first row was exposed. Times are ticks since the board's reset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamps {
    /// The low bits of the frame's number.
    pub frame: u16,
    /// When the pins began the exposure.
    pub start: u64,
    /// When they ended it.
    pub end: u64,
    /// When `pps` last rose, or 0.
    pub pps: u64,
    /// From its rise before that, or 0.
    pub pps_interval: u32,
}

/// A message from the board.
#[derive(Debug)]
pub(crate) enum Message<'a> {
    Reply(Reply),
    Header(Header),
    Stamps(Stamps),
    Pixels { frame: u16, offset: u32, data: &'a [u8] },
}

enum Parsed<'a> {
    /// With its length.
    Intact(Message<'a>, usize),
    /// More bytes could make it a message.
    Short,
    Wrong,
}

/// The message at the start of `bytes`. A packet of pixels has at most `longest` bytes.
fn parse(bytes: &[u8], longest: usize) -> Parsed<'_> {
    let (start, lengths) = match bytes[0] {
        REPLY_SYNC => (1, REPLY_BYTES..=REPLY_BYTES),
        HEADER_SYNC => (LENGTH_END, HEADER_BYTES..=HEADER_BYTES),
        STAMPS_SYNC => (LENGTH_END, STAMPS_BYTES..=STAMPS_BYTES),
        PIXELS_SYNC => (LENGTH_END, PIXELS_START + CRC_BYTES..=longest),
        _ => return Parsed::Wrong,
    };
    let length = match bytes.get(1..LENGTH_END) {
        None => return Parsed::Short,
        Some(_) if bytes[0] == REPLY_SYNC => REPLY_BYTES,
        Some(counted) => LENGTH_END + number(counted) as usize + CRC_BYTES,
    };
    if !lengths.contains(&length) {
        return Parsed::Wrong;
    }
    let Some(whole) = bytes.get(..length) else { return Parsed::Short };
    let (body, crc) = whole.split_at(length - CRC_BYTES);
    if crc32fast::hash(&body[start..]).to_le_bytes() != crc {
        return Parsed::Wrong;
    }
    let field = |at: usize, size: usize| number(&body[at..at + size]);
    let message = match bytes[0] {
        REPLY_SYNC => Message::Reply(Reply {
            status: body[1],
            tag: field(2, 2) as u16,
            word: field(4, 4) as u32,
        }),
        HEADER_SYNC => Message::Header(Header {
            frame: field(3, 4) as u32,
            time: field(7, 6),
            commit: field(13, 2) as u16,
            label: std::array::from_fn(|at| body[LABEL_START + at]),
            flags: body[LABEL_START + LABEL_BYTES],
        }),
        STAMPS_SYNC => Message::Stamps(Stamps {
            frame: field(3, 2) as u16,
            start: field(5, 8),
            end: field(13, 8),
            pps: field(21, 8),
            pps_interval: field(29, 4) as u32,
        }),
        _ => Message::Pixels {
            frame: field(3, 2) as u16,
            offset: field(5, 4) as u32,
            data: &body[PIXELS_START..],
        },
    };
    Parsed::Intact(message, length)
}

/// Gives `take` each intact message in `bytes`, and leaves only what may be the start of another.
pub(crate) fn split(bytes: &mut Vec<u8>, longest: usize, mut take: impl FnMut(Message<'_>)) {
    // The search goes on past an unfinished message, which may be the stump of one that was cut.
    // Otherwise a reply behind that stump would be held until enough further bytes had come.
    let (mut at, mut unfinished) = (0, None);
    while at < bytes.len() {
        match parse(&bytes[at..], longest) {
            Parsed::Intact(message, length) => {
                take(message);
                (at, unfinished) = (at + length, None);
            }
            Parsed::Short => (at, unfinished) = (at + 1, unfinished.or(Some(at))),
            Parsed::Wrong => at += 1,
        }
    }
    bytes.drain(..unfinished.unwrap_or(at));
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_crc(start: &[u8], body: &[u8]) -> Vec<u8> {
        [start, body, &crc32fast::hash(body).to_le_bytes()].concat()
    }

    /// The tags of the replies and the sizes of the packets in `stream`, read `step` at a time.
    fn found(stream: &[u8], step: usize) -> Vec<usize> {
        let (mut held, mut found) = (Vec::new(), Vec::new());
        for piece in stream.chunks(step) {
            held.extend(piece);
            split(&mut held, 511, |message| match message {
                Message::Reply(reply) => found.push(reply.tag.into()),
                Message::Pixels { data, .. } => found.push(data.len()),
                other => panic!("there is no {other:?}"),
            });
            assert!(held.len() < 511);
        }
        found
    }

    #[test]
    fn a_cut_or_corrupt_packet_costs_only_itself() {
        let reply = with_crc(&[0x5a], &[0, 7, 0, 1, 2, 3, 4]);
        let packet = with_crc(&[0x5b, 206, 0], &[[0x5b, 100, 0, 0x5a]; 52].as_flattened()[..206]);
        for step in [1, 5, 4096] {
            assert_eq!(found(&[&packet[..], &reply, &packet].concat(), step), [200, 7, 200]);
            for at in 1..packet.len() {
                assert_eq!(found(&[&packet[..at], &reply].concat(), step), [7], "cut at {at}");
                let mut corrupt = packet.clone();
                corrupt[at] ^= 1;
                assert_eq!(found(&[&corrupt[..], &packet, &reply].concat(), step), [200, 7]);
            }
        }
    }
}
