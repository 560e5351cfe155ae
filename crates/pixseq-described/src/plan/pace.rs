//! How frames follow one another, and the exposure that each gets.

use pixseq_plan::frame::{Asked, check_exposure, timing};
use pixseq_plan::timekeeping::{Shaping, Sync};
use pixseq_plan::{Adc, Diagnostic, FRAME_BITS, Refusal, Rounding, Severity, Trigger, Waits};
use pixseq_spec::{Seconds, Ticks};

use super::amounts::Amounts;
use super::pixel::limit;
use super::spending;
use super::survey::{self, Frame};
use super::timeline::{Role, Spacing, Timeline, least_rest};
use crate::drive::{Item, Mode};

/// The flip-flops that the pins and marks pass through, beyond those of a built-in core.
const EXTRA_STAGE: Ticks = Ticks(1);
/// From `power_good` to the start-up's first step.
const POWER_TO_START: Ticks = Ticks(3);
/// From the core coming to rest until `ready` is seen outside, with some to spare.
const REST_TO_READY: Ticks = Ticks(5);
/// Frames that start within this of their sync pulse need no warning.
const IN_STEP: Seconds = Seconds::us(1);

/// A few frames with one spacing.
pub(super) struct Trial<'a> {
    pub spacing: Spacing,
    timeline: Timeline<'a>,
    pub frames: Vec<Frame>,
}

impl<'a> Trial<'a> {
    pub fn new(amounts: &Amounts<'a>, spacing: Spacing, cells: usize) -> Result<Self, Refusal> {
        let timeline = Timeline::new(amounts, spacing)?;
        Ok(Self { spacing, frames: survey::frames(amounts, &timeline, cells), timeline })
    }

    /// From the first frame's readout to the second's, and from that to the third's.
    fn periods(&self) -> [Ticks; 2] {
        [0, 1].map(|frame| Ticks(self.frames[frame + 1].readout() - self.frames[frame].readout()))
    }

    /// The frames that the configuration asks for. `close` has them with no gap. A `frame_period`
    /// within `grain` of that is taken to mean it.
    pub fn as_asked(
        close: Self,
        amounts: &Amounts<'a>,
        rounding: &mut Rounding<'_>,
        cells: usize,
        grain: Ticks,
    ) -> Result<Self, Refusal> {
        let (exposure, period) = asked(rounding);
        check_exposure(rounding, "exposure", (Ticks(0), ""), exposure, period);
        rounding.checkpoint()?;
        if rounding.config.trigger()? == Trigger::Edge {
            return Self::new(amounts, Spacing::Apart(0), cells);
        }
        if rounding.timekeeping.sync.is_some() {
            return Self::in_step(amounts, rounding, cells, period);
        }
        let closest = close.periods()[1];
        let Some((asked, period)) = period.filter(|(_, it)| it.0.abs_diff(closest.0) > grain.0 / 2)
        else {
            return Ok(close);
        };
        let least_apart = Self::new(amounts, Spacing::Apart(0), cells)?.periods()[1];
        if period >= least_apart {
            return Self::new(amounts, Spacing::Apart(period.0), cells);
        }
        let [closest_words, apart_words] = [closest, least_apart].map(|ticks| rounding.show(ticks));
        let message = match period < closest {
            true => format!(
                "frame_period = {asked} is shorter than {closest_words}, which the sequence takes"
            ),
            false => format!(
                "frame_period = {asked} is longer than the sequence's {closest_words}, but leaves no time to rest and start again"
            ),
        };
        let fix = format!(
            "remove it for {closest_words}, use {apart_words} or more, or change the exposure"
        );
        Err(rounding.config.limit("frame_period", message, fix).into())
    }

