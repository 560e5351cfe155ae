//! `pixseq check`.

mod adc;
mod cutouts;
mod link;
mod margins;
mod safeguards;
mod spent;

use anyhow::Result;
use pixseq_link::Kind;
use pixseq_plan::Plan;
use pixseq_sim::Design;
use pixseq_spec::{Hertz, Part, Seconds, Ticks};
use pixseq_verify::AtSensor;
use serde_json::{Map, Value, json};

use super::Report;
use crate::input::{Source, diagnostic_json, warn_of_drivers};
use crate::output;
use crate::table::cell;

/// Show asked and achieved timing, margins, and the frame rate with what limits it
#[derive(clap::Args)]
#[command(after_help = "Example: pixseq check cis115 --set clock=66MHz --set window.height=100")]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Plan for one of `pixseq boards` or a board file, check its pin map, give its link's budget,
    /// and count its drivers' delay, skew and rise time in the margins
    #[arg(long)]
    board: Option<String>,
}

pub fn run(arguments: &Arguments) -> Result<Report> {
    arguments.source.need(&[Part::Drive])?;
    let mut proposal = None;
    let (mut design, routes, link, shortfall) = match &arguments.board {
        Some(name) => {
            let board = arguments.source.board(name)?;
            proposal.clone_from(&board.proposal);
            let mut fitted = arguments.source.fit(&board)?;
            let shortfall = fitted.check_budget();
            let link = fitted.link.filter(|link| link.kind != Kind::None);
            (fitted.design, Some(fitted.routes), link, shortfall)
        }
        None => (arguments.source.design()?, None, None, None),
    };
    let at_sensor = routes.map(|routes| AtSensor::rehearse(&design, &routes)).transpose()?;
    at_sensor.iter().for_each(|at_sensor| warn_of_drivers(&mut design, at_sensor));
    let plan = &design.plan;
    let (frame, time) = (&plan.frame, |ticks| plan.clock.duration(ticks));
    let mut text = headline(&design);
    let parts = frame.row_parts.iter().map(|(name, ticks)| format!("{name} {}", time(*ticks)));
    text += &format!("row: {} ({})\n", time(frame.row), parts.collect::<Vec<_>>().join(", "));
    text.extend(plan.pixel_rate.map(|rate| format!("pixel rate: {rate}\n")));
    text += &format!("readout: {}\npower-up: {}\n", time(frame.readout), time(frame.power_up));
    if let Some((least, most)) = frame.trigger_latency {
        text += &format!("trigger to the first row's start: {} to {}\n", time(least), time(most));
    }
    text.extend(cutouts::text(&design));
    text += &adc::summary(&design);
    if !plan.sensor_registers.is_empty() {
        let words = plan
            .sensor_registers
            .iter()
            .map(|(address, value)| format!("{address:#04x}={value:#06x}"));
        text += &format!("written over SPI: {}\n", words.collect::<Vec<_>>().join(", "));
    }
    let mut json = to_json(&design);
    if let Some(link) = &link {
        text += &link::text(&design, link);
        link::add_to_json(&mut json, link);
    } else if let Some(rate) = link::rate_alone(&design)? {
        json["link_rate_bytes_s"] = rate.into();
    }
    if let Some(shortfall) = &shortfall {
        output::tell(shortfall);
        json["errors"] = json!([diagnostic_json(shortfall)]);
    }
    at_sensor.iter().for_each(|at_sensor| margins::add_to_json(&mut json, plan, at_sensor));
    let at_sensor = at_sensor.unwrap_or_default();
    text += &spent::text(&design);
    json["time_spent"] = spent::to_json(&design);
    text += &adc::limits(&design);
    text += &margins::text(plan, &at_sensor);
    text += &safeguards::text(&design);
    if let Some(file) = proposal {
        text += &format!("\n{file}");
        json["proposed_board"] = file.into();
    }
    Ok(Report { text, json, passed: at_sensor.failures().is_empty() && shortfall.is_none() })
}

fn frame_rate(plan: &Plan) -> f64 {
    plan.clock.as_f64() / plan.pace().achieved.0 as f64
}

/// What is read out, and how often.
pub fn headline(design: &Design) -> String {
    let plan = &design.plan;
    let Plan { sensor, mode, clock, frame, .. } = plan;
    let exposure = frame
        .exposure
        .as_ref()
        .map(|exposure| format!(", exposure {}", clock.duration(exposure.achieved)));
    let (rate, unit) =
        (frame_rate(plan), if plan.line_period.is_some() { "lines" } else { "frames" });
    let pixels = design.framing.extent(plan);
    format!(
        "{}, {mode}, {pixels}, clock {clock}\n\
         {rate:.digits$} {unit}/s, limited by {}: period {}{}\n",
        sensor.name,
        frame.limited_by,
        clock.duration(plan.pace().achieved),
        cell(exposure),
        digits = (3.0 - rate.log10().floor()).max(0.0) as usize,
    )
}

pub fn to_json(design: &Design) -> Value {
    let plan = &design.plan;
    let (frame, window) = (&plan.frame, plan.window);
    let seconds = |ticks: Ticks| plan.clock.duration(ticks).as_f64();
    let timing = plan.timings().map(|timing| {
        let figures = json!({
            "asked_s": timing.asked.map(Seconds::as_f64),
            "achieved_s": seconds(timing.achieved),
            "ticks": timing.achieved.0,
            "minimum_s": timing.minimum.map(Seconds::as_f64),
            "margin_s": plan.margin(timing).map(Seconds::as_f64),
        });
        (timing.key.clone(), figures)
    });
    let parts =
        frame.row_parts.iter().map(|(name, ticks)| (name.to_string(), seconds(*ticks).into()));
    json!({
        "sensor": plan.sensor.name,
        "mode": plan.mode,
        "clock_hz": plan.clock.as_f64(),
        "window": { "x": window.x, "y": window.y, "width": window.width, "height": window.height, "row_step": plan.row_step },
        "regions": cutouts::to_json(design),
        "lines": plan.lines,
        "frame_period_s": seconds(plan.pace().achieved),
        "whole_frame_s": seconds(frame.period.achieved),
        "pixel_rate_hz": plan.pixel_rate.map(Hertz::as_f64),
        "frame_rate_hz": frame_rate(plan),
        "data_rate_bytes_s": link::data_rate_of(design),
        "limited_by": frame.limited_by,
        "exposure_s": frame.exposure.as_ref().map(|exposure| seconds(exposure.achieved)),
        "row_s": seconds(frame.row),
        "row_parts_s": parts.collect::<Map<_, _>>(),
        "readout_s": seconds(frame.readout),
        "skew_s": seconds(frame.skew),
        "power_up_s": seconds(frame.power_up),
        "trigger_latency_s": frame.trigger_latency.map(|(least, most)| json!({ "min": seconds(least), "max": seconds(most) })),
        "timing": timing.collect::<Map<_, _>>(),
        "adc": adc::to_json(design),
        "settings": plan.settings,
        "limits": safeguards::to_json(design),
        "sensor_registers": plan.sensor_registers.iter().map(|(address, value)| json!({ "address": address, "value": value })).collect::<Vec<_>>(),
        "warnings": plan.warnings.iter().map(diagnostic_json).collect::<Vec<_>>(),
    })
}
