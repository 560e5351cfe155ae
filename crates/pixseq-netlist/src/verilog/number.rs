//! Sized literals.

use crate::mask;

/// True for a value that is a pattern of bits by its look: a wide word of ones, a mask of whole
/// bytes, or more than any count of ticks.
pub(super) fn looks_like_bits(width: u32, value: u128) -> bool {
    let is_byte_mask =
        value != 0 && value.to_le_bytes().iter().all(|byte| matches!(byte, 0 | 0xff));
    (width >= 12 && value == mask(width)) || (width >= 24 && is_byte_mask) || value >> 40 != 0
}

/// Such as `32'd100_000_000`. Up to five digits need no separator.
pub(super) fn decimal(width: u32, value: u128) -> String {
    let digits = value.to_string();
    format!("{width}'d{}", if digits.len() > 5 { grouped(&digits, 3) } else { digits })
}

/// Such as `32'h5058_5351`.
pub(super) fn hex(width: u32, value: u128) -> String {
    let digits = format!("{value:0count$x}", count = width.div_ceil(4) as usize);
    format!("{width}'h{}", grouped(&digits, 4))
}

/// `digits` with `_` between groups of `size`, counted from the right.
fn grouped(digits: &str, size: usize) -> String {
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(size) {
            text.push('_');
        }
        text.push(digit);
    }
    text
}
