//! Chooses a frame's exposure and period.

use pixseq_spec::{Seconds, Ticks};

use crate::rounding::{Rounding, largest};
use crate::shutter::{Schedule, Shutter};
use crate::timekeeping::Sync;
use crate::{Diagnostic, Refusal, Timing, Trigger};

/// Width of the exposure and frame period registers.
pub const FRAME_BITS: usize = 40;

/// A time as the user gave it, and to the nearest tick.
pub type Asked = Option<(Seconds, Ticks)>;

/// How a frame is laid out in time.
#[derive(Clone, Debug)]
pub struct Frame {
    /// From one frame to the next. With an edge trigger, a spacing at which no trigger is missed.
    pub period: Timing,
    /// `None` in a mode that collects no light.
    pub exposure: Option<Timing>,
    /// The time of one row, or of the longest if rows differ.
    pub row: Ticks,
    /// The parts of the row's time, each with a name.
    pub row_parts: Vec<(&'static str, Ticks)>,
    /// The time of all rows.
    pub readout: Ticks,
    /// From the end of the last row until its last pixel has left the core.
    pub drain: Ticks,
    /// From the end of the first row's exposure to the end of the last row's.
    pub skew: Ticks,
    /// What keeps the period from being shorter.
    pub limited_by: &'static str,
    /// From a trigger to the start of the first row's exposure, least and most.
    pub trigger_latency: Option<(Ticks, Ticks)>,
    /// From a trigger to `frame_start`, least and most.
    pub trigger_to_readout: Option<(Ticks, Ticks)>,
    /// From `power_good` to the end of the flush.
    pub power_up: Ticks,
    /// What a frame from rest takes before its readout, besides the exposure, if that is not brief.
    pub lead_in: Ticks,
}

/// The timing of a sensor's readout, from which a frame is planned.
pub struct Readout<S> {
    /// The exposures and periods that it can give.
    pub sweeps: S,
    /// False in a mode that collects no light.
    pub is_image: bool,
    /// One step of the clearing that goes on between frames.
    pub scrub: Ticks,
    /// From the sensor being enabled to the end of the flush.
    pub power_up: Ticks,
}

/// Chooses the exposure and period nearest to those asked for. Also tells whether rows are interleaved.
pub fn plan(
    rounding: &mut Rounding<'_>,
    readout: &Readout<impl Shutter>,
) -> Result<(Frame, bool), Refusal> {
    let config = rounding.config;
    let Readout { sweeps, is_image, .. } = readout;
    let is_image = *is_image;
    let mut exposure = rounding.nearest("exposure", FRAME_BITS);
    let period = rounding.nearest("frame_period", FRAME_BITS);
    rounding.checkpoint()?;
    if !is_image && let Some((asked, _)) = exposure.take() {
        let message =
            format!("exposure = {asked} has no effect in mode \"{}\"", config.choice("mode")?.1);
        rounding.warn("exposure", message, "remove it, or use mode \"rolling\"".to_owned());
    }
    let shortest =
        (sweeps.shortest_exposure(), "from clearing a row to reading it in this sequence");
    check_exposure(rounding, "exposure", shortest, exposure, period);
    rounding.checkpoint()?;

    // A trigger may come while a row is being cleared, and lets that row finish.
    let jitter = readout.scrub - Ticks(1);
    let (trigger, to_pin) = (config.trigger()?, rounding.trigger_to_pin());
    let wanted =
        exposure.map_or(sweeps.longest_exposure(sweeps.of(false).length), |(_, ticks)| ticks);
    let mut fastest = match trigger {
        Trigger::Edge if is_image => sweeps.one_at_a_time(wanted),
        _ => sweeps.nearest_exposure(wanted),
    };
    if trigger == Trigger::Edge {
        let drain = sweeps.of(fastest.interleave).drain;
        fastest.period = fastest.period + drain + to_pin + jitter;
        fastest.period = fastest.period.max(rounding.least_trigger_spacing());
    }
    let schedule = match period {
        _ if rounding.timekeeping.sync.is_some() => {
            let schedule = in_step(rounding, sweeps, exposure, period, fastest)?;
            fastest.period = fastest.period.max(period.map_or(schedule.period, |_| Ticks(0)));
            schedule
        }
        None => fastest,
        Some((asked, period)) => {
            let longest = sweeps.longest_exposure(period.max(sweeps.of(false).length));
            let exposure = exposure.map_or(longest, |(_, ticks)| ticks);
            let schedule = match trigger {
                Trigger::Free => sweeps
                    .nearest(exposure, period)
                    .ok_or_else(|| sweeps.next_period(exposure, period)),
                _ if period < fastest.period => Err(fastest.period),
                _ => Ok(Schedule { period, ..fastest }),
            };
            schedule.map_err(|enough| {
                too_fast(rounding, sweeps, asked, enough, trigger == Trigger::Free)
            })?
        }
    };
    if trigger == Trigger::Free && schedule.period > largest(FRAME_BITS) {
        let message = format!(
            "the frame takes {}, longer than the {} that its register holds",
            rounding.show(schedule.period),
            largest(FRAME_BITS)
        );
        return Err(config
            .limit("frame_period", message, "use fewer rows or shorter intervals".to_owned())
            .into());
    }

    let Schedule { interleave, .. } = schedule;
    let sweep = sweeps.of(interleave);
    if let Some(shaping) = &mut rounding.timekeeping.shaping {
        shaping.overhead = sweep.clear_offset;
    }
    check_level(rounding, is_image.then_some(schedule.exposure))?;
    let (to_start, to_readout) = match is_image {
        true => {
            (sweep.to_transfer + sweep.clear_offset, sweep.alone(schedule.exposure) - sweep.length)
        }
        false => (Ticks(0), Ticks(0)),
    };
    let after_trigger = |delay| {
        let latency = to_pin + delay;
        (trigger == Trigger::Edge).then_some((latency - Ticks(1), latency + jitter))
    };
    let frame = Frame {
        period: timing("frame_period", period, schedule.period),
        exposure: is_image.then(|| timing("exposure", exposure, schedule.exposure)),
        row: sweep.row,
        row_parts: sweep.row_parts.clone(),
        readout: sweep.length,
        drain: sweep.drain,
        skew: sweep.skew,
        limited_by: match trigger {
            _ if schedule.period > fastest.period => "frame_period",
            Trigger::Edge if is_image => "exposure and readout",
            Trigger::Free if schedule.period > to_readout.max(sweep.length) => {
                "exposure and readout"
            }
            Trigger::Free if schedule.period > sweep.length => "exposure",
            _ => "readout",
        },
        trigger_latency: after_trigger(to_start),
        trigger_to_readout: after_trigger(to_readout),
        power_up: readout.power_up,
        lead_in: Ticks(0),
    };
    Ok((frame, interleave))
}

/// The schedule of a core with a sync line. `fastest` is that of a core without one.
fn in_step(
    rounding: &mut Rounding<'_>,
    sweeps: &impl Shutter,
    exposure: Asked,
    period: Asked,
    fastest: Schedule,
) -> Result<Schedule, Diagnostic> {
    let (clock, exposure) = (rounding.clock, exposure.map(|(_, ticks)| ticks));
    let at = |period: Ticks| {
        let has_room = period >= Sync::period_for(Ticks(0), clock);
        Sync::schedule(sweeps, exposure, period).filter(|_| has_room)
    };
    let apart = sweeps.one_at_a_time(fastest.exposure).period;
    let longer = [fastest.period, sweeps.of(true).length + fastest.exposure, apart]
        .map(|needed| Sync::period_for(needed, clock));
    let first_from = |least: Ticks| {
        let periods = [fastest.period].into_iter().chain(longer).filter(|&period| period >= least);
        periods.filter_map(at).min_by_key(|schedule| schedule.period)
    };
    let found = period.map_or_else(|| first_from(Ticks(0)), |(_, period)| at(period));
    let Some(schedule) = found else {
        let (asked, ticks) = period.unwrap_or((clock.duration(fastest.period), fastest.period));
        let message = format!(
            "frame_period = {asked} leaves no rest of {} before each exposure starts, which sync needs to take up the difference between the oscillators",
            rounding.show(Sync::tolerance(ticks))
        );
        let fix = match (first_from(ticks), exposure.and(Sync::schedule(sweeps, None, ticks))) {
            (_, Some(_)) => "shorten the exposure, or remove it for the longest".to_owned(),
            (Some(schedule), None) => format!("use {}", rounding.show(schedule.period)),
            (None, None) => "use a longer period".to_owned(),
        };
        return Err(rounding.config.limit("frame_period", message, fix));
    };
    if let Some(sync) = &mut rounding.timekeeping.sync {
        (sync.period, sync.is_joined) = (schedule.period, sweeps.joins(schedule));
    }
    Ok(schedule)
}

/// Refuses a level trigger whose pulse could not set `exposure`.
fn check_level(rounding: &mut Rounding<'_>, exposure: Option<Ticks>) -> Result<(), Refusal> {
    let Some(shaping) = rounding.timekeeping.shaping.filter(|it| it.is_level) else {
        return Ok(());
    };
    match exposure {
        None => {
            let mode = rounding.config.choice("mode")?.1;
            let message =
                format!("trigger = \"level\" sets an exposure, and mode \"{mode}\" has none");
            rounding.refuse("trigger", message, "use \"edge\"".to_owned());
        }
        Some(exposure) if exposure < shaping.width => {
            let [width, exposure] = [shaping.width, exposure].map(|ticks| rounding.show(ticks));
            let message = format!(
                "trigger_width = {width} would ignore a pulse for the exposure of {exposure}"
            );
            rounding.refuse(
                "trigger_width",
                message,
                "shorten it, or lengthen exposure".to_owned(),
            );
        }
        Some(_) => {}
    }
    rounding.checkpoint()
}

/// The record of the duration `key`.
pub fn timing(key: &str, asked: Asked, achieved: Ticks) -> Timing {
    Timing { key: key.to_owned(), asked: asked.map(|(time, _)| time), achieved, minimum: None }
}

/// Refuses an `exposure` that is shorter than `shortest` or longer than `period`. `span` completes
/// the words "the least ..." in the message.
pub fn check_exposure(
    rounding: &mut Rounding<'_>,
    key: &str,
    (shortest, span): (Ticks, &str),
    exposure: Asked,
    period: Asked,
) {
    let Some((asked, ticks)) = exposure else { return };
    if ticks < shortest {
        let shortest = rounding.show(shortest);
        let message = format!("{key} = {asked} is shorter than {shortest}, the least {span}");
        rounding.refuse(key, message, format!("use {shortest} or more"));
    }
    if let Some((period, _)) = period.filter(|(_, period)| ticks > *period) {
        let message = format!("{key} = {asked} is longer than frame_period = {period}");
        rounding.refuse(
            key,
            message,
            "shorten the exposure, or lengthen or remove frame_period".to_owned(),
        );
    }
}

fn too_fast(
    rounding: &Rounding<'_>,
    sweeps: &impl Shutter,
    asked: Seconds,
    enough: Ticks,
    is_free: bool,
) -> Diagnostic {
    let [plain, interleaved] = [false, true].map(|interleave| sweeps.of(interleave).length);
    let (shown, readout) = (rounding.show(enough), rounding.clock.duration(plain));
    let reason = match enough == interleaved && interleaved > plain {
        true => format!(
            "the interleaved sweep that this exposure needs: it clears rows while it reads others, and so is slower than the plain readout of {readout}"
        ),
        false => format!("which this exposure and a readout of {readout} need"),
    };
    let period = rounding.clock.nearest(asked);
    let longest = (period >= plain).then(|| sweeps.longest_exposure(period));
    let works = |&exposure: &Ticks| is_free && sweeps.nearest(exposure, period).is_some();
    let other = longest.filter(works).map(|it| format!("or exposure = {}, ", rounding.show(it)));
    rounding.config.limit(
        "frame_period",
        format!("frame_period = {asked} is shorter than {shown}, {reason}"),
        format!("use {shown} or more, {}or read fewer pixels", other.unwrap_or_default()),
    )
}

impl Frame {
    /// The values of the registers that pace frames.
    pub fn settings(&self, trigger: Trigger, interleave: bool) -> [(&'static str, u64); 4] {
        [
            ("edge_trigger", u64::from(trigger != Trigger::Free)),
            ("interleave", u64::from(interleave)),
            ("exposure", self.exposure.as_ref().map_or(0, |exposure| exposure.achieved.0)),
            ("frame_period", if trigger == Trigger::Free { self.period.achieved.0 } else { 0 }),
        ]
    }
}
