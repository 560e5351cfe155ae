//! A top level's wires as data.

use pixseq_spec::{Pin, Volts};

use super::Top;
use crate::HeaderPin;

/// One wire from a header pin.
pub struct Connection<'a> {
    /// The port, with its bit if it has several.
    pub port: &'a str,
    /// The sensor's pin and which bit of it, if the wire goes to the sensor.
    pub pin: Option<(&'static Pin, usize)>,
    /// What it is for if not.
    pub about: &'static str,
    /// The part that must lie between, and its high on the far side.
    pub driver: Option<(&'a str, Volts)>,
    /// The header has the opposite level to the far end.
    pub is_inverted: bool,
    /// It goes into the FPGA.
    pub is_input: bool,
    /// Where it leaves the board.
    pub header: &'a HeaderPin,
}

impl Top<'_> {
    /// Every wire, in the order of the wiring table.
    pub fn connections(&self) -> impl Iterator<Item = Connection<'_>> {
        self.nets.iter().flat_map(|net| {
            net.wires.iter().enumerate().map(|(bit, wire)| Connection {
                port: &wire.name,
                pin: net.signal.pin.map(|(pin, _)| (pin, bit)),
                about: net.signal.about,
                driver: wire.driver.as_ref().map(|driver| (&*driver.part, driver.level)),
                is_inverted: wire.is_inverted,
                is_input: net.signal.is_input(),
                header: &wire.header,
            })
        })
    }
}
