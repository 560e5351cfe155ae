//! The samples of a line, as the ADC sees them.

use pixseq_adc::{Pixel, RawVideo, Setup};
use pixseq_plan::{Adc, Config, Diagnostic, Refusal, Rounding, Severity, largest};
use pixseq_spec::words::counted;
use pixseq_spec::{Seconds, Ticks};

use super::delivery::{Delivery, Demand};
use super::keys::PIXEL_RATE;
use super::survey::{Frame, Line, Sample};
use crate::drive::Mode;

pub(super) const SAMPLE_POINT: &str = "adc.sample_point";
/// The shortest delay that the hardware's timer gives.
const LEAST_ALIGNMENT: u64 = 2;
/// The fewest ticks from one cell to the next.
const LEAST_CELL: u64 = 2;

pub(super) fn limit(mode: &Mode, message: String, fix: &str) -> Refusal {
    Diagnostic { severity: Severity::Limit, ..mode.frame.node.error(message, fix) }.into()
}

/// The pixel of a drive that samples no cell. Every ADC can meet it.
pub(super) fn unused() -> Pixel {
    let (half, settling) = (Ticks(512), Seconds::ns(0));
    Pixel {
        key: PIXEL_RATE,
        after_sync: half,
        sample_point: half - Ticks(1),
        raw: Some(RawVideo { reference: Ticks(0)..half, video_end: half, settling }),
        ..Pixel::addressed(half * 2, settling)
    }
}

fn gaps(samples: &[Sample]) -> impl Iterator<Item = u64> {
    samples.windows(2).map(|pair| pair[1].at - pair[0].at)
}

/// Fails unless `frames` have the lines and the samples that `delivery` needs.
fn check_shape(mode: &Mode, frames: &[Frame], delivery: &Delivery) -> Result<(), Refusal> {
    let (&Delivery { demand, lines, samples, .. }, name) = (delivery, &mode.name);
    if let Some(frame) = frames.iter().find(|it| it.line_count != u64::from(lines)) {
        let (needs, fix) = match demand {
            Demand::Window => (
                format!("the window and overscan need {lines}"),
                "mark `window.lines + overscan.lines` lines with line = true",
            ),
            _ => (format!("the array has rows = {lines}"), "mark each row once with line = true"),
        };
        let message =
            format!("a frame of `{name}` has {}, but {needs}", counted(frame.line_count, "line"));
        return Err(limit(mode, message, fix));
    }
    let mut lengths = frames.iter().flat_map(|frame| &frame.lines).map(|line| line.video.len());
    let Some(short) = lengths.find(|length| *length < samples) else { return Ok(()) };
    let (needs, fix) = match demand {
        Demand::Array => (
            "the array has",
            "play the step with sample = \"video\" once for each cell, after the mark `line`",
        ),
        Demand::Window => (
            "the window and overscan need",
            "play the step with sample = \"video\" `window.samples + overscan.samples` times, after the mark `line`",
        ),
        Demand::Sequence => ("another samples", "give every line as many samples"),
    };
    Err(limit(
        mode,
        format!("a line of `{name}` samples {short} cells, but {needs} {samples}"),
        fix,
    ))
}

/// The pixel of `frames`. If they sample any cell, they must sample all that `delivery` needs.
pub(super) fn of(
    config: &Config,
    mode: &Mode,
    frames: &[Frame],
    delivery: &Delivery,
) -> Result<Pixel, Refusal> {
    let lines: Vec<_> = frames.iter().flat_map(|frame| &frame.lines).collect();
    let (name, is_ideal) = (&mode.name, Setup::of(config)?.is_ideal());
    let Some(video) = lines.iter().flat_map(|line| &line.video).map(|it| it.ticks).min() else {
        return Ok(unused());
    };
    check_shape(mode, frames, delivery)?;
    let all_gaps = || lines.iter().flat_map(|line| gaps(&line.video));
    // A window may be one pixel wide, and then only its loop tells how long a pixel is.
    let samples = lines.iter().flat_map(|line| &line.video);
    let passes = samples.filter_map(|it| it.pass).filter(|_| delivery.demand == Demand::Window);
    let length = all_gaps().chain(passes).min().unwrap_or(2 * video);
    if length < LEAST_CELL {
        let message = format!(
            "the cells of `{name}` are {} apart, but the core needs {LEAST_CELL} ticks",
            Ticks(length)
        );
        let fix = "use a lower rate or a faster clock, and mark each cell's video only once";
        return Err(limit(mode, message, fix));
    }
    if length > largest(Adc::TIME_BITS).0 {
        let message = format!(
            "the cells of `{name}` are {length} ticks apart, but an ADC's timers hold {}",
            largest(Adc::TIME_BITS)
        );
        return Err(config
            .limit(PIXEL_RATE, message, "use a higher rate, or a slower clock".to_owned())
            .into());
    }
    if let Some(other) = all_gaps().find(|gap| !gap.is_multiple_of(length) && !is_ideal) {
        let message = format!(
            "the cells of `{name}` are {length} and also {other} ticks apart, but a real ADC's clock is even"
        );
        return Err(limit(
            mode,
            message,
            "give every cell the same length, and make each gap a whole number of cells",
        ));
    }
    let (video, reference) = (video.min(length), reference(mode, &lines, length)?);
    if reference.is_none() && Setup::of(config)?.is_cds() {
        let message =
            format!("the ADC is to take each cell's reset level, but `{name}` marks none");
        let fix = "mark that step with sample = \"reference\", or use adc.sampling = \"sha\"";
        return Err(limit(mode, message, fix));
    }
    // A real ADC samples a little after its edge.
    let sample_point = Ticks(if is_ideal { video } else { (video - 1).max(1) });
    Ok(Pixel {
        key: PIXEL_RATE,
        length: Ticks(length),
        periods: delivery.binning.into(),
        after_sync: Ticks(reference.map_or(0, |it| it.0)),
        sample_point,
        settling: Seconds::ns(0),
        raw: reference.map(|(_, ticks)| RawVideo {
            reference: Ticks(0)..Ticks(ticks),
            video_end: Ticks(video),
            settling: Seconds::ns(0),
        }),
    })
}

