//! What joins an analogue sensor's readout to its ADC.
//!
//! The readout marks its pixels and gets their codes back. It knows nothing else of the ADC.

use anyhow::Result;
use pixseq_plan::Adc;

use crate::Register;
use crate::hdl::*;

record! {
    /// What a readout tells the ADC's front end. Each mark is high in the cycle before its instant
    /// reaches the sensor's pins.
    pub struct Marks {
        /// Marks a fixed place in a pixel's period, which the ADC's clock keeps in step with. One
        /// comes a whole number of pixels before a line's first, and no two are less than a pixel
        /// apart.
        sync: Bit,
        /// A pixel that is to be converted starts.
        pixel: Bit,
        /// With pixel: it is the last before the ADC's pipeline is emptied.
        last: Bit,
        /// While this is low, a line takes its usual time but gives no codes.
        live: Bit,
        /// The length of a pixel, in cycles.
        pixel_time: Bits<{ Adc::TIME_BITS }>,
    }
}

record! {
    /// What the front end tells the readout.
    pub struct Conversions {
        /// The next pixel's codes are to be taken at the next clock edge.
        take: Bit,
        /// With take: that pixel was marked as the last.
        take_last: Bit,
        /// Some codes are still to come, or the readout has to wait.
        busy: Bit,
        /// The readout has to wait in the next cycle too.
        must_wait: Bit,
    }
}

/// The ADC's part of a core.
pub trait FrontEnd {
    /// Its registers. Their addresses are 0x070 to 0x078, and from 0x200 up.
    fn registers(&self, plan: &Plan) -> Result<Vec<Register>>;

    /// The module between the readout and the ADC's pins.
    ///
    /// It has the input `marks` and the outputs `conversions` and `codes`, and each port whose name
    /// starts with `adc_` becomes a port of the core. It may read `settings`, `orders`, `report` and
    /// `apply`, and drive `status`. While its output `preparing` is high no frame starts, and while
    /// its output `resting` is low no commit is applied.
    fn module(&self, plan: &Plan) -> Result<Part>;

    /// The stand-in for the ADC in the Verilog bench. It converts the sensor's net `video`.
    fn bench_part(&self, plan: &Plan) -> Result<String>;
}
