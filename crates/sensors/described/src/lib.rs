//! The sensor descriptions that pixseq comes with. They have no Rust of their own.
//!
//! Internal to pixseq: only what the `pixseq` crate exports is a stable interface.

/// The file name and the text of each.
pub const DESCRIPTIONS: [(&str, &str); 5] = [
    ("c12880ma.toml", include_str!("../c12880ma.toml")),
    ("ccd290.toml", include_str!("../ccd290.toml")),
    ("ilx511.toml", include_str!("../ilx511.toml")),
    ("kaf50100.toml", include_str!("../kaf50100.toml")),
    ("tcd1304.toml", include_str!("../tcd1304.toml")),
];

/// A sensor's name, a built-in board's, and the sensor's tables in that board's file.
pub type PinMap = (&'static str, &'static str, &'static str);

/// The files `boards/<sensor>/<board>.toml`.
macro_rules! pin_maps {
    ($sensor:literal: $($board:literal),*) => {
        &[$(($sensor, $board, include_str!(concat!("../boards/", $sensor, "/", $board, ".toml")))),*]
    };
}

/// The pin maps of each.
pub const PIN_MAPS: &[&[PinMap]] = &[
    pin_maps!("c12880ma": "icebreaker", "ice40-hx8k-breakout"),
    pin_maps!("ccd290": "colorlight-i9"),
    pin_maps!("ilx511": "icebreaker", "ice40-hx8k-breakout"),
    pin_maps!("kaf50100": "colorlight-i9"),
    pin_maps!("tcd1304": "icebreaker", "ice40-hx8k-breakout"),
];
