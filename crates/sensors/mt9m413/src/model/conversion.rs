//! The column ADCs: MT9M413 datasheet, Table 2 and "Analog Voltage Setting Considerations".

use pixseq_model::Adc;
use pixseq_model::analogue::{Memory, SenseNode, Silicon};
use pixseq_spec::Ticks;

use super::figures::{CODES_PER_VOLT, SHUTTER_LEAK, VREF1, column_offset};
use crate::facts::{BITS, OUTPUTS, VOLTS_PER_ELECTRON};

/// Everything that decides the codes of a row. Codes are worked out only for the words that are
/// output.
#[derive(Clone)]
pub(super) struct SampledRow {
    pub y: u32,
    pub memory: SenseNode,
    pub at: Ticks,
    pub calibrated: bool,
    /// In codes.
    pub dark_offset: u32,
}

/// The path from a row's record to its codes.
pub(super) struct Converter {
    pub silicon: Silicon,
    memory: Memory,
    adc: Adc,
}

impl Converter {
    /// `memory_dark` is in mV/s.
    pub fn new(silicon: Silicon, memory_dark: f64) -> Self {
        let dark_current = memory_dark / 1e3 / VOLTS_PER_ELECTRON;
        Self {
            silicon,
            memory: Memory { leak: SHUTTER_LEAK, dark_current },
            adc: Adc::new(BITS, VREF1, 0, 0, 1),
        }
    }

    /// Word `index` of the row, as it appears on DATA.
    pub fn word(&self, row: &SampledRow, index: u32) -> u128 {
        let first = index * OUTPUTS as u32;
        (first..first + OUTPUTS as u32)
            .rev()
            .fold(0, |word, x| word << BITS | u128::from(self.code(row, x)))
    }

    #[inline]
    fn code(&self, row: &SampledRow, x: u32) -> u32 {
        let signal = self.silicon.memory_drop(&row.memory, x, row.y, row.at, self.memory);
        let column = if row.calibrated { 0 } else { column_offset(x) };
        let offset = f64::from(column) - f64::from(row.dark_offset);
        self.adc.code(signal + offset / CODES_PER_VOLT)
    }
}
