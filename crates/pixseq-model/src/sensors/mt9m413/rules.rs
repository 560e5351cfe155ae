//! The minima, maxima and orders that the MT9M413 datasheet states.
//!
//! A source that is a pin's name is the paragraph under that name. The clocks of a row are numbered
//! so that ROW_STRT_N falls in clock 2, and its conversion lasts until clock 130.

use pixseq_spec::sensors::mt9m413::pin::{self, *};

use crate::{Needs, Rule};

/// Every rule that [`Mt9m413Monitor`](super::Mt9m413Monitor) checks.
pub const RULES: &[Rule] = &[
    SYSCLK,
    T_STANDBY,
    LRST,
    CAL_STRT,
    CALIBRATED,
    ROW_STRT,
    ROW_ADDR,
    ROW_DONE,
    LD_SHFT,
    DATA_READ_EN,
    READ_TO_START,
    SHUTTER_WINDOW,
    PG_WIDTH,
    TX_WIDTH,
    SINGLE_TX,
    CLEAR,
    SAME_ROW,
    TX_TO_PG,
    SHORT_PG,
    EXPOSURE_START,
];

pub const SYSCLK: Rule = Rule {
    name: "sysclk",
    demands: "SYSCLK is 66 MHz or less",
    source: "Table 3",
    needs: Needs::all(&[Needs::CLOCK]),
};

pub const T_STANDBY: Rule = Rule {
    name: "t_standby",
    demands: "No calibration starts for 1 us after STANDBY_N rises",
    source: "Table 3",
    needs: Needs::all(&[STANDBY_N]).and_any(&[&[LRST_N], &[CAL_STRT_N]]),
};

pub const LRST: Rule = Rule {
    name: "lrst",
    demands: "LRST_N is low for two clocks",
    source: "LRST_N",
    needs: Needs::all(&[LRST_N]),
};

pub const CAL_STRT: Rule = Rule {
    name: "cal_strt",
    demands: "CAL_STRT_N is low for two clocks",
    source: "CAL_STRT_N",
    needs: Needs::all(&[CAL_STRT_N]),
};

pub const CALIBRATED: Rule = Rule {
    name: "calibrated",
    demands: "A row starts only after a calibration since STANDBY_N rose has had its 112 clocks",
    source: "CAL_DONE_N",
    needs: Needs::all(&[LRST_N, CAL_STRT_N, ROW_STRT_N]),
};

pub const ROW_STRT: Rule = Rule {
    name: "row_strt",
    demands: "ROW_STRT_N is low for 2 to 100 clocks",
    source: "ROW_STRT_N",
    needs: Needs::all(&[ROW_STRT_N]),
};

pub const ROW_ADDR: Rule = Rule {
    name: "row_addr",
    demands: "ROW_ADDR is held for 66 clocks after ROW_STRT_N falls",
    source: "ROW_ADDR",
    needs: Needs::all(&[pin::ROW_ADDR, ROW_STRT_N]),
};

pub const ROW_DONE: Rule = Rule {
    name: "row_done",
    demands: "A row has 129 clocks before the next one starts",
    source: "ROW_DONE_N",
    needs: Needs::all(&[ROW_STRT_N]),
};

pub const LD_SHFT: Rule = Rule {
    name: "ld_shft",
    demands: "A row has 129 clocks before LD_SHFT_N falls",
    source: "LD_SHFT_N",
    needs: Needs::all(&[LD_SHFT_N, ROW_STRT_N]),
};

pub const DATA_READ_EN: Rule = Rule {
    name: "data_read_en",
    demands: "DATA_READ_EN_N is low only while LD_SHFT_N is",
    source: "DATA_READ_EN_N",
    needs: Needs::all(&[DATA_READ_EN_N, LD_SHFT_N]),
};

pub const READ_TO_START: Rule = Rule {
    name: "read_to_start",
    demands: "While LD_SHFT_N is low, a row starts two clocks or more after DATA_READ_EN_N falls",
    source: "output register",
    needs: Needs::all(&[DATA_READ_EN_N, LD_SHFT_N, ROW_STRT_N]),
};

pub const SHUTTER_WINDOW: Rule = Rule {
    name: "shutter_window",
    demands: "During a conversion, PG_N and TX_N fall in clock 66 (or PG_N in 130) and do not rise before it",
    source: "PG_N and TX_N",
    needs: Needs::all(&[ROW_STRT_N]).and_any(&[&[PG_N], &[TX_N]]),
};

pub const PG_WIDTH: Rule = Rule {
    name: "pg_width",
    demands: "A PG_N pulse lasts 64 clocks from clock 66, one from clock 130, and one or at least 64 outside a conversion",
    source: "PG_N and TX_N",
    needs: Needs::all(&[ROW_STRT_N, PG_N, TX_N]),
};

pub const TX_WIDTH: Rule = Rule {
    name: "tx_width",
    demands: "A TX_N pulse lasts 64 clocks in a conversion and at least 64 outside one",
    source: "PG_N and TX_N",
    needs: Needs::all(&[ROW_STRT_N, PG_N, TX_N]),
};

pub const SINGLE_TX: Rule = Rule {
    name: "single_tx",
    demands: "After PG_N and TX_N rise together, the TX_N pulse lasts 10 to 64 clocks",
    source: "single frame",
    needs: Needs::all(&[ROW_STRT_N, PG_N, TX_N]),
};

pub const CLEAR: Rule = Rule {
    name: "clear",
    demands: "PG_N and TX_N are low together for at least 10 clocks, if at all",
    source: "single frame",
    needs: Needs::all(&[ROW_STRT_N, PG_N, TX_N]),
};

pub const SAME_ROW: Rule = Rule {
    name: "same_row",
    demands: "PG_N and TX_N are not both pulsed in one conversion",
    source: "simultaneous mode",
    needs: Needs::all(&[ROW_STRT_N, PG_N, TX_N]),
};

pub const TX_TO_PG: Rule = Rule {
    name: "tx_to_pg",
    demands: "PG_N falls at least one clock after a TX_N pulse ends, or two in a single frame",
    source: "sequential mode and single frame",
    needs: Needs::all(&[ROW_STRT_N, PG_N, TX_N]),
};

pub const SHORT_PG: Rule = Rule {
    name: "short_pg",
    demands: "Between exposures in simultaneous mode, every row that is read has a PG_N pulse in clock 130",
    source: "PG_N and TX_N",
    needs: Needs::all(&[ROW_STRT_N, PG_N, TX_N]),
};

pub const EXPOSURE_START: Rule = Rule {
    name: "exposure_start",
    demands: "The last PG_N pulse before a TX_N pulse is not a one-clock one",
    source: "PG_N and TX_N",
    needs: Needs::all(&[ROW_STRT_N, PG_N, TX_N]),
};
