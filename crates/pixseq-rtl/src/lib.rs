//! The hardware of the pixseq sequencers. `docs/hardware.md` explains how to write more of it.
//!
//! A sensor implements [`Hardware`]: it lists its registers and builds its readout block, using the
//! shared [`blocks`]. [`Core`] joins those to an ADC's [`FrontEnd`] and to the parts that every core has.
//! [`board`] is
//! what a board's top level puts around a core.
//!
//! Internal to pixseq: only what the `pixseq` crate exports is a stable interface.

#![allow(clippy::collapsible_match, reason = "#[hdl_gen] has no match guards")]

pub mod blocks;
pub mod board;
mod declare;
mod files;
mod front_end;
mod host;
mod sequence;
mod stream;
mod timekeeping;
mod top;
mod values;

use anyhow::Result;
use pixseq_netlist::{Circuit, CircuitBuilder, Part};
use pixseq_plan::Plan;

pub use files::{Testbench, constraints, either, fusesoc_core};
pub use front_end::{Conversions, FrontEnd, Marks};
pub use host::axi::ADDRESS_BITS;
pub use host::bank::Bank;
pub use host::map::{Access, Field, Register, RegisterMap, Source};
pub use stream::Beat;
pub use top::POWER_PROBE;
pub use values::{idle_levels, planned, planned_as};

/// What a sensor brings to its core.
pub trait Hardware {
    /// The four ASCII characters that the `sensor` register shows.
    fn id(&self) -> [u8; 4];

    /// The sensor's own registers, at addresses from 0x030 up.
    fn own_registers(&self, plan: &Plan) -> Result<Vec<Register>>;

    /// The block that drives the sensor's pins and captures its pixels. It is held in reset while
    /// the sensor has no power, so each pin's flip-flop must reset to the pin's idle level.
    ///
    /// It has the outputs `report`, `beat`, `frame_start` and `exposing`, and may have the inputs
    /// `orders`, `settings` and `commands` and the output `status`. For an analogue sensor it also
    /// has the output `marks` and the inputs `conversions` and `codes`. Every other port becomes a
    /// port of the core. The members of a record called `pins` do so under their own names, and
    /// an array of signals becomes one wide port.
    fn readout(&self, plan: &Plan) -> Result<Part>;

    /// How the names start of the readout's ports that `plan`'s core does without. Those that are
    /// inputs are held low.
    fn unused_ports(&self, _plan: &Plan) -> Vec<&str> {
        Vec::new()
    }

    /// The bits of `tuser` that mark a frame which is of no use without the frame before it. After
    /// an overflow, the stream does not resume with such a frame.
    fn dependent_frames(&self) -> u128 {
        0
    }

    /// Whether the core's timers are to be as small as they can be, and not as fast.
    fn has_small_timers(&self) -> bool {
        false
    }

    /// The sensor's part of the Verilog bench: a stand-in for the sensor, the checks of its pins,
    /// and the task `check_beat`.
    fn bench_part(&self, bench: &Testbench<'_>) -> Result<String>;
}

/// A sensor's hardware and its ADC's, for one plan.
#[derive(Clone, Copy)]
pub struct Core<'a> {
    /// With registers the core resets to this, and without them it can run nothing else.
    pub plan: &'a Plan,
    /// The sensor's part.
    pub sensor: &'a dyn Hardware,
    /// The ADC's part, if the sensor is analogue.
    pub front_end: Option<&'a dyn FrontEnd>,
}

impl Core<'_> {
    /// The whole core. It is an error if the plan's settings, the registers and the ports of the
    /// readout and the front end do not match.
    pub fn circuit(self) -> Result<Circuit> {
        Ok(self.top()?.finish()?)
    }

    /// The same with one more output, [`POWER_PROBE`], for a simulation.
    pub fn probed_circuit(self) -> Result<Circuit> {
        let mut top = self.top()?;
        top::add_power_probe(&mut top);
        Ok(top.finish()?)
    }

    fn top(self) -> Result<CircuitBuilder> {
        let (banks, readout) = (self.banks()?, self.sensor.readout(self.plan)?);
        let stream = stream::output(&readout, self.sensor.dependent_frames())?;
        let front_end = self.front_end.map(|front_end| front_end.module(self.plan)).transpose()?;
        top::core(
            self.plan,
            banks,
            (readout, &self.sensor.unused_ports(self.plan)),
            front_end,
            stream,
        )
    }

    /// The registers that the core has with `control = "axi"`.
    pub fn registers(self) -> Result<RegisterMap> {
        Ok(RegisterMap::new(self.plan, &self.banks()?))
    }

    /// A self-checking Verilog bench.
    pub fn testbench(self, bench: &Testbench<'_>) -> Result<String> {
        let adc = self.front_end.map(|front_end| front_end.bench_part(self.plan)).transpose()?;
        bench.render(&self.sensor.bench_part(bench)?, adc.as_deref())
    }

    /// The registers that every core has, and those of the sensor and its ADC.
    fn banks(self) -> Result<[Bank; 2]> {
        let mut own = self.sensor.own_registers(self.plan)?;
        if let Some(front_end) = self.front_end {
            own.extend(front_end.registers(self.plan)?);
        }
        own.extend(timekeeping::registers(self.plan));
        let own = Bank::new("sensor_registers", own, &self.plan.settings)?;
        let common = host::common::bank(self.plan, self.sensor.id())?;
        host::bank::check_distinct(&[common.registers(), own.registers()].concat())?;
        Ok([common, own])
    }
}

/// What every file of hardware imports.
pub mod hdl {
    pub use pixseq_netlist::{
        About, Clocked, Domain, Memory, Part, Pattern, Reg, Timer, comment, dff_setup, ports,
        record,
    };
    pub use pixseq_plan::Plan;
    pub use rust_hdl::prelude::*;

    #[doc(hidden)]
    pub use crate::sequence::first_step;
    pub use crate::{design_block, sequence};

    /// A field's default value. It is a call that is never inlined, which keeps `new` small.
    #[doc(hidden)]
    #[inline(never)]
    pub fn default_field<T: Default>() -> T {
        T::default()
    }
}
