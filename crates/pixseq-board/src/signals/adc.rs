//! The signals between a core and its ADC, from the ADC's facts.

use pixseq_plan::{Adc, Plan};
use pixseq_spec::Pin;

use super::{ADC_DATA, Cell, Join, Sampling, Signal};
use crate::board::Pinout;

/// The signals of the ADC in `plan`, if it has one. `pinout` decides whether the data buses of
/// byte-wide chips are one port, or a port each.
pub(super) fn signals(plan: &Plan, pinout: &Pinout, sampling: Sampling) -> Vec<Signal> {
    let Some(adc) = &plan.adc else { return Vec::new() };
    let facts = &adc.facts;
    let of_pin = |pin: &Pin, cell| Signal {
        // The ideal ADC's pins have no levels, and a board may leave them unconnected.
        is_required: pin.level.is_some(),
        adc: Some(facts.title.clone()),
        ..Signal::of_pin(pin, cell)
    };
    let mut outputs: Vec<_> = facts.pins.iter().map(|pin| of_pin(pin, Cell::Output)).collect();
    let mut inputs: Vec<_> =
        facts.answers.iter().map(|pin| of_pin(pin, Cell::Input(sampling))).collect();
    facts.unused.iter().for_each(|&index| outputs[index].is_required = false);
    if let Some(ports) = facts.bidirectional {
        let answer = inputs.remove(ports.answer).port;
        // Without read-back the chip never drives the pin. It is then an ordinary output, which may
        // pass a driver.
        if !plan.config.is("adc.read_back", "off").unwrap_or(false) {
            let enable = outputs[ports.enable].port.clone();
            outputs[ports.level].cell = Cell::Bidirectional;
            outputs[ports.level].join = Join::Tristate { enable, answer };
        }
        outputs.remove(ports.enable);
    }
    let inputs = inputs.into_iter().flat_map(|signal| match signal.port.as_str() {
        ADC_DATA => data_buses(signal, adc, pinout),
        _ => vec![signal],
    });
    outputs.into_iter().chain(inputs).collect()
}

/// `all` as a port for each chip. Buses that are narrower than a code stay one port, unless `pinout`
/// names them by chip.
fn data_buses(all: Signal, adc: &Adc, pinout: &Pinout) -> Vec<Signal> {
    let (chips, code_bits) = (adc.facts.chips, adc.bits as usize);
    let lane = all.width / chips;
    let (is_code, port) = (lane >= code_bits, |chip| format!("{ADC_DATA}_{chip}"));
    if !is_code && (0..chips).all(|chip| pinout.port(&port(chip)).is_none()) {
        return vec![Signal { join: Join::Buses(lane), ..all }];
    }
    let of_chip = |chip: usize| {
        let (bits, width) = (chip * lane..(chip + 1) * lane, lane.min(code_bits));
        let pin = all.pin.as_ref().map(|pin| Pin {
            width: width as u32,
            package_pins: pin.package_pins.get(bits.clone()).unwrap_or_default().to_vec(),
            ..pin.clone()
        });
        let about = "From the ADC, with bit 0 lowest".to_owned();
        Signal {
            port: port(chip),
            width,
            pin,
            about,
            join: Join::Lane { bits, is_code },
            ..all.clone()
        }
    };
    (0..chips).map(of_chip).collect()
}
