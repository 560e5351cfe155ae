//! The whole frames that wait for the caller, in bounded memory.

use std::collections::VecDeque;
use std::sync::Arc;

use super::Losses;
use super::calendar::Calendar;
use super::content::Content;
use crate::Stamps;

/// Whole frames wait for the caller in up to this many bytes, or else two frames do.
const QUEUE_BYTES: usize = 128 << 20;
/// What a frame in that queue takes besides its own bytes.
const OVERHEAD_BYTES: usize = 256;

/// A frame that has all its bytes.
pub(super) struct Whole {
    pub number: u32,
    pub time: u64,
    pub commit: u16,
    pub content: Arc<Content>,
    pub bytes: Vec<u8>,
    pub stamps: Option<Stamps>,
    pub calendar: Calendar,
    /// Since the whole frame before.
    pub losses: Losses,
}

#[derive(Default)]
pub(super) struct Queue {
    frames: VecDeque<Whole>,
    bytes: usize,
}

fn size(bytes: &Vec<u8>) -> usize {
    bytes.capacity() + OVERHEAD_BYTES
}

impl Queue {
    pub fn has_room_for(&self, bytes: &Vec<u8>) -> bool {
        self.frames.len() < 2 || self.bytes + size(bytes) <= QUEUE_BYTES
    }

    pub fn push(&mut self, whole: Whole) {
        self.bytes += size(&whole.bytes);
        self.frames.push_back(whole);
    }

    /// The oldest frame.
    pub fn pop(&mut self) -> Option<Whole> {
        self.frames.pop_front().inspect(|whole| self.bytes -= size(&whole.bytes))
    }
}
