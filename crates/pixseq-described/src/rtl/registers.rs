//! The registers of a described sensor. An address, once given, is never changed.

use pixseq_plan::{Adc, FRAME_BITS, Plan};
use pixseq_rtl::{Field, Register};

use crate::array::{Array, MOST_CELLS};
use crate::description::Description;
use crate::limits;
use crate::plan::Amounts;

/// The first word of the flags that tell of bounds. Each has 32.
const LIMITS: u32 = 0x100;
/// The first register of the description's own lengths and counts. Each has room for two words.
const OWN: u32 = 0x400;

/// The bits that `values` different values need.
fn bits_for(values: usize) -> usize {
    (values.next_power_of_two().ilog2() as usize).max(1)
}

pub(super) fn mode_bits(modes: usize) -> usize {
    bits_for(modes)
}

pub(super) fn cell_bits(array: &Array) -> usize {
    // The drive of an area array may sample more cells than a line has.
    bits_for(if array.is_area() { MOST_CELLS } else { array.length().into() } as usize)
}

#[rustfmt::skip]
pub(super) fn list(description: &Description, amounts: &Amounts<'_>, plan: &Plan) -> Vec<Register> {
    let cell_bits = cell_bits(&description.array);
    let mut registers = vec![
        Register::mode(0x040, mode_bits(amounts.drive.modes.len()), &plan.sensor),
        Register::setting(0x044, "edge_trigger", 1, "1: a frame waits for a trigger. 0: free-running"),
        Register::setting(0x058, "frame_period", FRAME_BITS, "0: frames follow one another with no gap. Otherwise each starts from rest, this many ticks or more after the last"),
        Register::setting(0x060, "first_cell", cell_bits, "The first cell of a line that is delivered, from 0"),
        Register::setting(0x064, "last_cell", cell_bits, "The last cell that is delivered"),
        Register::setting(0x068, "cell_time", Adc::TIME_BITS, "From one cell to the next, in ticks, for the ADC"),
    ];
    if plan.settings.contains_key("adc_alignment") {
        registers.push(Register::setting(0x06c, "adc_alignment", Adc::TIME_BITS, "From the start of a line to a mark that brings the ADC into step, in ticks; 0 for none"));
    }
    if amounts.drive.awaits_trigger() {
        registers.insert(0, Register::read(0x030, "sequence", vec![Field::bit(0, "awaits_trigger", "A frame is waiting for a trigger, and holds up any commit or shutdown until that or an abort comes")]));
    }
    let (mut address, mut flags) = (OWN, Vec::new());
    for (amount, bounds) in amounts.drive.amounts.iter().zip(limits::bounds(description, amounts, plan)) {
        if !amount.is_register {
            continue;
        }
        registers.push(Register::setting(address, &amount.name, amounts.bits(amount), &amount.about));
        address += 8;
        flags.extend(bounds.map(|it| Field::bounds(flags.len() % 32, &amount.name, it.least, it.most)));
    }
    for (word, flags) in (0..).zip(flags.chunks(32)) {
        let name = if word == 0 { "limits".to_owned() } else { format!("limits_{}", word + 1) };
        registers.push(Register::read(LIMITS + 4 * word, &name, flags.to_vec()));
    }
    registers
}
