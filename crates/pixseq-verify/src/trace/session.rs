//! sigrok's session files (`.sr`): a zip archive with a text of settings and the raw samples.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Seek};

use anyhow::{Context, Result, bail, ensure};
use flate2::read::DeflateDecoder;
use pixseq_spec::Hertz;
use rawzip::{CompressionMethod, ReaderAt, ZipArchive, ZipArchiveEntryWayfinder};

use super::{Body, Channel, End, Hints, LONGEST, Sink, Timescale, Trace, Value, text};
use crate::{Sampling, Time};

const DAMAGED: &str = "it is a damaged or unfinished zip archive";
/// The most bytes in a sample, at eight channels to a byte.
const WIDEST: usize = 128;
/// The most files in an archive. Each holds up to 4 MiB of samples.
const MOST_MEMBERS: usize = 1 << 20;

/// A file in the archive.
#[derive(Clone, Copy)]
struct Member {
    place: ZipArchiveEntryWayfinder,
    method: CompressionMethod,
}

impl Member {
    /// Has `read` go through its contents. Reaching their end checks them against their CRC.
    fn read<T>(
        self,
        archive: &ZipArchive<impl ReaderAt>,
        read: impl FnOnce(&mut dyn BufRead) -> Result<T>,
    ) -> Result<T> {
        let entry = archive.get_entry(self.place).context(DAMAGED)?;
        let contents: Box<dyn Read> = match self.method {
            CompressionMethod::STORE => Box::new(entry.reader()),
            CompressionMethod::DEFLATE => Box::new(DeflateDecoder::new(entry.reader())),
            method => bail!("it is compressed by {method}, and not by deflate"),
        };
        read(&mut BufReader::with_capacity(1 << 16, entry.verifying_reader(contents)))
    }
}

struct Samples<R> {
    archive: ZipArchive<R>,
    chunks: Vec<Member>,
    /// Bytes in a sample.
    size: usize,
    /// Each channel's bit of a sample.
    bits: Vec<usize>,
    timescale: Timescale,
}

pub(super) fn open<'a>(file: impl Read + Seek + 'a, hints: Hints) -> Result<Trace<'a>> {
    let mut buffer = vec![0; rawzip::RECOMMENDED_BUFFER_SIZE];
    let archive = ZipArchive::from_seekable(file, &mut buffer).context(DAMAGED)?;
    let (mut members, mut entries) = (BTreeMap::new(), archive.entries(&mut buffer));
    while let Some(entry) = entries.next_entry().context(DAMAGED)? {
        let member = Member { place: entry.wayfinder(), method: entry.compression_method() };
        members.insert(text(entry.file_path().as_ref()), member);
        ensure!(members.len() <= MOST_MEMBERS, "it holds more than {MOST_MEMBERS} files");
    }
    let metadata = members.get("metadata").context(
        "it is a zip archive but not a sigrok session; export the capture as CSV or VCD",
    )?;
    let metadata = metadata.read(&archive, |contents| {
        let mut bytes = Vec::new();
        contents.take(LONGEST as u64).read_to_end(&mut bytes).context(DAMAGED)?;
        Ok(text(&bytes))
    })?;
    ensure!(!metadata.contains("[device 2]"), "it has two devices; save each as a session");
    let settings = metadata.lines().filter_map(|line| line.split_once('='));
    let settings: BTreeMap<_, _> =
        settings.map(|(key, value)| (key.trim(), value.trim())).collect();

    let stem = settings.get("capturefile").context("it has no logic channels")?;
    let size = settings.get("unitsize").copied().unwrap_or_default();
    let size = (size.parse().ok().filter(|size| (1..=WIDEST).contains(size)))
        .with_context(|| format!("its unitsize {size:?} is not 1 to {WIDEST}"))?;
    let own_rate = || settings.get("samplerate")?.parse::<Hertz>().ok();
    let rate = hints.sample_rate.or_else(own_rate);
    let rate = rate.context("it has no sample rate; give --sample-rate")?;
    let named = |bit: usize| Some((bit, *settings.get(&*format!("probe{}", bit + 1))?));
    let (bits, channels) = (0..8 * size)
        .filter_map(named)
        .map(|(bit, name)| (bit, Channel::new(String::new(), name.replace("\\s", " "), Some(1))))
        .unzip();
    let chunks = chunks(&members, stem)?;
    let samples = Samples { archive, chunks, size, bits, timescale: Timescale::Sample(rate) };
    Ok(Trace::new("sigrok session", channels, Sampling::at(rate, Time(1)), samples))
}

/// The files of samples, in order: `stem` itself, or `stem-1`, `stem-2` and so on.
fn chunks(members: &BTreeMap<String, Member>, stem: &str) -> Result<Vec<Member>> {
    let prefix = format!("{stem}-");
    let count = members.keys().filter(|name| name.starts_with(&prefix)).count();
    let names = match count {
        0 => vec![stem.to_owned()],
        _ => (1..=count).map(|number| format!("{prefix}{number}")).collect(),
    };
    let member = |name: &String| {
        members.get(name).copied().with_context(|| format!("its samples {name:?} are missing"))
    };
    names.iter().map(member).collect()
}

impl<R: ReaderAt> Body for Samples<R> {
    fn play(&mut self, wanted: &[usize], sink: &mut Sink<'_>) -> Result<End> {
        let Self { archive, chunks, size, bits, timescale } = self;
        let (mut count, mut previous, mut pending) = (0, Vec::new(), Vec::new());
        let mut take = |sample: &[u8]| {
            if sample.iter().ne(&previous) {
                let time = timescale.time(count)?;
                for &channel in wanted {
                    let level = sample[bits[channel] / 8] >> (bits[channel] % 8) & 1;
                    sink(time, channel, Value { ones: level.into(), unknown: 0 })?;
                }
                sample.clone_into(&mut previous);
            }
            count += 1;
            anyhow::Ok(())
        };
        for chunk in chunks {
            chunk.read(archive, |contents| {
                while contents.take(1 << 16).read_to_end(&mut pending).context(DAMAGED)? > 0 {
                    pending.chunks_exact(*size).try_for_each(&mut take)?;
                    pending.drain(..pending.len() / *size * *size);
                }
                Ok(())
            })?;
        }
        Ok(End { at: timescale.time(count.saturating_sub(1))?, is_cut: !pending.is_empty() })
    }
}
