//! Powers a design up, takes frames and judges them.

use anyhow::Result;
use pixseq_model::{Motion, Realism};
use pixseq_plan::{Plan, Trigger, Yield};
use pixseq_rules::Span;
use pixseq_spec::Ticks;

use crate::{
    AdcRules, Comparison, Design, Expected, Frame, Measured, Options, Promise, Rig, Verdict,
};

/// Takes `frames` frames with `design`, and compares the pins and pixels with its plan.
pub fn simulate(design: &Design, options: Options<'_>, frames: u64) -> Result<Verdict> {
    Run::new(design, options)?.take(frames)
}

/// A run that has been set up but not started.
pub struct Run<'a> {
    design: Design,
    rig: Rig<'a>,
    expected: Expected,
    must_be_exact: bool,
}

/// Time for reset and the synchronisers, and for the pipeline to the stream.
const SLACK: Ticks = Ticks(64);

fn widen(span: &mut Option<Span>, length: Ticks) {
    let Span { min, max, count } = span.unwrap_or(Span { min: length, max: length, count: 0 });
    *span = Some(Span { min: min.min(length), max: max.max(length), count: count + 1 });
}

impl<'a> Run<'a> {
    /// Builds the loop and the engine.
    pub fn new(design: &Design, options: Options<'a>) -> Result<Self> {
        let expected = Expected::new(design, &options.light(design))?;
        let must_be_exact = matches!(options.realism, Realism::Ideal)
            && options.motion == Motion::Still
            && design.framing.why_unpredictable().is_none();
        Ok(Self {
            design: design.clone(),
            rig: Rig::new(design, options)?,
            expected,
            must_be_exact,
        })
    }

    /// Judges the run by `design`'s plan, although the hardware stays as it is. Tests use this to show
    /// that a difference between the two is noticed.
    pub fn judged_by(self, design: &Design) -> Self {
        Self { design: design.clone(), ..self }
    }

    /// Leaves the power off for `delay` first. A realistic sensor keeps its fixed pattern, but its
    /// shot noise is drawn anew.
    pub fn after(mut self, delay: Ticks) -> Result<Self> {
        self.rig.wait(delay)?;
        Ok(self)
    }

    /// About how long `frames` frames of `plan` take.
    pub fn length(plan: &Plan, frames: u64) -> Ticks {
        let frame = &plan.frame;
        let first = frame.power_up
            + frame.lead_in
            + frame.exposure.as_ref().map_or(Ticks(0), |exposure| exposure.achieved)
            + frame.readout
            + frame.drain;
        Ticks(
            frame
                .period
                .achieved
                .0
                .saturating_mul(frames.saturating_sub(1))
                .saturating_add(first.0),
        )
    }

    /// Takes `frames` frames. Triggers come one `frame_period` apart.
    pub fn take(self, frames: u64) -> Result<Verdict> {
        self.take_each(frames, |_, _| Ok(()))
    }

