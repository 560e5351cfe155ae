//! Charge, and the two ways in which it moves.

use pixseq_model::analogue::Noise;

use crate::facts::OUTPUTS;

/// The electrons at one place in each of the three channels, which share their clocks.
pub type Packet = [f64; OUTPUTS];

pub const EMPTY: Packet = [0.0; OUTPUTS];

/// Moves all of one packet into another.
#[inline]
pub fn pour(from: &mut Packet, into: &mut Packet) {
    for (from, into) in from.iter_mut().zip(into) {
        *into += std::mem::take(from);
    }
}

/// Takes a small `share` out of a packet.
///
/// The amount is random, since each electron stays or goes by itself. An exact share would smooth
/// the shot noise, and so falsify the gain that a photon-transfer curve gives.
#[inline]
pub fn split_off(packet: &mut Packet, share: f64, noise: &mut Noise) -> Packet {
    packet.each_mut().map(|electrons| {
        let part = noise.shot(*electrons * share).min(*electrons);
        *electrons -= part;
        part
    })
}
