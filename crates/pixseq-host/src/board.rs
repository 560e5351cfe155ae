//! Finds out what design is at the far end of a link.

use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use pixseq_link::protocol::{
    CLOCK_MHZ_SHIFT, DROPPED, LINK, LINK_UP, POWER_GOOD, RUN, STATE, UNMAPPED, WATCHED,
};
use pixseq_link::{Capabilities, Kind};
use pixseq_plan::{Document, Refusal};
use pixseq_sim::{Design, Registry, Sensor};

use crate::{Device, Identity, Link};

/// A core that has registers.
pub struct Core {
    /// Its registers.
    pub device: Device,
    /// What it says that it is.
    pub identity: Identity,
    /// Its sensor.
    pub sensor: Arc<dyn Sensor>,
    /// The `KEY=VALUE` changes that its ADC and its optional hardware were built with.
    pub built: Vec<String>,
}

/// The sensor in `registry` whose four characters are `id`.
pub(crate) fn sensor_called(registry: &Registry, id: [u8; 4]) -> Result<Arc<dyn Sensor>> {
    registry.iter().find(|sensor| sensor.hardware().id() == id).cloned().with_context(|| {
        let name = id.escape_ascii();
        format!("the design is for the sensor \"{name}\", which this pixseq does not know; give the description that it was built from, as CONFIG or with `device --sensor`; if that has been changed since, build the board again")
    })
}

/// Refuses a configuration for the sensor `given` on a board that is `running` another.
pub fn check_sensor(given: &dyn Sensor, running: &dyn Sensor) -> Result<(), Refusal> {
    if given.hardware().id() == running.hardware().id() {
        return Ok(());
    }
    let (given, running) = (&given.facts().name, &running.facts().name);
    let message = match given == running {
        true => format!("runs a {running} that was built from another description"),
        false => format!("runs the {running}, and the configuration is for the {given}"),
    };
    Err(crate::refusal(message, "give a configuration for the board's sensor"))
}

impl Core {
    fn open(link: &Arc<Link>, registry: &Registry) -> Result<Self> {
        let identity = Identity::read(link)?;
        let built = identity.adc_part.map_or(Some(Vec::new()), pixseq_adc::built_keys);
        let mut built = built.context("the design is for an ADC that this pixseq does not know")?;
        let sensor = sensor_called(registry, identity.sensor.to_be_bytes())?;
        built.extend(sensor.schema().keys.iter().filter_map(|it| it.built_with(identity.options)));
        let (own, mut document) =
            (Registry::new(vec![Arc::clone(&sensor)]), Document::of_sensor(&sensor.facts().name));
        built.iter().try_for_each(|change| document.set(change))?;
        // The widths of a described core's registers follow its clock. The defaults may not suit
        // that clock, and then they are planned for their own.
        let mut adapted = document.clone();
        identity.adapt(&mut adapted);
        let design = Design::new(&own, &adapted).or_else(|_| Design::new(&own, &document))?;
        let map = design.registers().context("a sensor's defaults have registers")?;
        Ok(Self { device: Device::new(Arc::clone(link), &identity, map)?, identity, sensor, built })
    }
}

/// What a board with a link says of it, and of its inputs.
#[derive(Clone, Copy, Debug)]
pub struct LinkState {
    /// The link.
    pub kind: Kind,
    /// The link's clock runs at its proper rate.
    pub is_up: bool,
    /// The clock that the link's chip gives.
    pub clock_mhz: u8,
    /// A host has asked for frames.
    pub is_watched: bool,
    /// The input `power_good` is high.
    pub power_good: bool,
    /// The input `run` is high.
    pub run: bool,
    /// The frames that were dropped or cut short while a host was watching, modulo 65536.
    pub dropped: u32,
}

impl LinkState {
    /// What is wrong with the link's clock, after the words "the board", and what to do about it.
    pub fn fault(&self) -> Option<(String, &'static str)> {
        let proper = self.kind.clock().filter(|_| !self.is_up)?;
        let (pin, fix) = match self.kind {
            Kind::Ethernet => (
                "the PHY's RXC",
                "plug it into a gigabit port; a Colorlight i9 has no RJ45, and needs a jack on header P1",
            ),
            _ => (
                "the FT232H's CLKOUT",
                "set the chip's EEPROM to \"245 FIFO\"; expect the clock only while a program has ftdi: open",
            ),
        };
        Some((format!("has {} MHz on {pin}, and not {proper}", self.clock_mhz), fix))
    }
}

/// A design that has answered.
pub struct Board {
    pub(crate) link: Arc<Link>,
    /// Its link.
    pub capabilities: Capabilities,
    /// `None` with `control = "fixed"`.
    pub core: Option<Core>,
}

impl Board {
    /// Asks the design at the far end of `link`, whose sensor must be in `registry`.
    pub fn connect(link: Arc<Link>, registry: &Registry) -> Result<Self> {
        Self::identify(&link, registry).with_context(|| format!("on {:?}", link.port.name))
    }

    fn identify(link: &Arc<Link>, registry: &Registry) -> Result<Self> {
        // Send only one short request at first, because the device on this port may not be a pixseq
        // design.
        let id = link.ask(&[(0x000, 0)])?[0];
        let has_core = id.status & UNMAPPED == 0;
        ensure!(
            !has_core || id.word == u32::from_be_bytes(*b"PXSQ"),
            "the design is not pixseq's: its id is {:#010x}",
            id.word
        );
        let core = has_core.then(|| Core::open(link, registry)).transpose()?;
        // No design with the first version of the register map has a link.
        let word = match &core {
            Some(core) if core.identity.map_version == 1 => 0,
            _ => link.read(&[LINK])?[0],
        };
        let capabilities = Capabilities::of(word).with_context(|| {
            format!("the design's link is {word:#x}, which this pixseq does not know; use the pixseq that built it")
        })?;
        ensure!(has_core || word != 0, "the design has neither registers nor a link");
        link.set_carries_frames(word != 0);
        Ok(Self { link: Arc::clone(link), capabilities, core })
    }

    /// The core, or why its registers cannot be used.
    pub fn registers(&mut self) -> Result<&mut Core> {
        let fix = "build it again with control = \"axi\"";
        let fixed =
            || crate::refusal("was built with control = \"fixed\", and has no registers", fix);
        Ok(self.core.as_mut().ok_or_else(fixed)?)
    }

    /// The state of the link, if the board has one.
    pub fn link_state(&self) -> Result<Option<LinkState>> {
        let kind = self.capabilities.kind;
        if kind == Kind::None {
            return Ok(None);
        }
        let words = self.link.read(&[STATE, DROPPED])?;
        let is_set = |flag: u32| words[0] & flag != 0;
        Ok(Some(LinkState {
            kind,
            is_up: is_set(LINK_UP),
            clock_mhz: (words[0] >> CLOCK_MHZ_SHIFT) as u8,
            is_watched: is_set(WATCHED),
            power_good: is_set(POWER_GOOD),
            run: is_set(RUN),
            dropped: words[1],
        }))
    }
}
