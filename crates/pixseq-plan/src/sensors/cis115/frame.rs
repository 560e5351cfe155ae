//! Chooses the CIS115's exposure and frame period.

use pixseq_spec::{Seconds, Ticks};

use super::row::Row;
use super::{FRAME_BITS, Sequence};
use crate::rounding::{Rounding, largest};
use crate::shutter::{Rows, Schedule};
use crate::{Diagnostic, Frame, Refusal, Timing, Trigger};

/// Flip-flops from the `trigger` input to a sensor pin: two that synchronise, then the accepted
/// trigger, the request for a frame, the state and the pin. An edge that comes just after a clock
/// edge takes all six ticks, and one just before takes five.
const TRIGGER_TO_PIN: Ticks = Ticks(6);

type Asked = Option<(Seconds, Ticks)>;

/// The frame, and whether its rows are interleaved.
pub(super) fn plan(
    rounding: &mut Rounding<'_>,
    row: &Row,
    height: u32,
) -> Result<(Frame, bool), Refusal> {
    let config = rounding.config;
    let rows = row.rows(height);
    let is_image = row.sequence == Sequence::Image;
    let mut exposure = rounding.nearest("exposure", FRAME_BITS);
    let period = rounding.nearest("frame_period", FRAME_BITS);
    rounding.checkpoint()?;
    if !is_image && let Some((asked, _)) = exposure.take() {
        let message =
            format!("exposure = {asked} has no effect in mode \"{}\"", config.choice("mode").1);
        rounding.warn("exposure", message, "remove it, or use mode \"rolling\"".to_owned());
    }
    check_exposure(rounding, &rows, exposure, period)?;

    // A trigger may come while a row is being cleared, and lets that row finish.
    let jitter = row.clear - Ticks(1);
    let trigger = config.trigger();
    let wanted = exposure.map_or(rows.sweep(false), |(_, ticks)| ticks);
    let mut fastest = match trigger {
        Trigger::Edge if is_image => rows.one_at_a_time(wanted),
        _ => rows.nearest_exposure(wanted),
    };
    if trigger == Trigger::Edge {
        fastest.period = fastest.period + TRIGGER_TO_PIN + jitter;
    }
    let schedule = match period {
        None => fastest,
        Some((asked, period)) => {
            let schedule = match trigger {
                Trigger::Free => rows.nearest(exposure.map_or(period, |(_, ticks)| ticks), period),
                Trigger::Edge => {
                    (period >= fastest.period).then_some(Schedule { period, ..fastest })
                }
            };
            schedule.ok_or_else(|| too_fast(rounding, &rows, asked, fastest))?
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
    let to_start = match (is_image, interleave) {
        (false, _) => Ticks(0),
        (true, false) => row.to_transfer,
        (true, true) => row.to_transfer + rows.clear_offset,
    };
    let to_readout =
        if is_image { to_start + schedule.exposure - row.to_transfer } else { Ticks(0) };
    let after_trigger = |delay| {
        let latency = TRIGGER_TO_PIN + delay;
        (trigger == Trigger::Edge).then_some((latency - Ticks(1), latency + jitter))
    };
    let timing = |key: &str, asked: Asked, achieved| Timing {
        key: key.to_owned(),
        asked: asked.map(|(time, _)| time),
        achieved,
        minimum: None,
    };
    let frame = Frame {
        period: timing("frame_period", period, schedule.period),
        exposure: is_image.then(|| timing("exposure", exposure, schedule.exposure)),
        row: rows.row(interleave),
        row_parts: row.parts(interleave),
        readout: rows.sweep(interleave),
        limited_by: match trigger {
            _ if schedule.period > fastest.period => "frame_period",
            Trigger::Edge if is_image => "exposure and readout",
            Trigger::Free if schedule.period > rows.sweep(interleave) => "exposure",
            _ => "readout",
        },
        trigger_latency: after_trigger(to_start),
        trigger_to_readout: after_trigger(to_readout),
        power_up: row.power_up,
    };
    Ok((frame, interleave))
}

fn check_exposure(
    rounding: &mut Rounding<'_>,
    rows: &Rows,
    exposure: Asked,
    period: Asked,
) -> Result<(), Refusal> {
    let Some((asked, ticks)) = exposure else { return Ok(()) };
    if ticks < rows.shortest_exposure() {
        let shortest = rounding.show(rows.shortest_exposure());
        let message = format!(
            "exposure = {asked} is shorter than {shortest}, the least from clearing a row to reading it"
        );
        rounding.refuse("exposure", message, format!("use {shortest} or more"));
    }
    if let Some((period, _)) = period.filter(|(_, period)| ticks > *period) {
        let message = format!("exposure = {asked} is longer than frame_period = {period}");
        rounding.refuse(
            "exposure",
            message,
            "shorten the exposure, or lengthen or remove frame_period".to_owned(),
        );
    }
    rounding.checkpoint()
}

fn too_fast(rounding: &Rounding<'_>, rows: &Rows, asked: Seconds, fastest: Schedule) -> Diagnostic {
    let shortest = rounding.show(fastest.period);
    let row = rounding.clock.duration(rows.row(fastest.interleave));
    let message = format!(
        "frame_period = {asked} is shorter than {shortest}, the least for this exposure and {} rows of {row}",
        rows.count
    );
    rounding.config.limit(
        "frame_period",
        message,
        format!("use {shortest} or more, or a smaller window"),
    )
}