/// How long before its video a cell's reference level begins, and how long it lasts.
fn reference(mode: &Mode, lines: &[&Line], pixel: u64) -> Result<Option<(u64, u64)>, Refusal> {
    let Some(shortest) = lines.iter().flat_map(|line| &line.references).map(|it| it.ticks).min()
    else {
        return Ok(None);
    };
    let lead = |line: &Line, cell: usize| {
        line.video.get(cell)?.at.checked_sub(line.references.get(cell)?.at)
    };
    let first = lead(lines[0], 0).filter(|lead| (shortest..pixel).contains(lead));
    let is_even =
        lines.iter().all(|line| (0..line.video.len()).all(|cell| lead(line, cell) == first));
    match first.filter(|_| is_even) {
        Some(lead) => Ok(Some((lead, shortest))),
        None => {
            let message = format!(
                "the references of `{}` are not each the same time before a video",
                mode.name
            );
            Err(limit(
                mode,
                message,
                "give each cell one sample = \"reference\", and after it one sample = \"video\"",
            ))
        }
    }
}

/// Refuses a given sample point that lies after the step in which the outputs show the cell.
pub(super) fn check_sample_point(
    rounding: &mut Rounding<'_>,
    pixel: &Pixel,
    adc: &Adc,
) -> Result<(), Refusal> {
    if rounding.config.is_given(SAMPLE_POINT)? && adc.sample_point > pixel.sample_point {
        let [given, latest] = [adc.sample_point, pixel.sample_point].map(|it| rounding.show(it));
        let message =
            format!("{SAMPLE_POINT} comes to {given}, but a cell's video ends at {latest}");
        rounding.refuse(SAMPLE_POINT, message, format!("use {latest} or less"));
    }
    rounding.checkpoint()
}

/// Checks that the ADC is done with each line's `delivered` cells before the next line's come.
pub(super) fn check_drain(
    mode: &Mode,
    frames: &[Frame],
    delivered: (usize, usize),
    adc: &Adc,
) -> Result<(), Refusal> {
    let lines: Vec<_> = frames.iter().flat_map(|frame| &frame.lines).collect();
    let gap = |pair: &[&Line]| {
        Some(pair[1].video.get(delivered.0)?.at - pair[0].video.get(delivered.1)?.at)
    };
    match lines.windows(2).filter_map(gap).min().filter(|gap| *gap < adc.drain.0) {
        Some(gap) => {
            let message = format!(
                "{gap} ticks pass from a line's last pixel to the next line's first, but the ADC needs {}",
                adc.drain
            );
            Err(limit(
                mode,
                message,
                "leave more time between lines, or use a narrower window or a lower adc.latency",
            ))
        }
        None => Ok(()),
    }
}

/// The delay from the mark `line` to an extra mark that brings a real ADC's clock into step.
///
/// The ADC misses the cell whose own mark moves its clock. That matters only if a line's very first
/// cell is delivered, so the delay is otherwise 0, for no such mark.
pub(super) fn alignment(
    mode: &Mode,
    frames: &[Frame],
    pixel: &Pixel,
    first_cell: usize,
) -> Result<u64, Refusal> {
    let (length, lead) = (pixel.length.0, pixel.after_sync.0);
    let lines: Vec<_> =
        frames.iter().flat_map(|frame| &frame.lines).filter(|it| !it.video.is_empty()).collect();
    let first_mark = |line: &Line| line.video[0].at - lead;
    let Some(distance) =
        lines.first().filter(|_| first_cell == 0).map(|line| first_mark(line) - line.at)
    else {
        return Ok(0);
    };
    let pixels = distance.saturating_sub(largest(Adc::TIME_BITS).0).div_ceil(length).max(1);
    let delay = distance.saturating_sub(pixels * length);
    let is_clear = |pair: &[&Line]| {
        let gap = first_mark(pair[1]) - (pair[0].video[pair[0].video.len() - 1].at - lead);
        gap.is_multiple_of(length) || gap >= (pixels + 1) * length
    };
    let is_even = lines.iter().all(|line| first_mark(line) - line.at == distance);
    if delay >= LEAST_ALIGNMENT && is_even && lines.windows(2).all(is_clear) {
        return Ok(delay);
    }
    let message = format!(
        "a line's first cell comes {distance} ticks after its mark `line`, but a real ADC needs the same {} or more in each line, and no sample in that time, to get into step",
        length + LEAST_ALIGNMENT
    );
    Err(limit(
        mode,
        message,
        "mark the line earlier, lengthen its transfer, or leave its first cell out",
    ))
}
