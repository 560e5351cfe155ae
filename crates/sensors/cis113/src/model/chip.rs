//! The sensor's behaviour: CIS113 datasheet, "Architecture" and "Row and column select".

use pixseq_model::analogue::{Holds, Outputs, Silicon, Slew, Tracks};
use pixseq_model::step::levels;
use pixseq_model::{Model, Setup, Site};
use pixseq_spec::{Ticks, Volts};

use super::Levels;
use super::address::{ColumnRegisters, RowRegisters};
use super::figures::{FIGURES, TEMPERATURE_C, TYPICAL_READ, VOUT_REF};
use super::half::{Half, Switches, filling, selected_row};
use super::serial::{Port, only_column_port_changed};
use crate::facts::pin::{CHIP_ENABLE, CHIP_RST, PIX_LOAD_BUF};
use crate::facts::{BLOCK_COLUMNS, FACTS, HALF_COLUMNS, OUTPUT_SETTLING, OUTPUTS, T_ENABLE_MIN};

/// A CIS113 at −25 °C.
pub struct Cis113 {
    vrefr_step: Volts,
    t_enable: Ticks,
    silicon: Silicon,
    /// The state of the column tracks at each power-up.
    idle_tracks: Tracks,

    pins: Levels,
    rows: [RowRegisters; 2],
    columns: ColumnRegisters,
    /// `None` while CHIP_ENABLE is low.
    powered: Option<Powered>,
    /// The voltages that the column multiplexers give the output buffers, cached from their first
    /// use.
    multiplexed: Option<[f64; OUTPUTS]>,
    outputs: Option<Outputs<OUTPUTS>>,
    slew: Slew<OUTPUTS>,
}

struct Powered {
    ready_at: Ticks,
    halves: [Half; 2],
}

impl Cis113 {
    /// A sensor with every pin low, on a board that lowers VREFR by `vrefr_step` while VREFR_SEL
    /// is high.
    ///
    /// # Panics
    /// If the scene is not the size of the array, or the light's `per` or motion takes zero ticks.
    pub fn new(setup: Setup, vrefr_step: Volts) -> Self {
        Self {
            vrefr_step,
            t_enable: setup.clock.at_least(T_ENABLE_MIN),
            silicon: Silicon::new(&FACTS, &FIGURES, &setup, TEMPERATURE_C),
            idle_tracks: Tracks::new(&FIGURES, &TYPICAL_READ, &setup, VOUT_REF.0),
            pins: Levels::default(),
            rows: Default::default(),
            columns: ColumnRegisters::default(),
            powered: None,
            multiplexed: None,
            outputs: Outputs::new(&FIGURES, &setup),
            slew: Slew::within(OUTPUT_SETTLING, setup.clock),
        }
    }

    /// The column that `channel` selects, and the capacitors that drive it.
    #[inline]
    fn selection(&self, channel: usize) -> Option<(u32, &Holds)> {
        let x = channel as u32 * BLOCK_COLUMNS + self.columns.columns[channel].pixels()?;
        let half = &self.powered.as_ref()?.halves[usize::from(x >= HALF_COLUMNS)];
        Some((x, &half.banks[1 - filling(&self.pins)]))
    }

    /// An address that selects no column puts both pins of a channel at the same mid-level.
    #[inline]
    fn multiplexed(&mut self) -> [f64; OUTPUTS] {
        let of = |(x, holds): (u32, &Holds)| holds.difference(&self.silicon, x);
        let all = || std::array::from_fn(|channel| self.selection(channel).map_or(0.0, of));
        let volts = self.multiplexed.unwrap_or_else(all);
        *self.multiplexed.insert(volts)
    }

    /// Brings the output buffers up to `now`. Call it before anything changes what the multiplexers
    /// give.
    #[inline]
    fn end_selection(&mut self, now: Ticks) {
        if self.outputs.is_some() {
            let inputs = self.multiplexed();
            if let Some(outputs) = &mut self.outputs {
                outputs.follow(now, inputs);
            }
        }
        self.slew.leave(now, self.multiplexed.take().unwrap_or_default());
    }

    fn drive_array(&mut self, now: Ticks, after: &Levels) {
        if [CHIP_ENABLE, CHIP_RST, PIX_LOAD_BUF].iter().any(|&pin| self.pins[pin] != after[pin]) {
            self.end_selection(now);
        }
        if after[CHIP_RST] == 0 {
            (self.rows, self.columns) = Default::default();
        } else {
            for (side, registers) in self.rows.iter_mut().enumerate() {
                if let Some(edge) = Port::row(side).edge(&self.pins, after) {
                    registers.clock(edge);
                }
            }
        }

        if after[CHIP_ENABLE] == 0 {
            self.powered = None;
            return;
        }
        let Powered { ready_at, halves } = self.powered.get_or_insert_with(|| Powered {
            ready_at: now + self.t_enable,
            halves: std::array::from_fn(|_| {
                Half::new(&self.silicon, self.idle_tracks.clone(), now)
            }),
        });
        for (side, half) in halves.iter_mut().enumerate() {
            let switches = Switches::new(side, after, &self.rows[side], self.vrefr_step);
            let selected = selected_row(side, after, &self.rows[side]);
            half.switch(&self.silicon, (switches, selected), now, *ready_at);
        }
    }
}

impl Model for Cis113 {
    fn drive(&mut self, now: Ticks, pins: &[u32]) {
        let after = levels(pins);
        if after[CHIP_RST] != 0
            && let Some(edge) = Port::COLUMNS.edge(&self.pins, after)
        {
            if edge.load {
                self.end_selection(now);
            }
            self.columns.clock(edge);
        }
        if !only_column_port_changed(&self.pins, after) {
            self.drive_array(now, after);
        }
        self.pins = *after;
    }

    fn sample(&mut self, now: Ticks, volts: &mut [f64]) {
        let mut levels = self.multiplexed();
        if let Some(outputs) = &mut self.outputs {
            outputs.follow(now, levels);
            levels = outputs.read();
        }
        volts[..OUTPUTS].copy_from_slice(&levels);
    }

    fn site(&self, output: usize) -> Option<Site> {
        self.selection(output).and_then(|(x, holds)| holds.site(x))
    }

    fn voltage(&mut self, now: Ticks, volts: &mut [f64]) {
        self.sample(now, volts);
        if self.outputs.is_none() {
            self.slew.apply(now, volts);
        }
    }
}
