//! A core on a board.

mod connections;
mod files;

use pixseq_netlist::Port;
use pixseq_plan::{Control, Diagnostic, Place, Plan, Refusal, Severity};
use pixseq_rtl::board::BridgeSetup;
use pixseq_spec::{Hertz, Ticks};

use crate::board::Text;
use crate::pll::Pll;
use crate::serial::{DEFAULT_BAUD, fingerprint};
use crate::signals::{Signal, signals};
use crate::wiring::{Fixture, Net, wire};
use crate::{Board, Family, Target};
pub use connections::Connection;

/// With this many ticks to a bit, rounding changes the baud rate by 2 % at most.
const SHORTEST_BIT: u64 = 25;

/// The Verilog for each status LED, and what it means.
const LEDS: [(&str, &str); 4] = [
    ("blinking", "Flashes while frames are taken"),
    ("!rst && core_power_good", "The PLL is locked, and power is good"),
    ("fault", "The sensor has failed to answer, or a beat was dropped"),
    ("meter_signature[0]", "Flickers with the pixels"),
];

/// A core on a board, with its pins checked.
pub struct Top<'a> {
    pub(crate) name: &'a str,
    pub(crate) board: &'a Board,
    pub(crate) plan: &'a Plan,
    ports: &'a [Port],
    pll: Option<Pll>,
    clock_phase: u32,
    signals: Vec<Signal>,
    fixtures: Vec<Fixture>,
    nets: Vec<Net>,
    bridge: Option<BridgeSetup>,
}

fn bridge(target: &Target<'_>, plan: &Plan) -> Result<BridgeSetup, Diagnostic> {
    let (board, clock) = (target.board, plan.clock);
    let refuse = |message, fix: &str| Diagnostic {
        severity: Severity::Limit,
        place: Place::Named(board.name.clone()),
        message,
        fix: fix.to_owned(),
    };
    if board.parts.rx.is_none() || board.parts.tx.is_none() {
        let message = "has no [uart] with rx and tx, through which the registers are reached";
        return Err(refuse(message.to_owned(), "add one, or use control = \"fixed\""));
    }
    let baud = board.parts.baud.unwrap_or(DEFAULT_BAUD);
    let bit = clock.nearest(Hertz::hz(baud.into()).period());
    if bit < Ticks(SHORTEST_BIT) {
        let message =
            format!("a bit at {baud} baud is {bit} at {clock}, below the limit of {SHORTEST_BIT}");
        return Err(refuse(message, "use a faster clock, or a lower baud under [uart]"));
    }
    Ok(BridgeSetup {
        clock,
        bit,
        fingerprint: fingerprint(plan),
        capture_delay: target.capture_delay,
    })
}

fn fixtures(board: &Board, has_bridge: bool) -> Vec<Fixture> {
    let parts = &board.parts;
    let fixture = |port: &str, pin: &Text, is_input| Fixture {
        port: port.to_owned(),
        pin: pin.clone(),
        is_input,
    };
    let mut fixtures = vec![fixture("oscillator", &board.oscillator.pin, true)];
    fixtures.extend(parts.reset.iter().map(|(pin, _)| fixture("reset_button", pin, true)));
    if has_bridge {
        fixtures.extend(parts.rx.iter().map(|pin| fixture("uart_rx", pin, true)));
        fixtures.extend(parts.tx.iter().map(|pin| fixture("uart_tx", pin, false)));
    }
    let leds = parts.leds.0.iter().take(LEDS.len()).enumerate();
    fixtures.extend(leds.map(|(index, pin)| fixture(&format!("led_{index}"), pin, false)));
    fixtures
}

impl<'a> Top<'a> {
    /// Checks the wiring of the core `name`, which has `ports` and runs `plan`.
    pub fn new(
        target: &Target<'a>,
        name: &'a str,
        plan: &'a Plan,
        ports: &'a [Port],
    ) -> Result<Self, Refusal> {
        let board = target.board;
        let bridge = (plan.control == Control::Axi).then(|| bridge(target, plan)).transpose()?;
        let (signals, fixtures) = (signals(plan, ports), fixtures(board, bridge.is_some()));
        let nets = wire(board, target.map, &signals, &fixtures)?;
        let (pll, clock_phase) = (target.pll, target.map.clock_phase);
        Ok(Self { name, board, plan, ports, pll, clock_phase, signals, fixtures, nets, bridge })
    }

    /// The top module.
    pub fn module(&self) -> String {
        format!("{}_top", self.name)
    }

    /// What follows the core's name in the constraints' file.
    pub(crate) fn constraints_ending(&self) -> &'static str {
        match self.board.fpga.family {
            Family::Ice40 => "_top.pcf",
            Family::Ecp5 => "_top.lpf",
            Family::Xc7 => "_top.xdc",
        }
    }
}
