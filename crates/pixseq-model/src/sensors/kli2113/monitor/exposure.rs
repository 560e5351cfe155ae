//! The LOG gates: KLI-2113 data sheet, "Exposure Control" and Table 10.

use pixseq_spec::sensors::kli2113::pin::{CLAMP, LOG, PHI1, PHI2, SAMPLE, TG1};
use pixseq_spec::sensors::kli2113::{OUTPUTS, T_LOG1_MIN, T_LOG2_MIN};
use pixseq_spec::{Hertz, Ticks};

use super::timer::Timer;
use super::{Measure, name};
use crate::Findings;
use crate::monitor::Minimum;
use crate::sensors::kli2113::{Step, rules};

const EXPOSURES: [Measure; OUTPUTS] = [Measure::ExposureR, Measure::ExposureG, Measure::ExposureB];

pub(super) struct Exposure {
    gates: [Gate; OUTPUTS],
    /// Whether CLAMP has fallen and SAMPLE has yet to.
    in_pixel: bool,
    /// False from joining until a transfer, which shows where a line is and ends every exposure.
    is_in_step: bool,
}

struct Gate {
    pin: usize,
    exposure: Measure,
    t_log1: Timer,
    t_log2: Timer,
    /// When the array was last emptied, if it has been since power-up.
    emptied: Option<Ticks>,
}

impl Exposure {
    pub fn new(clock: Hertz) -> Self {
        let timer = |rule, limit, measure| Timer::new(Minimum::new(rule, limit, clock), measure);
        let gates = std::array::from_fn(|array| Gate {
            pin: LOG[array],
            exposure: EXPOSURES[array],
            t_log1: timer(&rules::T_LOG1, T_LOG1_MIN, Measure::TLog1),
            t_log2: timer(&rules::T_LOG2, T_LOG2_MIN, Measure::TLog2),
            emptied: None,
        });
        Self { gates, in_pixel: false, is_in_step: true }
    }

    pub fn joined(clock: Hertz) -> Self {
        Self { is_in_step: false, ..Self::new(clock) }
    }

    /// `in_line` is whether a line is being shifted out.
    #[inline]
    pub fn observe(&mut self, step: &Step, in_line: bool, findings: &mut Findings) {
        self.in_pixel &= !step.fell(SAMPLE);
        if step.changed(TG1) || LOG.iter().any(|&pin| step.changed(pin)) {
            let mut longest = None;
            for gate in &mut self.gates {
                if self.is_in_step && step.changed(gate.pin) {
                    findings.meet(if step.rose(gate.pin) {
                        &rules::LOG_RISE
                    } else {
                        &rules::LOG_FALL
                    });
                    findings.meet(&rules::LOG_IN_PIXEL);
                }
                if in_line && step.changed(gate.pin) {
                    check_edge_in_line(step, gate.pin, self.in_pixel, findings);
                }
                longest = longest.max(gate.observe(step, findings));
            }
            if let Some(longest) = longest.filter(|_| self.is_in_step) {
                findings.measure(Measure::Exposure, longest);
            }
            self.is_in_step |= step.fell(TG1);
        }
        self.in_pixel |= step.fell(CLAMP);
    }
}

impl Gate {
    /// Returns the exposure that this step ends, if it ends one.
    fn observe(&mut self, step: &Step, findings: &mut Findings) -> Option<Ticks> {
        let (now, pin) = (step.now, self.pin);
        if step.rose(pin) {
            self.t_log1.start(now);
            self.t_log2.cancel();
        } else if step.fell(pin) {
            self.t_log1.stop(now, findings);
            self.t_log2.start(now);
            self.emptied = Some(now);
        }
        if step.rose(TG1) {
            self.t_log2.stop(now, findings);
        }
        if step.began(|pins| pins[pin] != 0 && pins[TG1] != 0) {
            let measured = format_args!("{} and TG1 both high", name(pin));
            findings.violate(&rules::T_LOG2, now, measured, format_args!("{} low", name(pin)));
        }
        if !step.fell(TG1) {
            return None;
        }
        let emptied = self.emptied.replace(now).filter(|_| !step.was_high(pin))?;
        findings.measure(self.exposure, now - emptied);
        Some(now - emptied)
    }
}

/// A LOG edge couples into the video, so while a line comes out there are few places for one.
fn check_edge_in_line(step: &Step, pin: usize, in_pixel: bool, findings: &mut Findings) {
    let name = name(pin);
    if step.rose(pin) {
        let measured = format_args!("{name} rose within a line");
        findings.violate(&rules::LOG_RISE, step.now, measured, "a rise between lines");
    } else if !step.changed(PHI1) && !step.changed(PHI2) {
        let measured = format_args!("{name} fell between register edges");
        findings.violate(&rules::LOG_FALL, step.now, measured, "a fall with PHI1 and PHI2");
    }
    if in_pixel {
        let measured = format_args!("{name} moved after CLAMP fell");
        findings.violate(&rules::LOG_IN_PIXEL, step.now, measured, "SAMPLE to fall first");
    }
}