    /// The frames of a core with a sync line. Each starts from rest, once the pass of `idle` that
    /// the pulse falls into is over.
    fn in_step(
        amounts: &Amounts<'a>,
        rounding: &mut Rounding<'_>,
        cells: usize,
        period: Asked,
    ) -> Result<Self, Refusal> {
        let closest = Self::new(amounts, Spacing::Apart(0), cells)?;
        let lag = Ticks(closest.timeline.idle_pass - 1 + amounts.slip());
        let least = Sync::period_for(closest.periods()[1] + lag, rounding.clock);
        if let Some((asked, _)) = period.filter(|(_, ticks)| *ticks < least) {
            let least = rounding.show(least);
            let message = format!(
                "frame_period = {asked} is shorter than {least}, which a frame from rest takes with sync"
            );
            let fix = format!("use {least} or more, or give a shorter exposure");
            return Err(rounding.config.limit("frame_period", message, fix).into());
        }
        if rounding.clock.duration(lag) > IN_STEP {
            let message = format!(
                "a frame starts up to {} after its sync pulse, since `idle` and the clocks go on to their next edge",
                rounding.clock.duration(lag)
            );
            rounding.warn("sync", message, "allow for that, or shorten the pass of `idle`".into());
        }
        // A whole number of passes keeps the frames evenly spaced.
        let wanted = period.map_or(least, |(_, ticks)| ticks);
        let even = Self::new(amounts, Spacing::Apart(wanted.0), cells)?.periods()[1];
        rounding.timekeeping.sync.iter_mut().for_each(|sync| sync.period = even);
        Self::new(amounts, Spacing::Apart(even.0), cells)
    }

    /// The plan's frame. `last_cell` is the last that is delivered.
    pub fn frame(
        &self,
        amounts: &Amounts<'_>,
        rounding: &mut Rounding<'_>,
        adc: &Adc,
        last_cell: usize,
    ) -> Result<pixseq_plan::Frame, Refusal> {
        let (exposure, asked_period) = asked(rounding);
        let (frame, first) = (&self.frames[1], &self.frames[0]);
        let last_pixel = frame.lines.last().and_then(|line| line.video.get(last_cell));
        let delivered = last_pixel.map_or(0, |pixel| pixel.at + adc.drain.0 + 3);
        let drain = Ticks(delivered.saturating_sub(frame.end));
        let row = frame.lines.get(1).map_or(frame.end, |next| next.at) - frame.readout();
        let first_sample = frame.lines.first().and_then(|line| line.video.first());
        let transfer = first_sample.map_or(row, |sample| sample.at - frame.readout());

        let (idle_pass, slip) = (Ticks(self.timeline.idle_pass), Ticks(amounts.slip()));
        let is_triggered = rounding.config.trigger()? == Trigger::Edge;
        let period = match is_triggered {
            true => self.trigger_spacing(rounding, asked_period, drain + idle_pass + slip)?,
            false => self.even_period(amounts, rounding),
        };
        let to_pin = rounding.trigger_to_pin();
        let after_trigger = |instant: fn(&Frame) -> u64| {
            let delays = self.frames.iter().map(|frame| Ticks(instant(frame) - frame.woken));
            let latency = to_pin + EXTRA_STAGE;
            let (least, most) = (delays.clone().min()?, delays.max()? + slip);
            let least = least - slip.min(least);
            is_triggered
                .then_some((latency + least - Ticks(1), latency + most + idle_pass - Ticks(1)))
        };
        let start_up = self.timeline.with_role(Role::StartUp).next().map_or(0, |it| it.end);
        let exposed = self.exposure(amounts)?;
        Ok(pixseq_plan::Frame {
            period: timing("frame_period", asked_period, period),
            exposure: amounts
                .stated_exposure()?
                .or(exposed)
                .map(|ticks| timing("exposure", exposure, ticks)),
            row: Ticks(row),
            row_parts: vec![("transfer", Ticks(transfer)), ("cells", Ticks(row - transfer))],
            readout: Ticks((frame.end - frame.readout()).max(first.end - first.readout())),
            drain,
            skew: Ticks(0),
            limited_by: if asked_period.is_some() && self.spacing != Spacing::Close {
                "frame_period"
            } else {
                "sequence"
            },
            trigger_latency: after_trigger(|frame| {
                frame.exposure.and_then(|it| it.0).unwrap_or(frame.woken)
            }),
            trigger_to_readout: after_trigger(Frame::readout),
            power_up: POWER_TO_START + Ticks(start_up + least_rest(amounts.drive) - 1),
            lead_in: Ticks(
                (first.readout() - first.woken).saturating_sub(exposed.map_or(0, |it| it.0)),
            ),
        })
    }

    /// The waits for a trigger, if the mode has any.
    pub fn waits(&self, amounts: &Amounts<'_>, shaping: Option<Shaping>) -> Option<Waits> {
        let firsts = [Role::Prime, Role::Frame].map(|role| self.timeline.with_role(role).next());
        let count =
            firsts.into_iter().flatten().map(|stretch| spending::waits(&stretch.played)).sum();
        let step_after = Ticks(amounts.step_after - shaping.map_or(0, |it| it.latency().0));
        amounts.mode.awaits_trigger().then_some(Waits { step_after, count })
    }

