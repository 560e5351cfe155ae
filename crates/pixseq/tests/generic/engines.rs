//! The engines against one another, on the real designs.

use std::collections::BTreeSet;

use pixseq_engine::{Lockstep, PortSet};
use pixseq_sim::{Design, EngineChoice, Options, Waveform, simulate};
use pixseq_spec::Ticks;

use crate::bench::{
    each_core, front_ends, hurried, name, options, samples, samples_of, sensors, with,
};
use crate::stimulus::stimulate;

fn verilator() -> EngineChoice {
    EngineChoice::Verilator(std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("verilator"))
}

/// Drives every input of `design` at random, and gives the outputs that never changed.
fn compare(design: &Design, seed: u64, with_verilator: bool) -> BTreeSet<String> {
    let netlist = design.netlist().unwrap();
    let ports = netlist.ports();
    let outputs = PortSet::outputs(ports);
    let mut choices =
        vec![EngineChoice::Reference, EngineChoice::Compiled, EngineChoice::CompiledWithoutJumps];
    choices.extend((with_verilator && cfg!(feature = "outside-tools")).then(verilator));
    let start = |choice: &EngineChoice| {
        (choice.name(), choice.start(design, &netlist, &outputs).unwrap().0)
    };
    #[cfg_attr(not(feature = "outside-tools"), expect(unused_mut))]
    let mut engines: Vec<_> = choices.iter().map(start).collect();
    #[cfg(feature = "outside-tools")]
    engines.push(("Icarus", Box::new(pixseq_engine::Icarus::new(&netlist, &outputs).unwrap())));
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

#[test]
fn every_engine_agrees_on_every_output_in_every_cycle() {
    for sensor in sensors() {
        let designs: Vec<_> = samples_of(&sensor).iter().map(hurried).collect();
        let mut still = compare(&designs[0], 0, true);
        for (seed, design) in designs.iter().enumerate() {
            let trigger = if seed % 3 == 1 { &["trigger=edge", "frame_period="][..] } else { &[] };
            let also =
                compare(&with(&with(design, &["control=fixed"]), trigger), seed as u64, seed == 0);
            still.retain(|port| also.contains(port) || port.starts_with("s_axi"));
        }
        assert_eq!(still, BTreeSet::new(), "the stimulus is too weak for {}", name(&designs[0]));
        // Here, where its build of this design is at hand.
        if cfg!(feature = "outside-tools") {
            assert!(
                waveform(&designs[0], EngineChoice::Compiled) == waveform(&designs[0], verilator())
            );
        }
    }
}

#[test]
fn every_engine_agrees_with_each_real_adc() {
    for (seed, design) in front_ends().map(|sample| hurried(&sample)).enumerate() {
        // Icarus runs the same Verilog as Verilator would, which takes long to build.
        let control = if design.plan.line_period.is_some() || seed % 3 == 0 {
            "control=fixed"
        } else {
            "control=axi"
        };
        let mut still = compare(&with(&design, &[control]), seed as u64, false);
        // In SHA mode, the AD9826's clamp stays low.
        let clamps = design.plan.setting("adc_cdsclk1_high").is_ok();
        still.retain(|port| {
            (port.starts_with("adc_") && (clamps || port != "adc_cdsclk1"))
                || port == "m_axis_tdata"
        });
        assert_eq!(still, BTreeSet::new(), "the stimulus is too weak for {}", name(&design));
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

#[test]
fn the_reference_closes_the_loop_with_the_same_waveform() {
    for design in each_core().map(|sample| hurried(&sample)) {
        let compiled = waveform(&design, EngineChoice::Compiled);
        assert!(compiled == waveform(&design, EngineChoice::Reference));
    }
}
