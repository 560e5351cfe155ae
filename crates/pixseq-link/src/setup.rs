//! What a board's bridge and link are built with.

use anyhow::Result;
use pixseq_netlist::ir::Expr;
use pixseq_netlist::{Circuit, CircuitBuilder, Netlist};
use pixseq_plan::{Config, Control, Diagnostic, Place, Refusal, Severity};
use pixseq_sim::Design;
use pixseq_spec::Hertz;

use crate::protocol::SHORTEST_BIT;
use crate::ram::SHALLOWEST;
use crate::rtl::{self, HEADROOM, TAGGED_BEAT};
use crate::{Capabilities, Crossing, Format, Kind, Label, Network, Ram, fingerprint};

/// A board's serial port.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Uart {
    /// The rate that it starts at.
    pub baud: u32,
    /// The fastest rate that the board's USB chip takes.
    pub fastest: u32,
}

/// What the hardware needs to know of the core's stream, besides its [`Format`].
#[derive(Clone, Copy)]
pub(crate) struct Stream {
    /// The widths of `tdata`, `tkeep` and `tuser`.
    widths: [u32; 3],
    /// The bits of `tuser` that mark a frame which belongs to the one before it.
    pub dependent: u128,
}

impl Stream {
    fn of(design: &Design, core: &Netlist) -> Self {
        let width = |name| {
            core.ports().iter().filter(|port| port.name == name).map(|port| port.width).sum()
        };
        let widths = ["m_axis_tdata", "m_axis_tkeep", "m_axis_tuser"].map(width);
        Self { widths, dependent: design.sensor.hardware().dependent_frames() }
    }

    /// Adds the inputs that a beat has to `module`. Gives the parts of `tdata`, lowest first, and
    /// then `tkeep`, `tuser` and `tlast`, each with its name.
    pub fn add_inputs(&self, module: &mut CircuitBuilder) -> Vec<(String, Expr)> {
        let [data, keep, user] = self.widths;
        let mut inputs = Vec::new();
        for (port, width) in [("tdata", data), ("tkeep", keep), ("tuser", user), ("tlast", 1)] {
            for (index, lsb) in (0..width).step_by(u128::BITS as usize).enumerate() {
                let name = CircuitBuilder::part_name(port, index);
                let value = module.input(&name, u128::BITS.min(width - lsb), "");
                if width > u128::BITS {
                    module.merge_port(&name, port);
                }
                inputs.push((name, value));
            }
        }
        inputs
    }
}

/// What a board's bridge and link are built with.
#[derive(Clone)]
pub struct LinkSetup {
    /// The link. With [`Kind::None`] there is only the bridge from the UART to the registers.
    pub kind: Kind,
    /// The core's clock.
    pub clock: Hertz,
    /// The serial port, if the board has one.
    pub uart: Option<Uart>,
    /// For Ethernet.
    pub network: Network,
    /// The entries that the buffer holds.
    pub depth: u32,
    /// The core has registers.
    pub has_registers: bool,
    /// The format of the core's stream.
    pub format: Format,
    /// The label that the board starts with.
    pub label: Label,
    /// Why a link that was only the default has been left out.
    pub warnings: Vec<Diagnostic>,
    /// The entries of the FIFO of messages.
    pub(crate) message_bytes: u32,
    pub(crate) stream: Stream,
    pub(crate) fingerprint: u32,
    pub(crate) capture_delay: u32,
}

fn refusal(message: String, fix: &str) -> Diagnostic {
    let place = Place::Named("the board's UART".to_owned());
    Diagnostic { severity: Severity::Limit, place, message, fix: fix.to_owned() }
}

impl LinkSetup {
    /// The inputs of [`Self::bridge`] that are joined to the core's ports of the same names.
    pub const FROM_CORE: [&str; 7] =
        ["committed", "power_good", "run", "stamp_start", "stamp_end", "stamp_pps", "pps_interval"];

    /// The setup for `design` with the link `kind`. `capture_delay` is the ticks that the top level
    /// adds to the sensor's answer. It is refused if a UART that is needed is missing or too fast,
    /// or if the buffer does not fit in `ram`.
    pub fn new(
        design: &Design,
        kind: Kind,
        uart: Option<Uart>,
        ram: Ram,
        capture_delay: u32,
    ) -> Result<Self, Refusal> {
        let (plan, config) = (&design.plan, &design.plan.config);
        let core = design.netlist().map_err(|error| {
            Diagnostic::unreadable(
                config.place("sensor"),
                format!("{error:#}"),
                "report this as a fault in pixseq",
            )
        })?;
        let mut setup = Self {
            kind,
            clock: plan.clock,
            uart,
            network: Network::of(config)?,
            depth: SHALLOWEST,
            has_registers: plan.control == Control::Axi,
            format: Format::of(design),
            label: Label::of(design),
            warnings: Vec::new(),
            message_bytes: ram.message_bytes(),
            stream: Stream::of(design, &core),
            fingerprint: fingerprint(plan),
            capture_delay,
        };
        setup.check_uart()?;
        if kind == Kind::None {
            return Ok(setup);
        }
        match setup.check_stream(config).and_then(|()| setup.choose_depth(config, ram, &core)) {
            Ok(depth) => setup.depth = depth,
            Err(error) if config.has_value("link.kind")? || config.has_value("link.buffer")? => {
                return Err(error.into());
            }
            Err(error) => {
                let message = format!("{}, so the board will send no pixels", error.message);
                setup.warnings.push(Diagnostic { severity: Severity::Warning, message, ..error });
                setup.kind = Kind::None;
            }
        }
        Ok(setup)
    }

