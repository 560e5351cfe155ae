//! Tells a trace's format from its first bytes, and unpacks it if need be.

use std::io::{self, BufReader, Cursor, Read, Seek};

use anyhow::{Context, Result, bail, ensure};
use encoding_rs_io::DecodeReaderBytes;
use flate2::read::MultiGzDecoder;

use super::{Hints, Trace, csv, fst, session, vcd};

/// The most bytes of a compressed FST or session, which has to be unpacked to a temporary file.
const MOST_UNPACKED: u64 = 1 << 32;

/// What a file's first bytes say that it is.
#[derive(PartialEq)]
enum Container {
    Text,
    Gzip,
    Fst,
    Zip,
}

impl Container {
    fn of(head: &[u8]) -> Result<Self> {
        Ok(match head {
            [] => bail!("it is empty"),
            [0, 0, 0, 0, ..] | [0xfe, 0, ..] => Self::Fst,
            [0x1f, 0x8b, ..] => Self::Gzip,
            [b'P', b'K', 3, 4, ..] => Self::Zip,
            _ => Self::Text,
        })
    }
}

fn first_bytes(file: &mut impl Read) -> Result<Vec<u8>> {
    let mut head = Vec::new();
    file.take(4096).read_to_end(&mut head)?;
    Ok(head)
}

impl<'a> Trace<'a> {
    pub(super) fn of_any(mut file: impl Read + Seek + 'a, hints: Hints) -> Result<Self> {
        let head = first_bytes(&mut file)?;
        match Container::of(&head)? {
            Container::Text => Self::of_text(Cursor::new(head).chain(file), hints),
            Container::Gzip => Self::of_gzip(Cursor::new(head).chain(file), hints),
            container => Self::of_binary(&container, file, hints),
        }
    }

    fn of_text(file: impl Read + 'a, hints: Hints) -> Result<Self> {
        let mut text = DecodeReaderBytes::new(file);
        let head = first_bytes(&mut text)?;
        let is_vcd = vcd::recognises(&head);
        let text: Box<dyn Read> = Box::new(Cursor::new(head).chain(text));
        let text = BufReader::with_capacity(1 << 16, text);
        if is_vcd { vcd::open(text, hints) } else { csv::open(text, hints) }
    }

    fn of_gzip(file: impl Read + 'a, hints: Hints) -> Result<Self> {
        let mut unpacked = MultiGzDecoder::new(file);
        let head = first_bytes(&mut unpacked).context("it is a damaged gzip file")?;
        let container = Container::of(&head)?;
        let unpacked = Cursor::new(head).chain(unpacked);
        ensure!(container != Container::Gzip, "it is compressed twice; unpack it once");
        if container == Container::Text {
            return Self::of_text(unpacked, hints);
        }
        let mut copy = tempfile::tempfile().context("there is no room to unpack it")?;
        let size = io::copy(&mut unpacked.take(MOST_UNPACKED), &mut copy)?;
        ensure!(
            size < MOST_UNPACKED,
            "it unpacks to {MOST_UNPACKED} bytes or more; unpack it first"
        );
        Self::of_binary(&container, copy, hints)
    }

    fn of_binary(kind: &Container, mut file: impl Read + Seek + 'a, hints: Hints) -> Result<Self> {
        file.rewind().context("it must be a file, and not a pipe")?;
        match kind {
            Container::Zip => session::open(file, hints),
            _ => fst::open(BufReader::new(file), hints),
        }
    }
}
