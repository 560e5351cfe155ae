//! The CIS113's pin sequences.

use std::sync::{Arc, LazyLock};

pub use pixseq_model::testing::*;
use pixseq_model::{Realism, Scene, Setup};
use pixseq_spec::Volts;

use super::super::{Cis113, PINS, monitor};
pub use crate::facts::pin::*;

/// Table 1.
pub const CVF: f64 = 90e-6;
/// Table 6.
pub const T_DATA: u64 = 50;
/// Table 10.
pub const PRECHARGE: u32 = 255;
/// What the row registers hold after CHIP_RST.
pub const NO_ROW: u32 = 0x1fff;
/// The difference between the board's two levels of VREFR.
pub const VREFR_STEP: f64 = 0.5;

/// Scripts name the `_L` pins, and [`Bench::play_on`] moves them to the halves wanted.
pub const SEL: usize = PIX_SEL[0];
pub const RST: usize = PIX_RST[0];
pub const TRA: usize = PIX_TRA[0];

/// A read at the typical values of Table 6, from RST rising to the end of t6.
pub const READ: [(usize, u32, u64); 8] = [
    (RST, 1, 150),
    (RST, 0, 75),
    (PIX_SHR, 1, 100),
    (PIX_SHR, 0, 25),
    (TRA, 1, 500),
    (TRA, 0, 50),
    (PIX_SHS, 1, 100),
    (PIX_SHS, 0, 50),
];

/// From the start of [`READ`] to its fall of TRA.
pub const READ_TO_TRA_FALL: u64 = 850;

/// Power-up step 6.
pub const CLEAR: [(usize, u32, u64); 4] = [(RST, 1, 10), (TRA, 1, 500), (TRA, 0, 0), (RST, 0, 10)];

/// The electrical transfer function: a reset and a sample at each level of VREFR.
pub const TRANSFER: [(usize, u32, u64); 10] = [
    (RST, 1, 150),
    (RST, 0, 75),
    (PIX_SHR, 1, 100),
    (PIX_SHR, 0, 0),
    (VREFR_SEL, 1, 25),
    (RST, 1, 500),
    (RST, 0, 50),
    (PIX_SHS, 1, 100),
    (PIX_SHS, 0, 0),
    (VREFR_SEL, 0, 50),
];

/// The direct reset of the photodiodes. An exposure starts as it ends.
pub const DRAIN: [(usize, u32, u64); 2] = [(PIX_RST_GLOBAL, 1, 500), (PIX_RST_GLOBAL, 0, 0)];

/// The end of a global exposure. TRA falls after 7.25 µs.
pub const STORE: [(usize, u32, u64); 4] =
    [(RST, 1, 150), (RST, 0, 75), (TRA, 1, 500), (TRA, 0, 25)];

/// The read of a row that [`STORE`] has filled.
pub const READ_STORED: [(usize, u32, u64); 2] = [(PIX_SHS, 1, 100), (PIX_SHS, 0, 50)];

pub static NOISE: LazyLock<Arc<Scene>> =
    LazyLock::new(|| Arc::new(Scene::pattern("noise", 1920, 4608).unwrap()));

/// Table 9.
pub fn address(y: u32) -> u32 {
    [0b00, 0b01, 0b11, 0b10][y as usize / 1152] << 11 | (y % 1152)
}

pin_bench!(Cis113, pins: PINS, outputs: 8);

impl Bench {
    pub fn new(setup: Setup) -> Self {
        Self::of(Cis113::new(setup, Volts(VREFR_STEP)), monitor(CLOCK).unwrap())
    }

    /// An ideal sensor under [`NOISE`], without power.
    pub fn off() -> Self {
        Self::new(setup(NOISE.clone(), Realism::Ideal))
    }

    /// The same, powered up and flushed, with row 8 selected in both halves, at 100 ms.
    pub fn ready() -> Self {
        let mut bench = Self::off();
        bench.power_up().row(8).until(100 * MS);
        bench
    }

    /// Power-up steps 4 and 5. SEL then stays high, as the datasheet allows.
    pub fn enable(&mut self) -> &mut Self {
        self.set(CHIP_ENABLE, 1).wait(200 * US).set(CHIP_RST, 1).both(&[(SEL, 1, US)])
    }

    /// Power-up steps 4 to 7.
    pub fn power_up(&mut self) -> &mut Self {
        self.enable().clear_rows(0..4608)
    }

    pub fn play_on(&mut self, sides: &[usize], script: &Script) -> &mut Self {
        for &(pin, level, ticks) in script {
            let pair = [PIX_SEL, PIX_RST, PIX_TRA].into_iter().find(|pair| pair[0] == pin);
            for &side in sides {
                self.set(pair.map_or(pin, |pair| pair[side]), level);
            }
            self.wait(ticks);
        }
        self
    }

