//! The minima, maxima and orders that the CIS115 datasheet states. Typical values are not rules.

use pixseq_spec::sensors::cis115::pin::*;

use crate::{Needs, Rule};

/// Every rule that [`Cis115Monitor`](super::Cis115Monitor) checks.
pub const RULES: &[Rule] = &[
    POWER_OFF,
    T_ENABLE,
    FLUSH,
    CLEAR,
    ROW_ENABLE,
    ROW_STABLE,
    T1,
    READ_ORDER,
    OVERLAP,
    T8,
    COLUMN_HOLD,
    T_DATA,
    T_START,
    COLUMN_BUFFER_TEST,
    COLUMN_BUFFER_RESET,
    OUTPUT_BUFFER_TEST,
];

pub const POWER_OFF: Rule = Rule {
    name: "power_off",
    demands: "Every pin is low while ENABLE is low",
    source: "power-up step 1",
    needs: Needs::all(&[ENABLE]).and_any(&[
        &[RST],
        &[SEL],
        &[SHR],
        &[TRA],
        &[SHS],
        &[C_ADDR_EN],
        &[R_ADDR_EN],
    ]),
};

pub const T_ENABLE: Rule = Rule {
    name: "t_enable",
    demands: "RST, SEL, SHR, TRA, SHS and C_ADDR_EN stay low for 200 us after ENABLE rises",
    source: "power-up step 4",
    needs: Needs::all(&[ENABLE]).and_any(&[&[RST], &[SEL], &[SHR], &[TRA], &[SHS], &[C_ADDR_EN]]),
};

pub const FLUSH: Rule = Rule {
    name: "flush",
    demands: "After ENABLE rises, every row is cleared before any is read",
    source: "power-up steps 5 to 7",
    needs: Needs::all(&[ENABLE, R_ADDR, RST, SEL, TRA]),
};

pub const CLEAR: Rule = Rule {
    name: "clear",
    demands: "Outside a read, a row is given TRA only together with RST",
    source: "power-up step 6",
    needs: Needs::all(&[RST, SEL, TRA]),
};

pub const ROW_ENABLE: Rule = Rule {
    name: "row_enable",
    demands: "R_ADDR_EN is high when SEL rises",
    source: "power-up step 8",
    needs: Needs::all(&[R_ADDR_EN, SEL]),
};

pub const ROW_STABLE: Rule = Rule {
    name: "row_stable",
    demands: "R_ADDR and R_ADDR_EN are still while SEL or TRA is high, and at TRA's edges",
    source: "timing information",
    needs: Needs::all(&[R_ADDR]).and_any(&[&[SEL], &[TRA]]),
};

pub const T1: Rule = Rule {
    name: "t1",
    demands: "The row address is stable, with RST high, for 500 ns before SEL rises",
    source: "Table 4",
    needs: Needs::all(&[R_ADDR, RST, SEL]),
};

pub const READ_ORDER: Rule = Rule {
    name: "read_order",
    demands: "A read is RST, SHR, TRA and SHS in turn within SEL; a second RST may replace TRA",
    source: "pixel operation",
    needs: Needs::all(&[RST, SEL, SHR, TRA, SHS]),
};

pub const OVERLAP: Rule = Rule {
    name: "overlap",
    demands: "No two of SHR, TRA and SHS are high together",
    source: "pixel operation",
    needs: Needs::all(&[]).and_any(&[&[SHR, TRA], &[TRA, SHS], &[SHR, SHS]]),
};

pub const T8: Rule = Rule {
    name: "t8",
    demands: "The row address is held for 500 ns after SEL falls",
    source: "Table 4",
    needs: Needs::all(&[R_ADDR, SEL]),
};

pub const COLUMN_HOLD: Rule = Rule {
    name: "column_hold",
    demands: "SHR and SHS are low while a column of pixels is being output",
    source: "power-up steps 9 and 10",
    needs: Needs::all(&[C_ADDR_EN]).and_any(&[&[SHR], &[SHS]]),
};

pub const T_DATA: Rule = Rule {
    name: "t_data",
    demands: "Columns follow one another at 10 Mpixel/s or less",
    source: "Table 1",
    needs: Needs::all(&[C_ADDR, C_ADDR_EN]),
};

pub const T_START: Rule = Rule {
    name: "t_start",
    demands: "The temperature sensor is selected for 1 ms before it is sampled",
    source: "Table 11",
    needs: Needs::all(&[C_ADDR, C_ADDR_EN, Needs::STROBE]),
};

pub const COLUMN_BUFFER_TEST: Rule = Rule {
    name: "column_buffer_test",
    demands: "TRA is low while the column-buffer test row is addressed",
    source: "row addresses for test control",
    needs: Needs::all(&[R_ADDR, TRA]),
};

pub const COLUMN_BUFFER_RESET: Rule = Rule {
    name: "column_buffer_reset",
    demands: "RST is high while SHR or SHS samples the column-buffer test row",
    source: "inferred from the test row's circuit",
    needs: Needs::all(&[R_ADDR, RST]).and_any(&[&[SHR], &[SHS]]),
};

pub const OUTPUT_BUFFER_TEST: Rule = Rule {
    name: "output_buffer_test",
    demands: "C_ADDR_EN is low while the output-buffer test row is addressed",
    source: "row addresses for test control",
    needs: Needs::all(&[R_ADDR, C_ADDR_EN]),
};
