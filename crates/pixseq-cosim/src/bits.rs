//! Values of any width, as bytes with the lowest first.

/// The `width` bits of `bytes` from bit `low` up. Bits beyond the last byte are 0.
pub(crate) fn field(bytes: &[u8], low: u32, width: u32) -> u128 {
    let bit = |at: u32| bytes.get(at as usize / 8).is_some_and(|byte| byte >> (at % 8) & 1 != 0);
    (low..low + width).rev().fold(0, |high, at| high << 1 | u128::from(bit(at)))
}

/// Sets those bits to the low ones of `value`.
pub(crate) fn put(bytes: &mut [u8], low: u32, width: u32, value: u128) {
    for (place, at) in (low..low + width).enumerate() {
        let (byte, mask) = (&mut bytes[at as usize / 8], 1 << (at % 8));
        *byte = if value >> place & 1 != 0 { *byte | mask } else { *byte & !mask };
    }
}

/// A value of `width` bits that are all 0.
pub(crate) fn zeros(width: u32) -> Vec<u8> {
    vec![0; width.div_ceil(8) as usize]
}
