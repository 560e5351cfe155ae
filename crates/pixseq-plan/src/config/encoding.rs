//! Text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark.

use crate::{Diagnostic, Document, Place};

/// How a file was stored, so that an edit can store it the same way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Encoding {
    Utf8,
    Utf8Marked,
    Utf16Little,
    Utf16Big,
}

impl Encoding {
    pub(super) fn decode(name: &str, bytes: &[u8]) -> Result<(Self, String), Diagnostic> {
        if bytes.len() as u64 > Document::MAX_BYTES {
            let message = format!("is larger than the limit of {} bytes", Document::MAX_BYTES);
            let fix = "check that this is the right file";
            return Err(Diagnostic::unreadable(Place::Named(name.to_owned()), message, fix));
        }
        let refuse =
            |place, what: String| Diagnostic::unreadable(place, what, "save the file as UTF-8");
        let utf8 = |bytes| {
            str::from_utf8(bytes).map(str::to_owned).map_err(|error| {
                let at = error.valid_up_to();
                let place = Place::in_file(name, &String::from_utf8_lossy(bytes), at..at);
                refuse(place, format!("byte {:#04x} is not UTF-8", bytes[at]))
            })
        };
        let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
            let (pairs, odd) = bytes.as_chunks();
            let text =
                char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<String, _>>();
            text.ok().filter(|_| odd.is_empty()).ok_or_else(|| {
                refuse(Place::Named(name.to_owned()), "starts as UTF-16 but is not".to_owned())
            })
        };
        Ok(match bytes {
            [0xef, 0xbb, 0xbf, rest @ ..] => (Self::Utf8Marked, utf8(rest)?),
            [0xff, 0xfe, rest @ ..] => (Self::Utf16Little, utf16(rest, u16::from_le_bytes)?),
            [0xfe, 0xff, rest @ ..] => (Self::Utf16Big, utf16(rest, u16::from_be_bytes)?),
            _ => (Self::Utf8, utf8(bytes)?),
        })
    }

    pub(super) fn encode(self, text: &str) -> Vec<u8> {
        let marked = format!("\u{feff}{text}");
        match self {
            Self::Utf8 => text.into(),
            Self::Utf8Marked => marked.into(),
            Self::Utf16Little => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Self::Utf16Big => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        }
    }
}

/// The text of the file called `name`, which may have up to [`Document::MAX_BYTES`].
pub fn decode(name: &str, bytes: &[u8]) -> Result<String, Diagnostic> {
    Encoding::decode(name, bytes).map(|(_, text)| text)
}
