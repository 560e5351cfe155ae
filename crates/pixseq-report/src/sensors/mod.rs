//! What each sensor's diagrams show, and what its photon transfer is held against.

mod cis113;
mod cis115;
mod kli2113;
mod mt9m413;
mod scmos1080;

use pixseq_plan::Plan;
use pixseq_sim::Verdict;
use pixseq_spec::{Sensor, Ticks};

use crate::diagram::{Diagram, Figure};
use crate::recording::{At, Log, Recorder, after};
use crate::transfer::Channel;

static ENTRIES: &[&Entry] =
    &[&cis113::ENTRY, &cis115::ENTRY, &kli2113::ENTRY, &mt9m413::ENTRY, &scmos1080::ENTRY];

/// One sensor's part in this crate.
pub(crate) struct Entry {
    sensor: &'static Sensor,
    /// Its `row`, its `frame` and its `power-up`, with any others that it needs.
    diagrams: fn(&Recorded<'_>) -> Vec<Diagram>,
    /// Each way from charge to a code.
    pub channels: fn(&Plan) -> Vec<Channel>,
    /// The time of a frame that goes on reading reset levels, apart from the readout.
    pub reset_frame: fn(&Plan) -> Ticks,
}

impl Entry {
    /// For a sensor with no reset frame.
    const fn new(
        sensor: &'static Sensor,
        diagrams: fn(&Recorded<'_>) -> Vec<Diagram>,
        channels: fn(&Plan) -> Vec<Channel>,
    ) -> Self {
        Self { sensor, diagrams, channels, reset_frame: |_| Ticks(0) }
    }

    /// # Panics
    /// If `sensor` is missing from [`ENTRIES`].
    pub fn of(sensor: &Sensor) -> &'static Self {
        let entry = ENTRIES.iter().find(|entry| entry.sensor.name == sensor.name);
        entry.unwrap_or_else(|| panic!("{} has no entry in pixseq-report", sensor.name))
    }
}

/// A run that is over.
struct Recorded<'a> {
    plan: &'a Plan,
    pins: &'a Recorder,
    verdict: &'a Verdict,
}

const START: At = Some(Ticks(0));
const END: At = Some(Ticks(u64::MAX));

impl Recorded<'_> {
    fn logs<const N: usize>(&self, ports: [&str; N]) -> [&Log; N] {
        ports.map(|port| self.pins.log(port))
    }

    /// When the first frame's readout began, and the second's.
    fn frame_starts(&self) -> [At; 2] {
        let first = self.pins.log("frame_start").rise(START);
        [first, self.pins.log("frame_start").rise(after(first))]
    }

    /// The interval `name` that ends at `end`. Which edge began an exposure depends on the addresses
    /// in between, so its length is the one that the monitor measured.
    fn ending(&self, name: &str, end: At) -> (At, At) {
        let measured = self.verdict.timing.iter().find(|measured| measured.promise.name == name);
        let span = measured.and_then(|measured| measured.span).filter(|span| span.min == span.max);
        (span.zip(end).and_then(|(span, end)| end.0.checked_sub(span.min.0).map(Ticks)), end)
    }

    /// Two frames on `ports`, with the exposure that ends at `exposed`.
    fn frame(&self, ports: &'static str, exposed: At) -> Diagram {
        let [first, second] = self.frame_starts();
        let last_pixel = self.pins.log("m_axis_tvalid").last_fall(END);
        let is_triggered = self.pins.log("trigger").rise(START).is_some();
        Diagram::new("frame", "two frames", ports)
            .ports_if(is_triggered, "ready trigger")
            .ports("exposing frame_start m_axis_tvalid")
            .mark("frame to frame", (first, second))
            .mark("to the last pixel", (second, last_pixel))
            .mark("exposure", self.ending("exposure", exposed))
            .cut_below(20.0)
    }

    /// The start of the run on `ports`.
    fn power_up(&self, ports: &'static str) -> Diagram {
        Diagram::new("power-up", "power-up", "power_good")
            .ports(ports)
            .showing(self.pins.log("power_good").rise(START))
    }
}

/// The diagrams of a run of `plan`. One whose intervals never occurred is left out.
pub fn figures(plan: &Plan, mut pins: Recorder, verdict: &Verdict) -> Vec<Figure> {
    pins.landmark();
    let diagrams = (Entry::of(plan.sensor).diagrams)(&Recorded { plan, pins: &pins, verdict });
    diagrams.into_iter().filter_map(|diagram| diagram.draw(plan, &pins, verdict.ticks)).collect()
}

#[cfg(test)]
mod tests;
