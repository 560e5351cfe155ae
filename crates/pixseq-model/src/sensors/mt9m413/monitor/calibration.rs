//! Waking and calibrating: MT9M413 datasheet, CAL_STRT_N, CAL_DONE_N and LRST_N.

use pixseq_spec::sensors::mt9m413::pin::{CAL_STRT_N, LRST_N, ROW_STRT_N};
use pixseq_spec::sensors::mt9m413::{CALIBRATION_MAX, CALIBRATION_PULSE, T_STANDBY_MIN};
use pixseq_spec::{Hertz, Ticks};

use super::Measure;
use crate::monitor::Minimum;
use crate::sensors::mt9m413::{Step, rules};
use crate::{Findings, Rule};

const STARTERS: [(usize, &Rule); 2] = [(LRST_N, &rules::LRST), (CAL_STRT_N, &rules::CAL_STRT)];

pub(super) struct Calibration {
    t_standby: Minimum,
    woke: Option<Ticks>,
    /// The last fall of each of [`STARTERS`].
    fell: [Option<Ticks>; 2],
}

impl Calibration {
    pub fn new(clock: Hertz, woke: Option<Ticks>) -> Self {
        let t_standby = Minimum::new(&rules::T_STANDBY, T_STANDBY_MIN, clock);
        Self { t_standby, woke, fell: [None; 2] }
    }

    pub fn observe(&mut self, step: &Step, findings: &mut Findings) {
        let now = step.now;
        for (index, (pin, rule)) in STARTERS.into_iter().enumerate() {
            if step.fell(pin) {
                if let Some(woke) = self.woke {
                    if self.started().is_none() {
                        findings.measure(Measure::TStandby, now - woke);
                    }
                    findings.require(&self.t_standby, woke, now);
                }
                self.fell[index] = Some(now);
            } else if let Some(fell) = self.fell[index].filter(|_| step.rose(pin)) {
                let width = CALIBRATION_PULSE;
                findings.require_ticks(rule, now, now - fell, width, Some(width));
            }
        }
        if step.fell(ROW_STRT_N) {
            let rule = &rules::CALIBRATED;
            if let Some(started) = self.started() {
                findings.require_ticks(rule, now, now - started, CALIBRATION_MAX, None);
            } else if self.woke.is_some() {
                let limit = "LRST_N or CAL_STRT_N first";
                findings.violate(rule, now, "a row with no calibration", limit);
            }
        }
    }

    fn started(&self) -> Option<Ticks> {
        self.fell[0].max(self.fell[1])
    }
}
