//! A top level's wires as data.

use pixseq_spec::{Pin, Volts};

use super::Top;
use crate::{DriverTiming, HeaderPin};

/// One wire from a header pin.
pub struct Connection<'a> {
    /// The port, with its bit if it has several.
    pub port: &'a str,
    /// The sensor's pin and which bit of it, if the wire goes to the sensor.
    pub pin: Option<(&'a Pin, usize)>,
    /// What it is for if not.
    pub about: &'a str,
    /// The level shifter or driver that must lie in the wire, and the voltage of a high on its far
    /// side.
    pub driver: Option<(&'a str, Volts)>,
    /// The header has the opposite level to the far end.
    pub is_inverted: bool,
    /// Without power, an output is high at the header.
    pub rests_high: bool,
    /// It goes into the FPGA.
    pub is_input: bool,
    /// Where it leaves the board.
    pub header: &'a HeaderPin,
}

/// The path of one bit between the FPGA and the far end of its wire. Checks of the sensor's pins
/// use it to account for drivers.
#[derive(Clone, Debug)]
pub struct Route {
    /// The top level's port.
    pub port: String,
    /// Which bit of it.
    pub bit: usize,
    /// The connector, a dot and the pin.
    pub header: String,
    /// The header has the opposite level to the far end.
    pub is_inverted: bool,
    /// Of its driver.
    pub timing: DriverTiming,
}

impl Top<'_> {
    /// The route of every wire.
    pub fn routes(&self) -> Vec<Route> {
        let routes = self.nets.iter().flat_map(|net| {
            net.wires.iter().enumerate().map(|(bit, wire)| Route {
                port: net.signal.port.clone(),
                bit,
                header: wire.header.name.clone(),
                is_inverted: wire.is_inverted,
                timing: wire.timing(),
            })
        });
        routes.collect()
    }

    /// Every wire, in the order of the wiring table.
    pub fn connections(&self) -> impl Iterator<Item = Connection<'_>> {
        self.nets.iter().flat_map(|net| {
            net.wires.iter().enumerate().map(|(bit, wire)| Connection {
                port: &wire.name,
                pin: net.signal.at_sensor().map(|(pin, _)| (pin, bit)),
                about: &net.signal.about,
                driver: wire.driver.as_ref().map(|driver| (&*driver.part, driver.level)),
                is_inverted: wire.is_inverted,
                rests_high: wire.is_inverted != net.signal.rests_high(),
                is_input: net.signal.is_input(),
                header: &wire.header,
            })
        })
    }
}
