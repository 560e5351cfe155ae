//! A whole board: the FPGA's logic on each of its clocks, and the parts around it.
//!
//! ```text
//! sensor ◄─► ADC ◄─► core ─► meter, bridge ◄─FIFOs─► port ◄─► FT232H or PHY ◄─► host
//!                                   └─────────────── serial line ◄──────────────┘
//! ```

mod chip;
mod crossings;
mod fifo;
mod host;
mod port;
mod top;

use std::net::SocketAddrV4;

use anyhow::Result;
use pixseq_engine::PortSet;
use pixseq_link::{LinkSetup, Side};
use pixseq_netlist::Ports;
use pixseq_rules::Violation;
use pixseq_sim::{Design, Options, Rig, Subject};
use pixseq_spec::{Hertz, Seconds, Ticks};

use crate::Log;
use crate::parts::{SerialLine, Subnet};
use crossings::Crossings;
use port::Port;
use top::{Finder, own};

/// How a [`Board`] starts.
#[derive(Clone, Copy, Debug)]
pub struct Fittings {
    /// The level of the core's input of that name.
    pub power_good: bool,
    /// The same.
    pub run: bool,
    /// Whether the rig also assembles the core's own stream into frames, and keeps them until they
    /// are taken. A test can then compare them with what the link brings.
    pub keeps_frames: bool,
}

impl Default for Fittings {
    fn default() -> Self {
        Self { power_good: true, run: true, keeps_frames: false }
    }
}

/// The bridge's ports, other than those of the FIFOs. Which exist depends on the link.
struct Wires {
    rx: Option<usize>,
    tx: Option<usize>,
    link_rst: Option<usize>,
    streaming: Option<usize>,
    phy_reset_n: Option<usize>,
    heartbeat: Option<usize>,
    /// The outputs that the port's side or a FIFO follows.
    crossing: PortSet,
    /// Those among them that are levels, and not a FIFO's toggles.
    levels: PortSet,
}

impl Wires {
    /// `ports` must have found the FIFOs' ends, and nothing else.
    fn new(ports: &mut Finder<'_>) -> Self {
        let levels = ["link_rst", "streaming", "phy_reset_n"].map(|it| ports.watch(&own(it)).ok());
        let [link_rst, streaming, phy_reset_n] = levels;
        let [rx, heartbeat] = ["rx", "heartbeat"].map(|it| ports.find(&own(it)).ok());
        let (crossing, levels) = (ports.watched.clone(), levels.into_iter().flatten().collect());
        let tx = ports.watch(&own("tx")).ok();
        Self { rx, tx, link_rst, streaming, phy_reset_n, heartbeat, crossing, levels }
    }
}

/// A board with its sensor. Its time is a count of the core's clock edges.
pub struct Board<'a> {
    /// The core's side, for the core's inputs and outputs and for the sensor's and the ADC's rules.
    /// Only the board may let its time pass.
    pub rig: Rig<'a>,
    setup: LinkSetup,
    wires: Wires,
    crossings: Crossings,
    port: Option<Port>,
    serial: SerialLine,
    subnet: Subnet,
    is_link_in_reset: bool,
    log: Log,
}

impl<'a> Board<'a> {
    /// How long it is in reset at first. Its time stamps count from the end of that.
    pub const RESET: Ticks = Ticks(4);

    /// A board that has just been configured with `design` and `setup`.
    pub fn new(
        design: &Design,
        setup: &LinkSetup,
        options: Options<'a>,
        fittings: Fittings,
    ) -> Result<Self> {
        let circuit = &|| top::core_side(design, setup);
        let mut netlists = vec![circuit()?.netlist()?];
        if setup.kind.clock().is_some() {
            netlists.push(top::port_side(setup)?.netlist()?);
            top::check_pads(&netlists[1])?;
        }
        let mut finders: Vec<_> = netlists.iter().map(Finder::new).collect();
        let mut crossings = Crossings::new(setup, &mut finders)?;
        let port = setup.kind.clock().map(|clock| {
            crossings.set_reset(Side::Port, true);
            Port::new(setup, clock, (&netlists[1], finders.remove(1)), &options.engine)
        });
        let wires = Wires::new(&mut finders[0]);
        let (watched, keeps_frames) = (finders.remove(0).watched, fittings.keeps_frames);
        let subject = Subject { netlist: &netlists[0], circuit, watched, keeps_frames };
        let mut board = Self {
            port: port.transpose()?,
            rig: Rig::around(design, subject, options)?,
            setup: setup.clone(),
            wires,
            crossings,
            serial: SerialLine::new(setup.clock, setup.uart.map_or(1, |uart| uart.baud)),
            subnet: Subnet::new(SocketAddrV4::new(setup.network.address, setup.network.port)),
            is_link_in_reset: false,
            log: Log::new(setup.clock),
        };
        board.wires.rx.into_iter().for_each(|rx| board.rig.hardware().set(rx, 1));
        board.follow_levels();
        board.rig.set("rst", 1)?;
        board.run(Self::RESET)?;
        board.rig.set("rst", 0)?;
        board.rig.set("power_good", fittings.power_good.into())?;
        board.rig.set("run", fittings.run.into())?;
        Ok(board)
    }

