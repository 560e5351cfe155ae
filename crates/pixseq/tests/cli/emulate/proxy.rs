//! A cable between `grab` and an emulator, which can harm the packets that go to `grab`.

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream, UdpSocket};

use pixseq_emulator::parts::usb::{PACKET_BYTES, STATUS, data_of};
use rand::prelude::*;

/// What happens to one packet in [`ONE_IN`].
#[derive(Clone, Copy, Debug)]
pub enum Harm {
    Lose,
    Repeat,
    /// It comes after the next one.
    Reorder,
    Cut,
    /// One bit is flipped.
    Corrupt,
}

const ONE_IN: usize = 5;

enum Way {
    Udp { socket: UdpSocket, client: Option<SocketAddr> },
    Tcp { listener: TcpListener, ends: Option<[TcpStream; 2]>, coming: Vec<u8>, going: Vec<u8> },
}

/// Does the harm.
pub struct Vandal {
    pub harm: Option<Harm>,
    /// How many packets it has harmed.
    pub harmed: usize,
    seen: usize,
    held: Option<Vec<u8>>,
    random: StdRng,
}

impl Vandal {
    /// What arrives in place of `packet`.
    fn pass(&mut self, mut packet: Vec<u8>) -> Vec<Vec<u8>> {
        self.seen += 1;
        let (harm, at) = (self.harm, self.random.random_range(0..packet.len()));
        let Some(harm) = harm.filter(|_| self.seen.is_multiple_of(ONE_IN)) else {
            return [packet].into_iter().chain(self.held.take()).collect();
        };
        self.harmed += 1;
        match harm {
            Harm::Lose => return Vec::new(),
            Harm::Repeat => return vec![packet.clone(), packet],
            Harm::Reorder => return Vec::from_iter(self.held.replace(packet)),
            Harm::Cut => packet.truncate(at),
            Harm::Corrupt => packet[at] ^= 1 << self.random.random_range(0..8),
        }
        vec![packet]
    }
}

pub struct Proxy {
    pub vandal: Vandal,
    /// The datagrams that have come from either side.
    pub datagrams: usize,
    board: SocketAddr,
    way: Way,
}

/// Adds what `stream` has ready to `bytes`.
fn read_ready(stream: &mut TcpStream, bytes: &mut Vec<u8>) {
    // It ends with an error when nothing more is ready, and keeps what it has read.
    _ = stream.read_to_end(bytes);
}

impl Proxy {
    /// A proxy for the emulator's `port`, unless that is a terminal.
    pub fn to(port: &str) -> Option<Self> {
        let (scheme, address) = port.split_once(':')?;
        let way = if scheme == "udp" {
            let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
            socket.set_nonblocking(true).unwrap();
            Way::Udp { socket, client: None }
        } else {
            let listener = TcpListener::bind("127.0.0.1:0").unwrap();
            listener.set_nonblocking(true).unwrap();
            Way::Tcp { listener, ends: None, coming: Vec::new(), going: Vec::new() }
        };
        let random = StdRng::seed_from_u64(0);
        let vandal = Vandal { harm: None, harmed: 0, seen: 0, held: None, random };
        Some(Self { vandal, datagrams: 0, board: address.parse().unwrap(), way })
    }

    /// What `grab` is to be given.
    pub fn port(&self) -> String {
        match &self.way {
            Way::Udp { socket, .. } => format!("udp:{}", socket.local_addr().unwrap()),
            Way::Tcp { listener, .. } => {
                format!("emulated-ftdi:{}", listener.local_addr().unwrap())
            }
        }
    }

    /// Passes on what has come from either side.
    pub fn relay(&mut self) {
        match &mut self.way {
            Way::Udp { socket, client } => {
                let mut buffer = [0; 2048];
                while let Ok((count, from)) = socket.recv_from(&mut buffer) {
                    self.datagrams += 1;
                    if from != self.board {
                        *client = Some(from);
                        _ = socket.send_to(&buffer[..count], self.board);
                        continue;
                    }
                    for packet in self.vandal.pass(buffer[..count].to_vec()) {
                        _ = socket.send_to(&packet, client.unwrap());
                    }
                }
            }
            Way::Tcp { listener, ends, coming, going } => {
                if let Ok((client, _)) = listener.accept() {
                    let both = ends.insert([client, TcpStream::connect(self.board).unwrap()]);
                    both.iter().for_each(|end| end.set_nonblocking(true).unwrap());
                    both.iter().for_each(|end| end.set_nodelay(true).unwrap());
                }
                let Some([client, board]) = ends else { return };
                let mut requests = Vec::new();
                read_ready(client, &mut requests);
                board.write_all(&requests).unwrap();
                read_ready(board, coming);
                while let Some(transfer) = take_transfer(coming) {
                    harm_transfer(&transfer, &mut self.vandal, going);
                }
                going.drain(..client.write(going).unwrap_or(0));
            }
        }
    }
}

/// The first transfer in `bytes`, if all of it has come.
fn take_transfer(bytes: &mut Vec<u8>) -> Option<Vec<u8>> {
    let end = 4 + u32::from_le_bytes(*bytes.first_chunk()?) as usize;
    (bytes.len() >= end).then(|| bytes.drain(..end).skip(4).collect())
}

/// Adds each USB packet that comes of `transfer` to `going`, as a transfer of its own.
fn harm_transfer(transfer: &[u8], vandal: &mut Vandal, going: &mut Vec<u8>) {
    for data in transfer.chunks(PACKET_BYTES).map(data_of) {
        for data in if data.is_empty() { vec![data] } else { vandal.pass(data) } {
            let length = (STATUS.len() + data.len()) as u32;
            going.extend([&length.to_le_bytes()[..], &STATUS, &data].concat());
        }
    }
}
