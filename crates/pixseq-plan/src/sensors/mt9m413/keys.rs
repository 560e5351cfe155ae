//! The keys that only the MT9M413 has.

use pixseq_spec::sensors::mt9m413::{ROW_DONE_MAX, ROW_DONE_MIN, ROWS};

use super::DELAY_BITS;
use crate::{Key, Kind};

/// The keys that this sensor adds to the common ones, or replaces.
pub fn own_keys() -> Vec<Key> {
    vec![
        Key::choice(
            "readout",
            &["pipelined", "burst"],
            "Shift a row out while the next is converted, or before",
        ),
        Key::choice("dark_offset", &["off", "on"], "On holds DARK_OFF_EN_N low"),
        Key::capture_delay((1 << DELAY_BITS) - 1),
        Key::new(
            "window.row_step",
            Kind::Integer(1, (ROWS - 1).into()),
            1,
            "From one row that is read to the next",
        ),
        Key::new("timing.line_blanking", Kind::Duration, "0 ns", "Added to each row"),
        Key::new(
            "model.row_done",
            Kind::Integer(ROW_DONE_MIN.0 as i64, ROW_DONE_MAX.0 as i64),
            ROW_DONE_MAX.0,
            "Simulation only: clocks from ROW_STRT_N to ROW_DONE_N",
        ),
        Key::choice("model.filter", &["mono", "bayer"], "Simulation only: the colour filter"),
        Key::choice(
            "model.answers",
            &["yes", "no"],
            "Simulation only: whether CAL_DONE_N and ROW_DONE_N arrive",
        ),
    ]
}
