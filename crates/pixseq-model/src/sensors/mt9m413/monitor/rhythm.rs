//! What the shutter does from row to row: MT9M413 datasheet, "PG_N and TX_N" and "ERS Mode".

use std::collections::HashMap;

use pixseq_spec::Ticks;
use pixseq_spec::sensors::mt9m413::pin::{LD_SHFT_N, PG_N, ROW_ADDR, ROW_STRT_N, TX_N};

use super::Measure;
use super::shutter::Shutter;
use crate::Findings;
use crate::sensors::mt9m413::{Step, rules};

#[derive(Default)]
pub(super) struct Rhythm {
    /// Whether the pins have shown simultaneous mode since a row last started with either low.
    simultaneous: bool,
    /// Whether the row being converted is between exposures and has had no pulse yet.
    pulse_owed: bool,
    /// When each row was last read in this spell of ERS.
    rolling_reads: HashMap<u32, Ticks>,
    /// That of the last row converted. One that is never shifted out was only being cleared.
    rolling_exposure: Option<Ticks>,
}

impl Rhythm {
    /// Follows a step that comes in this clock of a conversion, if in one, and that `shutter` has seen.
    pub fn observe(
        &mut self,
        step: &Step,
        clock: Option<Ticks>,
        shutter: &Shutter,
        findings: &mut Findings,
    ) {
        if clock.is_none() && std::mem::take(&mut self.pulse_owed) {
            let measured = "a row between exposures with no pulse";
            findings.violate(&rules::SHORT_PG, step.now, measured, "PG_N low in clock 130");
        }
        if clock.is_some() && (step.fell(PG_N) || step.fell(TX_N)) {
            self.simultaneous = true;
            if std::mem::take(&mut self.pulse_owed) {
                findings.meet(&rules::SHORT_PG);
            }
        }
        self.simultaneous |= shutter.follows_short_pulse();
        if step.changed(PG_N) || step.changed(TX_N) {
            self.rolling_reads.clear();
        }
        if let Some(exposure) = self.rolling_exposure.take_if(|_| step.fell(LD_SHFT_N)) {
            findings.measure(Measure::Exposure, exposure);
        }
        if !step.fell(ROW_STRT_N) {
            return;
        }

        self.simultaneous &= step.is_high(PG_N) && step.is_high(TX_N);
        self.pulse_owed = self.simultaneous && !shutter.is_exposing();
        let rolling = step.is_high(PG_N) && !step.is_high(TX_N);
        let previous = rolling.then(|| self.rolling_reads.insert(step.after[ROW_ADDR], step.now));
        self.rolling_exposure = previous.flatten().map(|previous| step.now - previous);
    }
}