    /// The period of free-running frames, with a warning if it varies.
    fn even_period(&self, amounts: &Amounts<'_>, rounding: &mut Rounding<'_>) -> Ticks {
        let [first, period] = self.periods();
        if first != period {
            let (first, next) = (rounding.show(first), rounding.show(period));
            let message =
                format!("the frames of `{}` are {first} apart, and then {next}", amounts.mode.name);
            let fix = "end `idle` on the same edge of a clock as the frame, and make each train a whole number of that clock's cycles";
            let mut warning = limit(amounts.mode, message, fix).0.remove(0);
            warning.severity = Severity::Warning;
            rounding.warnings.push(warning);
        }
        period
    }

    /// A spacing of triggers at which none is missed. `slack` is what may pass besides the sequence.
    fn trigger_spacing(
        &self,
        rounding: &Rounding<'_>,
        asked: Asked,
        slack: Ticks,
    ) -> Result<Ticks, Refusal> {
        let cycles = self.frames.windows(2).map(|pair| pair[1].woken - pair[0].woken);
        let least = Ticks(cycles.max().unwrap_or(0)) + slack + rounding.trigger_to_pin();
        let least = (least + REST_TO_READY).max(rounding.least_trigger_spacing());
        match asked {
            Some((asked, ticks)) if ticks < least => {
                let least = rounding.show(least);
                let message = format!(
                    "frame_period = {asked} is shorter than {least}, which a triggered frame takes"
                );
                Err(rounding
                    .config
                    .limit("frame_period", message, format!("use {least} or more"))
                    .into())
            }
            _ => Ok(asked.map_or(least, |(_, ticks)| ticks)),
        }
    }

    /// The exposure, which every frame must have alike. `None` if no mark ends one.
    fn exposure(&self, amounts: &Amounts<'_>) -> Result<Option<Ticks>, Refusal> {
        let mode = amounts.mode;
        let length = |frame: &Frame| {
            frame.exposure.map(|(start, end)| start.map(|start| Ticks(end - start)))
        };
        let lengths: Vec<_> = self.frames.iter().filter_map(length).collect();
        let message = match lengths[..] {
            [] => return Ok(None),
            [Some(first), ..] if lengths.iter().all(|it| *it == Some(first)) => {
                return Ok(Some(first));
            }
            [None, ..] => format!("`{}` ends an exposure that nothing has started", mode.name),
            _ => {
                let words: Vec<_> = lengths
                    .iter()
                    .map(|it| it.map_or("none".to_owned(), |it| it.to_string()))
                    .collect();
                format!(
                    "the first frames of `{}` have exposures that differ: {}",
                    mode.name,
                    words.join(", ")
                )
            }
        };
        Err(limit(
            mode,
            message,
            "mark its start, or give the mode a `prime` that starts the first exposure as a frame starts the next",
        ))
    }
}

/// Warns of a wait between a line's mark and the end of the exposure. An abort would cut the
/// exposure short, and the line would still be delivered.
pub(super) fn check_waits(mode: &Mode, rounding: &mut Rounding<'_>) {
    let items = mode.frame.all();
    let line = items.iter().position(|item| item.marks.line).unwrap_or(0);
    let end = items.iter().position(|item| item.marks.exposure_ends).unwrap_or(0);
    let between = items.get(line..end).unwrap_or_default();
    let is_cut = |it: &&&Item| {
        (it.awaits_trigger || it.step().is_some_and(|step| step.is_wait)) && !it.stops_on_abort
    };
    if let Some(wait) = between.iter().find(is_cut) {
        let message =
            format!("an abort during `{}` would deliver a line with a short exposure", wait.name);
        let warning = wait.node.error(message, "put line = true on a step after this wait");
        rounding.warnings.push(Diagnostic { severity: Severity::Warning, ..warning });
    }
}

/// The exposure and the frame period that the configuration gives.
fn asked(rounding: &mut Rounding<'_>) -> (Asked, Asked) {
    (rounding.nearest("exposure", FRAME_BITS), rounding.nearest("frame_period", FRAME_BITS))
}
