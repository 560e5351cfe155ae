//! GTKWave's FST, which is read a block at a time.

use std::io::{BufRead, Seek};
use std::panic::{self, AssertUnwindSafe};

use anyhow::{Context, Result, anyhow, ensure};
use fst_reader::{
    FstFilter, FstHierarchyEntry, FstReader, FstSignalHandle, FstSignalValue, ReadSignalsError,
};

use super::{Body, End, Hierarchy, Hints, Sink, Timescale, Trace, Value};
use crate::Time;

const DAMAGED: &str = "it is a damaged or unfinished FST file";

/// `fst-reader` asserts that a file is well formed. Here that becomes an error.
fn guarded<T>(read: impl FnOnce() -> Result<T>) -> Result<T> {
    static QUIETEN: std::sync::Once = std::sync::Once::new();
    thread_local!(static IS_READING: std::cell::Cell<bool> = const { std::cell::Cell::new(false) });
    QUIETEN.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !IS_READING.get() {
                usual(info);
            }
        }));
    });
    IS_READING.set(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(read));
    IS_READING.set(false);
    outcome.unwrap_or_else(|_| Err(anyhow!(DAMAGED)))
}

struct Changes<R: BufRead + Seek> {
    reader: FstReader<R>,
    /// That of each channel.
    handles: Vec<usize>,
    timescale: Timescale,
}

pub(super) fn open<'a>(file: impl BufRead + Seek + 'a, hints: Hints) -> Result<Trace<'a>> {
    guarded(|| {
        let mut reader = FstReader::open(file).context(DAMAGED)?;
        let exponent = reader.get_header().timescale_exponent;
        ensure!((-15..=2).contains(&exponent), "its unit of 1e{exponent} s is not 1 fs to 100 s");
        let own = Timescale::Femtoseconds(10_u64.pow((exponent + 15) as u32));
        let timescale = Timescale::hinted(hints)?.unwrap_or(own);
        let (mut hierarchy, mut outcome) = (Hierarchy::new(), Ok(()));
        let each = |entry| match entry {
            _ if outcome.is_err() => {}
            FstHierarchyEntry::Scope { name, .. } => outcome = hierarchy.enter(&name),
            FstHierarchyEntry::UpScope => drop(hierarchy.scopes.pop()),
            FstHierarchyEntry::Var { tpe, name, length, handle, .. } if !tpe.is_real() => {
                outcome = hierarchy.add(&name, length, handle.get_index());
            }
            _ => {}
        };
        reader.read_hierarchy(each).context(DAMAGED)?;
        outcome?;
        let changes = Changes { reader, handles: hierarchy.codes, timescale };
        Ok(Trace::new("FST", hierarchy.channels, timescale.sampling(hints.sample_rate), changes))
    })
}

impl<R: BufRead + Seek> Body for Changes<R> {
    fn play(&mut self, wanted: &[usize], sink: &mut Sink<'_>) -> Result<End> {
        let Self { reader, handles, timescale } = self;
        let included = wanted.iter().map(|&channel| FstSignalHandle::from_index(handles[channel]));
        let filter = FstFilter::filter_signals(included.collect());
        let mut now = Time(0);
        let each = |count, handle: FstSignalHandle, value: FstSignalValue<'_>| {
            let time = timescale.time(count)?;
            ensure!(time >= std::mem::replace(&mut now, time), DAMAGED);
            let value = match value {
                FstSignalValue::String(digits) => Value::of_digits(digits).context(DAMAGED)?,
                FstSignalValue::Real(_) => Value::UNKNOWN,
            };
            let mut channels =
                wanted.iter().filter(|&&channel| handles[channel] == handle.get_index());
            channels.try_for_each(|&channel| sink(time, channel, value))
        };
        guarded(|| {
            reader.read_signals(&filter, each).map_err(|error| match error {
                ReadSignalsError::CallbackError(error) => error,
                ReadSignalsError::ReadError(error) => anyhow!(error).context(DAMAGED),
            })
        })?;
        Ok(End { at: now.max(timescale.time(reader.get_header().end_time)?), is_cut: false })
    }
}
