//! The order of edges in one half's read: CIS113 datasheet, Figure 12, "Global shutter" and
//! "Electrical transfer function test mode".
//!
//! PIX_SHR and PIX_SHS are common, so a half takes part in a read only if it was given the reset
//! that starts one, or holds the charge of a global transfer and is selected.

use pixseq_spec::Ticks;
use pixseq_spec::sensors::cis113::FACTS;
use pixseq_spec::sensors::cis113::pin::{PIX_RST, PIX_SHR, PIX_SHS, PIX_TRA};

use super::Measure;
use crate::Findings;
use crate::monitor::{Cds, FALL, Phase, RISE};
use crate::sensors::cis113::{Step, rules};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Idle,
    Resetting,
    Sampling(Phase),
    /// Out of order: nothing more is said about this read.
    Abandoned,
}

pub(super) struct Read {
    cds: Cds<Measure>,
    stage: Stage,
    since: Ticks,
    /// Kept until the next pulses show that they were part of a read.
    t2: Ticks,
    exposure: Option<Ticks>,
}

impl Read {
    pub fn new(side: usize) -> Self {
        use Measure::*;
        let cds = Cds {
            sensor: &FACTS,
            order: &rules::READ_ORDER,
            rst: PIX_RST[side],
            shr: PIX_SHR,
            tra: PIX_TRA[side],
            shs: PIX_SHS,
            // The widths of the common pulses are measured once for both halves.
            measures: [Some(T3), None, Some(T4), Some(TTra), Some(T5), None],
        };
        Self { cds, stage: Stage::Idle, since: Ticks(0), t2: Ticks(0), exposure: None }
    }

    pub fn is_idle(&self) -> bool {
        self.stage == Stage::Idle
    }

    pub fn is_abandoned(&self) -> bool {
        self.stage == Stage::Abandoned
    }

    /// From the first sampling pulse's rise to the last one's fall.
    pub fn is_under_way(&self) -> bool {
        matches!(self.stage, Stage::Sampling(phase) if phase != Phase::Reset)
    }

    /// From SHR's rise to TRA's fall, when the photodiodes must be left alone.
    pub fn awaits_transfer(&self) -> bool {
        use Phase::*;
        matches!(self.stage, Stage::Sampling(SamplingReset | ResetHeld | Transferring))
    }

    /// The sampling pulse that is high for this half.
    pub fn sampler(&self) -> Option<usize> {
        match self.stage {
            Stage::Sampling(Phase::SamplingReset) => Some(PIX_SHR),
            Stage::Sampling(Phase::SamplingSignal) => Some(PIX_SHS),
            _ => None,
        }
    }

    /// Stops following a read that has broken a rule, so that one fault gives one message.
    pub fn abandon(&mut self) {
        self.stage = Stage::Abandoned;
    }

    /// Forgets a reset that has turned out to start no read.
    pub fn forget(&mut self) {
        self.stage = Stage::Idle;
    }

    /// Starts a read of charge that a global transfer stored, as SHS rises.
    pub fn begin_stored(&mut self) {
        self.stage = Stage::Sampling(Phase::SamplingSignal);
    }

    /// The transfer that has just ended collected for this long.
    pub fn exposed(&mut self, exposure: Option<Ticks>) {
        self.exposure = exposure;
    }

    /// Reports an edge that the read was not ready for.
    pub fn reject(&mut self, step: &Step, pin: usize, findings: &mut Findings) {
        let awaited = match self.stage {
            Stage::Sampling(phase) => self.cds.awaits(phase),
            Stage::Resetting => Some((self.cds.rst, FALL)),
            Stage::Idle | Stage::Abandoned => None,
        };
        self.cds.out_of_order(step, pin, awaited.unwrap_or((self.cds.rst, RISE)), findings);
        self.abandon();
    }

    /// Follows an edge of RST or TRA on the addressed row, or of SHR or SHS.
    pub fn advance(&mut self, step: &Step, pin: usize, findings: &mut Findings) {
        let Cds { rst, tra, .. } = self.cds;
        let (now, edge) = (step.now, step.is_high(pin));
        let is_sampler = pin == PIX_SHR || pin == PIX_SHS;
        // RST with TRA is a clear, and starts no read.
        let resetting = step.is_high(rst) && !step.is_high(tra);
        match self.stage {
            Stage::Sampling(phase) if self.is_under_way() || is_sampler && edge == RISE => {
                self.advance_sampling(phase, step, pin, findings);
            }
            Stage::Resetting if is_sampler && edge == RISE => self.reject(step, pin, findings),
            Stage::Abandoned if (pin, edge) == (PIX_SHS, FALL) => {
                self.stage = if resetting { Stage::Resetting } else { Stage::Idle };
                self.since = now;
            }
            _ if is_sampler => {}
            _ if (pin, edge) == (rst, RISE) => {
                self.stage = if resetting { Stage::Resetting } else { Stage::Idle };
                (self.since, self.exposure) = (now, None);
            }
            Stage::Resetting if (pin, edge) == (rst, FALL) => {
                self.stage = Stage::Sampling(Phase::Reset);
                self.t2 = now - std::mem::replace(&mut self.since, now);
            }
            Stage::Abandoned => {}
            _ => self.forget(),
        }
    }

    fn advance_sampling(&mut self, phase: Phase, step: &Step, pin: usize, findings: &mut Findings) {
        let Some((phase, ended)) = self.cds.after(phase, pin, step.is_high(pin)) else {
            return self.reject(step, pin, findings);
        };
        if let Some(measure) = ended {
            findings.measure(measure, step.now - self.since);
        }
        if phase == Phase::SamplingReset {
            findings.measure(Measure::T2, self.t2);
        } else if let Some(exposure) = self.exposure.take_if(|_| phase == Phase::SamplingSignal) {
            findings.measure(Measure::Exposure, exposure);
        }
        self.stage = if phase == Phase::Complete { Stage::Idle } else { Stage::Sampling(phase) };
        self.since = step.now;
    }
}
