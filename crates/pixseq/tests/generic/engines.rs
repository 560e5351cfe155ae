//! The engines against one another, on the real designs.

use std::collections::BTreeSet;

use pixseq_engine::{Lockstep, PortSet};
use pixseq_sim::{Design, EngineChoice, Options, Waveform, simulate};
use pixseq_spec::Ticks;

use crate::bench::{
    Share, each_core, front_ends, has_real_adc, hurried, is_described, name, optioned, options,
    passes, samples, samples_of, sensors, shared_out, with,
};
use crate::stimulus::stimulate;

/// The engines that the compiled one is compared with.
enum Peers {
    ReferenceAndIcarus,
    #[cfg(feature = "outside-tools")]
    Verilator,
}

#[cfg(feature = "outside-tools")]
fn verilator() -> EngineChoice {
    EngineChoice::Verilator(std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("verilator"))
}

/// Drives every input of `design` at random, and gives the outputs that never changed.
fn compare(design: &Design, seed: u64, peers: Peers) -> BTreeSet<String> {
    let netlist = design.netlist().unwrap();
    let ports = netlist.ports();
    let outputs = PortSet::outputs(ports);
    let choices = match peers {
        Peers::ReferenceAndIcarus => {
            vec![
                EngineChoice::Reference,
                EngineChoice::Compiled,
                EngineChoice::CompiledWithoutJumps,
            ]
        }
        #[cfg(feature = "outside-tools")]
        Peers::Verilator => vec![EngineChoice::Compiled, verilator()],
    };
    let start = |choice: &EngineChoice| {
        (choice.name(), choice.start(design, &netlist, &outputs).unwrap().0)
    };
    #[cfg_attr(not(feature = "outside-tools"), expect(unused_mut))]
    let mut engines: Vec<_> = choices.iter().map(start).collect();
    #[cfg(feature = "outside-tools")]
    if let Peers::ReferenceAndIcarus = peers {
        engines.push(("Icarus", Box::new(pixseq_engine::Icarus::new(&netlist, &outputs).unwrap())));
    }
    let mut engines = Lockstep::new(ports, engines);

    let mut changed = PortSet::default();
    stimulate(design, ports, &mut engines, seed, |_, _, now_changed| {
        changed.extend(now_changed.iter())
    });
    outputs
        .iter()
        .filter(|&port| !changed.contains(port))
        .map(|port| ports[port].name.clone())
        .collect()
}

shared_out!(the_engines_and_icarus_agree_on_every_output_in_every_cycle);
fn the_engines_and_icarus_agree_on_every_output_in_every_cycle(share: Share) {
    for (index, sensor) in sensors().enumerate() {
        let designs: Vec<_> = samples_of(&sensor).iter().map(hurried).collect();
        // One generator makes the hardware of all descriptions.
        if !share.has(!is_described(&designs[0]) || index + 1 == sensors().count()) {
            continue;
        }
        let mut still = compare(&designs[0], 0, Peers::ReferenceAndIcarus);
        for (seed, design) in designs.iter().enumerate() {
            let trigger = if seed % 3 == 1 { &["trigger=edge", "frame_period="][..] } else { &[] };
            let also = compare(
                &with(&with(design, &["control=fixed"]), trigger),
                seed as u64,
                Peers::ReferenceAndIcarus,
            );
            still.retain(|port| also.contains(port) || port.starts_with("s_axi"));
        }
        assert_eq!(still, BTreeSet::new(), "the stimulus is too weak for {}", name(&designs[0]));
    }
}

#[cfg(feature = "outside-tools")]
shared_out!(verilator_agrees_on_every_output_in_every_cycle);
#[cfg(feature = "outside-tools")]
fn verilator_agrees_on_every_output_in_every_cycle(share: Share) {
    let designs: Vec<_> = crate::bench::first_samples().map(|sample| hurried(&sample)).collect();
    // A build takes seconds. The first sensor is written in Rust, and the last is a description.
    for (index, design) in designs.iter().enumerate() {
        if share.has(index == 0 || index == designs.len() - 1) {
            compare(design, 0, Peers::Verilator);
            assert!(waveform(design, EngineChoice::Compiled) == waveform(design, verilator()));
        }
        if share.has(false) {
            compare(&with(design, &["control=fixed"]), 0, Peers::Verilator);
        }
    }
}

shared_out!(every_engine_agrees_with_each_real_adc);
fn every_engine_agrees_with_each_real_adc(share: Share) {
    for (seed, design) in front_ends().map(|sample| hurried(&sample)).enumerate() {
        // The generated bench runs the others' Verilog in `make test`.
        let is_largest = design.plan.converter().unwrap().facts.name == "ad9826";
        if !share.has(is_described(&design) || is_largest && design.plan.line_period.is_none()) {
            continue;
        }
        // Icarus runs the same Verilog as Verilator would, which takes long to build.
        let control = if design.plan.line_period.is_some() || seed % 3 == 0 {
            "control=fixed"
        } else {
            "control=axi"
        };
        let mut still = compare(&with(&design, &[control]), seed as u64, Peers::ReferenceAndIcarus);
        // In SHA mode, the AD9826's clamp stays low.
        let clamps = design.plan.setting("adc_cdsclk1_high").is_ok();
        still.retain(|port| {
            (port.starts_with("adc_") && (clamps || port != "adc_cdsclk1"))
                || port == "m_axis_tdata"
        });
        assert_eq!(still, BTreeSet::new(), "the stimulus is too weak for {}", name(&design));
    }
}

shared_out!(every_engine_agrees_with_optional_hardware);
fn every_engine_agrees_with_optional_hardware(share: Share) {
    for (seed, design) in optioned().map(|sample| hurried(&sample)).enumerate() {
        passes(&design, 2);
        if share.has(seed < 2) {
            compare(&design, seed as u64, Peers::ReferenceAndIcarus);
        }
    }
}

fn waveform(design: &Design, engine: EngineChoice) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut waveform =
        Waveform::new(&mut bytes, "core", design.plan.clock, Ticks(0)..=Ticks(u64::MAX));
    let verdict =
        simulate(design, Options { engine, trace: Some(&mut waveform), ..options(design) }, 2)
            .unwrap();
    assert_eq!(verdict.failures(), [""; 0], "{}", name(design));
    waveform.finish(verdict.ticks).unwrap();
    bytes
}

#[test]
fn jumping_changes_no_waveform() {
    for design in samples() {
        let (jumped, stepped) = (
            waveform(&design, EngineChoice::Compiled),
            waveform(&design, EngineChoice::CompiledWithoutJumps),
        );
        assert!(jumped == stepped, "{}", name(&design));
    }
}

shared_out!(the_reference_closes_the_loop_with_the_same_waveform);
fn the_reference_closes_the_loop_with_the_same_waveform(share: Share) {
    let designs = each_core().filter(|sample| share.has(!has_real_adc(sample)));
    for design in designs.map(|sample| hurried(&sample)) {
        let compiled = waveform(&design, EngineChoice::Compiled);
        assert!(compiled == waveform(&design, EngineChoice::Reference));
    }
}
