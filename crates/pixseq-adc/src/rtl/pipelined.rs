//! A pipelined converter with a parallel bus, whose clock never stops.

use anyhow::Result;
use pixseq_netlist::CircuitBuilder;
use pixseq_netlist::ir::Expr;
use pixseq_plan::Adc;
use pixseq_rtl::hdl::*;
use pixseq_rtl::{Conversions, Marks, planned};

use super::delay_line::DEPTH_BITS;
use super::delivery::Delivery;
use super::grid::Grid;
use super::pulse::{Pulse, PulseTimes};
use super::{Settings, add_block, lanes};
use crate::facts::parallel::Coding;

design_block! {
    /// Gives the ADC one clock cycle in each pixel time, and takes each code as the clock next rises.
    struct Pipelined(plan: &Plan, planned: &Settings, adc: &Adc, times: PulseTimes, latency: u64) as "pipelined_timing" {
        marks: Signal<In, Marks>,
        settings: Signal<In, Settings>,
        settings_adc_clk: Signal<In, PulseTimes>,
        settings_adc_latency: Signal<In, Bits<{ Adc::LATENCY_BITS }>>,
        conversions: Signal<Out, Conversions>,
        status_adc_overrun: Signal<Out, Bit>,
        shift: Signal<Out, Bit>,
        /// The ADC's clock, which runs for as long as there is power. The ADC samples on its rising
        /// edge.
        adc_convert: Signal<Out, Bit>,
        grid: Grid = Grid::new(plan, planned, adc),
        pulse: Pulse = Pulse::new(plan, times),
        delivery: Delivery = Delivery::new(plan, planned, latency),
    }
}

ports!(Pipelined {
    marks,
    settings,
    settings_adc_clk,
    settings_adc_latency,
    conversions,
    status_adc_overrun,
    shift,
    adc_convert
});

impl Logic for Pipelined {
    #[hdl_gen]
    fn update(&mut self) {
        self.grid.marks.next = self.marks.val();
        self.grid.settings.next = self.settings.val();
        self.pulse.times.next = self.settings_adc_clk.val();
        self.pulse.start.next = self.grid.beat.val();
        self.adc_convert.next = self.pulse.pin.val();

        self.delivery.marks.next = self.marks.val();
        self.delivery.settings.next = self.settings.val();
        self.delivery.depth.next = bit_cast::<DEPTH_BITS, 4>(self.settings_adc_latency.val());
        self.delivery.edges.next.sample = self.pulse.rising.val();
        self.delivery.edges.next.advance = self.pulse.falling.val();
        self.delivery.edges.next.shift = self.pulse.rising.val();
        self.delivery.edges.next.word_ends = self.pulse.rising.val();
        self.conversions.next = self.delivery.conversions.val();
        self.status_adc_overrun.next = self.delivery.overrun.val();
        self.shift.next = self.delivery.shift.val();
    }
}

/// Builds the front end into `module`, and gives each output's code.
pub(super) fn build(module: &mut CircuitBuilder, plan: &Plan, coding: Coding) -> Result<Vec<Expr>> {
    let (adc, times) = (plan.converter()?, PulseTimes::planned(plan, "adc_clk")?);
    let timing = Pipelined::new(plan, &planned(plan)?, adc, times, plan.setting("adc_latency")?);
    add_block(module, "timing", Part::new(timing)?, &["shift"]);
    let bus = lanes::parallel_bus(module, plan.sensor.outputs, adc.bits);
    let words = lanes::received(module, bus, adc.bits);
    Ok(words.iter().map(|word| lanes::decoded(module, word, coding)).collect())
}
