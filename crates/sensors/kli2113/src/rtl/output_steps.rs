//! The steps of a pixel at the output, and their order (Figure 9).

use pixseq_rtl::hdl::*;

use super::registers::Settings;
use crate::plan::INTERVAL_BITS;

sequence! {
    /// The steps that follow each fall of PHI2S.
    pub(crate) struct OutputSteps as "output_steps";
    steps Step {
        /// Waits for PHI2S to fall.
        waiting,
        /// The sample strobe is high, for t_sample.
        video,
        /// The video level is held, for t_sd.
        held,
        /// PHIR and the clamp are high, for t_rst.
        reset,
        /// Only the clamp is high, for t_ref.
        reference,
    }
    conditions {
        /// PHI2S is low from the next cycle.
        dump,
        /// t_ref is not 0.
        has_reference,
    }
    transitions {
        waiting & !dump => waiting;
        waiting & dump => video;
        video => held;
        held => reset;
        reset & !has_reference => waiting;
        reset & has_reference => reference;
        reference => waiting;
    }
    lengths Settings, INTERVAL_BITS {
        t_sample after waiting;
        t_sd after video;
        t_rst after held;
        t_ref after reset;
    }
}
