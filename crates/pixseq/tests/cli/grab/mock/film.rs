//! The bytes of the mock board's frames.

use std::sync::Arc;

use pixseq_spec::Ticks;

use crate::sim::{Design, Layout, Options, Rig};

/// A stream of bits, the lowest first.
#[derive(Default)]
struct Bits {
    bytes: Vec<u8>,
    /// The bits in use of the last byte, or 0 if it is full.
    used: u32,
}

impl Bits {
    fn add(&mut self, mut value: u128, mut count: u32) {
        while count > 0 {
            if self.used == 0 {
                self.bytes.push(0);
            }
            let taken = count.min(8 - self.used);
            *self.bytes.last_mut().unwrap() |= (value as u8 & u8::MAX >> (8 - taken)) << self.used;
            (value, count, self.used) = (value >> taken, count - taken, (self.used + taken) % 8);
        }
    }

    /// Ends a line whose last beat is short and has `packed` bits of packed codes, or else 0.
    fn end_line(&mut self, packed: u32) {
        self.add(0, packed.next_multiple_of(8) - packed);
        self.used = 0;
    }
}

/// A frame with `label` whose pixel at a column and row of the array has `code`, from a sensor
/// whose stream is in raster order.
pub fn painted(label: &[u8; 128], code: impl Fn(u32, u32) -> u32) -> Vec<u8> {
    let field = |at: usize| u32::from(u16::from_le_bytes([label[at], label[at + 1]]));
    let ([x, y, width, lines, step], mut bits) = ([8, 10, 12, 18, 22].map(field), Bits::default());
    for line in 0..lines {
        (x..x + width).for_each(|x| bits.add(code(x, y + line * step).into(), label[28].into()));
        bits.end_line(width % u32::from(label[29]) * u32::from(label[28]));
    }
    bits.bytes
}

/// The code at a column and row of `frame`. No two nearby frames agree in any pixel.
pub fn numbered_code(frame: u32, x: u32, y: u32) -> u32 {
    (frame % 1021 + 7 * x + 101 * y) % 1021
}

pub fn numbered(frame: u32, label: &[u8; 128]) -> Vec<u8> {
    painted(label, |x, y| numbered_code(frame, x, y))
}

/// One transfer of a core's stream.
#[derive(Clone, Copy, Debug)]
pub struct Beat {
    pub data: u128,
    pub keep: u128,
    pub user: u128,
    pub last: bool,
}

/// The beats of the first frame that `design`'s own core takes of the scene `noise`.
pub fn beats(design: &Design) -> Vec<Beat> {
    let mut rig = Rig::new(design, Options::new(Arc::new(design.scene("noise").unwrap()))).unwrap();
    ["power_good", "run"].into_iter().for_each(|input| rig.set(input, 1).unwrap());
    if design.plan.encoder.is_some() {
        rig.wait(design.plan.frame.power_up + Ticks(16)).unwrap();
        rig.keep_triggering(&design.plan, design.plan.pace().achieved).unwrap();
    }
    let has_reset_frame = design.sensor.reset_frame(&design.plan) > Ticks(0);
    let (mut beats, mut lines) = (Vec::new(), design.plan.lines << u32::from(has_reset_frame));
    while lines > 0 {
        assert!(rig.wait_for("m_axis_tvalid", 1, Ticks(1 << 32)).unwrap());
        let [data, keep, user, last] = ["tdata", "tkeep", "tuser", "tlast"]
            .map(|port| rig.get(&format!("m_axis_{port}")).unwrap());
        beats.push(Beat { data, keep, user, last: last == 1 });
        lines -= last as u32;
        rig.wait(Ticks(1)).unwrap();
    }
    beats
}

/// The bytes that `design`'s board makes of `beats`. A tagged stream has no tags in `is_pattern`.
pub fn packed(design: &Design, beats: &[Beat], is_pattern: bool) -> Vec<u8> {
    let (size, count) = (design.plan.bits, design.plan.sensor.outputs as u32);
    let (mut bits, mut expected, layout) = (Bits::default(), None, design.layout());
    let lane_bits = if let Layout::Packed(bits) = layout { bits } else { 16 };
    for beat in beats {
        let is_kept = |lane: &u32| beat.keep >> (((lane + 1) * lane_bits - 1) / 8) & 1 == 1;
        let lanes = (0..count).filter(is_kept);
        if let Layout::Tagged(tags) = layout {
            let mask: u128 = lanes.clone().map(|lane| 1 << lane).sum();
            if expected != Some((mask, beat.user)) && !is_pattern {
                [(2, 2), (mask, 8), (beat.user, tags.bits)]
                    .into_iter()
                    .for_each(|it| bits.add(it.0, it.1));
            }
            let step: u128 = lanes.clone().map(|lane| 1 << (8 * (tags.first_counter + lane))).sum();
            expected = Some((mask, beat.user + step));
            bits.add(beat.last.into(), 2);
        }
        let short = lanes.clone().count() as u32 % count;
        // A wider beat is the test pattern's, in which the data repeat.
        lanes.for_each(|lane| bits.add(beat.data >> (lane * lane_bits % u128::BITS), size));
        if beat.last {
            bits.end_line(if let Layout::Packed(_) = layout { short * size } else { 0 });
        }
    }
    bits.bytes
}

/// The bytes of the test pattern on `design`'s board.
pub fn pattern(design: &Design) -> Vec<u8> {
    let beat = |index: u128| {
        let (line, beat) = (index / 64, index % 64);
        let data = (1024 * line + 16 * beat + line % 16) * (u128::MAX / 0xffff);
        Beat { data, keep: u128::MAX, user: 0, last: beat == 63 }
    };
    packed(design, &(0..64 * 64).map(beat).collect::<Vec<_>>(), true)
}

/// The same `bytes` in every frame.
pub fn repeated(bytes: Vec<u8>) -> super::Film {
    Box::new(move |_, _| bytes.clone())
}
