//! A board behind the ports of this computer, in step with real time. Every port is on the loopback
//! interface or is a pseudo-terminal.

#[cfg(unix)]
mod terminal;
mod udp;
mod usb_over_tcp;

use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use pixseq_link::Kind;
use pixseq_spec::{Hertz, Ticks};

use crate::Board;

/// The simulated time between two exchanges with the clients.
const SLICE: Duration = Duration::from_micros(500);
/// The same for one such slice after a request by a network, where a round trip takes far less.
const BRISK_SLICE: Duration = Duration::from_micros(50);
/// The most lost time that is made up for. Sleeping always takes a little longer than was asked.
const SLACK: Duration = Duration::from_millis(2);

/// The host's end of one of the board's cables.
trait Socket {
    /// What a client gives as `--port`.
    fn name(&self) -> String;

    /// For a network: the board's time when a client last sent something.
    fn last_asked(&self) -> Option<Ticks> {
        None
    }

    /// Passes on what has come from either side, without blocking. False if the board's time should
    /// stand still until a client has caught up.
    fn exchange(&mut self, board: &mut Board<'_>) -> Result<bool>;
}

#[cfg(unix)]
fn terminal(baud: u32) -> Result<Box<dyn Socket>> {
    Ok(Box::new(terminal::Terminal::open(baud)?))
}

#[cfg(not(unix))]
fn terminal(_: u32) -> Result<Box<dyn Socket>> {
    anyhow::bail!("a serial port is emulated by a pseudo-terminal, which this system does not have")
}

/// A board with its ports open.
pub struct Server<'a> {
    /// The board.
    pub board: Board<'a>,
    /// The link's comes first.
    sockets: Vec<Box<dyn Socket>>,
    slice: (Ticks, Duration),
    brisk_slice: (Ticks, Duration),
    /// The real time that the board's time has reached.
    reached: Instant,
}

impl<'a> Server<'a> {
    /// Opens a port for the link of `board`, and one for its UART. `link_clock` is what the link's
    /// chip gives the FPGA; an FT232H starts it when the first client comes.
    pub fn new(mut board: Board<'a>, link_clock: Option<Hertz>) -> Result<Self> {
        let setup = board.setup().clone();
        board.set_link_clock(link_clock.filter(|_| setup.kind != Kind::Ft232h));
        let mut sockets: Vec<Box<dyn Socket>> = match setup.kind {
            Kind::None | Kind::Uart => Vec::new(),
            Kind::Ft232h => vec![Box::new(usb_over_tcp::UsbOverTcp::open(link_clock)?)],
            Kind::Ethernet => vec![Box::new(udp::Udp::open()?)],
        };
        if let Some(uart) = setup.uart.filter(|_| board.serial().is_some())
            && (cfg!(unix) || sockets.is_empty())
        {
            sockets.push(terminal(uart.baud)?);
        }
        ensure!(!sockets.is_empty(), "the board has neither a link nor a serial port");
        let rate = setup.clock.as_f64();
        let [slice, brisk_slice] = [SLICE, BRISK_SLICE].map(|time| {
            let ticks = (rate * time.as_secs_f64()).ceil();
            (Ticks(ticks as u64), Duration::from_secs_f64(ticks / rate))
        });
        Ok(Self { board, sockets, slice, brisk_slice, reached: Instant::now() })
    }

    /// The link's port, and then the serial port if that is another.
    pub fn ports(&self) -> Vec<String> {
        self.sockets.iter().map(|socket| socket.name()).collect()
    }

    /// Serves the clients, and runs the board for up to half a millisecond. It first waits until
    /// that much real time has passed.
    pub fn turn(&mut self) -> Result<()> {
        let mut may_run = true;
        for socket in &mut self.sockets {
            may_run &= socket.exchange(&mut self.board)?;
        }
        let mut asked = self.sockets.iter().filter_map(|socket| socket.last_asked());
        let is_brisk = asked.any(|at| self.board.now() < at + self.slice.0);
        let (ticks, time) = if is_brisk { self.brisk_slice } else { self.slice };
        let now = Instant::now();
        self.reached = self.reached.max(now.checked_sub(SLACK).unwrap_or(now)) + time;
        std::thread::sleep(self.reached.saturating_duration_since(now));
        if may_run { self.board.run(ticks) } else { Ok(()) }
    }
}
