//! The pixel pulses that both halves share: CIS113 datasheet, "Read timing" and "Global shutter".

use pixseq_spec::Ticks;
use pixseq_spec::sensors::cis113::FACTS;
use pixseq_spec::sensors::cis113::pin::{
    PIX_GLB_SHUTTER, PIX_RST, PIX_RST_GLOBAL, PIX_SHR, PIX_SHS, PIX_TRA,
};

use super::charge::Charge;
use super::half::Half;
use super::{Measure, name};
use crate::Findings;
use crate::monitor::check_apart;
use crate::sensors::cis113::{Step, rules};

pub(super) struct Pixels {
    halves: [Half; 2],
    /// The rise of the last sampling pulse.
    sampling_since: Ticks,
}

impl Default for Pixels {
    fn default() -> Self {
        Self { halves: [0, 1].map(Half::new), sampling_since: Ticks(0) }
    }
}

impl Pixels {
    pub fn joined() -> Self {
        Self { halves: [0, 1].map(Half::joined), ..Self::default() }
    }

    pub fn is_mid_read(&self) -> bool {
        self.halves.iter().any(|half| half.read.is_under_way())
    }

    /// Takes the falling edges of a step, and returns whether they complete a read.
    pub fn end_pulses(
        &mut self,
        step: &Step,
        charge: &mut Charge,
        findings: &mut Findings,
    ) -> bool {
        let ends =
            |pin| step.fell(pin) && self.halves.iter().any(|half| half.read.sampler() == Some(pin));
        let complete = ends(PIX_SHS);
        if complete {
            findings.meet(&rules::READ_ORDER);
        }
        if complete || ends(PIX_SHR) {
            let measure = if complete { Measure::TShs } else { Measure::TShr };
            findings.measure(measure, step.now - self.sampling_since);
        }
        if step.fell(PIX_RST_GLOBAL)
            && let Some(since) = self.halves.iter().find_map(Half::draining_since)
        {
            findings.measure(Measure::TRstGlobal, step.now - since);
        }
        for half in &mut self.halves {
            half.end_pulses(step, charge, findings);
        }
        complete
    }

    /// Takes the row loads of a step, and then its rising edges.
    pub fn start_pulses(&mut self, step: &Step, charge: &mut Charge, findings: &mut Findings) {
        check_shutter(step, findings);
        let overlapped =
            check_apart(&FACTS, &rules::OVERLAP, &[(PIX_SHR, PIX_SHS)], step, findings);
        for half in &mut self.halves {
            half.follow_address(step, findings);
            if overlapped {
                half.read.abandon();
            }
            half.start_pulses(step, charge, findings);
        }
        for pin in [PIX_SHR, PIX_SHS] {
            if step.rose(pin) {
                self.start_sampling(step, pin, charge, findings);
            }
        }
        for half in &mut self.halves {
            half.check_select(step, findings);
        }
    }

    fn start_sampling(
        &mut self,
        step: &Step,
        pin: usize,
        charge: &mut Charge,
        findings: &mut Findings,
    ) {
        self.sampling_since = step.now;
        let mut taken = false;
        for half in &mut self.halves {
            taken |= half.start_sampling(step, pin, charge, findings);
        }
        if taken {
            return charge.check_flush(step.now, findings);
        }
        for half in &mut self.halves {
            half.reject_sampling(step, pin, charge, findings);
        }
    }
}

fn check_shutter(step: &Step, findings: &mut Findings) {
    if !step.changed(PIX_GLB_SHUTTER) {
        return;
    }
    findings.meet(&rules::SHUTTER_STABLE);
    let mut gated = PIX_RST.into_iter().chain(PIX_TRA).chain([PIX_RST_GLOBAL]);
    if let Some(pin) = gated.find(|&pin| step.stayed_high(pin)).map(name) {
        let measured = format_args!("PIX_GLB_SHUTTER changed with {pin} high");
        findings.violate(&rules::SHUTTER_STABLE, step.now, measured, format_args!("{pin} low"));
    }
}
