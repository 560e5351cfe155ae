//! The configuration that the user says the board is running.

use anyhow::Result;
use pixseq_host::{Camera, refusal};
use pixseq_link::Label;
use pixseq_plan::Document;
use pixseq_sim::Design;

use crate::built_in;

/// A design that the board is running.
#[derive(Clone)]
pub struct Config {
    pub design: Design,
    pub label: Label,
}

impl From<Design> for Config {
    fn from(design: Design) -> Self {
        Self { label: Label::of(&design), design }
    }
}

impl Config {
    /// Plans `document` for `camera`'s board, and refuses it unless that is what the board runs.
    pub fn new(document: Document, camera: &Camera) -> Result<Self> {
        let mut config = Self::from(camera.plan(&built_in::sensors(), document)?);
        config.follow(camera.label())?;
        Ok(config)
    }

    /// Moves its regions as those of a frame with `label` have been moved. That frame is refused
    /// unless it was then taken with this configuration.
    pub fn follow(&mut self, label: &Label) -> Result<()> {
        if label.shift != self.label.shift && label.has_cutouts && self.label.has_cutouts {
            let [x, y] = label.shift;
            let shift = [format!("shift.x={x}"), format!("shift.y={y}")];
            // `device shift` keeps the running times if it is given only the list.
            let mut pace = vec![format!("frame_period={}", label.times.period)];
            pace.retain(|_| !label.is_triggered);
            pace.extend(
                (label.times.exposure.0 > 0).then(|| format!("exposure={}", label.times.exposure)),
            );
            let moved = [shift.to_vec(), [&shift[..], &pace].concat()]
                .into_iter()
                .filter_map(|changes| self.design.with(&changes).ok())
                .map(Self::from)
                .find(|moved| moved.check(label).is_ok());
            moved.into_iter().for_each(|moved| *self = moved);
        }
        self.check(label)
    }

    /// Refuses a frame with `label` unless it was taken with this configuration.
    fn check(&self, label: &Label) -> Result<()> {
        let own = &self.label;
        let other = if label.table != own.table {
            if label.has_cutouts || own.has_cutouts { "list of regions" } else { "table of trims" }
        } else if label.geometry != own.geometry {
            "window"
        } else if label.times.exposure != own.times.exposure {
            "exposure"
        } else if (label.settings, label.bits) != (own.settings, own.bits) {
            "mode, timing or ADC"
        } else {
            return Ok(());
        };
        let message = format!("takes its frames with another {other} than the configuration's");
        let fix = "run `pixseq device apply` with this configuration, or give the board's own";
        Err(refusal(message, fix).into())
    }
}
