//! The sensor's pin sequences, at 50 MHz so that a tick is 20 ns.

use std::ops::Range;
use std::sync::{Arc, LazyLock};

use pixseq_model::testing::{Driven, pin_bench};
use pixseq_model::{DigitalModel, Light, Motion, Realism, Scene, Setup};
use pixseq_spec::{Hertz, Ticks};

use super::super::{Calibration, PINS, Scmos1080, Variant, monitor};
pub use crate::facts::output::*;
pub use crate::facts::pin::*;
use crate::facts::{Interface, Piece, SpiFormat};

pub const CLOCK: Hertz = Hertz::mhz(50);
pub const US: u64 = 50;
pub const LINE: u64 = 500;
/// The exposure that collects the scene. A few lines of it stay within the high gain's range.
pub const PER: u64 = 100 * LINE;
/// From SPI_CS_N falling to its rise, in the format of [`interface`].
pub const WORD: u64 = 98;

/// The registers of [`interface`].
pub const MODE: u32 = 1;
pub const FIRST_ROW: u32 = 2;
pub const LAST_ROW: u32 = 3;
pub const FIRST_BLOCK: u32 = 4;
pub const LAST_BLOCK: u32 = 5;
pub const LINE_CLOCKS: u32 = 6;
/// The bits of [`MODE`].
pub const GLOBAL: u32 = 1;
pub const TRIGGERED: u32 = 2;
pub const ANTI_BLEED: u32 = 4;
pub const ROLLING_SHUTTER: u32 = TRIGGERED | ANTI_BLEED;
pub const GLOBAL_SHUTTER: u32 = ROLLING_SHUTTER | GLOBAL;

pub fn piece(address: u32, lsb: u32, bits: u32) -> Piece {
    Piece { address, lsb, bits }
}

pub fn interface() -> Interface {
    let spi = SpiFormat {
        mode: 0,
        address_bits: 7,
        data_bits: 16,
        flag_first: true,
        read_level: true,
        lsb_first: false,
    };
    let fields = std::array::from_fn(|field| match field as u32 {
        bit @ 0..4 => vec![piece(MODE, bit, 1)],
        field @ 4..9 => vec![piece(FIRST_ROW + field - 4, 0, 16)],
        _ => Vec::new(),
    });
    Interface { spi, fields, temperature: Vec::new(), row_origin: 0, block_origin: 0 }
}

static NOISE: LazyLock<Arc<Scene>> =
    LazyLock::new(|| Arc::new(Scene::pattern("noise", 1920, 1080).unwrap()));

pub fn light(motion: Motion) -> Light {
    Light { scene: NOISE.clone(), per: Ticks(PER), motion }
}

/// Rows of pixels, each with its high and its low code.
pub type Image = Vec<Vec<[u32; 2]>>;

pub fn variant(interface: Interface) -> Variant {
    Variant { interface, calibration: Calibration::TYPICAL, reference: 800.0, answers: true }
}

pub fn ideal_codes(electrons: f64) -> [u32; 2] {
    Calibration::TYPICAL.ideal_codes(electrons)
}

pub fn image(rows: Range<u32>, blocks: Range<u32>, electrons: impl Fn(u32, u32) -> f64) -> Image {
    let columns = blocks.start * 16..blocks.end * 16;
    rows.map(|y| columns.clone().map(|x| ideal_codes(electrons(x, y))).collect()).collect()
}

/// What a pixel collects of the still scene in `ticks`.
pub fn still(x: u32, y: u32, ticks: u64) -> f64 {
    f64::from(NOISE.at(x, y)) * (ticks as f64 / PER as f64)
}

pub fn scene(rows: Range<u32>, blocks: Range<u32>, ticks: u64) -> Image {
    image(rows, blocks, |x, y| still(x, y, ticks))
}

/// Asks a model for its outputs as the simulation loop does, and captures what they carry.
pub struct Probe {
    pub sensor: Scmos1080,
    pub interface: Interface,
    pub levels: [u128; 4],
    /// The ticks at which each output changed.
    pub changes: [Vec<u64>; 4],
    /// How often the model asked to be looked at.
    pub events: u64,
    frames: Vec<Image>,
    shown: Option<Ticks>,
}

impl Probe {
    fn show(&mut self, now: Ticks) {
        let before = std::mem::replace(&mut self.levels, [u128::MAX; 4]);
        self.sensor.outputs(now, &mut self.levels);
        self.shown = Some(now);
        for pin in (0..4).filter(|&pin| before[pin] != self.levels[pin]) {
            self.changes[pin].push(now.0);
        }
        if before[FRAME_VALID] < self.levels[FRAME_VALID] {
            self.frames.push(Image::new());
        }
        if self.levels[LINE_VALID] == 1 {
            assert_eq!((self.levels[FRAME_VALID], self.levels[DATA] >> 88), (1, 0));
            let frame = self.frames.last_mut().unwrap();
            if before[LINE_VALID] == 0 {
                frame.push(Vec::new());
            }
            let code = |index: u32| (self.levels[DATA] >> (11 * index)) as u32 & 2047;
            frame.last_mut().unwrap().extend((0..4).map(|i| [code(2 * i), code(2 * i + 1)]));
        }
    }
}

