//! The simulator as the tests in `release/` name it.

use std::ops::Deref;

use pixseq_model::Light;
use pixseq_plan::{Document, Plan, Refusal};
pub use sim::{Options, Rig, Run};

/// A design of one of the built-in sensors.
pub struct Design {
    pub plan: Plan,
    design: sim::Design,
}

impl Design {
    pub fn new(document: &Document) -> Result<Self, Refusal> {
        let design = sim::Design::new(&crate::REGISTRY, document)?;
        Ok(Self { plan: design.plan.clone(), design })
    }
}

impl Deref for Design {
    type Target = sim::Design;

    fn deref(&self) -> &sim::Design {
        &self.design
    }
}

/// The frame that a design should deliver.
pub struct Expected(sim::Expected);

impl Expected {
    pub fn new(design: &sim::Design, light: &Light) -> Self {
        Self(sim::Expected::new(design, light).unwrap())
    }

    pub fn matches(&self, frame: &sim::Frame) -> bool {
        self.0.matches(frame)
    }
}
