//! When each pin's edges reach the sensor or the ADC.

use pixseq_board::{DriverTiming, Route};

use crate::Time;
use crate::subject::Subject;

/// The delays of one pin, or of all bits of a bus, in picoseconds after the FPGA's pad.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Delay {
    /// The shortest delay to the middle of an edge.
    pub earliest: i64,
    /// The longest delay to the middle of an edge.
    pub latest: i64,
    /// The length of the slowest edge.
    pub rise: i64,
    is_bus: bool,
}

impl Delay {
    /// The delays of those bits in `routes` that belong to one of `ports`.
    pub fn of(routes: &[Route], ports: &[&str]) -> Self {
        let bits = routes.iter().filter(|route| ports.contains(&&*route.port)).map(|route| {
            let DriverTiming { delay, skew, rise_time } = route.timing;
            let [delay, skew, rise] = [delay, skew, rise_time].map(|time| Time::at_least(time).0);
            let earliest = delay - skew / 2;
            Self { earliest, latest: earliest + skew, rise, is_bus: false }
        });
        let join = |a: Self, b: Self| Self {
            earliest: a.earliest.min(b.earliest),
            latest: a.latest.max(b.latest),
            rise: a.rise.max(b.rise),
            is_bus: true,
        };
        bits.reduce(join).unwrap_or_default()
    }

    /// The most that the drivers shorten the time from an edge of this pin to an edge of `other`.
    /// At the sensor, that time runs from the end of the first edge to the start of the second. A
    /// negative result means that the drivers always lengthen it.
    pub fn loss_to(self, other: Self) -> i64 {
        self.latest - other.earliest + (self.rise + other.rise) / 2
    }
}

/// The delay of each signal, by its index.
#[derive(Clone)]
pub(crate) struct Delays(pub Vec<Delay>);

impl Delays {
    /// `None` if no driver of `subject` states a time. Also `None` for a sensor that takes its inputs on a clock
    /// edge, because only its setup and hold times matter then.
    pub fn new(subject: &Subject<'_>, routes: &[Route]) -> Option<Self> {
        let (signals, mut own) = (subject.signals, subject.driven());
        own.extend(subject.clock_pin().map(|_| signals.clock));
        let mut delays = Self(vec![Delay::default(); signals.idle.len()]);
        for signal in signals.list.iter().filter(|signal| own.contains(signal.index)) {
            delays.0[signal.index] = Delay::of(routes, &[&signal.port]);
        }
        let is_synchronous = subject.clock_pin().is_some_and(|clock| clock.timing.is_some());
        let is_stated = delays.0.iter().any(|pin| [pin.earliest, pin.latest, pin.rise] != [0; 3]);
        (is_stated && !is_synchronous).then_some(delays)
    }

    /// As [`Delay::loss_to`]. Both edges of one pin have the same delay.
    pub fn loss(&self, from: usize, to: usize) -> i64 {
        let (start, end) = (self.0[from], self.0[to]);
        if from == to && !start.is_bus { start.rise } else { start.loss_to(end) }
    }
}
