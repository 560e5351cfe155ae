//! `pixseq device shift`: moves the running list of regions.

use anyhow::{Result, ensure};
use pixseq_host::{Core, refusal};
use pixseq_plan::{Document, Place};
use pixseq_sim::Design;

use crate::input;

/// `document`, which must have the running list, with that moved `by` more columns and rows.
pub fn moved(core: &mut Core, document: &Document, by: [i32; 2]) -> Result<Design> {
    let running = core.device.shift()?;
    let at = |shift: [i32; 2]| {
        let mut document = document.clone();
        for (key, pixels) in ["shift.x", "shift.y"].into_iter().zip(shift) {
            document.replace(key, &pixels.to_string(), Place::Named("the shift".to_owned()));
        }
        document
    };
    // Its warnings are left for the design that is applied.
    let before = Design::new(&crate::built_in::sensors(), &at(running))?;
    ensure!(!before.framing.cutouts().is_empty(), "the configuration has no list of regions");
    if core.device.get("table_checksum")? != u64::from(before.plan.table_checksum()) {
        let fix = "give the list that it was built with or last given, or `apply` this one first";
        return Err(refusal("is not running that list of regions", fix).into());
    }
    input::plan(&mut at([0, 1].map(|axis| running[axis].saturating_add(by[axis]))), &[])
}
