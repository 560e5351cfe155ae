//! The reset and the strobes of each pixel: KLI-2113 data sheet, "Charge Transport" and Table 10.

use pixseq_spec::sensors::kli2113::pin::{CLAMP, PHI_R, PHI2S, SAMPLE};
use pixseq_spec::sensors::kli2113::{T_CD_MIN, T_RST_MIN, T_SD_MIN};
use pixseq_spec::{Hertz, Ticks};

use super::Measure;
use super::timer::Timer;
use crate::Findings;
use crate::monitor::Minimum;
use crate::sensors::kli2113::{Levels, Step, rules};

pub(super) struct Output {
    t_rst: Timer,
    t_cd: Timer,
    t_sd: Timer,
    /// The fall of φR that CLAMP has yet to follow.
    released: Option<Ticks>,
    /// The last fall of φ2s.
    arrived: Option<Ticks>,
    /// Whether the floating diffusion holds a pixel that SAMPLE has yet to take.
    unsampled: bool,
}

impl Output {
    pub fn new(clock: Hertz) -> Self {
        let timer = |rule, limit, measure| Timer::new(Minimum::new(rule, limit, clock), measure);
        Self {
            t_rst: timer(&rules::T_RST, T_RST_MIN, Measure::TRst),
            t_cd: timer(&rules::T_CD, T_CD_MIN, Measure::TCd),
            t_sd: timer(&rules::T_SD, T_SD_MIN, Measure::TSd),
            released: None,
            arrived: None,
            unsampled: false,
        }
    }

    /// Edges are taken in a pixel's order, so that two in one tick give an interval of 0.
    #[inline]
    pub fn observe(&mut self, step: &Step, findings: &mut Findings) {
        let now = step.now;
        if step.fell(SAMPLE) {
            self.t_sd.start(now);
            if let Some(arrived) = self.arrived.filter(|_| self.unsampled) {
                findings.measure(Measure::TSample, now - arrived);
            }
            self.unsampled = false;
        }
        if step.rose(PHI_R) {
            self.t_sd.stop(now, findings);
            self.t_rst.start(now);
            self.released = None;
            if std::mem::take(&mut self.unsampled) {
                findings.violate(&rules::RESET_LOW, now, "PHIR rose", "SAMPLE to fall first");
            }
        } else if step.fell(PHI_R) {
            self.t_rst.stop(now, findings);
            self.released = Some(now);
        }
        if step.fell(CLAMP) {
            self.t_cd.start(now);
            if let Some(released) = self.released.take() {
                findings.measure(Measure::TRef, now - released);
            }
        }
        if step.fell(PHI2S) {
            self.arrive(step, findings);
        }
    }

    #[inline]
    fn arrive(&mut self, step: &Step, findings: &mut Findings) {
        let now = step.now;
        if step.is_high(CLAMP) {
            self.t_cd.cancel();
            findings.violate(&rules::T_CD, now, "PHI2S fell", "CLAMP to fall first");
        }
        self.t_cd.stop(now, findings);
        findings.meet(&rules::RESET_LOW);
        let resetting = step.was_high(PHI_R) || step.is_high(PHI_R);
        if resetting {
            findings.violate(&rules::RESET_LOW, now, "PHI2S fell with PHIR high", "PHIR low");
        }
        self.arrived = Some(now);
        self.unsampled = !resetting;
    }

    /// `pins` are those from before the strobe's tick, so SAMPLE is still high in the tick of its
    /// fall and still low in that of its rise.
    #[inline]
    pub fn sampled(&self, now: Ticks, pins: &Levels, findings: &mut Findings) {
        findings.meet(&rules::SAMPLE);
        if pins[SAMPLE] != 0 {
            findings.violate(&rules::SAMPLE, now, "an ADC strobe", "SAMPLE to fall first");
        }
        if let Some(arrived) = self.arrived {
            findings.measure(Measure::SamplePoint, now - arrived);
        }
    }
}
