//! Ethernet as a UDP socket. Each client is a port of one host on the board's subnet.

use std::collections::HashMap;
use std::io::ErrorKind;
use std::net::{Ipv4Addr, SocketAddr, UdpSocket};

use anyhow::{Context, Result};
use pixseq_spec::Ticks;

use super::Socket;
use crate::Board;
use crate::parts::Datagram;
use crate::parts::network::DATAGRAM_BYTES;

/// While this many cycles' worth of frames wait for the cable, more are left in the socket.
const MOST_BACKLOG: usize = 1 << 16;
/// The most datagrams that are taken in one exchange, so that a flood cannot stop the board's time.
const MOST_AT_ONCE: usize = 256;

pub(super) struct Udp {
    socket: UdpSocket,
    address: SocketAddr,
    /// The client behind each of the host's ports.
    clients: HashMap<u16, SocketAddr>,
    /// The board's time when a client last sent something.
    asked: Option<Ticks>,
}

impl Udp {
    pub fn open() -> Result<Self> {
        let socket = UdpSocket::bind((Ipv4Addr::LOCALHOST, 0))
            .context("cannot open a UDP port on the loopback interface")?;
        socket.set_nonblocking(true)?;
        Ok(Self { address: socket.local_addr()?, socket, clients: HashMap::new(), asked: None })
    }
}

impl Socket for Udp {
    fn name(&self) -> String {
        format!("udp:{}", self.address)
    }

    fn last_asked(&self) -> Option<Ticks> {
        self.asked
    }

    fn exchange(&mut self, board: &mut Board<'_>) -> Result<bool> {
        for Datagram { host, bytes } in board.take_datagrams() {
            // A datagram that cannot be delivered is lost, as on a network.
            _ = self.clients.get(&host.port()).map(|client| self.socket.send_to(&bytes, client));
        }
        // The spare byte shows that a datagram was too long.
        let mut buffer = [0; DATAGRAM_BYTES + 1];
        for _ in 0..MOST_AT_ONCE {
            if board.phy().is_some_and(|phy| phy.backlog() > MOST_BACKLOG) {
                break;
            }
            match self.socket.recv_from(&mut buffer) {
                Ok((count, client)) => {
                    self.asked = Some(board.now());
                    self.clients.insert(client.port(), client);
                    let host = board.neighbour(client.port());
                    board.send_datagram(Datagram { host, bytes: buffer[..count].to_vec() });
                }
                Err(error) if error.kind() == ErrorKind::WouldBlock => break,
                // Some systems report here that an earlier datagram found nobody.
                Err(_) => {}
            }
        }
        Ok(true)
    }
}