    /// As [`Run::take`], and shows `each` every whole frame with the start of its readout.
    pub fn take_each(
        self,
        frames: u64,
        mut each: impl FnMut(Ticks, &Frame) -> Result<()>,
    ) -> Result<Verdict> {
        let Self { design, mut rig, expected, must_be_exact } = self;
        let plan = &design.plan;
        let (frame, lines) = (&plan.frame, plan.lines);
        let period = frame.period.achieved;
        let patience = Self::length(plan, 2) + frame.row + SLACK;
        let (mut faults, mut comparison) = (Vec::new(), Comparison::default());
        let (mut image, mut first_readout, mut test_level, mut previous_start) =
            (None, None, None, None);
        let (mut spacing, mut latency, mut received) = (None, None, 0);

        rig.pulse("rst", Ticks(2))?;
        rig.start_stepper(plan)?;
        rig.set("power_good", 1)?;
        rig.set("run", 1)?;
        let mut next_trigger = match plan.trigger {
            Trigger::Edge => rig.wait_for("ready", 1, patience).map(|_| Some(rig.now()))?,
            Trigger::Line => {
                rig.wait_for("ready", 1, patience)?;
                rig.keep_triggering(plan, plan.pace().achieved).map(|()| None)?
            }
            Trigger::Free => None,
        };
        while received < frames {
            if let Some(due) = next_trigger {
                rig.wait(due.max(rig.now()) - rig.now())?;
                rig.trigger(plan)?;
            }
            if plan.yields == Yield::Nothing {
                // No output tells of such a frame, so it is given its time.
                received += 1;
                next_trigger = next_trigger.map(|due| due + period);
                rig.wait(if received < frames {
                    period - Ticks(1)
                } else {
                    Self::length(plan, 1)
                })?;
                rig.set("run", (received < frames).into())?;
                continue;
            }
            rig.wait_until(patience, |rig| rig.frame_starts() > 0)?;
            let Some(start) = rig.take_frame_start() else {
                faults.push(format!(
                    "frame {} did not start within {}",
                    received + 1,
                    plan.clock.duration(patience)
                ));
                break;
            };
            first_readout.get_or_insert(start);
            match (&mut next_trigger, previous_start.replace(start)) {
                (Some(due), _) => {
                    widen(&mut latency, start - std::mem::replace(due, *due + period))
                }
                (None, Some(previous)) => widen(&mut spacing, start - previous),
                (None, None) => {}
            }
            test_level = rig.test_level();
            // Free the last frame before the next comes in, so that memory does not grow with the
            // number of frames.
            drop(image.take());
            // The last frame may start before this one's pixels are all out.
            let deadline = rig.now() + frame.readout + frame.drain + SLACK;
            let all_started = |rig: &Rig<'_>| received + 1 + rig.frame_starts() >= frames;
            rig.wait_until(deadline - rig.now(), |rig| rig.has_frame(lines) || all_started(rig))?;
            if all_started(&rig) {
                rig.set("run", 0)?;
            }
            rig.wait_until(deadline - rig.now(), |rig| rig.has_frame(lines))?;
            image = rig.take_frame();
            if plan.yields != Yield::Picture && image.is_none() {
                received += 1;
                continue;
            }
            let outcome =
                image.as_ref().map_or(Err("a frame brought no pixels".to_owned()), |image| {
                    comparison.add(&expected, image)
                });
            if let Err(fault) = outcome {
                faults.push(fault);
                break;
            }
            image.iter().try_for_each(|image| each(start, image))?;
            received += 1;
        }

        rig.wait(frame.row * 2 + SLACK)?;
        if faults.is_empty() && rig.frame_starts() > 0 {
            faults.push("another frame started after `run` fell".to_owned());
        }
        faults.extend(
            rig.stream_fault().map(|fault| format!("the pixel stream is malformed: {fault}")),
        );
        if rig.get("overflow")? != 0 {
            faults.push("the pixel stream overflowed".to_owned());
        }

        if rig.get("sensor_fault").is_ok_and(|fault| fault != 0) {
            faults.push(
                "the core set sensor_fault: the sensor did not answer in time, or answered wrongly"
                    .to_owned(),
            );
        }

        if rig.get("adc_fault").is_ok_and(|fault| fault != 0) {
            faults
                .push("the core set adc_fault: a register of the ADC did not read back".to_owned());
        }

        let findings = rig.findings();
        let promises = design.sensor.promises(plan)?.into_iter();
        let mut timing: Vec<_> = promises
            .map(|promise| Measured { span: findings.measured(&promise.name), promise })
            .collect();
        if let Some(findings) = rig.adc_findings() {
            timing.extend(AdcRules::promises(plan, findings.book()).into_iter().map(
                |mut promise| {
                    let span = findings.measured(&promise.name);
                    promise.name.insert_str(0, AdcRules::PREFIX);
                    Measured { promise, span }
                },
            ));
        }
        let has_starts = plan.yields != Yield::Nothing;
        if let Some((least, most)) = frame.trigger_to_readout.filter(|_| has_starts) {
            timing.push(Measured {
                promise: Promise::between("trigger_to_readout", least, most),
                span: latency,
            });
        } else if frames > 1 && has_starts {
            let jitter = frame.trigger_latency.map_or(Ticks(0), |(least, most)| most - least);
            let promise = Promise::between("frame_period", period - jitter, period + jitter);
            timing.push(Measured { promise, span: spacing });
        }
        Ok(Verdict {
            engine: rig.engine().name(),
            ticks: rig.now(),
            frames: received,
            remarks: design.sensor.remarks(plan, image.as_ref())?,
            image,
            first_readout,
            violations: rig.violations(),
            violation_count: rig.violation_count(),
            timing,
            comparison,
            must_be_exact,
            why_not_compared: design.framing.why_unpredictable(),
            faults,
            test_level,
        })
    }
}
