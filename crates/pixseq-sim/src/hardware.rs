//! A sensor's hardware, without its types.

use anyhow::Result;
use pixseq_engine::{Engine, PortSet, Reference};
use pixseq_netlist::{Netlist, lower};
use pixseq_plan::{Control, Plan};
use pixseq_rtl::{Hardware, RegisterMap, Testbench};

/// A [`Hardware`] with its types erased.
pub struct Builders {
    pub(crate) netlist: fn(&Plan) -> Result<Netlist>,
    pub(crate) reference: fn(&Plan, &PortSet) -> Result<Box<dyn Engine>>,
    pub(crate) registers: fn(&Plan) -> RegisterMap,
    pub(crate) testbench: fn(&Testbench<'_>) -> String,
}

impl Builders {
    /// Those of `H`.
    pub const fn of<H: Hardware>() -> Self {
        Self {
            netlist: |plan| match plan.control {
                Control::Axi => Ok(lower(&H::axi(plan))?),
                Control::Fixed => Ok(lower(&H::fixed(plan))?),
            },
            reference: |plan, watched| match plan.control {
                Control::Axi => Ok(Box::new(Reference::new(H::axi(plan), watched)?)),
                Control::Fixed => Ok(Box::new(Reference::new(H::fixed(plan), watched)?)),
            },
            registers: H::registers,
            testbench: H::testbench,
        }
    }
}
