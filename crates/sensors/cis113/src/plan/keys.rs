//! The keys that only the CIS113 has.

use pixseq_plan::timekeeping::level_trigger_key;
use pixseq_plan::{Key, Kind};

use super::Pipeline;
use super::table::{MOST_ROWS, MOST_RUNS};
use crate::facts::{FACTS, ROWS};

/// The keys that this sensor adds to the common ones, or replaces.
pub fn own_keys() -> Vec<Key> {
    let schedules = [&["auto"][..], &Pipeline::NAMES].concat();
    let mut keys = vec![
        level_trigger_key(),
        Key::new(
            "regions",
            Kind::File { role: "the region list", takes: "CSV, catalogue or DS9 file" },
            "stars.csv",
            "Rectangles to read in place of [window]",
        )
        .derived("none"),
        Key::new(
            "region_size",
            Kind::Integer(1, FACTS.width.into()),
            5,
            "The side of each region's square, for a list that gives only centres",
        )
        .derived("none"),
        Key::choice(
            "schedule",
            &schedules,
            "How far addressing, sampling and output overlap (Figures 7 to 9)",
        ),
        Key::choice(
            "clear",
            &["transfer", "direct"],
            "Whether a row is cleared by PIX_RST with PIX_TRA, or directly by PIX_RST_GLOBAL",
        ),
        Key::choice(
            "scrub",
            &["rows", "global"],
            "Whether the array is cleared row by row or all at once, at power-up and while idle",
        ),
        Key::new(
            "table.rows",
            Kind::Integer(1, MOST_ROWS),
            ROWS,
            "Capacity of the region table, in row words",
        )
        .derived("what the list needs, and table.spare"),
        Key::new(
            "table.runs",
            Kind::Integer(1, MOST_RUNS),
            65536,
            "Capacity of the region table, in run words",
        )
        .derived("what the list needs, and table.spare"),
        Key::new(
            "table.spare",
            Kind::Integer(0, 1000),
            0,
            "Per cent more room in the table than the list needs, so that it can be moved or changed",
        )
        .recommending(25),
        Key::new(
            "table.clear_unused",
            Kind::Integer(0, ROWS.into()),
            0,
            "How many of the rows outside all regions are cleared in each frame",
        ),
    ];
    keys.extend(super::shift::keys());
    keys.extend(pixseq_adc::keys("5.89824 V"));
    keys.extend(pixseq_adc::pixel_key(&FACTS));
    keys.push(Key::new(
        "model.vrefr_step",
        Kind::Voltage,
        "500 mV",
        "Simulation only: how far vrefr_sel lowers VREFR",
    ));
    keys
}
