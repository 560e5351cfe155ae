//! The pulses on PG_N and TX_N: MT9M413 datasheet, "PG_N and TX_N" and "Electronic Shutter".
//!
//! The pins show which mode's limits apply. A pulse that starts during a conversion belongs to
//! simultaneous mode, and an exposure that starts with both pins rising is a single frame. A pin
//! that is low when a row starts is being held, as in sequential mode and ERS, and is no pulse.

use pixseq_spec::Ticks;
use pixseq_spec::sensors::mt9m413::pin::{PG_N, ROW_STRT_N, TX_N};
use pixseq_spec::sensors::mt9m413::{
    CLEAR_MIN, SHORT_PG_CLOCK, SHORT_PG_PULSE, SHUTTER_FIRST_CLOCK, SHUTTER_PULSE, SINGLE_TX_MIN,
    SINGLE_TX_TO_PG_MIN, TX_TO_PG_MIN,
};

use super::{Measure, name};
use crate::Findings;
use crate::sensors::mt9m413::{Levels, Step, rules};

#[derive(Clone, Copy)]
struct Pulse {
    since: Ticks,
    place: Place,
}

#[derive(Clone, Copy)]
enum Place {
    OutsideConversion,
    /// In a conversion, at a clock that calls for this width.
    Window(Ticks),
    /// In a conversion, at a clock that has been reported.
    Wrong,
}

/// How the photodiodes were last let go.
#[derive(Clone, Copy, PartialEq)]
enum Release {
    ShortPulse,
    LongPulse,
    WithTx,
}

#[derive(Default)]
pub(super) struct Shutter {
    pg: Option<Pulse>,
    tx: Option<Pulse>,
    both_low_since: Option<Ticks>,
    /// The rise of PG_N that no TX_N pulse has followed yet.
    released: Option<(Ticks, Release)>,
    /// The end of the TX_N pulse that no fall of PG_N has followed yet, and the gap that it needs.
    transferred: Option<(Ticks, Ticks)>,
    /// Whether an exposure may have begun unseen, in any mode.
    joined: bool,
}

impl Shutter {
    pub fn joined() -> Self {
        Self { joined: true, ..Self::default() }
    }

    /// Whether an exposure has been started and not ended.
    pub fn is_exposing(&self) -> bool {
        self.released.is_some_and(|(_, release)| release != Release::ShortPulse)
    }

    /// Whether the last thing that the shutter did was a one-clock PG_N pulse.
    pub fn follows_short_pulse(&self) -> bool {
        self.released.is_some_and(|(_, release)| release == Release::ShortPulse)
    }

    /// Follows a step that comes in this clock of a conversion, if in one.
    pub fn observe(&mut self, step: &Step, clock: Option<Ticks>, findings: &mut Findings) {
        if step.rose(TX_N) {
            self.tx_rose(step, clock, findings);
        }
        if step.rose(PG_N) {
            self.pg_rose(step, clock, findings);
        }
        if step.fell(PG_N) {
            self.pg_fell(step, clock, findings);
        }
        if step.fell(TX_N) {
            let pulse = start_pulse(TX_N, step.now, clock, findings);
            self.tx = step.stayed_high(PG_N).then_some(pulse);
        }
        self.observe_overlap(step, clock, findings);
        if step.fell(ROW_STRT_N) {
            (self.pg, self.tx) = (None, None);
            if !step.is_high(TX_N) {
                self.released = None;
            }
        }
    }

    fn pg_fell(&mut self, step: &Step, clock: Option<Ticks>, findings: &mut Findings) {
        let (now, rule) = (step.now, &rules::TX_TO_PG);
        if let Some((ended, min)) = self.transferred.take() {
            findings.measure(Measure::TxToPg, now - ended);
            findings.require_ticks(rule, now, now - ended, min, None);
        }
        let cut_short = self.tx.take().is_some() && self.is_exposing();
        // In a conversion, `same_row` reports this.
        if cut_short && clock.is_none() {
            findings.violate(rule, now, "PG_N fell in a TX_N pulse", "TX_N to rise first");
        }
        self.pg = Some(start_pulse(PG_N, now, clock, findings));
        self.released = None;
    }

