//! The mock board's end of each kind of port.

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream, UdpSocket};
use std::os::fd::{AsRawFd, BorrowedFd};
use std::time::Duration;

use rustix::fs::{OFlags, fcntl_setfl};
use serialport::{SerialPort, TTYPort};

use super::{Board, Message};

/// A link, with its number in the register `link`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    Serial = 1,
    Ftdi = 2,
    Udp = 3,
}

impl Way {
    pub(super) fn packet_bytes(self) -> usize {
        if self == Self::Udp { 1472 } else { 511 }
    }
}

pub(super) enum End {
    /// With the host that is watching.
    Udp(UdpSocket, Option<SocketAddr>),
    /// With the bytes of an unfinished request.
    Ftdi(TcpListener, Option<TcpStream>, Vec<u8>),
    /// The near and the far end of a pseudo-terminal, and the same.
    Serial(TTYPort, TTYPort, Vec<u8>),
}

/// `bytes` as USB transfers of three packets, and then one that has only a status.
fn transfers(bytes: &[u8]) -> Vec<u8> {
    let packet = |data: &[u8]| [&[0x32, 0x60], data].concat();
    let transfers = bytes.chunks(3 * 510).map(|data| data.chunks(510).flat_map(packet).collect());
    let framed =
        |transfer: Vec<u8>| [&(transfer.len() as u32).to_le_bytes(), &transfer[..]].concat();
    transfers.chain([packet(&[])]).flat_map(framed).collect()
}

/// A port's timeout covers only the wait for some room. A write of more than that would hold the board's
/// lock for as long as the host does not read.
#[allow(unsafe_code, reason = "the port gives only its raw descriptor")]
fn never_block(port: &TTYPort) {
    // SAFETY: `port` keeps the descriptor open for longer than this call.
    fcntl_setfl(unsafe { BorrowedFd::borrow_raw(port.as_raw_fd()) }, OFlags::NONBLOCK).unwrap();
}

impl End {
    /// With its name for `--port`.
    pub fn open(way: Way) -> (Self, String) {
        match way {
            Way::Udp => {
                let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
                socket.set_nonblocking(true).unwrap();
                let name = format!("udp:{}", socket.local_addr().unwrap());
                (Self::Udp(socket, None), name)
            }
            Way::Ftdi => {
                let listener = TcpListener::bind("127.0.0.1:0").unwrap();
                listener.set_nonblocking(true).unwrap();
                let name = format!("emulated-ftdi:{}", listener.local_addr().unwrap());
                (Self::Ftdi(listener, None, Vec::new()), name)
            }
            Way::Serial => {
                let (mut near, far) = TTYPort::pair().unwrap();
                near.set_timeout(Duration::from_millis(500)).unwrap();
                never_block(&near);
                let name = far.name().unwrap();
                (Self::Serial(near, far, Vec::new()), name)
            }
        }
    }

    /// Answers what has come, and sends what is due. True if frames were sent.
    pub fn serve(&mut self, board: &mut Board) -> bool {
        let (mut buffer, due): (_, Vec<Message>) = ([0; 2048], board.advance());
        match self {
            Self::Udp(socket, watcher) => {
                for message in due.iter().filter(|_| !board.is_unplugged) {
                    _ = watcher.map(|to| socket.send_to(message, to));
                }
                while let Ok((count, from)) = socket.recv_from(&mut buffer) {
                    let (mut bytes, watch) = (buffer[..count].to_vec(), board.watch);
                    if !board.is_unplugged {
                        board
                            .take_requests(&mut bytes)
                            .iter()
                            .for_each(|it| _ = socket.send_to(it, from));
                        assert!(bytes.is_empty() && count <= 1472, "a datagram has {count} bytes");
                    }
                    if board.watch != watch {
                        *watcher = Some(from);
                    }
                }
            }
            Self::Ftdi(listener, stream, held) => {
                if let Ok((new, _)) = listener.accept() {
                    new.set_nodelay(true).unwrap();
                    new.set_write_timeout(Some(Duration::from_secs(2))).unwrap();
                    (*stream, *held) = (Some(new), Vec::new());
                }
                stream.take_if(|_| board.is_unplugged);
                let Some(stream) = stream else { return false };
                _ = stream.set_nonblocking(true);
                let count = stream.read(&mut buffer).unwrap_or(0);
                _ = stream.set_nonblocking(false);
                held.extend(&buffer[..count]);
                let bytes = [due.concat(), board.take_requests(held).concat()].concat();
                if !bytes.is_empty() {
                    _ = stream.write_all(&transfers(&bytes));
                }
            }
            Self::Serial(near, far, held) => {
                if near.bytes_to_read().unwrap() > 0 {
                    let count = near.read(&mut buffer).unwrap();
                    held.extend(&buffer[..count]);
                }
                let (own, hosts) = (f64::from(board.baud), f64::from(far.baud_rate().unwrap()));
                if (own / hosts - 1.0).abs() > 0.03
                    || board.baud > board.sound_baud
                    || board.is_unplugged
                {
                    held.clear();
                    return false;
                }
                _ = near.write_all(&[due.concat(), board.take_requests(held).concat()].concat());
            }
        }
        !due.is_empty()
    }
}
