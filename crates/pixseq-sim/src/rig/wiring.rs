//! Where the ports that the loop serves are among a design's ports.

use anyhow::{Context, Result};
use pixseq_netlist::{Direction, Port};
use pixseq_spec::Sensor;

pub(super) struct Wiring {
    /// In the order of the sensor's pin list.
    pub pins: Vec<usize>,
    pub pin_mask: u64,
    pub tvalid: usize,
    pub tready: usize,
    pub tdata: usize,
    pub tkeep: usize,
    pub tuser: usize,
    pub tlast: usize,
    pub frame_start: usize,
    flags: [usize; 2],
}

pub(super) fn find(ports: &[Port], name: &str) -> Result<usize> {
    ports
        .iter()
        .position(|port| port.name == name)
        .with_context(|| format!("the design has no port {name}"))
}

impl Wiring {
    pub fn new(ports: &[Port], sensor: &Sensor) -> Result<Self> {
        let find = |name| find(ports, name);
        let pins: Vec<_> = sensor.pins.iter().map(|pin| find(pin.port)).collect::<Result<_>>()?;
        Ok(Self {
            pin_mask: pins.iter().map(|port| 1 << port).sum(),
            pins,
            tvalid: find("m_axis_tvalid")?,
            tready: find("m_axis_tready")?,
            tdata: find("m_axis_tdata")?,
            tkeep: find("m_axis_tkeep")?,
            tuser: find("m_axis_tuser")?,
            tlast: find("m_axis_tlast")?,
            frame_start: find("frame_start")?,
            flags: [find("ready")?, find("exposing")?],
        })
    }

    /// The outputs at whose changes the engine must stop.
    pub fn watched(&self, ports: &[Port], everything: bool) -> u64 {
        if everything {
            let outputs =
                (0..ports.len()).filter(|&port| ports[port].direction == Direction::Output);
            return outputs.map(|port| 1 << port).sum();
        }
        let others = self.flags.iter().chain([&self.tvalid, &self.frame_start]);
        others.fold(self.pin_mask, |mask, port| mask | 1 << port)
    }
}
