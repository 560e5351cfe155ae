//! The configurations with which the generic tests try the sCMOS.

use pixseq_sim::Trials;

pub(crate) fn trials() -> Trials {
    let list = Trials::list;
    Trials {
        samples: vec![
            list(&["window.x=944", "window.y=11", "window.width=16", "window.height=6"]),
            list(&[
                "window.x=1904",
                "window.y=1071",
                "exposure=30us",
                "spi.read_back=off",
                "tx1_edges=fast",
            ]),
            list(&[
                "window.width=16",
                "window.height=3",
                "mode=global",
                "exposure=50us",
                "spi.read_back=off",
            ]),
        ],
        hurry: list(&["clock=2MHz", "timing.t_line=18 ticks", "timing.t_wake=2us"]),
        // Chip select is active low, so it must find the sensor asleep.
        sleeps_first: true,
        untried_rules: list(&["pixel_clock"]),
        ..Trials::default()
    }
}
