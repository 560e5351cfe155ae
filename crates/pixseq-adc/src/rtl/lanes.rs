//! The way of each output's code from the ADC's pins to the readout.

use pixseq_netlist::CircuitBuilder;
use pixseq_netlist::ir::Expr;
use pixseq_plan::Adc;

use crate::facts::parallel::Coding;

const LANE: u32 = Adc::LANE_BITS as u32;
/// The lanes in a net, which has up to 128 bits.
const LANES_IN_NET: usize = (u128::BITS / LANE) as usize;

/// The name of the net `index` among the `count` that make up the port `name`.
fn net_name(name: &str, index: usize, count: usize) -> String {
    if count == 1 { name.to_owned() } else { format!("{name}_{index}") }
}

/// Adds the input `name` with `count` lanes of `width` bits, and gives each lane.
pub(super) fn input(
    module: &mut CircuitBuilder,
    name: &str,
    (count, width): (usize, u32),
    about: &str,
) -> Vec<Expr> {
    let in_net = (u128::BITS / width) as usize;
    let mut lanes = Vec::new();
    for index in 0..count.div_ceil(in_net) {
        let own = in_net.min(count - lanes.len()) as u32;
        let net = module.input(&net_name(name, index, count.div_ceil(in_net)), own * width, about);
        lanes.extend((0..own).map(|lane| module.slice(&net, lane * width, width)));
    }
    lanes
}

/// Adds the input `adc_data` of a parallel bus, and gives the `bits` of each output's lane.
pub(super) fn parallel_bus(module: &mut CircuitBuilder, outputs: usize, bits: u32) -> Vec<Expr> {
    let about =
        "The ADC's codes: 16 bits for each output, with the first output in the lowest bits.";
    let lanes = input(module, "adc_data", (outputs, LANE), about);
    lanes.iter().map(|lane| module.slice(lane, 0, bits)).collect()
}

/// Takes each of `lanes` into a flip-flop, and from there into a shift register of `bits` whenever the
/// net `shift` is high. Gives those registers, in which the newest bits are the lowest.
pub(super) fn received(module: &mut CircuitBuilder, lanes: Vec<Expr>, bits: u32) -> Vec<Expr> {
    let shift = module.read("shift");
    let receive = |(index, lane): (usize, Expr)| {
        let width = lane.width;
        let sampled = module.register(&format!("sampled_{index}"), width, 0, "");
        module.add(sampled.load(lane));
        let word = module.register(&format!("received_{index}"), bits, 0, "");
        let next = match bits > width {
            true => {
                Expr::concat(vec![module.slice(&word.value(), 0, bits - width), sampled.value()])
            }
            false => sampled.value(),
        };
        module.when(shift.clone(), vec![word.load(next)]);
        word.value()
    };
    lanes.into_iter().enumerate().map(receive).collect()
}

/// The unsigned code that rises with the voltage, from `code` as a board with `coding` gives it.
pub(super) fn decoded(module: &mut CircuitBuilder, code: &Expr, coding: Coding) -> Expr {
    let bits = code.width;
    let place = |bit| if coding.is_reversed { bits - 1 - bit } else { bit };
    let rest = match coding.is_reversed {
        true => {
            Expr::concat((0..bits - 1).rev().map(|bit| module.slice(code, place(bit), 1)).collect())
        }
        false if coding.is_signed => module.slice(code, 0, bits - 1),
        false => return if coding.is_inverted { !code.clone() } else { code.clone() },
    };
    let top = module.slice(code, place(bits - 1), 1);
    let code = Expr::concat(vec![if coding.is_signed { !top } else { top }, rest]);
    if coding.is_inverted { !code } else { code }
}

/// Adds the output `codes`, with a lane for each of `codes`.
pub(super) fn deliver(module: &mut CircuitBuilder, codes: Vec<Expr>) {
    let about = "The codes, with 16 bits for each output and the first in the lowest bits.";
    let count = codes.len().div_ceil(LANES_IN_NET);
    for (index, lanes) in codes.chunks(LANES_IN_NET).enumerate() {
        let padded = lanes.iter().rev().flat_map(|code| {
            let zeros = (code.width < LANE).then(|| Expr::number(LANE - code.width, 0));
            zeros.into_iter().chain([code.clone()])
        });
        module.output(&net_name("codes", index, count), Expr::concat(padded.collect()), about);
    }
}
