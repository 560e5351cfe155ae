//! The column scan: CIS113 datasheet, "Column address loading" and "Column addresses".

use pixseq_rules::{Call, Code, Findings, RuleId};
use pixseq_spec::Ticks;

use super::super::address::{Column, ColumnRegisters};
use super::super::serial::Edge;
use crate::facts::pin::{COL_LOAD, COL_SER_IN};

/// Checks `precharge`, and gives the signals `column_selected`, `column_load` and `first_column`.
pub(super) struct Columns {
    precharge: RuleId,
    registers: ColumnRegisters,
    /// Bits of the shift register that came before the recording. A load is ignored until they are out.
    unknown_bits: u32,
    /// A bit for each channel that selects pixels now, and that has since the last toggle.
    selecting: u8,
    begun: u8,
}

impl Columns {
    /// With `joined`, a row's scan may be under way.
    pub fn new(precharge: RuleId, joined: bool) -> Self {
        let (unknown_bits, begun) = if joined { (u8::BITS, u8::MAX) } else { (0, 0) };
        Self { precharge, registers: ColumnRegisters::default(), unknown_bits, selecting: 0, begun }
    }

    /// Returns whether the load selects the first column of a row.
    fn load(&mut self, edge: Edge, now: Ticks, findings: &mut Findings) -> bool {
        let previous = self.registers.columns;
        self.registers.clock(edge);
        let selects = self.registers.columns.iter().map(|it| u8::from(it.pixels().is_some()));
        self.selecting = selects.rev().fold(0, |bits, bit| bits << 1 | bit);
        let (begun, beginning) = (self.begun, self.selecting & !self.begun);
        self.begun |= beginning;
        if beginning == 0 {
            return false;
        }
        findings.meet(self.precharge);
        // A column of pixels that is still selected from the row before has broken `toggle_output`.
        let floats = |column: Column| column != Column::PRECHARGE && column.pixels().is_none();
        let mut channels = (0..previous.len()).filter(|channel| beginning >> channel & 1 != 0);
        if let Some(channel) = channels.find(|&channel| floats(previous[channel])) {
            let Column(address) = previous[channel];
            let found = format_args!("channel {channel} began a row from address {address}");
            findings.violate(self.precharge, now, found, "address 255");
        }
        begun == 0
    }
}

impl Code for Columns {
    fn restart(&mut self, _now: Ticks, joined: bool) {
        *self = Self::new(self.precharge, joined);
    }

    fn call(&mut self, call: &Call<'_>, findings: &mut Findings) -> u64 {
        let [clock_rises, toggles] = call.conditions();
        if toggles {
            self.begun = 0;
        }
        let load = clock_rises && call.before[COL_LOAD] != 0 && self.unknown_bits == 0;
        let edge = Edge { data: call.before[COL_SER_IN], load };
        let is_first = load && self.load(edge, call.now, findings);
        if clock_rises && !load {
            self.registers.clock(edge);
            self.unknown_bits = self.unknown_bits.saturating_sub(1);
        }
        u64::from(self.selecting != 0) | u64::from(load) << 1 | u64::from(is_first) << 2
    }
}
