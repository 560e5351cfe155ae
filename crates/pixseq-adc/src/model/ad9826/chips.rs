//! AD9826s that share every input but SLOAD.

use pixseq_model::Adc;
use pixseq_model::step::{Step, levels};
use pixseq_spec::{Hertz, Ticks};

use super::INPUTS;
use super::registers::Mode;
use super::serial::SerialPort;
use super::signal_path::SignalPath;
use crate::facts::ad9826::pin::{ADCCLK, CDSCLK1, CDSCLK2, COUNT, SCLK, SDATA, SDATA_OE, SLOAD};
use crate::facts::ad9826::unverified::T_OD;
use crate::facts::ad9826::{BITS, SPANS, answer, input_of};
use crate::model::output::Delay;
use crate::model::{Converter, Surroundings};

struct Chip {
    port: SerialPort,
    /// Follows the port's registers.
    mode: Mode,
    path: SignalPath,
    /// The sensor's output that each input is wired to. An unused input is at 0 V.
    wiring: [Option<usize>; INPUTS],
}

impl Chip {
    fn at_power_on(wiring: [Option<usize>; INPUTS]) -> Self {
        let port = SerialPort::AT_POWER_ON;
        Self { mode: Mode::of(&port.registers), port, path: SignalPath::AT_POWER_ON, wiring }
    }
}

/// The converters of a board.
pub struct Chips {
    chips: Vec<Chip>,
    scales: [Adc; SPANS.len()],
    /// Assumption: this holds for SDATA as it does for the bus.
    delay: Delay,
    pins: [u32; COUNT],
    volts: Vec<f64>,
    bytes: Vec<u16>,
}

impl Chips {
    /// `channels` tells only how the inputs are wired. Each chip takes its mode from its registers.
    pub fn new(channels: usize, outputs: usize, clock: Hertz) -> Self {
        let count = outputs.div_ceil(channels);
        let wired_to = |place| (0..outputs).find(|&output| input_of(channels, output) == place);
        let chip = |chip| Chip::at_power_on(std::array::from_fn(|input| wired_to((chip, input))));
        Self {
            chips: (0..count).map(chip).collect(),
            scales: SPANS.map(|span| Adc::new(BITS, span, 0, 0, 0)),
            delay: Delay::within(clock, T_OD.time),
            pins: idle(),
            volts: vec![0.0; outputs],
            bytes: vec![0; count],
        }
    }

    fn follow_adcclk(&mut self, rose: bool, around: &mut dyn Surroundings) {
        for (byte, Chip { path, mode, .. }) in self.bytes.iter_mut().zip(&mut self.chips) {
            *byte = if rose { path.select(mode) } else { path.convert(mode, &self.scales) }.into();
        }
        around.answer(self.delay.drives(answer::DATA, &self.bytes));
    }

    /// The samples are those at the edges themselves: the aperture delay is left out.
    fn sample(&mut self, step: &Step<'_, COUNT>, around: &mut dyn Surroundings) {
        let takes_reset = |mode: &Mode| mode.is_working && mode.is_cds && step.fell(CDSCLK1);
        let takes_video = |mode: &Mode| mode.is_working && step.fell(CDSCLK2);
        if !self.chips.iter().any(|chip| takes_reset(&chip.mode) || takes_video(&chip.mode)) {
            return;
        }
        around.inputs(&mut self.volts);
        for Chip { path, mode, wiring, .. } in &mut self.chips {
            let volts = wiring.map(|output| output.map_or(0.0, |output| self.volts[output]));
            if takes_reset(mode) {
                path.take_reset_levels(volts);
            }
            if takes_video(mode) {
                path.take_video_levels(volts, mode);
            }
        }
    }

    /// The level that the chips put on SDATA. Assumption: if several drive it, a low wins.
    fn serial_output(&self) -> Option<bool> {
        self.chips.iter().filter_map(|chip| chip.port.output).min()
    }

    fn follow_serial_port(&mut self, step: &Step<'_, COUNT>, around: &mut dyn Surroundings) {
        let old_output = self.serial_output();
        // Assumption: SDATA is low while nothing drives it.
        let bit = match step.was_high(SDATA_OE) {
            true => step.was_high(SDATA),
            false => old_output.unwrap_or(false),
        };
        for (Chip { port, mode, .. }, index) in self.chips.iter_mut().zip(0..) {
            let is_selected = |pins: &[u32; COUNT]| pins[SLOAD].unbounded_shr(index) & 1 == 0;
            if !is_selected(step.before) || !is_selected(step.after) {
                port.restart();
            } else if step.fell(SCLK) {
                port.give();
            } else if step.rose(SCLK) && port.take(bit) {
                *mode = Mode::of(&port.registers);
            }
        }
        match self.serial_output() {
            output if output == old_output => {}
            Some(bit) => around.answer(self.delay.drives(answer::SDATA, &[bit.into()])),
            None => around.answer(self.delay.floats(answer::SDATA)),
        }
    }
}

impl Converter for Chips {
    fn power_up(&mut self, _now: Ticks) {
        self.pins = idle();
        for chip in &mut self.chips {
            *chip = Chip::at_power_on(chip.wiring);
        }
    }

    fn drive(&mut self, now: Ticks, pins: &[u32], around: &mut dyn Surroundings) {
        let before = std::mem::replace(&mut self.pins, *levels(pins));
        let step = Step::new(now, &before, pins);
        // An edge of ADCCLK acts on the past: it sees no edge of a CDSCLK at the same instant.
        if step.changed(ADCCLK) {
            self.follow_adcclk(step.is_high(ADCCLK), around);
        }
        if step.rose(CDSCLK2) {
            self.chips.iter_mut().for_each(|chip| chip.path.reset_multiplexer());
        }
        if step.fell(CDSCLK1) || step.fell(CDSCLK2) {
            self.sample(&step, around);
        }
        if step.changed(SCLK) || step.changed(SLOAD) {
            self.follow_serial_port(&step, around);
        }
    }
}

/// The clocks are low, and no chip is selected.
fn idle() -> [u32; COUNT] {
    let mut pins = [0; COUNT];
    pins[SLOAD] = u32::MAX;
    pins
}
