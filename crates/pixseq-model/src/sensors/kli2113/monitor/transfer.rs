//! The transfer gates: KLI-2113 data sheet, "Image Acquisition" and Table 10.

use pixseq_spec::Hertz;
use pixseq_spec::sensors::kli2113::pin::{PHI1, PHI2, TG1, TG2};
use pixseq_spec::sensors::kli2113::{LINE_MIN, T_PD_MIN, T_TG1_MIN, T_TG2_MIN};

use super::Measure;
use super::timer::Timer;
use crate::Findings;
use crate::monitor::Minimum;
use crate::sensors::kli2113::{Levels, Step, is_stopped, rules};

pub(super) struct Transfer {
    t_pd: Timer,
    t_tg1: Timer,
    t_tg2: Timer,
    line: Timer,
    /// Whether TG1 has fallen within this pulse of TG2.
    pushed: bool,
    /// Whether the gates are in a transfer that began unseen.
    joined: bool,
}

impl Transfer {
    pub fn new(clock: Hertz) -> Self {
        let timer = |rule, limit, measure| Timer::new(Minimum::new(rule, limit, clock), measure);
        Self {
            t_pd: timer(&rules::T_PD, T_PD_MIN, Measure::TPd),
            t_tg1: timer(&rules::T_TG1, T_TG1_MIN, Measure::TTg1),
            t_tg2: timer(&rules::T_TG2, T_TG2_MIN, Measure::TTg2),
            line: timer(&rules::LINE, LINE_MIN, Measure::Line),
            pushed: false,
            joined: false,
        }
    }

    pub fn joined(clock: Hertz, pins: &Levels) -> Self {
        Self { joined: pins[TG1] != 0 || pins[TG2] != 0, ..Self::new(clock) }
    }

    #[inline]
    pub fn observe(&mut self, step: &Step, findings: &mut Findings) {
        if [TG1, TG2].iter().any(|&gate| step.was_high(gate) || step.is_high(gate)) {
            check_stopped(step, findings);
            if !self.joined {
                self.check_order(step, findings);
            }
            self.joined &= step.is_high(TG1) || step.is_high(TG2);
            self.time_gates(step, findings);
        }
        if step.rose(PHI2) {
            self.t_tg2.stop(step.now, findings);
        }
    }

    /// The data sheet turns the gates on together, so neither is required to rise first.
    fn check_order(&mut self, step: &Step, findings: &mut Findings) {
        if step.fell(TG2) {
            findings.meet(&rules::TRANSFER_ORDER);
        }
        let mut violate = |measured: &str, limit: &str| {
            findings.violate(&rules::TRANSFER_ORDER, step.now, measured, limit);
        };
        if step.fell(TG1) && !step.stayed_high(TG2) {
            violate("TG1 fell", "TG2 high before and after");
        } else if step.fell(TG2) && !self.pushed {
            violate("TG2 fell", "TG1 to fall first");
        } else if step.rose(TG1) && self.pushed {
            violate("TG1 rose again", "TG2 to fall first");
        }
        self.pushed = step.stayed_high(TG2) && (self.pushed || step.fell(TG1));
    }

    fn time_gates(&mut self, step: &Step, findings: &mut Findings) {
        let now = step.now;
        if step.began(|pins| pins[TG1] != 0 && pins[TG2] != 0) {
            self.t_pd.start(now);
        } else if step.fell(TG1) || step.fell(TG2) {
            self.t_pd.stop(now, findings);
        }
        if step.fell(TG1) {
            self.line.stop(now, findings);
            self.line.start(now);
            if step.was_high(TG2) {
                self.t_tg1.start(now);
            }
        }
        if step.fell(TG2) {
            self.t_tg1.stop(now, findings);
            self.t_tg2.start(now);
        }
    }
}

/// For a step with a gate high on at least one side of it.
fn check_stopped(step: &Step, findings: &mut Findings) {
    let gate_moved = step.changed(TG1) || step.changed(TG2);
    if gate_moved {
        findings.meet(&rules::REGISTER_STOPPED);
    }
    let measured = if gate_moved && (step.changed(PHI1) || step.changed(PHI2)) {
        "a register edge with a transfer gate's"
    } else if step.began(|pins| (pins[TG1] != 0 || pins[TG2] != 0) && !is_stopped(pins)) {
        "a transfer gate high with the register not stopped"
    } else {
        return;
    };
    let limit = "PHI1 to stay high and PHI2 low";
    findings.violate(&rules::REGISTER_STOPPED, step.now, measured, limit);
}
