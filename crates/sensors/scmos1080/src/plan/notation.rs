//! How a register map is written in a configuration.

use crate::facts::Piece;

/// Decimal, or hexadecimal after `0x`, or binary after `0b`.
fn number(text: &str) -> Result<u32, String> {
    let text = text.trim();
    let digits = text.to_ascii_lowercase().replace('_', "");
    let (digits, radix) = match digits.split_at_checked(2) {
        Some(("0x", digits)) => (digits, 16),
        Some(("0b", digits)) => (digits, 2),
        _ => (digits.as_str(), 10),
    };
    u32::from_str_radix(digits, radix)
        .map_err(|_| format!("has `{}` in place of a number of up to 32 bits", text.escape_debug()))
}

/// The items between commas. `none` is an empty list.
fn list<T>(text: &str, item: impl Fn(&str) -> Result<T, String>) -> Result<Vec<T>, String> {
    if text.eq_ignore_ascii_case("none") {
        return Ok(Vec::new());
    }
    text.strip_suffix(',').unwrap_or(text).split(',').map(|part| item(part.trim())).collect()
}

/// `0x02[10:0]`, `0x01[3]`, or several with the highest bits first.
pub(super) fn pieces(text: &str) -> Result<Vec<Piece>, String> {
    list(text, |part| {
        let split = part.strip_suffix(']').and_then(|part| part.split_once('['));
        let (address, bits) = split.ok_or(format!("has no [bits] in `{}`", part.escape_debug()))?;
        let (msb, lsb) = bits.split_once(':').unwrap_or((bits, bits));
        let (address, msb, lsb) = (number(address)?, number(msb)?, number(lsb)?);
        if msb < lsb || msb >= u32::BITS {
            return Err(format!("has the bits [{msb}:{lsb}], which do not fall from 31 or less"));
        }
        Ok(Piece { address, lsb, bits: msb - lsb + 1 })
    })
}

/// `0x10=0x1234`, or several.
pub(super) fn constants(text: &str) -> Result<Vec<(u32, u32)>, String> {
    list(text, |part| {
        let split = part.split_once('=');
        let (address, value) = split.ok_or(format!("has no `=` in `{}`", part.escape_debug()))?;
        Ok((number(address)?, number(value)?))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_are_read_in_any_radix_and_spacing() {
        let piece = |address, lsb, bits| Piece { address, lsb, bits };
        assert_eq!(pieces("0X1f [2:0] , 7[ 5 ],"), Ok(vec![piece(31, 0, 3), piece(7, 5, 1)]));
        assert_eq!(constants("0b11 = 0xdead_BEEF"), Ok(vec![(3, 0xdead_beef)]));
        assert_eq!(pieces("None"), Ok(vec![]));
    }

    #[test]
    fn nothing_else_passes() {
        for text in ["", "3", "3[", "3[0:2]", "3[32]", "-1[0]", "3[0]\"", "3[0],,", "é[0]", "0x[0]"]
        {
            assert!(pieces(text).is_err(), "{text}");
        }
        for text in ["1", "1=", "1=2=3", "1=0x100000000", "1=2 */"] {
            assert!(constants(text).is_err(), "{text}");
        }
    }
}
