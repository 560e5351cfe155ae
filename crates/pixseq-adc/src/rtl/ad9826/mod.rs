//! Any number of AD9826s on the same clocks.

mod clamp;
mod clocks;
mod programmer;

use anyhow::{Result, ensure};
use pixseq_netlist::ir::{Binary, Expr};
use pixseq_netlist::{CircuitBuilder, mask};
use pixseq_plan::Control;
use pixseq_rtl::hdl::*;

use super::{add_block, lanes};
use crate::facts::ad9826::{BITS, input_of};
use crate::setup::is_chosen;
use clocks::{Clocks, Planned};
pub(super) use programmer::HALF_BITS;
use programmer::{CHIP_BITS, Programmer};

/// Bits in a gain.
pub(super) const GAIN_BITS: usize = 6;
/// Bits in an offset, and in any of the chip's registers.
pub(super) const OFFSET_BITS: usize = 9;

fn equals(value: &Expr, number: usize) -> Expr {
    value.clone().binary(Binary::Eq, Expr::number(value.width, number as u128))
}

/// Adds the net `value`: what the register that the programmer has reached is to hold. An input that
/// is not used gets the least gain and no offset.
fn add_values(module: &mut CircuitBuilder, outputs: usize, channels: usize, is_cds: bool) {
    let slot = module.read("slot");
    let address = module.slice(&slot, 0, 3);
    let value =
        module.register("value", OFFSET_BITS as u32, 0, "What the register `slot` is to hold.");
    module.add(value.load(Expr::number(OFFSET_BITS as u32, 0)));

    let about = "The internal reference, the number of channels, CDS or SHA, and a clamp at 4 V.";
    let mode = 0b100_1000 | u128::from(channels == 3) << 5 | u128::from(is_cds) << 4;
    let (mode, span) =
        (module.constant("mode", 7, mode, about), module.input("settings_adc_wide_span", 1, ""));
    module.when(
        equals(&address, 0),
        vec![value.load(Expr::concat(vec![Expr::number(1, 0), span, mode]))],
    );
    let (order, about) =
        if channels == 3 { (0x0c0, "Red, green, blue.") } else { (0x0a0, "Green alone.") };
    let order = module.constant("order", OFFSET_BITS as u32, order, about);
    module.when(equals(&address, 1), vec![value.load(order)]);
    ["mode", "order"].into_iter().for_each(|name| module.show_in_hex(name));

    for (name, bits, first) in [("gain", GAIN_BITS, 2), ("offset", OFFSET_BITS, 5)] {
        for output in 0..outputs {
            let (chip, input) = input_of(channels, output);
            let setting = module.input(&format!("settings_adc_{name}_{output}"), bits as u32, "");
            let setting = module.slice(&setting, 0, OFFSET_BITS as u32);
            module.when(equals(&slot, 8 * chip + first + input), vec![value.load(setting)]);
        }
    }
}

/// Adds the output `adc_sload`.
fn add_selects(module: &mut CircuitBuilder, chips: usize) {
    let (chip, selecting) = (module.read("chip"), module.read("selecting"));
    let pins = module.register("sload", chips as u32, mask(chips as u32), "");
    let levels = (0..chips).rev().map(|own| !(selecting.clone() & equals(&chip, own)));
    module.add(pins.load(Expr::concat(levels.collect())));
    module.output("adc_sload", pins.value(), "SLOAD of each AD9826. High without power.");
}

/// Builds the front end into `module`, and gives each output's code.
pub(super) fn build(
    module: &mut CircuitBuilder,
    plan: &Plan,
    channels: usize,
    is_cds: bool,
) -> Result<Vec<Expr>> {
    let (adc, outputs) = (plan.converter()?, plan.sensor.outputs);
    let chips = adc.facts.chips;
    ensure!(
        chips <= 1 << CHIP_BITS,
        "{chips} AD9826s are more than the limit of {}",
        1 << CHIP_BITS
    );
    let clocks = Clocks::new(plan, adc, &Planned::of(plan, channels, is_cds)?);
    add_block(module, "clocks", Part::new(clocks)?, &["shift", "preparing"]);
    let about = "A byte from each AD9826, with the first in the lowest bits.";
    let bytes = lanes::input(module, "adc_data", (chips, 8), about);
    let words = lanes::received(module, bytes, BITS * channels as u32);

    if plan.control == Control::Fixed {
        module.wire("apply", Expr::number(1, 0), "There are no commits.");
    }
    let reads_back = !is_chosen(&plan.config, "adc.read_back", "off")?;
    let programmer = Programmer::new(plan, plan.setting("adc_half_sclk")?, chips, reads_back);
    add_block(
        module,
        "programmer",
        Part::new(programmer)?,
        &["slot", "value", "chip", "selecting"],
    );
    add_selects(module, chips);
    add_values(module, outputs, channels, is_cds);
    let (preparing, fault) = (module.read("preparing"), module.read("adc_fault"));
    module.output("status_adc_ready", !preparing, "");
    module.output("status_adc_fault", fault, "");

    // A chip's first channel came first, and so is highest in its shift register.
    let code = |output: usize| {
        let later = channels - 1 - output % channels;
        module.slice(&words[output / channels], BITS * later as u32, BITS)
    };
    Ok((0..outputs).map(code).collect())
}
