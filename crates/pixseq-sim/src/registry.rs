//! The sensors among which a configuration chooses.

use std::sync::Arc;

use pixseq_plan::{Document, Refusal};

use crate::Sensor;

/// A list of sensors. It is cheap to clone.
#[derive(Clone)]
pub struct Registry(Arc<[Arc<dyn Sensor>]>);

impl Registry {
    /// `sensors`, in the order in which they are listed to users.
    pub fn new(sensors: Vec<Arc<dyn Sensor>>) -> Self {
        Self(sensors.into())
    }

    /// Every sensor.
    pub fn iter(&self) -> impl Iterator<Item = &Arc<dyn Sensor>> {
        self.0.iter()
    }

    /// The name of every sensor.
    pub fn names(&self) -> Vec<&str> {
        self.iter().map(|sensor| sensor.facts().name.as_str()).collect()
    }

    /// The sensor called `name`, in any letter case.
    pub fn find(&self, name: &str) -> Option<&Arc<dyn Sensor>> {
        self.iter().find(|sensor| sensor.facts().name.eq_ignore_ascii_case(name))
    }

    /// The sensor that `document` names.
    pub fn sensor_of(&self, document: &Document) -> Result<&Arc<dyn Sensor>, Refusal> {
        Ok(&self.0[document.sensor(&self.names())?])
    }
}
