//! The configurations with which the generic tests try the MT9M413.

use pixseq_sim::Trials;

pub(crate) fn trials() -> Trials {
    let list = Trials::list;
    Trials {
        samples: vec![
            list(&["window.x=637", "window.y=11", "window.width=24", "window.height=6"]),
            list(&[
                "window.x=1269",
                "window.y=1003",
                "window.height=21",
                "window.row_step=4",
                "exposure=7us",
                "timing.line_blanking=9 ticks",
                "model.row_done=128",
            ]),
            list(&[
                "window.width=10",
                "window.height=3",
                "mode=sequential",
                "exposure=5us",
                "readout=burst",
            ]),
            list(&[
                "window.x=8",
                "window.width=5",
                "window.height=4",
                "mode=single",
                "exposure=9us",
            ]),
            list(&[
                "window.x=41",
                "window.y=500",
                "window.width=39",
                "window.height=5",
                "mode=ers",
            ]),
            list(&[
                "window.x=2",
                "window.width=3",
                "window.height=14",
                "window.row_step=2",
                "mode=ers",
                "exposure=10us",
                "dark_offset=on",
            ]),
        ],
        // The other pins are active low, so they must find the sensor asleep.
        sleeps_first: true,
        untried_rules: list(&["cal_strt", "sysclk"]),
        ..Trials::default()
    }
}
