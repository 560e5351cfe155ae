//! A run that is over, in which a sensor looks for the edges of its diagrams.

use anyhow::Result;
use pixseq_plan::Plan;
use pixseq_spec::Ticks;

use super::{At, Diagram, Log, Recorder, after};
use crate::Verdict;

/// The start of the run.
pub const START: At = Some(Ticks(0));
/// Later than every edge.
pub const END: At = Some(Ticks(u64::MAX));

/// The pins and the verdict of a run.
pub struct Recorded<'a> {
    /// What ran.
    pub plan: &'a Plan,
    /// When the first frame's readout began, and when the second's did.
    pub frame_starts: [At; 2],
    pins: Recorder,
    /// What came of it.
    pub verdict: &'a Verdict,
}

impl<'a> Recorded<'a> {
    /// The run of `plan` that `pins` recorded.
    pub fn new(plan: &'a Plan, mut pins: Recorder, verdict: &'a Verdict) -> Result<Self> {
        pins.landmark();
        let frame_start = pins.log("frame_start")?;
        let first = frame_start.rise(START);
        Ok(Self { plan, frame_starts: [first, frame_start.rise(after(first))], pins, verdict })
    }

    /// The history of `port`.
    pub fn log(&self, port: &str) -> Result<&Log> {
        self.pins.log(port)
    }

    /// The history of each of `ports`.
    pub fn logs<const N: usize>(&self, ports: [&str; N]) -> Result<[&Log; N]> {
        let logs = ports.iter().map(|port| self.log(port)).collect::<Result<Vec<_>>>()?;
        Ok(std::array::from_fn(|index| logs[index]))
    }

    /// The port whose edge makes the ADC sample a pixel.
    pub fn strobe(&self) -> Result<&'a str> {
        let facts = &self.plan.converter()?.facts;
        Ok(&facts.pins[facts.strobe.0].port)
    }

    /// The first such edge at or after `from`.
    pub fn sampled(&self, from: At) -> Result<At> {
        let (log, rises) = (self.log(self.strobe()?)?, self.plan.converter()?.facts.strobe.1);
        Ok(if rises { log.rise(from) } else { log.fall(from) })
    }

    /// The start and the end of the interval `name` that ends at `end`. The start is found from the
    /// length that the monitor measured, because a port's history does not show which of its edges
    /// began one row's exposure.
    pub fn ending(&self, name: &str, end: At) -> (At, At) {
        let measured = self.verdict.timing.iter().find(|measured| measured.promise.name == name);
        let span = measured.and_then(|measured| measured.span).filter(|span| span.min == span.max);
        (span.zip(end).and_then(|(span, end)| end.0.checked_sub(span.min.0).map(Ticks)), end)
    }

    /// Two frames on `ports`, with the exposure that ends at `exposed`.
    pub fn frame(&self, ports: &str, exposed: At) -> Result<Diagram> {
        let [first, second] = self.frame_starts;
        let last_pixel = self.log("m_axis_tvalid")?.last_fall(END);
        let is_triggered = self.log("trigger")?.rise(START).is_some();
        Ok(Diagram::new("frame", "two frames", ports)
            .ports_if(is_triggered, "ready trigger")
            .ports("exposing frame_start m_axis_tvalid")
            .mark("frame to frame", (first, second))
            .mark("to the last pixel", (second, last_pixel))
            .mark("exposure", self.ending("exposure", exposed))
            .cut_below(20.0))
    }

    /// The start of the run on `ports`.
    pub fn power_up(&self, ports: &str) -> Result<Diagram> {
        Ok(Diagram::new("power-up", "power-up", "power_good")
            .ports(ports)
            .showing(self.log("power_good")?.rise(START)))
    }
}
