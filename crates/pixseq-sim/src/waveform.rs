//! Streams the design's ports to a VCD file.

use std::io::Write;
use std::ops::RangeInclusive;

use anyhow::Result;
use pixseq_netlist::Port;
use pixseq_spec::{Hertz, PICOSECONDS, Ticks};
use vcd::{IdCode, ReferenceIndex, SimulationCommand, TimescaleUnit, VarType, Writer};

use crate::Trace;

/// A file's size is forecast once so much has been written.
const SAMPLE_BYTES: u64 = 8_000_000;
const LARGE_BYTES: u64 = 500_000_000;

struct Wire {
    code: IdCode,
    width: u32,
    value: u128,
}

/// A VCD of every port but the clock, which would dwarf the rest. Times are rounded to picoseconds.
pub struct Waveform<W: Write> {
    writer: Writer<Counted<W>>,
    scope: String,
    clock: Hertz,
    /// What instants are counted in periods of.
    timebase: Hertz,
    window: RangeInclusive<Ticks>,
    wires: Vec<Wire>,
    /// The last time written; `None` until the window opens.
    written: Option<Ticks>,
    alarm: Option<Alarm>,
}

/// Who is told of a file that will be large, and when the run is to end.
type Alarm = (fn(u64), Ticks);

struct Counted<W> {
    out: W,
    bytes: u64,
}

impl<W: Write> Write for Counted<W> {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.out.write(bytes).inspect(|count| self.bytes += *count as u64)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.out.flush()
    }
}

impl<W: Write> Waveform<W> {
    /// Writes the changes in `window` to `out`, in a scope called `scope`.
    pub fn new(out: W, scope: &str, clock: Hertz, window: RangeInclusive<Ticks>) -> Self {
        Self {
            writer: Writer::new(Counted { out, bytes: 0 }),
            scope: scope.to_owned(),
            clock,
            timebase: clock,
            window,
            wires: Vec::new(),
            written: None,
            alarm: None,
        }
    }

    /// Takes every instant, and its window, as picoseconds and not as ticks of the clock.
    pub fn in_picoseconds(self) -> Self {
        Self { timebase: PICOSECONDS, ..self }
    }

    /// Has `alarm` called once, with a forecast of the size in bytes, as soon as a run that lasts until
    /// `end` seems to make a large file.
    pub fn with_alarm(self, alarm: fn(u64), end: Ticks) -> Self {
        Self { alarm: Some((alarm, end)), ..self }
    }

    fn forecast(&mut self, now: Ticks) {
        let (bytes, start) = (self.writer.writer().bytes, *self.window.start());
        let Some((alarm, end)) = self.alarm.filter(|_| bytes >= SAMPLE_BYTES) else { return };
        let share =
            (now - start).0 as f64 / (end.min(*self.window.end()).max(now) - start).0 as f64;
        let size = (bytes as f64 / share) as u64;
        if size >= LARGE_BYTES {
            alarm(size);
            self.alarm = None;
        }
    }

    /// Ends the file at `now`, or at the window's end if that is sooner. False if the run ended
    /// before the window opened.
    pub fn finish(mut self, now: Ticks) -> Result<bool> {
        let reached = now >= *self.window.start();
        self.move_to(now.min(*self.window.end()).max(*self.window.start()))?;
        self.writer.flush()?;
        Ok(reached)
    }

    fn move_to(&mut self, now: Ticks) -> Result<()> {
        if self.written.is_none() {
            self.stamp(*self.window.start())?;
            self.writer.begin(SimulationCommand::Dumpvars)?;
            (0..self.wires.len()).try_for_each(|index| self.write(index))?;
            self.writer.end()?;
        }
        if self.written < Some(now) {
            self.stamp(now)?;
            self.forecast(now);
        }
        Ok(())
    }

    fn stamp(&mut self, now: Ticks) -> Result<()> {
        self.written = Some(now);
        Ok(self.writer.timestamp(self.timebase.picoseconds(now))?)
    }

    fn write(&mut self, index: usize) -> Result<()> {
        let Wire { code, width, value } = self.wires[index];
        if width == 1 {
            self.writer.change_scalar(code, value != 0)?;
        } else {
            // The crate writes a vector a bit at a time, which would take most of the run.
            writeln!(self.writer.writer(), "b{value:b} {code}")?;
        }
        Ok(())
    }
}

impl<W: Write> Trace for Waveform<W> {
    fn begin(&mut self, ports: &[Port]) -> Result<()> {
        self.writer.version(concat!("pixseq ", env!("CARGO_PKG_VERSION")))?;
        self.writer.comment(&format!("The clock, which is not shown, runs at {}.", self.clock))?;
        self.writer.timescale(1, TimescaleUnit::PS)?;
        self.writer.add_module(&self.scope)?;
        for parts in Port::groups(ports) {
            let mut low = 0;
            for Port { name, width, .. } in &ports[parts.clone()] {
                // The parts of a port of more than 128 bits are told apart by their bit ranges.
                let bits =
                    (parts.len() > 1).then(|| ReferenceIndex::Range(low + *width as i32 - 1, low));
                let code = self.writer.add_var(VarType::Wire, *width, name, bits)?;
                self.wires.push(Wire { code, width: *width, value: 0 });
                low += *width as i32;
            }
        }
        self.writer.upscope()?;
        Ok(self.writer.enddefinitions()?)
    }

    fn change(&mut self, now: Ticks, index: usize, value: u128) -> Result<()> {
        if now > *self.window.end() || self.wires[index].value == value {
            return Ok(());
        }
        let shown = now > *self.window.start();
        if shown {
            self.move_to(now)?;
        }
        self.wires[index].value = value;
        if shown { self.write(index) } else { Ok(()) }
    }
}
