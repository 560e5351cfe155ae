//! What `sim --verilog`, `verify --image` and `model` share: the picture that somebody else's
//! sequencer takes, and the verdict on it.

use std::path::{Path, PathBuf};

use anyhow::Result;
use pixseq_cosim::{Findings, Source};
use pixseq_link::Label;
use pixseq_report::Stamp;
use pixseq_sim::Design;
use pixseq_spec::Ticks;
use pixseq_spec::words::counted;
use serde_json::json;

use super::sim::Lighting;
use super::sim::image::{Form, Shown};
use super::sim::picture;
use super::{Report, verify};
use crate::output::{self, Draft};

/// A file for the picture, which has been found writable.
pub struct ImageFile {
    path: PathBuf,
    draft: Draft,
    form: Form,
    stretch: bool,
}

impl ImageFile {
    /// `None` without a `path`.
    pub fn open(path: Option<&Path>, stretch: bool, design: &Design) -> Result<Option<Self>> {
        let Some(path) = path else { return Ok(None) };
        let (form, label) = (Form::of("--image", path, stretch)?, Label::of(design));
        form.check(&label)?;
        form.advise(&label);
        Ok(Some(Self { path: path.to_owned(), draft: Draft::new(path)?, form, stretch }))
    }
}

/// What a command wants of a foreign design's picture.
pub struct Wanted<'a> {
    pub design: &'a Design,
    pub lighting: &'a Lighting,
    pub image: Option<ImageFile>,
    /// The whole frames that must come, with the last like the scene. If it is `None`, any part of a
    /// picture will do.
    pub frames: Option<u64>,
}

impl Wanted<'_> {
    /// Writes the picture of `findings` and the `others`, and gives the verdict. `failures` are those
    /// of the pins.
    pub fn report(
        self,
        findings: &mut Findings,
        mut notes: String,
        mut failures: Vec<String>,
        others: Vec<(PathBuf, Draft)>,
    ) -> Result<Report> {
        let Findings { outcome, source, frames, picture, comparison, faults } = findings;
        let (plan, complaint) =
            (&self.design.plan, comparison.as_ref().and_then(|it| it.complaint()));
        let (source, words) = match source {
            Source::Stream => ("stream", "the design's stream"),
            Source::Strobes => ("strobes", "the sensor at the ADC's strobes"),
            Source::Outputs => ("outputs", "the sensor's outputs"),
        };
        notes += &format!("picture: {} from {words}", counted(*frames, "whole frame"));
        notes.extend(comparison.iter().map(|it| {
            format!("; {} of {} pixels are as in the scene", it.pixels - it.wrong, it.pixels)
        }));
        notes += "\n";
        failures.append(faults);
        let lacking = outcome.probes.iter().filter(|probe| !probe.missing_bits.is_empty());
        let lacking = Vec::from_iter(lacking.map(|probe| &*probe.pin)).join(", ");
        let lacking = if lacking.is_empty() {
            lacking
        } else {
            format!("; these pins were not found, and rested: {lacking}")
        };
        match self.frames {
            _ if picture.is_none() => failures.push(format!("no pixel of the window came from {words}{lacking}")),
            Some(wanted) if *frames < wanted => {
                failures.push(format!("only {frames} of {wanted} frames came in {}{lacking}", outcome.span.1));
            }
            None if *frames == 0 => outcome.warnings.push("the trace has no whole frame; the picture is 0 where it lacks pixels".to_owned()),
            None => outcome.warnings.extend(complaint.iter().map(|complaint| {
                format!("{complaint}. The model powers up as the trace starts, so a first frame may be spoilt{lacking}")
            })),
            Some(_) => {}
        }
        failures.extend(complaint.filter(|_| self.frames.is_some()));

        let (mut paths, mut drafts): (Vec<_>, Vec<_>) = others.into_iter().unzip();
        if let Some((ImageFile { path, mut draft, form, stretch }, picture)) =
            self.image.zip(picture.take())
        {
            let (cards, line) =
                (picture::cards(self.design, self.lighting, *frames, stretch), self.design.line());
            let stamp = Stamp::simulated(plan, *frames, Ticks(0));
            Shown { sensor: &plan.sensor.name, line: &line, stamp, cards: &cards }
                .write(&mut draft, form, picture, stretch)?;
            paths.push(path);
            drafts.push(draft);
        }
        output::publish(drafts)?;
        let files: Vec<_> = paths.iter().map(|path| path.display().to_string()).collect();
        notes.extend(files.iter().map(|file| format!("wrote {file}\n")));
        let mut report = verify::report(outcome, &notes, &failures);
        let added = json!({
            "picture_source": source,
            "frames": frames,
            "pixels_compared": comparison.is_some(),
            "pixels": comparison.as_ref().map(|it| it.pixels),
            "differing_pixels": comparison.as_ref().map(|it| it.wrong),
            "files": files,
        });
        added
            .as_object()
            .into_iter()
            .flatten()
            .for_each(|(key, value)| report.json[key] = value.clone());
        Ok(report)
    }
}
