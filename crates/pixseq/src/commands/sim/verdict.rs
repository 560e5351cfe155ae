//! A verdict in words and as JSON.

use std::path::PathBuf;

use pixseq_plan::Plan;
use pixseq_rules::Violation;
use pixseq_sim::{Design, Measured, Verdict};
use serde_json::{Map, Value, json};

use crate::commands::{Report, check};
use crate::output;

/// What ran and what was checked, a line each.
pub fn summary(plan: &Plan, verdict: &Verdict) -> String {
    let (comparison, time) = (&verdict.comparison, |ticks| plan.clock.duration(ticks));
    let plural = if verdict.frames == 1 { "" } else { "s" };
    let mut text = format!(
        "{} frame{plural} in {} on the {} engine",
        verdict.frames,
        time(verdict.ticks),
        verdict.engine
    );
    text += &verdict
        .first_readout
        .map_or("\n".to_owned(), |at| format!("; readout began at {}\n", time(at)));
    text += &format!("datasheet rules: {} violations\n", verdict.violation_count);
    let kept = verdict.timing.iter().filter(|measured| measured.is_kept()).count();
    text += &format!("intervals at the pins: {kept} of {} as planned\n", verdict.timing.len());
    text += &if verdict.must_be_exact {
        format!("pixels: {} of {} exact\n", comparison.pixels - comparison.wrong, comparison.pixels)
    } else if verdict.why_not_compared.is_some() {
        format!("pixels: {}, not compared with the scene\n", comparison.pixels)
    } else {
        format!(
            "pixels: {}, {:.1} codes rms from an ideal sensor's of a still scene\n",
            comparison.pixels,
            comparison.rms()
        )
    };
    let levels = verdict.levels();
    text.extend(levels.range.map(|(lowest, highest)| {
        format!("codes: {lowest} to {highest}, {} clipped\n", levels.clipped())
    }));
    text.extend(verdict.remarks.temperature_c.map(|celsius| {
        // Adding zero turns a negative zero into a plain one.
        format!("temperature: {:.1} C\n", (celsius * 10.0).round() / 10.0 + 0.0)
    }));
    text.extend(verdict.test_level.iter().map(|level| format!("test level: {level}\n")));
    text
}

pub fn violation_json(violation: &Violation) -> Value {
    json!({
        "rule": violation.rule,
        "time_s": violation.at.as_f64(),
        "measured": violation.measured,
        "limit": violation.limit,
        "source": violation.source,
    })
}

/// Also prints the verdict's warnings.
pub fn report(design: &Design, verdict: &Verdict, files: &[&PathBuf]) -> Report {
    let plan = &design.plan;
    let (failures, comparison) = (verdict.failures(), &verdict.comparison);
    let (warnings, levels) = (verdict.warnings(plan), verdict.levels());
    warnings.iter().for_each(|warning| output::tell(&format_args!("warning: {warning}")));
    let time = |ticks| plan.clock.duration(ticks);
    let files: Vec<_> = files.iter().map(|file| file.display().to_string()).collect();

    let mut text = format!("{}\n{}", check::headline(design), summary(plan, verdict));
    text.extend(files.iter().map(|file| format!("wrote {file}\n")));
    text.extend(failures.iter().map(|failure| format!("failed: {failure}\n")));
    text += if failures.is_empty() { "PASS\n" } else { "FAIL\n" };

    let measured = verdict.timing.iter().map(|measured @ Measured { promise, span }| {
        let figures = json!({
            "planned_min_ticks": promise.least.0,
            "planned_max_ticks": promise.most.map(|most| most.0),
            "min_ticks": span.map(|span| span.min.0),
            "max_ticks": span.map(|span| span.max.0),
            "count": span.map_or(0, |span| span.count),
            "kept": measured.is_kept(),
        });
        (promise.name.to_owned(), figures)
    });
    let violations = verdict.violations.iter().map(violation_json);
    let json = json!({
        "passed": failures.is_empty(),
        "failures": failures,
        "warnings": warnings,
        "engine": verdict.engine,
        "frames": verdict.frames,
        "ticks": verdict.ticks.0,
        "first_readout_s": verdict.first_readout.map(|at| time(at).as_f64()),
        "violation_count": verdict.violation_count,
        "violations": violations.collect::<Vec<_>>(),
        "measured": measured.collect::<Map<_, _>>(),
        "pixels": comparison.pixels,
        "pixels_compared": verdict.why_not_compared.is_none(),
        "differing_pixels": comparison.wrong,
        "rms_difference": comparison.rms(),
        "clipped_pixels": levels.clipped(),
        "lowest_code": levels.range.map(|range| range.0),
        "highest_code": levels.range.map(|range| range.1),
        "temperature_c": verdict.remarks.temperature_c,
        "test_level": verdict.test_level,
        "files": files,
        "plan": check::to_json(design),
    });
    Report { text, json, passed: failures.is_empty() }
}