    fn check_uart(&self) -> Result<(), Diagnostic> {
        let Some(Uart { baud, .. }) = self.uart else {
            return match self.kind.clock() {
                Some(_) => Ok(()),
                None => Err(refusal(
                    "is missing, and the registers and any pixels would go through it".to_owned(),
                    "add [uart] with rx and tx to the board's file, or choose another link.kind, or use control = \"fixed\"",
                )),
            };
        };
        let (clock, ticks) = (self.clock, self.clock.as_f64() / f64::from(baud));
        if ticks >= SHORTEST_BIT as f64 {
            return Ok(());
        }
        let message = format!(
            "a bit at {baud} baud is {ticks:.2} ticks at {clock}, below the limit of {SHORTEST_BIT}"
        );
        Err(refusal(message, "use a faster clock, or a lower baud under [uart]"))
    }

    fn check_stream(&self, config: &Config) -> Result<(), Diagnostic> {
        let beat = self.label.traffic.beat;
        if self.format.tags().is_none() || beat >= TAGGED_BEAT {
            return Ok(());
        }
        let message =
            format!("a pixel takes {beat}, and a link needs {TAGGED_BEAT} for this sensor");
        let fix = "use a faster clock, or set link.kind = \"none\"".to_owned();
        Err(config.limit("link.kind", message, fix))
    }

    /// What the register [`LINK`](crate::protocol::LINK) says.
    pub fn capabilities(&self) -> Capabilities {
        Capabilities { kind: self.kind, depth: self.depth, has_registers: self.has_registers }
    }

    /// The fastest rate that both the UART's USB chip and the clock allow, or 0 without a UART.
    pub fn fastest_baud(&self) -> u32 {
        let by_clock = (self.clock.as_f64() / SHORTEST_BIT as f64) as u32;
        self.uart.map_or(0, |uart| uart.fastest.min(by_clock).max(uart.baud))
    }

    /// The frames' headers that the board can hold while its link is stalled.
    pub fn headers_held(&self) -> u32 {
        (self.message_bytes - HEADROOM) / self.label.message_bytes() as u32 + 1
    }

    /// The length of a bit at the UART's first rate, in eighths of a tick.
    pub(crate) fn bit_length(&self) -> Option<u64> {
        self.uart.map(|uart| (8.0 * self.clock.as_f64() / f64::from(uart.baud)).round() as u64)
    }

    /// The FIFOs `pixels` and `messages`, and for a link with its own clock `requests`.
    pub fn crossings(&self) -> Vec<Crossing> {
        rtl::crossings(self)
    }

    /// The hardware on the core's clock. Besides the [`Crossing`]s' ports, it has those of these
    /// that the setup needs:
    ///
    /// | Port | Way | Is |
    /// |---|---|---|
    /// | `rx`, `tx` | in, out | The UART's pins |
    /// | `m_axi_*` | | For the core's `s_axi_*` |
    /// | `lines`, `beats`, `signature`, `newest` | in | From the meter |
    /// | `tvalid` | in | The core's `m_axis_tvalid` and `m_axis_tready` are both high |
    /// | `tdata`, `tkeep`, `tuser`, `tlast` | in | The core's, at their own widths |
    /// | `committed`, `stamp_*`, `pps_interval` | in | The core's outputs of those names |
    /// | `power_good`, `run` | in | What the core's inputs of those names get |
    /// | `link_rst` | out | See [`Crossing`] |
    /// | `streaming`, `heartbeat` | out, in | For the port's ports of those names. Each receiving side has a synchroniser |
    /// | `phy_reset_n` | out | For the Ethernet PHY's reset |
    pub fn bridge(&self) -> Result<Circuit> {
        rtl::bridge(self)
    }

    /// The hardware on the clock of the link's chip, if that has one. Besides the [`Crossing`]s'
    /// ports, `streaming` and `heartbeat`, it has these. "Registered" means that the top level
    /// puts one flip-flop between the port and its pad.
    ///
    /// | FT232H's port | Way | Is |
    /// |---|---|---|
    /// | `txe_n` | in | The pad itself |
    /// | `rxf_n`, `data_in` | in | Registered |
    /// | `rd_n`, `oe_n`, `data_out`, `data_drive` | out | Registered. The pads of the bus are driven while the last is high |
    /// | `wr_n` | out | Registered, but the flip-flop takes `wr_n` OR the pad of TXE#. So WR# rises at the edge at which a byte is refused |
    ///
    /// | RGMII's port | Way | Is |
    /// |---|---|---|
    /// | `rx_data`, `rx_ctl` | in | From DDR cells: RXD and RX_CTL at the rise in the low half, and at the fall in the high half |
    /// | `tx_data`, `tx_ctl` | out | The same, to DDR cells. TXC is RXC, forwarded |
    pub fn port(&self) -> Result<Option<Circuit>> {
        rtl::port(self)
    }
}
