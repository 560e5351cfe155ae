//! Checks a trace of a sensor's and an ADC's pins against their datasheets.
//!
//! A [`Trace`] is read once, as a stream, and its pins go to the same monitors that judge a
//! simulation. A trace may lack pins, or be sampled too slowly for some. A *rehearsal* shows what
//! can still be checked: the configured design is simulated for a few rows, and only the pins that
//! the trace has are shown to the monitors. The sensor and a real ADC are each a *subject*, with
//! rules and monitors of its own.
//!
//! A board's drivers delay and slow the edges on their way. [`verify`] accounts for that
//! in a trace, and a [`DriverMonitor`] in a simulation.
//!
//! Internal to pixseq: only what the `pixseq` crate exports is a stable interface.

mod clock;
mod coverage;
mod drivers;
mod excerpts;
mod inquiry;
mod judge;
mod lane;
mod map;
mod names;
mod namesakes;
mod outcome;
mod pins;
mod probes;
mod rehearsal;
mod stillness;
mod subject;
mod tally;
mod time;
mod trace;
mod unknowns;

pub use drivers::{AtSensor, CaptureMargins, DriverMonitor, PadMargin};
pub use excerpts::{Excerpt, Wave};
pub use judge::{Judge, Options, ProbePoint, verify};
pub use names::is_named;
pub use outcome::{Breach, Interval, NearMiss, Outcome, Probe, RuleOutcome, Unchecked};
pub use pins::{Instant, Signals};
pub use time::{Sampling, Time};
pub use trace::{Channel, Hints, Trace, Value};
