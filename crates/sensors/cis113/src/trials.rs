//! The configurations with which the generic tests try the CIS113.

use pixseq_sim::Trials;

const REGIONS: &str = "regions=sim/few-regions.csv";

pub(crate) fn trials() -> Trials {
    let list = Trials::list;
    Trials {
        samples: vec![
            // It has room for the others' tables.
            list(&[
                "window.x=954",
                "window.y=1149",
                "window.width=12",
                "window.height=6",
                "table.rows=4700",
                "table.runs=200",
            ]),
            list(&[
                "window.x=235",
                "window.y=4602",
                "window.width=8",
                "window.height=6",
                "exposure=50us",
            ]),
            list(&[
                "window.x=3",
                "window.width=5",
                "window.height=4",
                "schedule=simple",
                "clear=direct",
                "exposure=600us",
                "frame_period=1500us",
            ]),
            list(&[
                "window.x=1660",
                "window.y=2302",
                "window.width=50",
                "window.height=4",
                "mode=global",
                "scrub=global",
            ]),
            list(&[
                "window.x=1915",
                "window.y=500",
                "window.height=3",
                "mode=transfer",
                "schedule=overlapped",
                "scrub=global",
                "clear=direct",
            ]),
            list(&[REGIONS]),
            list(&[
                REGIONS,
                "exposure=45us",
                "table.clear_unused=2",
                "clear=direct",
                "scrub=global",
            ]),
            list(&[REGIONS, "mode=global", "exposure=30us", "scrub=global"]),
        ],
        hurry: list(&["clock=2MHz", "scrub=global"]),
        brief: list(&["scrub=global"]),
        ..Trials::default()
    }
}
