//! How a sensor measures a table of corrections that its core applies.

use anyhow::Result;
use pixseq_plan::Attachment;

use crate::Design;

/// What a calibration measures against.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standard {
    /// Levels that the sensor makes itself.
    Reference,
    /// Its pixels, with no light on them.
    Dark,
    /// Its pixels, in steady light.
    Light,
}

/// Runs a design, and gives the mean of each column of its pictures over at least so many rows.
pub type ColumnMeans<'a> = dyn FnMut(&Design, u32) -> Result<Vec<f64>> + 'a;

/// Measures the file that one of a sensor's keys names.
pub trait Calibrator {
    /// That key.
    fn key(&self) -> &str;

    /// The text of the file for the sensor that `design` runs, and a line that sums it up. Whatever
    /// `standard` or the window does not show is kept from the file `before`.
    fn measure(
        &self,
        design: &Design,
        standard: Standard,
        before: Option<&Attachment>,
        measure: &mut ColumnMeans<'_>,
    ) -> Result<(String, String)>;
}
