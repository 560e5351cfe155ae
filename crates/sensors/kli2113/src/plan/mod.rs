//! Plans for the onsemi KLI-2113.

mod keys;
mod line;
mod motion;
mod pixel;
mod scan;

use std::collections::BTreeMap;

use pixseq_plan::frame::timing;
use pixseq_plan::{Config, Frame, Plan, Refusal, Trigger};
use pixseq_plan::{Digitiser, Rounding};
use pixseq_spec::{Ticks, Window};

use crate::facts::{CELLS, FACTS};
pub use keys::own_keys;
use line::{Line, Pace};
pub use motion::{DIVIDER_BITS, STEP_BITS};
use pixel::Pixel;
pub use scan::Scan;

/// Width of the registers for Table 10's intervals.
pub const INTERVAL_BITS: usize = 16;
/// Width of the register for half a cell. Four halves still fit an interval.
pub const HALF_BITS: usize = INTERVAL_BITS - 2;
/// Width of the count of a frame's lines.
pub const LINE_BITS: usize = 14;
/// Flip-flops from the flush's last cell to `ready`, and the tick before its first.
const START_UP: Ticks = Ticks(3);

fn window(rounding: &mut Rounding<'_>, cells: u32) -> Result<Window, Refusal> {
    let (x, mut width) = rounding.columns();
    if rounding.config.is("dark_cells", "keep")? {
        if width != FACTS.width {
            let message =
                "dark_cells = \"keep\" delivers the whole line, and the window is narrower";
            let fix = "remove window.x and window.width".to_owned();
            rounding.refuse("dark_cells", message.to_owned(), fix);
        }
        width = CELLS;
    }
    if !rounding.config.is_given("window.width")? && width >= cells {
        width -= width % cells;
    }
    rounding.require_multiple("window.width", width, cells, "summing takes photodiodes in pairs");
    let height = rounding.config.integer("window.height")? as u32;
    Ok(Window { x, y: 0, width, height })
}

/// A frame of `lines`, whose last pixel leaves the core `drain` after the last cell.
fn frame(line: &Line, pace: &Pace, lines: u32, drain: Ticks, trigger: Trigger) -> Frame {
    let (period, exposure) = (pace.line.achieved, pace.exposure.achieved);
    let (between, (least, most)) = (period * u64::from(lines - 1), line.trigger_latency());
    let last = match trigger {
        Trigger::Edge => {
            let to_ready = exposure + line.t_log1.max(line.gap + line.shift + drain) + Ticks(1);
            most + to_ready.max(period)
        }
        _ => period,
    };
    let to_transfer = exposure - line.t_pd;
    Frame {
        period: timing("frame_period", None, between + last),
        exposure: Some(pace.exposure.clone()),
        row: line.length(),
        row_parts: vec![("transfer", line.t_pd + line.gap), ("cells", line.shift)],
        readout: between + line.length(),
        drain,
        skew: Ticks(0),
        limited_by: pace.limited_by,
        trigger_latency: (trigger != Trigger::Free).then_some((least, most)),
        trigger_to_readout: (trigger == Trigger::Edge)
            .then_some((least + to_transfer, most + to_transfer)),
        power_up: START_UP + line.shift.max(line.t_log1),
        lead_in: Ticks(0),
    }
}

/// Checks `config` against the datasheet, and rounds it to ticks.
pub fn plan(config: Config) -> Result<Plan, Refusal> {
    let cells = if config.is("mode", "summing")? { 2 } else { 1 };
    let config = motion::with_trigger(config)?;
    let first_cell = match config.is("dark_cells", "keep")? {
        true => 0,
        false => (config.integer("leading_cells")? + config.integer("window.x")?) as u32,
    };
    let config = pixseq_adc::fit(config, &FACTS, false, |rounding| {
        Ok(Pixel::plan(rounding, cells)?.for_adc(first_cell))
    })?;
    let mut rounding = Rounding::new(&config, &FACTS)?;
    let [t_pd, t_tg1, mut t_tg2, t_log1, t_log2] = ["t_pd", "t_tg1", "t_tg2", "t_log1", "t_log2"]
        .map(|key| rounding.interval(key, INTERVAL_BITS));
    let window = window(&mut rounding, cells)?;
    let pixel = Pixel::plan(&mut rounding, cells)?;
    let adc = pixel.adc(&mut rounding, first_cell)?;
    if adc.runs_freely {
        // The transfer's start tells the ADC's clock where the line's pixels will fall.
        let whole = adc.in_step(t_pd + t_tg1 + t_tg2) - t_pd - t_tg1;
        t_tg2 = rounding.lengthen(
            "timing.t_tg2",
            whole,
            INTERVAL_BITS,
            "so that the ADC's clock is in step with the cells",
        );
    }
    let cell = pixel.half * 2;
    let (shift, step) = (cell * CELLS.into(), adc.in_step(Ticks(1)));
    let (gap, encoder, trigger) = (t_tg1 + t_tg2, motion::encoder(&config)?, config.trigger()?);
    let is_encoded = encoder.is_some() && trigger == Trigger::Line;
    let to_pin = if is_encoded { motion::ENCODER_TO_PIN } else { rounding.trigger_to_pin() };
    let line = Line { t_pd, gap, shift, pixel: pixel.length, step, t_log1, t_log2, to_pin };
    let pace = line.plan(&mut rounding)?;

    let scan = Scan::of(&config)?;
    let lines = scan.lines(window.height);
    let last_cell = first_cell + window.width - 1;
    let after_window = cell * u64::from(CELLS - 1 - last_cell) + pixel.half;
    let trailer = Ticks(if encoder.is_some() { 2 } else { 0 });
    let drain = Ticks((adc.drain + trailer + Ticks(2)).0.saturating_sub(after_window.0));
    let frame = frame(&line, &pace, lines, drain, trigger);

    let [delay_r, delay_g, delay_b] =
        [0, 1, 2].map(|colour| (pace.exposure.achieved - pace.exposures[colour].achieved).0);
    let line_period = if trigger == Trigger::Line { line.length() } else { pace.line.achieved };
    let motion = motion::settings(&mut rounding, pace.line.achieved, line_period)?;
    let pixel_rate = Some(rounding.clock.rate(1, cell));
    let mut plan = rounding.finish(window, Digitiser::Board(adc), frame, false, BTreeMap::new())?;
    plan.settings
        .retain(|name, _| !matches!(name.as_str(), "interleave" | "first_row" | "last_row"));
    let settings = [
        ("line_trigger", (trigger == Trigger::Line).into()),
        ("frame_period", line_period.0),
        ("delay_r", delay_r),
        ("delay_g", delay_g),
        ("delay_b", delay_b),
        ("first_cell", first_cell.into()),
        ("last_cell", last_cell.into()),
        ("last_line", (lines - 1).into()),
        ("half_cell", pixel.half.0),
        ("t_pd", t_pd.0),
        ("t_tg1", t_tg1.0),
        ("t_tg2", t_tg2.0),
        ("t_log1", t_log1.0),
        ("t_sample", pixel.t_sample.0),
        ("t_sd", pixel.t_sd.0),
        ("t_rst", pixel.t_rst.0),
        ("t_ref", pixel.t_ref.0),
    ];
    plan.settings
        .extend(settings.into_iter().chain(motion).map(|(name, value)| (name.to_owned(), value)));
    Ok(Plan {
        field_of_view: (FACTS.width, window.height),
        planes: 3,
        encoder,
        line_period: Some(pace.line),
        plane_exposures: pace.exposures.into(),
        column_step: cells,
        lines,
        beats: window.width / cells,
        pixel_rate,
        ..plan
    })
}
