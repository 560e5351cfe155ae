//! Writing registers directly, and reading which limits the core has applied.

use pixseq_rtl::RegisterMap;
use pixseq_sim::Design;
use pixseq_spec::Ticks;

use crate::{Bench, name};

/// The fields of the register `limits`, and of a real ADC's `adc_limits`.
pub fn flags(map: &RegisterMap) -> Vec<String> {
    let registers = map.registers.iter().filter(|register| register.name.ends_with("limits"));
    registers.flat_map(|register| &register.fields).map(|field| field.name.clone()).collect()
}

/// The fields of `limits` that are set. `status.limited` must say whether any is.
pub fn raised(bench: &mut Bench<'_>, design: &Design) -> Vec<String> {
    // Between the reads a flag may rise, and a commit that is waiting may clear them all.
    let [may_clear, before] = ["commit_pending", "limited"].map(|field| bench.read(field).unwrap());
    let mut flags = flags(&design.registers().unwrap());
    flags.retain(|flag| bench.read(flag).unwrap() == 1);
    let possible = before..=bench.read("limited").unwrap();
    assert!(may_clear == 1 || possible.contains(&u64::from(!flags.is_empty())));
    flags
}

/// Commits `changes`, and waits until they are active.
pub fn commit(bench: &mut Bench<'_>, design: &Design, changes: &[(&str, u64)]) {
    changes.iter().for_each(|&(name, value)| bench.write(name, value).unwrap());
    bench.write("commit", 1).unwrap();
    // Random rows can make two sweeps of twice the array's height.
    let tall = design.with(&["window.y=0", "window.height="]).unwrap_or(design.clone());
    let deadline = bench.now() + (Bench::patience(&tall) + Ticks(1 << 20)) * 8;
    while bench.read("commit_pending").unwrap() == 1 {
        assert!(bench.now() < deadline, "{}", name(design));
        bench.wait(design.plan.frame.row).unwrap();
    }
}
