//! The hardware of a described sensor.
//!
//! ```text
//! orders ─► frames ─go, follow─► sequence ─levels─► pins ◄─levels─ clocks and trains
//!             ▲                   │   ▲                                  │
//!             └───────marks───────┤   └──────────────edges───────────────┘
//!                                 └─► capture ◄─► the ADC's front end
//! ```
//!
//! The sequence and each clock are a `thread`: a flip-flop for each step, and one timer. Those are
//! built from the description at run time. `frames` and `capture` are the same for every sensor.
//! A description may have its modes' calls `shared`, where a thread writes each out.

pub(crate) mod bench;
mod bits;
mod capture;
mod clock;
mod countdown;
mod cues;
mod frames;
mod interruptions;
mod lengths;
mod readout;
pub(crate) mod registers;
mod sequence;
mod shared;
mod thread;

use anyhow::Result;
use pixseq_rtl::hdl::{Part, Plan};
use pixseq_rtl::{Hardware, Register, Testbench};

use crate::description::Description;
use crate::plan::amounts_of;

impl Hardware for Description {
    fn id(&self) -> [u8; 4] {
        self.id
    }

    fn own_registers(&self, plan: &Plan) -> Result<Vec<Register>> {
        match self.drive {
            Some(_) => Ok(registers::list(self, &amounts_of(self, plan)?, plan)),
            None => Ok(Vec::new()),
        }
    }

    fn readout(&self, plan: &Plan) -> Result<Part> {
        readout::build(self, &amounts_of(self, plan)?, plan)
    }

    fn has_small_timers(&self) -> bool {
        true
    }

    fn bench_part(&self, bench: &Testbench<'_>) -> Result<String> {
        Ok(bench::part(&amounts_of(self, bench.full)?, bench))
    }
}