impl Driven for Probe {
    fn apply(&mut self, now: Ticks, pins: &[u32]) {
        while let Some(next) = self.sensor.next_change().filter(|&next| next < now) {
            assert!(Some(next) > self.shown);
            self.events += 1;
            self.show(next);
        }
        self.sensor.drive(now, pins);
        self.show(now);
    }
}

pin_bench!(Probe, pins: PINS);

impl Bench {
    pub fn new(setup: Setup, variant: Variant) -> Self {
        let interface = variant.interface.clone();
        let monitor = monitor(setup.clock, interface.clone()).unwrap();
        let sensor = Scmos1080::new(setup, variant);
        let (levels, changes, events, frames, shown) = Default::default();
        Self::of(Probe { sensor, interface, levels, changes, events, frames, shown }, monitor)
    }

    /// An ideal sensor, powered down.
    pub fn ideal(motion: Motion, interface: Interface) -> Self {
        let setup = Setup { clock: CLOCK, light: light(motion), realism: Realism::Ideal };
        Self::new(setup, variant(interface))
    }

    pub fn off() -> Self {
        Self::ideal(Motion::Still, interface())
    }

    /// At 20 µs, set up for the rolling shutter over rows 10 to 13 and blocks 2 and 3.
    pub fn ready() -> Self {
        Self::ready_for(ROLLING_SHUTTER, 10..14, 2..4)
    }

    pub fn ready_for(mode: u32, rows: Range<u32>, blocks: Range<u32>) -> Self {
        let mut bench = Self::off();
        bench.wake().configure(mode, rows, blocks).until(20 * US);
        bench
    }

    pub fn wake(&mut self) -> &mut Self {
        let idle = self.model.interface.spi.mode / 2;
        self.set(PWDN_N, 1).set(SPI_CS_N, 1).set(SPI_SCLK, idle).wait(US)
    }

    pub fn configure(&mut self, mode: u32, rows: Range<u32>, blocks: Range<u32>) -> &mut Self {
        self.write(MODE, mode).write(LINE_CLOCKS, 4 * LINE as u32);
        self.write(FIRST_ROW, rows.start).write(LAST_ROW, rows.end - 1);
        self.write(FIRST_BLOCK, blocks.start).write(LAST_BLOCK, blocks.end - 1)
    }

    /// Clocks `bits` out at four ticks each, and returns MISO as it was before each sampling edge.
    pub fn transfer(&mut self, bits: &[u32]) -> Vec<u32> {
        let mode = self.model.interface.spi.mode;
        let (idle, phase) = (mode / 2, mode % 2);
        self.set(SPI_CS_N, 0).wait(1);
        let mut clock = |&bit: &u32| {
            self.set(SPI_SCLK, idle ^ phase).set(SPI_MOSI, bit).wait(2);
            let miso = self.model.levels[SPI_MISO] as u32;
            self.set(SPI_SCLK, idle ^ phase ^ 1).wait(2);
            miso
        };
        let answer = bits.iter().map(&mut clock).collect();
        self.set(SPI_SCLK, idle).wait(1).set(SPI_CS_N, 1).wait(2);
        answer
    }

    /// Laid out here and not by `SpiFormat::word`, which the model relies on.
    pub fn word(&self, reads: bool, address: u32, data: u32) -> Vec<u32> {
        let spi = self.model.interface.spi;
        let bits = |value: u32, count| {
            let mut bits: Vec<_> = (0..count).map(|bit| value >> bit & 1).collect();
            if !spi.lsb_first {
                bits.reverse();
            }
            bits
        };
        let (flag, address) =
            (vec![(reads == spi.read_level).into()], bits(address, spi.address_bits));
        let head = if spi.flag_first { [flag, address] } else { [address, flag] };
        [head.concat(), bits(data, spi.data_bits)].concat()
    }

    pub fn write(&mut self, address: u32, data: u32) -> &mut Self {
        self.transfer(&self.word(false, address, data));
        self
    }

    pub fn read(&mut self, address: u32) -> u32 {
        let spi = self.model.interface.spi;
        let answer = self.transfer(&self.word(true, address, 0));
        let mut data = answer[1 + spi.address_bits as usize..].to_vec();
        if spi.lsb_first {
            data.reverse();
        }
        data.into_iter().fold(0, |value, bit| value << 1 | bit)
    }

    pub fn trigger(&mut self, high: u64, low: u64) -> &mut Self {
        self.play(&[(EXT_TRIGGER, 1, high), (EXT_TRIGGER, 0, low)])
    }

    /// Waits for the port to fall quiet, and takes the frames that have come since the last call.
    pub fn frames(&mut self) -> Vec<Image> {
        self.wait(1);
        while let Some(next) = self.model.sensor.next_change() {
            self.until(next.0).wait(1);
        }
        std::mem::take(&mut self.model.frames)
    }
}
