//! The hardware between a sensor's readout and its ADC.
//!
//! The ideal converter is strobed once for each pixel. A real one converts all the time:
//!
//! ```text
//! marks.sync ─► grid ─beat─► the part's clocks ─► its pins ─► lanes ─► codes
//!                                  │ edges                      ▲ shift
//! marks.pixel ─────────────────► delivery ──────────────────────┴────► conversions
//! ```
//!
//! Each part has one rust-hdl block for its timing. The lanes are built around that at run time,
//! since their number and widths come from the sensor and the part.

mod ad9826;
mod bench;
mod delay_line;
mod delivery;
mod grid;
mod lanes;
mod pipelined;
mod pulse;
mod registers;
mod serial;
mod strobe;

use anyhow::Result;
use pixseq_netlist::CircuitBuilder;
use pixseq_plan::Adc;
use pixseq_rtl::hdl::*;
use pixseq_rtl::{FrontEnd, Register};

use crate::Setup;
use crate::facts::Fitted;
use crate::plan::WAIT_BITS;

/// Bits in any time within a pixel.
const TIME: usize = Adc::TIME_BITS;

record! {
    /// The settings that every real ADC has.
    pub(crate) struct Settings {
        adc_phase: Bits<TIME>,
        adc_wait: Bits<WAIT_BITS>,
        adc_capture_delay: Bits<4>,
    }
}

/// The front end of whichever part a plan names.
pub struct FrontEnds;

impl FrontEnd for FrontEnds {
    fn registers(&self, plan: &Plan) -> Result<Vec<Register>> {
        registers::list(plan)
    }

    fn module(&self, plan: &Plan) -> Result<Part> {
        let adc = plan.converter()?;
        let about = format!(
            "The front end for the {}: its timing, and the way of its codes to the readout.",
            adc.facts.title
        );
        let mut module = CircuitBuilder::clocked("adc", &about, "");
        let codes = match Setup::of(&plan.config)?.fitted {
            Fitted::Parallel(bus) if bus.chip.is_none() => {
                strobe::build(&mut module, plan, bus.coding)?
            }
            Fitted::Parallel(bus) => pipelined::build(&mut module, plan, bus.coding)?,
            Fitted::Ad9826 { channels, is_cds } => {
                ad9826::build(&mut module, plan, channels, is_cds)?
            }
            Fitted::Ltc2324 { is_ddr, .. } => serial::build_ltc2324(&mut module, plan, is_ddr)?,
            Fitted::Ad7476a { .. } => serial::build_ad7476a(&mut module, plan)?,
        };
        lanes::deliver(&mut module, codes);
        Ok(Part::new(module.finish()?)?)
    }

    fn bench_part(&self, plan: &Plan) -> Result<String> {
        bench::stand_in(plan)
    }
}

/// Adds `block` to `module` as the instance `name`. Each of its ports becomes a port of the module,
/// but for those that are `inner`, and those that the module has already.
fn add_block(module: &mut CircuitBuilder, name: &str, block: Part, inner: &[&str]) {
    for port in block.ports() {
        if !inner.contains(&port.name.as_str()) && !module.has(&port.name) {
            module.port_like(port, &port.name, port.comment.as_deref().unwrap_or_default());
        }
    }
    module.add_part(name, block, &[]);
}
