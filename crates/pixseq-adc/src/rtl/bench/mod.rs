//! The stand-ins for each ADC in the generated Verilog bench.

use std::fmt::Write;

use anyhow::Result;
use pixseq_plan::Plan;

use crate::Setup;
use crate::facts::{Fitted, ad9826};

/// The Verilog that turns the sensor's net `video` into the levels on the core's inputs.
pub(super) fn stand_in(plan: &Plan) -> Result<String> {
    let (adc, fitted) = (plan.converter()?, Setup::of(&plan.config)?.fitted);
    let (figures, parts): (Vec<(&str, u64)>, &[&str]) = match fitted {
        Fitted::Parallel(bus) => {
            let coding = [
                ("INVERTED", bus.coding.is_inverted),
                ("SIGNED", bus.coding.is_signed),
                ("REVERSED", bus.coding.is_reversed),
            ];
            let mut figures = Vec::from(coding.map(|(name, is_so)| (name, u64::from(is_so))));
            figures.push(("BITS", adc.bits.into()));
            figures.extend(bus.chip.map(|chip| ("STAGES", chip.latency.into())));
            match bus.chip {
                Some(_) => (figures, &[include_str!("coding.v"), include_str!("pipelined.v")]),
                None => (figures, &[include_str!("coding.v"), include_str!("ideal.v")]),
            }
        }
        Fitted::Ad9826 { channels, is_cds } => {
            let figures = [
                ("CHIPS", adc.facts.chips as u64),
                ("CHANNELS", channels as u64),
                ("CDS", is_cds.into()),
                ("STAGES", ad9826::LATENCY.into()),
            ];
            (figures.into(), &[include_str!("ad9826.v")])
        }
        Fitted::Ltc2324 { is_ddr, .. } => {
            (vec![("DDR", is_ddr.into())], &[include_str!("ltc2324.v")])
        }
        Fitted::Ad7476a { .. } => (Vec::new(), &[include_str!("ad7476a.v")]),
    };
    let mut text = format!("    // The {}.\n", adc.facts.title);
    for (name, value) in figures {
        writeln!(text, "    localparam ADC_{name} = {value};")?;
    }
    if let (Some(capture), Some(data)) = (adc.capture, adc.facts.answers.first()) {
        let input = if matches!(fitted, Fitted::Ad9826 { is_cds: true, .. }) {
            "raw_video"
        } else {
            "video"
        };
        let wires = include_str!("wires.v").replace("WIDTH", &data.width.to_string());
        text += &wires.replace("INPUT", input).replace("PORT", capture.data);
    }
    Ok(text + "\n" + &parts.join("\n"))
}
