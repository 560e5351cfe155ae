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

#[cfg(test)]
mod tests {
    use pixseq_spec::{Facts, Mode};

    use crate::{Document, Rounding, Schema};

    #[test]
    fn a_misspelt_name_is_an_error_that_names_it() {
        let facts = Facts {
            name: "part".to_owned(),
            width: 4,
            height: 4,
            modes: vec![Mode::new("plain", "")],
            ..Facts::default()
        };
        let config = Schema::new(&facts, Vec::new()).read(&Document::of_sensor("part")).unwrap();
        assert_eq!(config.is("trigger", "free"), Ok(true));
        for (lookup, words) in [
            (config.is("trigger", "fre").map(drop), "choice `trigger = fre`"),
            (config.integer("window.z").map(drop), "whole-number key `window.z`"),
            (config.integer("window.width").map(drop), "default for `window.width`"),
            (config.volts("clock").map(drop), "voltage key `clock`"),
        ] {
            assert_eq!(lookup.unwrap_err().to_string(), format!("this sensor has no {words}"));
        }
        let mut rounding = Rounding::new(&config, &facts).unwrap();
        rounding.interval("t_typo", 16);
        assert!(rounding.checkpoint().unwrap_err().to_string().contains("no interval `t_typo`"));
    }
}
