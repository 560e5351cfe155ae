//! The column scan: CIS113 datasheet, "Column address loading" and "Column addresses".

use pixseq_spec::Ticks;

use super::Measure;
use super::clocking::Clocking;
use crate::Findings;
use crate::sensors::cis113::address::{Column, ColumnRegisters};
use crate::sensors::cis113::serial::{Edge, Port};
use crate::sensors::cis113::{Levels, rules};

pub(super) struct Columns {
    clocking: Clocking,
    registers: ColumnRegisters,
    /// The last load, if it selected pixels on some channel.
    selected_at: Option<Ticks>,
    sampled: bool,
    /// A bit for each channel that has selected pixels since the last toggle.
    begun: u8,
}

impl Default for Columns {
    fn default() -> Self {
        Self {
            clocking: Clocking::new(Port::COLUMNS, &rules::COLUMN_SETUP, Measure::TColClk),
            registers: ColumnRegisters::default(),
            selected_at: None,
            sampled: false,
            begun: 0,
        }
    }
}

impl Columns {
    /// A row's scan may be under way.
    pub fn joined() -> Self {
        let mut columns = Self { begun: u8::MAX, ..Self::default() };
        columns.clocking.unknown_bits = u8::BITS;
        columns
    }

    pub fn is_outputting(&self) -> bool {
        self.selected_at.is_some()
    }

    pub fn begin_row(&mut self) {
        self.begun = 0;
    }

    /// Returns whether this step selected the first column of a row.
    #[inline]
    pub fn observe(
        &mut self,
        now: Ticks,
        before: &Levels,
        after: &Levels,
        findings: &mut Findings,
    ) -> bool {
        let Some(edge) = self.clocking.observe(now, before, after, findings) else { return false };
        if edge.load {
            return self.load(edge, now, findings);
        }
        self.registers.clock(edge);
        false
    }

    #[inline]
    pub fn sampled(&mut self, now: Ticks, findings: &mut Findings) {
        if !std::mem::replace(&mut self.sampled, true)
            && let Some(selected_at) = self.selected_at
        {
            findings.measure(Measure::SamplePoint, now - selected_at);
        }
    }

    fn load(&mut self, edge: Edge, now: Ticks, findings: &mut Findings) -> bool {
        if let Some(selected_at) = self.selected_at {
            findings.measure(Measure::TData, now - selected_at);
        }
        let previous = self.registers.columns;
        self.registers.clock(edge);
        let mut selecting = 0;
        for (channel, column) in self.registers.columns.iter().enumerate() {
            selecting |= u8::from(column.pixels().is_some()) << channel;
        }
        let beginning = selecting & !self.begun;
        if beginning != 0 {
            check_precharge(&previous, beginning, now, findings);
        }
        (self.selected_at, self.sampled) = ((selecting != 0).then_some(now), false);
        let first = self.begun == 0 && selecting != 0;
        self.begun |= selecting;
        first
    }
}

fn check_precharge(previous: &[Column], beginning: u8, now: Ticks, findings: &mut Findings) {
    findings.meet(&rules::PRECHARGE);
    // A column of pixels left selected from the row before has been reported at the toggle.
    let floating = |column: Column| column != Column::PRECHARGE && column.pixels().is_none();
    let mut channels = (0..previous.len()).filter(|channel| beginning >> channel & 1 != 0);
    if let Some(channel) = channels.find(|&channel| floating(previous[channel])) {
        let address = previous[channel].0;
        let measured = format_args!("channel {channel} began a row from address {address}");
        findings.violate(&rules::PRECHARGE, now, measured, "address 255");
    }
}