    fn pg_rose(&mut self, step: &Step, clock: Option<Ticks>, findings: &mut Findings) {
        let (now, rule) = (step.now, &rules::PG_WIDTH);
        let mut release = if step.rose(TX_N) { Release::WithTx } else { Release::LongPulse };
        if let Some(Pulse { since, place }) = self.pg.take() {
            let width = now - since;
            if width == SHORT_PG_PULSE {
                release = Release::ShortPulse;
            } else {
                findings.measure(Measure::Pg, width);
            }
            match place {
                Place::Window(wanted) => {
                    findings.require_ticks(rule, now, width, wanted, Some(wanted));
                }
                // The one-clock pulses go on through blanking rows, which the pins do not show.
                Place::OutsideConversion if width != SHORT_PG_PULSE => {
                    findings.require_ticks(rule, now, width, SHUTTER_PULSE, None);
                }
                Place::OutsideConversion | Place::Wrong => {}
            }
        } else {
            check_release(PG_N, now, clock, findings);
        }
        (self.released, self.joined) = (Some((now, release)), false);
    }

    fn tx_rose(&mut self, step: &Step, clock: Option<Ticks>, findings: &mut Findings) {
        let now = step.now;
        let Some(Pulse { since, place }) = self.tx.take() else {
            return check_release(TX_N, now, clock, findings);
        };
        let released = self.released.take();
        let single = released.is_some_and(|(_, release)| release == Release::WithTx);
        let (width, most) = (now - since, Some(SHUTTER_PULSE));
        findings.measure(Measure::Tx, width);
        match place {
            Place::Window(wanted) => {
                findings.require_ticks(&rules::TX_WIDTH, now, width, wanted, Some(wanted));
            }
            Place::OutsideConversion if std::mem::take(&mut self.joined) => {}
            Place::OutsideConversion if single => {
                findings.require_ticks(&rules::SINGLE_TX, now, width, SINGLE_TX_MIN, most);
            }
            Place::OutsideConversion => {
                findings.require_ticks(&rules::TX_WIDTH, now, width, SHUTTER_PULSE, None);
            }
            Place::Wrong => {}
        }

        if let Some((started, release)) = released {
            findings.measure(Measure::Exposure, now - started);
            findings.meet(&rules::EXPOSURE_START);
            if release == Release::ShortPulse {
                let measured = "TX_N pulsed after a one-clock PG_N pulse";
                findings.violate(&rules::EXPOSURE_START, now, measured, "a long PG_N pulse last");
            }
        }
        self.transferred = Some((now, if single { SINGLE_TX_TO_PG_MIN } else { TX_TO_PG_MIN }));
    }

    fn observe_overlap(&mut self, step: &Step, clock: Option<Ticks>, findings: &mut Findings) {
        let now = step.now;
        let both_low = |pins: &Levels| pins[PG_N] == 0 && pins[TX_N] == 0;
        if step.began(both_low) {
            // From here it is a clear, which has a limit of its own.
            self.pg = None;
            if clock.is_some() {
                let measured = "PG_N and TX_N both low in a conversion";
                findings.violate(&rules::SAME_ROW, now, measured, "one pulse in a row");
            } else {
                self.both_low_since = Some(now);
            }
        } else if let Some(since) = self.both_low_since.take_if(|_| !both_low(step.after)) {
            findings.require_ticks(&rules::CLEAR, now, now - since, CLEAR_MIN, None);
        }
    }
}

fn start_pulse(pin: usize, now: Ticks, clock: Option<Ticks>, findings: &mut Findings) -> Pulse {
    if clock.is_some() {
        findings.meet(&rules::SHUTTER_WINDOW);
        findings.meet(&rules::SAME_ROW);
    }
    let place = match clock {
        None => Place::OutsideConversion,
        Some(SHUTTER_FIRST_CLOCK) => Place::Window(SHUTTER_PULSE),
        Some(SHORT_PG_CLOCK) if pin == PG_N => Place::Window(SHORT_PG_PULSE),
        Some(clock) => {
            let measured = format_args!("{} fell in clock {}", name(pin), clock.0);
            let limit = if pin == PG_N { "clock 66 or 130" } else { "clock 66" };
            findings.violate(&rules::SHUTTER_WINDOW, now, measured, limit);
            Place::Wrong
        }
    };
    Pulse { since: now, place }
}

/// Checks the rise of a pin that has been held low.
fn check_release(pin: usize, now: Ticks, clock: Option<Ticks>, findings: &mut Findings) {
    if let Some(clock) = clock.filter(|&clock| clock < SHUTTER_FIRST_CLOCK) {
        let measured = format_args!("{} rose in clock {}", name(pin), clock.0);
        findings.violate(&rules::SHUTTER_WINDOW, now, measured, "clock 66 or later");
    }
}