    pub fn both(&mut self, script: &Script) -> &mut Self {
        self.play_on(&[0, 1], script)
    }

    pub fn toggle(&mut self) -> &mut Self {
        self.set(PIX_LOAD_BUF, 1 - self.pins[PIX_LOAD_BUF])
    }

    /// One 460 ns period of both row clocks, which rise half way through it.
    pub fn row_clock(&mut self, bits: [u32; 2], load: bool) -> &mut Self {
        for side in 0..2 {
            self.set(ROW_SER_IN[side], bits[side]).set(ROW_LOAD[side], load.into());
        }
        self.wait(23).set(ROW_CLK[0], 1).set(ROW_CLK[1], 1).wait(23);
        for side in 0..2 {
            self.set(ROW_CLK[side], 0).set(ROW_LOAD[side], 0);
        }
        self
    }

    /// Thirteen clocks. With `load`, the first also loads the addresses shifted in before.
    pub fn shift_rows(&mut self, addresses: [u32; 2], load: bool) -> &mut Self {
        for bit in (0..13).rev() {
            self.row_clock(addresses.map(|address| address >> bit & 1), load && bit == 12);
        }
        self
    }

    /// Fourteen clocks and a pause: 6.46 µs, with the load 250 ns before the end.
    pub fn load_rows(&mut self, addresses: [u32; 2]) -> &mut Self {
        self.shift_rows(addresses, false).row_clock([0; 2], true).wait(2)
    }

    pub fn row(&mut self, y: u32) -> &mut Self {
        self.load_rows([address(y); 2])
    }

    pub fn clear_rows(&mut self, rows: impl IntoIterator<Item = u32>) -> &mut Self {
        for y in rows {
            self.row(y).both(&CLEAR);
        }
        self
    }

    /// Clears the selected rows and waits so that a [`READ`] ends an exposure of `ticks`.
    pub fn expose(&mut self, ticks: u64) -> &mut Self {
        self.both(&CLEAR).wait(ticks - 10 - READ_TO_TRA_FALL)
    }

    /// A global exposure of `ticks`, which starts 5.25 µs from now.
    pub fn expose_globally(&mut self, ticks: u64) -> &mut Self {
        self.set(PIX_GLB_SHUTTER, 1).wait(25).play(&DRAIN).wait(ticks - 725);
        self.both(&STORE).set(PIX_GLB_SHUTTER, 0).wait(25)
    }

    /// Eight clocks within `t_data`, of 60 ns where they fit. The outputs are sampled as the first
    /// rises, and with `load` that edge loads the addresses shifted in before.
    pub fn shift_columns(&mut self, addresses: [u32; 8], load: bool, t_data: u64) -> [f64; 8] {
        let half = (t_data / 16).min(3);
        let mut volts = [f64::NAN; 8];
        for bit in (0..8).rev() {
            let bus = (0..8).map(|channel| (addresses[channel] >> bit & 1) << channel).sum();
            self.set(COL_SER_IN, bus).set(COL_LOAD, (load && bit == 7).into()).wait(half);
            if bit == 7 {
                volts = self.sample();
            }
            self.set(COL_CLK, 1).wait(half).set(COL_CLK, 0);
        }
        self.wait(t_data - 16 * half);
        volts
    }

    /// Samples each set of addresses at the end of its `t_data`, with a pre-charge on either side.
    /// The first set is loaded 30 ns into the third `t_data`.
    pub fn scan(&mut self, sets: impl IntoIterator<Item = [u32; 8]>, t_data: u64) -> Vec<[f64; 8]> {
        self.shift_columns([PRECHARGE; 8], false, t_data);
        let sets = sets.into_iter().chain([[PRECHARGE; 8]; 2]);
        let mut samples: Vec<_> = sets.map(|set| self.shift_columns(set, true, t_data)).collect();
        // A set is shifted in during one `t_data` and settles during the next.
        samples.split_off(2)
    }

    /// The whole row in the output bank in volts, in order of x.
    pub fn scan_row(&mut self, t_data: u64) -> Vec<f64> {
        let samples = self.scan((0..240).map(|column| [column; 8]), t_data);
        (0..1920).map(|x| samples[x % 240][x / 240]).collect()
    }

    /// Plays a read on both halves and brings its row out, as in the simple timing of Figure 7.
    pub fn read_out(&mut self, script: &Script) -> Vec<f64> {
        self.both(script).toggle().scan_row(T_DATA)
    }
}
