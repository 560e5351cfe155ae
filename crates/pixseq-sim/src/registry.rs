//! The sensors among which a configuration chooses.

use std::sync::Arc;

use pixseq_plan::{Attachment, Document, Refusal, is_name};

use crate::Sensor;

/// Makes a sensor of a description.
pub type Opener = fn(&Attachment) -> Result<Arc<dyn Sensor>, Refusal>;

/// A list of sensors, and a way to open others from files. It is cheap to clone.
#[derive(Clone)]
pub struct Registry {
    sensors: Arc<[Arc<dyn Sensor>]>,
    opener: Option<Opener>,
}

impl Registry {
    /// `sensors`, in the order in which they are listed to users.
    pub fn new(sensors: Vec<Arc<dyn Sensor>>) -> Self {
        Self { sensors: sensors.into(), opener: None }
    }

    /// Lets a configuration name a description by its path.
    pub fn opening(self, opener: Opener) -> Self {
        Self { opener: Some(opener), ..self }
    }

    /// This list with `sensor` at its head, ahead of any that has the same name or id.
    pub fn led_by(&self, sensor: &Arc<dyn Sensor>) -> Self {
        let others = self.iter().filter(|other| !Arc::ptr_eq(other, sensor));
        Self { sensors: [sensor].into_iter().chain(others).cloned().collect(), ..*self }
    }

    /// Every sensor.
    pub fn iter(&self) -> impl Iterator<Item = &Arc<dyn Sensor>> {
        self.sensors.iter()
    }

    /// The name of every sensor.
    pub fn names(&self) -> Vec<&str> {
        self.iter().map(|sensor| sensor.facts().name.as_str()).collect()
    }

    /// The sensor called `name`, in any letter case and with any hyphens.
    pub fn find(&self, name: &str) -> Option<&Arc<dyn Sensor>> {
        self.iter().find(|sensor| is_name(&sensor.facts().name, name))
    }

    /// The sensor that `document` names, by its name or by its description's path.
    pub fn sensor_of(&self, document: &Document) -> Result<Arc<dyn Sensor>, Refusal> {
        if let Some(open) = self.opener
            && let Some(file) = document.description()?
        {
            return file.parsed(open);
        }
        Ok(Arc::clone(&self.sensors[document.sensor(&self.names())?]))
    }
}
