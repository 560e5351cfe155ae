//! Gray decoding, kept apart from the sequencer's encoder so that the two check each other.

/// The number whose reflected Gray code is `code`: each bit is the parity of those from it up.
#[inline]
pub fn decode(mut code: u32) -> u32 {
    code ^= code >> 16;
    code ^= code >> 8;
    code ^= code >> 4;
    code ^= code >> 2;
    code ^ code >> 1
}
