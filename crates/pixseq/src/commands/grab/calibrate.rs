//! `pixseq grab --calibrate`: measures the corrections that a core applies, and loads them.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use pixseq_host::Applied;
use pixseq_plan::timekeeping::Role;
use pixseq_plan::{Attachment, Document, Place, Refusal, Trigger, read_up_to};
use pixseq_sim::{Design, Standard};
use serde_json::json;

use super::strips::{PATIENCE, Strips};
use super::{Report, Session};
use crate::built_in;
use crate::output::{self, Draft};

/// The values of `--from`.
#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Source {
    /// The sensor's reference input, for offsets and scales
    Reference,
    /// A covered sensor, for the offsets
    Dark,
    /// Steady light, for the scales. The offsets must be in FILE already
    Light,
}

impl Source {
    fn standard(self) -> Standard {
        match self {
            Self::Reference => Standard::Reference,
            Self::Dark => Standard::Dark,
            Self::Light => Standard::Light,
        }
    }
}

/// The mean of each column of `design`'s pictures, over at least so many `rows`.
fn column_means(session: &mut Session<'_>, design: &Design, rows: u32) -> Result<Vec<f64>> {
    let mut changes = session.camera.board.registers()?.built.clone();
    changes.extend((design.plan.trigger != Trigger::Free).then(|| "trigger=free".to_owned()));
    let strips = Strips::of(design.with(&changes)?.into(), &session.camera)?;
    let (width, height) = design.geometry().size();
    let (frames, mut sums) = (rows.div_ceil(height), vec![0.0; width as usize]);
    let finished = strips.take_each(session, frames, &mut |columns, _, codes| {
        sums[columns].iter_mut().zip(codes).for_each(|(sum, &code)| *sum += f64::from(code));
    })?;
    if let Some(overdue) = session.overdue.take() {
        return Err(overdue.into());
    }
    finished.context("the calibration was interrupted")?;
    Ok(sums.into_iter().map(|sum| sum / f64::from(frames * height)).collect())
}

/// The file at `path`, if there is one.
fn existing(path: &Path) -> Result<Option<Attachment>> {
    if !path.exists() {
        return Ok(None);
    }
    let bytes = read_up_to(path, Attachment::MAX_BYTES);
    let bytes = bytes.with_context(|| format!("cannot read {path:?}"))?;
    Ok(Some(Attachment::decode(path.to_owned(), &bytes).map_err(Refusal::from)?))
}

/// Measures the file at `path`, and leaves the board running `document` with it. After a failure
/// the file is as it was, and the board runs `document` as it is.
pub fn run(
    session: &mut Session<'_>,
    mut document: Document,
    path: &Path,
    from: Source,
) -> Result<Report> {
    let sensor = session.camera.sensor.clone();
    let calibrator = sensor
        .calibrator()
        .with_context(|| format!("the {}'s core has nothing to calibrate", sensor.facts().name))?;
    let design = session.camera.plan(&built_in::sensors(), document.clone())?;
    session.camera.board.registers()?.identity.check(&design.plan)?;
    ensure!(
        design.plan.timekeeping.sync.is_none_or(|sync| sync.role != Role::Follower),
        "a calibration needs a pace of its own, which a follower cannot have; use a build with sync = \"off\""
    );
    let (key, before) = (calibrator.key(), existing(path)?);
    let before = before.as_ref().or(design.plan.config.file(key)?);

    let mut has_begun = false;
    let measured = calibrator.measure(&design, from.standard(), before, &mut |raw, rows| {
        has_begun = true;
        column_means(session, raw, rows)
    });
    let calibrated = measured.and_then(|(text, summary)| {
        Draft::with(path, text.as_bytes())?.keep()?;
        let name = path.display().to_string();
        document.replace(key, &name, Place::Named(name.clone()));
        Ok((session.camera.plan(&built_in::sensors(), document)?, summary))
    });
    let (design, summary) = calibrated.inspect_err(|_| {
        if has_begun && let Err(error) = session.camera.apply(&design, PATIENCE) {
            output::tell(&format_args!("error: the board is left taking raw frames: {error:#}"));
        }
    })?;
    let applied = session.camera.apply(&design, PATIENCE)? == Applied::Active;
    let name = path.display();
    let text =
        format!("{summary}\nwrote {name}, and loaded it; to keep it, set {key} to that file\n");
    let json =
        json!({ "file": name.to_string(), "key": key, "summary": summary, "applied": applied });
    Ok(Report::new(text, json))
}