    /// What it was built with.
    pub fn setup(&self) -> &LinkSetup {
        &self.setup
    }

    /// The core's clock edges so far.
    pub fn now(&self) -> Ticks {
        self.rig.now()
    }

    /// Lets `time` pass, to the next whole tick.
    pub fn run_for(&mut self, time: Seconds) -> Result<()> {
        self.run(self.setup.clock.at_least(time))
    }

    /// Lets `length` pass.
    pub fn run(&mut self, length: Ticks) -> Result<()> {
        const SIDE: Side = Side::Bridge;
        let end = Ticks(self.now().0.saturating_add(length.0));
        while self.now() < end {
            let mut until = self.serial.due().map_or(end, |due| due.min(end));
            if let Some(port) = &self.port {
                until = until.min(port.horizon()).min(port.beats.front().map_or(end, |it| it.0));
            }
            let limit = (until - self.now()).0.min(self.crossings.patience(SIDE));
            let changed = self.rig.step(Ticks(limit))?;
            let now = self.now();
            (self.crossings.now[SIDE as usize], self.log.now) = (now.0, now);

            let crosses = changed.intersects(&self.wires.crossing);
            if let Some(port) = &mut self.port {
                if crosses || now >= port.horizon() || now == end {
                    port.catch_up(now, &mut self.crossings, &mut self.log);
                }
                while let Some((_, level)) = port.beats.pop_front_if(|beat| beat.0 <= now) {
                    self.wires
                        .heartbeat
                        .into_iter()
                        .for_each(|it| self.rig.hardware().set(it, level));
                }
                if self.subnet.is_resolving() {
                    self.poll_subnet();
                }
            }
            if crosses {
                self.crossings.react(SIDE, &changed, self.rig.hardware(), &mut self.log);
                if changed.intersects(&self.wires.levels) {
                    self.follow_levels();
                }
            }
            self.crossings.settle(SIDE, self.rig.hardware());
            self.serve_serial(&changed, now == end);
        }
        Ok(())
    }

    #[inline]
    fn serve_serial(&mut self, changed: &PortSet, is_last: bool) {
        let (now, hardware) = (self.now(), self.rig.hardware());
        if let Some(tx) = self.wires.tx.filter(|&tx| is_last || changed.contains(tx)) {
            self.serial.drive(now, hardware.get(tx) == 1);
        }
        while let Some(level) = self.serial.settle(now) {
            self.wires.rx.into_iter().for_each(|rx| hardware.set(rx, level.into()));
        }
    }

    fn follow_levels(&mut self) {
        let (Wires { link_rst, streaming, phy_reset_n, .. }, hardware) =
            (&self.wires, self.rig.hardware());
        let [link_rst, streaming, phy_reset_n] =
            [link_rst, streaming, phy_reset_n].map(|port| port.map(|port| hardware.get(port)));
        let is_in_reset = link_rst == Some(1);
        if std::mem::replace(&mut self.is_link_in_reset, is_in_reset) != is_in_reset {
            self.crossings.set_reset(Side::Bridge, is_in_reset);
        }
        if let Some(port) = &mut self.port {
            port.follow(is_in_reset.into(), streaming.unwrap_or(0), phy_reset_n == Some(0));
        }
    }

    /// Sets the clock that the link's chip gives, or stops it. A PHY carries frames only at 125 MHz.
    pub fn set_link_clock(&mut self, clock: Option<Hertz>) {
        self.port.iter_mut().for_each(|port| port.set_clock(clock));
    }

    /// Pulls the link's cable, or puts it back.
    pub fn set_connected(&mut self, is_connected: bool) {
        match &mut self.port {
            Some(port) => port.set_connected(is_connected),
            None => self.serial.set_connected(is_connected),
        }
    }

    /// The most entries that the FIFO `name` has held, if the link has such a FIFO.
    pub fn peak(&self, name: &str) -> Option<u32> {
        self.crossings.peak(name)
    }

    /// The first violations of the rules of the sensor, the ADC and the link's parts, in order of time.
    pub fn violations(&self) -> Vec<Violation> {
        let mut all = self.rig.violations();
        all.extend_from_slice(self.log.violations());
        all.sort_by_key(|violation| violation.at);
        all
    }

    /// How often those rules were broken, kept or not.
    pub fn violation_count(&self) -> u64 {
        self.rig.violation_count() + self.log.count()
    }
}
