//! The pulses that sample a row twice: SHR, then TRA, then SHS, after a reset.
//!
//! The transfer-function test puts a second RST in the place of TRA.

use pixseq_spec::Facts;

use super::{Findings, Rule};
use crate::step::Step;

pub(crate) const RISE: bool = true;
pub(crate) const FALL: bool = false;

/// How far a read has come.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Phase {
    Reset,
    SamplingReset,
    ResetHeld,
    Transferring,
    /// The second RST of the transfer function.
    Stepping,
    SignalReady,
    SamplingSignal,
    Complete,
}

/// The pins of one read sequence, and the rule that orders them.
pub(crate) struct Cds<M> {
    pub sensor: &'static std::sync::LazyLock<Facts>,
    pub order: &'static Rule,
    pub rst: usize,
    pub shr: usize,
    pub tra: usize,
    pub shs: usize,
    /// What each phase's length is recorded as: t3, t_SHR, t4, t_TRA, t5 and t_SHS.
    pub measures: [Option<M>; 6],
}

impl<M: Copy> Cds<M> {
    /// The phase that an edge leads to and the interval that it ends, if the edge is in order.
    pub fn after(&self, phase: Phase, pin: usize, edge: bool) -> Option<(Phase, Option<M>)> {
        use Phase::*;
        let [t3, t_shr, t4, t_tra, t5, t_shs] = self.measures;
        if phase == ResetHeld && (pin, edge) == (self.rst, RISE) {
            return Some((Stepping, t4));
        }
        let next = match phase {
            Reset => (SamplingReset, t3),
            SamplingReset => (ResetHeld, t_shr),
            ResetHeld => (Transferring, t4),
            Transferring | Stepping => (SignalReady, t_tra),
            SignalReady => (SamplingSignal, t5),
            SamplingSignal => (Complete, t_shs),
            Complete => return None,
        };
        (self.awaits(phase) == Some((pin, edge))).then_some(next)
    }

    /// The edge that ends a phase in an image's read.
    pub fn awaits(&self, phase: Phase) -> Option<(usize, bool)> {
        use Phase::*;
        Some(match phase {
            Reset => (self.shr, RISE),
            SamplingReset => (self.shr, FALL),
            ResetHeld => (self.tra, RISE),
            Transferring => (self.tra, FALL),
            Stepping => (self.rst, FALL),
            SignalReady => (self.shs, RISE),
            SamplingSignal => (self.shs, FALL),
            Complete => return None,
        })
    }

    /// Reports that `pin` changed in this step when the edge `awaited` was due.
    pub fn out_of_order<const N: usize>(
        &self,
        step: &Step<N>,
        pin: usize,
        (awaited, edge): (usize, bool),
        findings: &mut Findings,
    ) {
        let name = |pin: usize| &self.sensor.pins[pin].name;
        let did = if step.is_high(pin) { "rose" } else { "fell" };
        let due = if edge == RISE { "rise" } else { "fall" };
        let measured = format_args!("{} {did}", name(pin));
        let limit = format_args!("{} to {due} first", name(awaited));
        findings.violate(self.order, step.now, measured, limit);
    }
}
