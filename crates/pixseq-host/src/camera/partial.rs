//! The bytes of one frame, as its packets come in any order.

use std::collections::BTreeMap;

use super::content::Content;
use super::records::Cursor;

/// The most packets that wait behind a missing one. After that it is taken to be lost.
const MOST_EARLY: usize = 256;
/// The most bytes that are kept of a frame whose header has not come.
const MOST_UNANNOUNCED: usize = 1 << 20;

pub(super) const PACKET_MISSING: &str = "a packet was lost or corrupt";
pub(super) const NO_HEADER: &str = "its header was lost or corrupt";

/// A frame of which some packets have come. It allocates only for bytes that did come, so no
/// number in a header or a packet can make it large.
#[derive(Default)]
pub(super) struct Partial {
    /// The low bits of the frame's number.
    pub id: u16,
    /// From the start, up to the first gap.
    pub bytes: Vec<u8>,
    /// It has all its bytes, and waits for its time stamps.
    pub lacks_only_stamps: bool,
    /// Why it can never be whole.
    fault: Option<&'static str>,
    /// The packets after the gap, by their offsets.
    early: BTreeMap<usize, Vec<u8>>,
    cursor: Cursor,
}

impl Partial {
    pub fn new(id: u16) -> Self {
        Self { id, ..Self::default() }
    }

    /// Gives the frame up, and frees its bytes.
    pub fn spoil(&mut self, fault: &'static str) {
        *self = Self { fault: self.fault.or(Some(fault)), ..Self::new(self.id) };
    }

    /// Adds `data`, whose `offset` is not beyond the bytes so far.
    fn join(&mut self, offset: usize, data: &[u8]) {
        let (repeated, new) = data.split_at(data.len().min(self.bytes.len() - offset));
        if self.bytes[offset..].starts_with(repeated) {
            self.bytes.extend(new);
        } else {
            self.spoil("two packets disagree about its bytes");
        }
    }

    pub fn add(&mut self, offset: usize, data: &[u8]) {
        if self.fault.is_some() {
            return;
        }
        if offset <= self.bytes.len() {
            self.join(offset, data);
        } else if self.early.len() < MOST_EARLY {
            self.early.insert(offset, data.to_vec());
        } else {
            self.spoil(PACKET_MISSING);
        }
        while let Some(next) = self.early.first_entry().filter(|it| *it.key() <= self.bytes.len()) {
            let (offset, data) = next.remove_entry();
            self.join(offset, &data);
        }
    }

    /// Whether it has all the bytes of `content`, which is `None` without a usable header.
    pub fn is_whole(&mut self, content: Option<&Content>) -> bool {
        let outcome = match content {
            _ if self.fault.is_some() => Ok(false),
            Some(content) => self.cursor.is_whole(&self.bytes, content),
            None if self.bytes.len() > MOST_UNANNOUNCED => Err(NO_HEADER),
            None => Ok(false),
        };
        outcome.unwrap_or_else(|fault| {
            self.spoil(fault);
            false
        })
    }

    /// Why it is not whole, once no more will come.
    pub fn shortfall(&self) -> &'static str {
        match self.fault {
            Some(fault) => fault,
            None if self.lacks_only_stamps => "its time stamps were lost or corrupt",
            None if self.early.is_empty() => {
                "its end did not come: the board's buffer filled, or its last packets were lost"
            }
            None => PACKET_MISSING,
        }
    }
}
