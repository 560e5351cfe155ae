//! The order of edges within one SEL pulse: CIS115 datasheet, "Pixel operation", Table 4 and
//! "Electrical transfer function test mode".

use pixseq_spec::Ticks;
use pixseq_spec::sensors::cis115::FACTS;
use pixseq_spec::sensors::cis115::pin::{RST, SEL, SHR, SHS, TRA};

use super::{Measure, name};
use crate::Findings;
use crate::monitor::{Cds, FALL, Phase, RISE};
use crate::sensors::cis115::{Step, rules};

const CDS: Cds<Measure> = {
    use Measure::*;
    Cds {
        sensor: &FACTS,
        order: &rules::READ_ORDER,
        rst: RST,
        shr: SHR,
        tra: TRA,
        shs: SHS,
        measures: [Some(T3), Some(TShr), Some(T4), Some(TTra), Some(T5), Some(TShs)],
    }
};

/// Simultaneous edges are taken in this order, which is that of a legal read with gaps of zero.
const EDGES: [(usize, bool); 9] = [
    (RST, FALL),
    (SHR, FALL),
    (TRA, FALL),
    (SHS, FALL),
    (SEL, FALL),
    (RST, RISE),
    (SHR, RISE),
    (TRA, RISE),
    (SHS, RISE),
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    /// SEL rose with RST high, as it must for an image.
    Opening,
    /// SEL rose with RST low, as it may for the transfer function.
    Selected,
    Resetting,
    Sampling(Phase),
    /// RST is high again, for the next row or for another step of the transfer function.
    Rearming,
    Rearmed,
    /// Ended, or out of order: nothing more is said about this read.
    Over,
}

impl Stage {
    /// The stage that an edge leads to and the interval that it ends, if the edge is in order.
    fn after(self, pin: usize, edge: bool) -> Option<(Self, Option<Measure>)> {
        use Phase::{Complete, Reset};
        use Stage::*;
        Some(match (self, pin, edge) {
            (Opening, RST, FALL) => (Sampling(Reset), Some(Measure::T2)),
            (Selected | Sampling(Reset) | Rearmed, RST, RISE) => (Resetting, None),
            (Resetting, RST, FALL) => (Sampling(Reset), None),
            (Rearmed, SHR, RISE) => return Sampling(Reset).after(pin, edge),
            (Sampling(Complete), RST, RISE) => (Rearming, None),
            (Rearming, RST, FALL) => (Rearmed, None),
            (Sampling(Complete) | Rearming, SEL, FALL) => (Over, Some(Measure::T6)),
            (Rearmed, SEL, FALL) | (Over, ..) => (Over, None),
            (Sampling(phase), ..) => {
                let (phase, ended) = CDS.after(phase, pin, edge)?;
                (Sampling(phase), ended)
            }
            _ => return None,
        })
    }

    fn awaits(self) -> (usize, bool) {
        use Stage::*;
        match self {
            Selected => (RST, RISE),
            Opening | Resetting => (RST, FALL),
            Sampling(phase) => CDS.awaits(phase).unwrap_or((SEL, FALL)),
            Rearming | Rearmed | Over => (SEL, FALL),
        }
    }
}

/// One SEL pulse.
pub(super) struct Read {
    stage: Stage,
    since: Ticks,
    /// The datasheet gives no sequence for the test rows, so they are only measured.
    of_pixels: bool,
    opened_in_reset: bool,
}

impl Read {
    /// Starts at the step in which SEL rises.
    pub fn begin(step: &Step, of_pixels: bool, findings: &mut Findings) -> Self {
        let opened_in_reset = step.is_high(RST);
        let stage = if opened_in_reset { Stage::Opening } else { Stage::Selected };
        let mut read = Self { stage, since: step.now, of_pixels, opened_in_reset };
        if let Some(pin) = [SHR, TRA, SHS].into_iter().find(|&pin| step.is_high(pin)) {
            if of_pixels {
                let pin = name(pin);
                let measured = format_args!("SEL rose with {pin} high");
                findings.violate(&rules::READ_ORDER, step.now, measured, format_args!("{pin} low"));
            }
            read.abandon();
        }
        read
    }

    /// Stops following a read that has broken a rule, so that one fault gives one message.
    pub fn abandon(&mut self) {
        self.stage = Stage::Over;
    }

    pub fn observe(&mut self, step: &Step, findings: &mut Findings) {
        for (pin, edge) in EDGES {
            if step.changed(pin) && step.is_high(pin) == edge {
                self.advance(step, pin, edge, findings);
            }
        }
    }

    fn advance(&mut self, step: &Step, pin: usize, edge: bool, findings: &mut Findings) {
        let now = step.now;
        let Some((stage, ended)) = self.stage.after(pin, edge) else {
            if self.of_pixels {
                CDS.out_of_order(step, pin, self.stage.awaits(), findings);
            }
            return self.abandon();
        };
        if stage == Stage::Sampling(Phase::Complete) && self.of_pixels {
            findings.meet(&rules::READ_ORDER);
        }
        if let Some(measure) = ended {
            findings.measure(measure, now - self.since);
        }
        // Only TRA tells an image, which needs RST high through t1, from the transfer function.
        if stage == Stage::Sampling(Phase::Transferring) && self.of_pixels && !self.opened_in_reset
        {
            let measured = "TRA in a read that began with RST low";
            findings.violate(&rules::T1, now, measured, "RST high before SEL rises");
        }
        // t6 runs from SHS falling, whether or not RST rises within it.
        if stage != Stage::Rearming {
            self.since = now;
        }
        self.stage = stage;
    }
}
