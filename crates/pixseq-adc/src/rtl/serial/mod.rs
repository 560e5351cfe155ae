//! Converters that give each code on one wire: the LTC2324 and the AD7476A.

mod burst;
mod wake;

use anyhow::Result;
use pixseq_netlist::CircuitBuilder;
use pixseq_netlist::ir::Expr;
use pixseq_plan::Adc;
use pixseq_rtl::hdl::*;
use pixseq_rtl::{Conversions, Marks, planned};

use super::delivery::Delivery;
use super::grid::Grid;
use super::{Settings, add_block, lanes};
use crate::facts::parallel::Coding;
use burst::{Burst, BurstTimes};
use wake::{Wake, WakeSettings};

design_block! {
    /// Starts a conversion in each pixel time, whether or not there is a pixel. So the chip never
    /// waits longer than it may, and never naps.
    struct Serial(plan: &Plan, planned: &Settings, adc: &Adc, times: &BurstTimes, is_ddr: bool, start_up: Option<u64>) as "serial_timing" {
        marks: Signal<In, Marks>,
        settings: Signal<In, Settings>,
        times: Signal<In, BurstTimes>,
        settings_adc: Signal<In, WakeSettings>,
        conversions: Signal<Out, Conversions>,
        status_adc_overrun: Signal<Out, Bit>,
        /// The chip is not ready yet.
        preparing: Signal<Out, Bit>,
        shift: Signal<Out, Bit>,
        /// A pulse whose fall takes the sample.
        convert: Signal<Out, Bit>,
        /// Low from the sample until the code is out.
        select_n: Signal<Out, Bit>,
        serial_clock: Signal<Out, Bit>,
        grid: Grid = Grid::new(plan, planned, adc),
        /// Only a chip that has to be woken has this.
        wake: Vec<Wake> = start_up.map(|ticks| Wake::new(plan, ticks)).into_iter().collect(),
        burst: Burst = Burst::new(plan, times, is_ddr),
        delivery: Delivery = Delivery::new(plan, planned, 0),
        convert_pin: Reg<Bit>,
        select_pin: Reg<Bit> = Reg::new(true),
        asleep: Signal<Local, Bit>,
    }
}

ports!(Serial {
    marks,
    settings,
    times,
    settings_adc,
    conversions,
    status_adc_overrun,
    preparing,
    shift,
    convert,
    select_n,
    serial_clock
});

impl Logic for Serial {
    #[hdl_gen]
    fn update(&mut self) {
        self.grid.marks.next = self.marks.val();
        self.grid.settings.next = self.settings.val();
        self.burst.times.next = self.times.val();
        self.burst.start.next = self.grid.beat.val();
        self.asleep.next = false;
        for wake in 0..self.wake.len() {
            self.wake[wake].settings.next = self.settings_adc.val();
            self.wake[wake].idle.next = self.burst.step.val().idle;
            self.wake[wake].beat.next = self.grid.beat.val();
            self.burst.start.next = self.wake[wake].start.val();
            self.asleep.next = !self.wake[wake].awake.val();
        }
        self.preparing.next = self.asleep.val();

        self.convert_pin.d.next = self.burst.step.val().tracking & !self.asleep.val();
        self.select_pin.d.next =
            !self.burst.step.val().converting & !self.burst.step.val().clocking;
        self.convert.next = self.convert_pin.q.val();
        self.select_n.next = self.select_pin.q.val();
        self.serial_clock.next = self.burst.serial_clock.val();

        self.delivery.marks.next = self.marks.val();
        self.delivery.settings.next = self.settings.val();
        self.delivery.depth.next = 0.into();
        self.delivery.edges.next = self.burst.edges.val();
        self.conversions.next = self.delivery.conversions.val();
        self.status_adc_overrun.next = self.delivery.overrun.val();
        self.shift.next = self.delivery.shift.val();
    }
}

/// Adds the timing and the lanes to `module`. `pins` names the port and gives the comment for each
/// output of the timing that the part needs.
fn build(
    module: &mut CircuitBuilder,
    plan: &Plan,
    is_ddr: bool,
    start_up: Option<u64>,
    pins: [(&str, &str, &str); 2],
) -> Result<Vec<Expr>> {
    let (adc, times): (_, BurstTimes) = (plan.converter()?, planned(plan)?);
    let timing = Part::new(Serial::new(plan, &planned(plan)?, adc, &times, is_ddr, start_up))?;
    let mut inner = vec!["shift", "convert", "select_n", "serial_clock", "preparing"];
    let lengths: Vec<_> =
        timing.ports().filter(|port| port.name.starts_with("times_")).cloned().collect();
    for port in &lengths {
        let setting = module.input(&port.name.replace("times_", "settings_"), port.width, "");
        module.wire(&port.name, setting, "");
    }
    inner.retain(|name| *name != "preparing" || start_up.is_none());
    add_block(module, "timing", timing, &inner);
    for (own, port, about) in pins {
        let level = module.read(own);
        module.output(port, level, about);
    }
    let about = "A serial line for each of the sensor's outputs, with the first in bit 0.";
    let lines = lanes::input(module, "adc_sdo", (plan.sensor.outputs, 1), about);
    Ok(lanes::received(module, lines, adc.bits))
}

/// Builds the LTC2324's front end into `module`, and gives each output's code.
pub(super) fn build_ltc2324(
    module: &mut CircuitBuilder,
    plan: &Plan,
    is_ddr: bool,
) -> Result<Vec<Expr>> {
    let pins = [
        ("convert", "adc_cnv", "CNV of every LTC2324. Its fall takes the sample."),
        ("serial_clock", "adc_sck", "SCK of every LTC2324."),
    ];
    let words = build(module, plan, is_ddr, Some(plan.setting("adc_start_up")?), pins)?;
    let preparing = module.read("preparing");
    module.output("status_adc_ready", !preparing, "");
    let signed = Coding { is_signed: true, ..Coding::default() };
    Ok(words.iter().map(|word| lanes::decoded(module, word, signed)).collect())
}

/// The same for the AD7476A. Its four zeros pass through the shift registers and are gone.
pub(super) fn build_ad7476a(module: &mut CircuitBuilder, plan: &Plan) -> Result<Vec<Expr>> {
    let pins = [
        (
            "select_n",
            "adc_cs_n",
            "CS of every AD7476A. Its fall takes the sample. High without power.",
        ),
        ("serial_clock", "adc_sclk", "SCLK of every AD7476A."),
    ];
    build(module, plan, false, None, pins)
}
