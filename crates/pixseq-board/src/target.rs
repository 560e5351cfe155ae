//! A sensor on a board: the clock that it gets, and the delay of its answers.

use pixseq_plan::{Diagnostic, Document, Place, Refusal, Schema, Severity};
use pixseq_spec::{Facts, Hertz};

use crate::board::PinMap;
use crate::pll::Pll;
use crate::signals::Sampling;
use crate::{Board, Family};

/// A board, ready for a sensor.
pub struct Target<'a> {
    /// The board.
    pub board: &'a Board,
    pub(crate) map: &'a PinMap,
    /// `None` if the oscillator is the clock.
    pub(crate) pll: Option<Pll>,
    /// The clock that was asked for.
    pub asked: Hertz,
    /// Where it was asked for.
    pub(crate) clock_place: Place,
    /// Ticks that the top level adds to the sensor's answer.
    pub(crate) capture_delay: u32,
}

/// Makes `document` fit a top level that runs at `clock` and adds `capture_delay`.
pub(crate) fn adapt(document: &mut Document, clock: Hertz, capture_delay: u32, from: &str) {
    let place = |key| Place::Named(format!("{from} ({key})"));
    document.replace("clock", &clock.to_string(), place("clock"));
    // A value that is not a number is left for the planner to refuse.
    let given = document.given("capture_delay").map_or(Ok(0), |(text, _)| text.parse::<u32>());
    if given.is_ok_and(|given| given < capture_delay) {
        document.replace("capture_delay", &capture_delay.to_string(), place("capture_delay"));
    }
}

impl<'a> Target<'a> {
    /// Chooses the clock that the board can make for `document`, whose keys are `schema`. Sets that
    /// clock and the board's capture delay in `document`.
    pub fn new(
        board: &'a Board,
        schema: &Schema<'_>,
        document: &mut Document,
    ) -> Result<Self, Refusal> {
        let sensor = schema.sensor;
        let map = board.pin_map(&sensor.name)?;
        if let (None, Some(clock)) = (document.given("clock"), &map.clock) {
            document.replace("clock", clock, clock.place());
        }
        let (asked, place) = schema.clock(document)?;
        let multiple = sensor.clock_pin.as_ref().map_or(1, |clock| clock.multiple);
        if multiple > 1 && board.fpga.family == Family::Ice40 {
            let message = format!(
                "the {} needs three clocks, and an iCE40's PLL cannot make them",
                sensor.name
            );
            return Err(map.sensor.limit(message, "use an ECP5 or a 7-series board").into());
        }
        let (family, oscillator) = (board.fpga.family, board.oscillator.frequency);
        let pll = match asked == oscillator && multiple == 1 {
            true => None,
            false => Some(Pll::find(family, oscillator, asked, multiple).ok_or_else(|| {
                let message = format!(
                    "the {}'s PLL can make no clock of {asked} or less from {oscillator}",
                    board.fpga.part
                );
                let fix = format!("use a faster clock, or the oscillator's own {oscillator}");
                Diagnostic { severity: Severity::Limit, place: place.clone(), message, fix }
            })?),
        };
        let capture_delay = capture_delay(sensor, map);
        let target = Self { board, map, pll, asked, clock_place: place, capture_delay };
        adapt(document, target.clock(), target.capture_delay, &board.name);
        Ok(target)
    }

    /// The clock that the core gets.
    pub fn clock(&self) -> Hertz {
        self.pll.map_or(self.board.oscillator.frequency, |pll| pll.clock())
    }
}

fn capture_delay(sensor: &Facts, map: &PinMap) -> u32 {
    if sensor.answers.is_empty() && !map.captures(Some(sensor)) {
        0
    } else {
        Sampling::of(sensor).round_trip()
    }
}
