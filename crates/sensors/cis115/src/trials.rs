//! The configurations with which the generic tests try the CIS115.

use pixseq_sim::Trials;

pub(crate) fn trials() -> Trials {
    let list = Trials::list;
    Trials {
        samples: vec![
            list(&["window.x=370", "window.y=11", "window.width=12", "window.height=6"]),
            list(&[
                "window.x=745",
                "window.y=1990",
                "window.width=9",
                "window.height=10",
                "exposure=35us",
            ]),
            list(&[
                "window.x=3",
                "window.width=5",
                "window.height=4",
                "exposure=150us",
                "frame_period=400us",
            ]),
            list(&[
                "window.x=1120",
                "window.y=500",
                "window.width=10",
                "window.height=3",
                "mode=transfer",
            ]),
            list(&["mode=temperature"]),
            list(&["window.x=374", "window.width=4", "mode=test", "test.address=column_buffers"]),
            list(&["window.width=2", "mode=test", "test.address=vdec"]),
        ],
        hurry: list(&["clock=2MHz", "timing.t_data=2 ticks"]),
        shutter_pins: Some((
            list(&["pix_rst", "tra", "sel", "shr", "shs", "r_addr"]),
            "c_addr_en".to_owned(),
        )),
        ..Trials::default()
    }
}
