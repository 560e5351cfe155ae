//! What a running core says that it is.

use anyhow::{Result, ensure};
use pixseq_link::fingerprint;
use pixseq_link::protocol::{CAPTURE_DELAY, FINGERPRINT};
use pixseq_plan::{Document, Plan, Refusal};
use pixseq_rtl::RegisterMap;
use pixseq_spec::Hertz;

use crate::{Link, refusal};

/// The identification registers of a running design.
#[derive(Clone, Copy, Debug)]
pub struct Identity {
    /// The register `sensor`.
    pub sensor: u32,
    /// The register `map_version`.
    pub map_version: u32,
    /// Its clock.
    pub clock: Hertz,
    /// The ticks that its top level adds to the sensor's answer.
    pub capture_delay: u32,
    /// The register `adc_part`, which only a design with a real ADC has.
    pub adc_part: Option<u32>,
    /// The register `options`.
    pub options: u32,
    fingerprint: u32,
}

impl Identity {
    /// Asks the core at the far end of `link`.
    pub(crate) fn read(link: &Link) -> Result<Self> {
        let words = link.read(&[0x004, 0x008, 0x00c, CAPTURE_DELAY, FINGERPRINT])?;
        ensure!(words[2] > 0, "the design gives its clock as 0 Hz");
        let (clock, capture_delay) = (Hertz::hz(words[2].into()), words[3]);
        let options = match words[1] {
            RegisterMap::ADC_VERSION => RegisterMap::REAL_ADC,
            RegisterMap::VERSION => link.read(&[RegisterMap::OPTIONS as u16])?[0],
            _ => 0,
        };
        let has_adc = options & RegisterMap::REAL_ADC != 0;
        let adc_part = has_adc.then(|| link.read(&[RegisterMap::ADC_PART as u16])).transpose()?;
        Ok(Self {
            adc_part: adc_part.map(|words| words[0]),
            options,
            sensor: words[0],
            map_version: words[1],
            clock,
            capture_delay,
            fingerprint: words[4],
        })
    }

    /// Makes `document` plan for this design's clock and delays.
    pub fn adapt(&self, document: &mut Document) {
        document.fit_to_board(self.clock, self.capture_delay, "the board");
    }

    /// Refuses `plan` if it differs from this design in a key that no register can change.
    pub fn check(&self, plan: &Plan) -> Result<(), Refusal> {
        if fingerprint(plan) == self.fingerprint {
            return Ok(());
        }
        let keys: Vec<_> = plan.config.built_in_keys().collect();
        let described = plan.sensor.origin.as_ref().map_or("", |_| "from another description, or ");
        let message = format!(
            "was built {described}with another value of one of these, which have no register: {}",
            keys.join(", ")
        );
        Err(refusal(message, "use the values that it was built with, or build it again"))
    }
}
