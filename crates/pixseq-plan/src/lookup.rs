//! The error of a look-up by name.

use std::fmt;

use crate::{Diagnostic, Place, Refusal};

/// A sensor's code asked for a key, an interval or a setting that does not exist. This is a mistake
/// in that code: no configuration can cause it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Missing {
    /// What kind of thing was looked for, such as "duration key".
    pub kind: &'static str,
    /// Its name.
    pub name: String,
}

impl Missing {
    /// There is no thing of this `kind` called `name`.
    pub fn new(kind: &'static str, name: &str) -> Self {
        Self { kind, name: name.to_owned() }
    }
}

impl fmt::Display for Missing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "this sensor has no {} `{}`", self.kind, self.name)
    }
}

impl std::error::Error for Missing {}

impl From<Missing> for Diagnostic {
    fn from(missing: Missing) -> Self {
        let place = Place::Named("the sensor's planner".to_owned());
        Self::unreadable(place, missing.to_string(), "report this as a fault in pixseq")
    }
}

impl From<Missing> for Refusal {
    fn from(missing: Missing) -> Self {
        Diagnostic::from(missing).into()
    }
}
