//! The configurations with which the generic tests try the KLI-2113.

use pixseq_sim::Trials;

pub(crate) fn trials() -> Trials {
    let list = Trials::list;
    Trials {
        samples: vec![
            list(&["window.x=1040", "window.width=12", "window.height=2", "realign=off"]),
            list(&[
                "window.x=2087",
                "window.height=1",
                "realign=off",
                "mode=summing",
                "exposure=700us",
                "exposure_g=300us",
                "adc.data_delay=250ns",
            ]),
        ],
        hurry: list(&["clock=1MHz", "timing.pixel_rate=250kHz"]),
        brief: list(&[
            "window.height=2",
            "realign=off",
            "exposure_r=",
            "exposure_g=",
            "exposure_b=",
        ]),
        bounded_keys: list(&[
            "exposure_r",
            "exposure_g",
            "exposure_b",
            "timing.t_log2",
            "timing.t_sample",
            "timing.t_sd",
            "timing.t_rst",
            "timing.t_cd",
            "adc.sample_point",
            "adc.data_delay",
        ]),
        shutter_pins: Some((
            list(&["log_r", "log_g", "log_b", "tg1", "tg2"]),
            "adc_sample".to_owned(),
        )),
        ..Trials::default()
    }
}
