//! The minima and orders that the CIS113 datasheet states. Typical values are not rules.

use pixseq_spec::sensors::cis113::pin::{self, *};

use crate::{Needs, Rule};

/// The pins that only one half has.
const HALVES: &[&[usize]] = &[
    &[ROW_CLK[0], ROW_SER_IN[0], ROW_LOAD[0], PIX_SEL[0], PIX_RST[0], PIX_TRA[0]],
    &[ROW_CLK[1], ROW_SER_IN[1], ROW_LOAD[1], PIX_SEL[1], PIX_RST[1], PIX_TRA[1]],
];
const HALVES_OR_NONE: &[&[usize]] = &[&[], HALVES[0], HALVES[1]];
const PULSES: &[&[usize]] = &[
    &[PIX_RST[0]],
    &[PIX_RST[1]],
    &[PIX_TRA[0]],
    &[PIX_TRA[1]],
    &[PIX_SHR],
    &[PIX_SHS],
    &[PIX_RST_GLOBAL],
];

/// Every rule that [`Cis113Monitor`](super::Cis113Monitor) checks.
pub const RULES: &[Rule] = &[
    POWER_OFF,
    T_ENABLE,
    CHIP_RST,
    FLUSH,
    CLEAR,
    ROW_SETUP,
    ROW_STABLE,
    SELECT,
    READ_ORDER,
    OVERLAP,
    NEXT_RESET,
    TOGGLE,
    TOGGLE_SAMPLING,
    TOGGLE_OUTPUT,
    OVERWRITE,
    COLUMN_SETUP,
    PRECHARGE,
    GLOBAL_ORDER,
    SHUTTER_STABLE,
];

pub const POWER_OFF: Rule = Rule {
    name: "power_off",
    demands: "Every pin is low while CHIP_ENABLE is low",
    source: "power-up steps 1 and 13",
    needs: Needs::all(&[CHIP_ENABLE]).and_any(PULSES),
};

pub const T_ENABLE: Rule = Rule {
    name: "t_enable",
    demands: "CHIP_RST stays low for 200 us after CHIP_ENABLE rises",
    source: "power-up steps 4 and 5",
    needs: Needs::all(&[CHIP_ENABLE, pin::CHIP_RST]),
};

pub const CHIP_RST: Rule = Rule {
    name: "chip_rst",
    demands: "No address is loaded and no pixel pulse starts while CHIP_RST is low",
    source: "power-up step 5",
    needs: Needs::all(&[pin::CHIP_RST]).and_any(PULSES),
};

pub const FLUSH: Rule = Rule {
    name: "flush",
    demands: "After CHIP_ENABLE rises, every half row is cleared before any is read",
    source: "power-up steps 5 to 7",
    needs: Needs::all(&[CHIP_ENABLE, PIX_SHR, PIX_SHS]).and_any(HALVES),
};

pub const CLEAR: Rule = Rule {
    name: "clear",
    demands: "Outside a read, an addressed half row is given PIX_TRA only together with PIX_RST",
    source: "power-up step 6",
    needs: Needs::all(&[PIX_SHR, PIX_SHS]).and_any(HALVES),
};

pub const ROW_SETUP: Rule = Rule {
    name: "row_setup",
    demands: "ROW_SER_IN and ROW_LOAD do not change as ROW_CLK rises",
    source: "Table 4",
    needs: Needs::all(&[]).and_any(&[
        &[ROW_CLK[0], ROW_SER_IN[0], ROW_LOAD[0]],
        &[ROW_CLK[1], ROW_SER_IN[1], ROW_LOAD[1]],
    ]),
};

pub const ROW_STABLE: Rule = Rule {
    name: "row_stable",
    demands: "A half's row does not change as a pulse on it starts, during one, or within its read",
    source: "odd-even sampling",
    needs: Needs::all(&[PIX_SHR, PIX_SHS]).and_any(HALVES),
};

pub const SELECT: Rule = Rule {
    name: "select",
    demands: "PIX_SEL is high while PIX_SHR or PIX_SHS samples a half row",
    source: "pixel operation",
    needs: Needs::all(&[PIX_SHR, PIX_SHS]).and_any(HALVES),
};

pub const READ_ORDER: Rule = Rule {
    name: "read_order",
    demands: "A read is PIX_RST, PIX_SHR, PIX_TRA or a second PIX_RST, and PIX_SHS in turn; \
              after a global transfer it is PIX_SHS alone",
    source: "Figure 12",
    needs: Needs::all(&[PIX_SHR, PIX_SHS]).and_any(HALVES),
};

pub const OVERLAP: Rule = Rule {
    name: "overlap",
    demands: "No two of PIX_SHR, PIX_TRA and PIX_SHS are high together",
    source: "Figure 12",
    needs: Needs::all(&[PIX_SHR, PIX_SHS]).and_any(HALVES_OR_NONE),
};

pub const NEXT_RESET: Rule = Rule {
    name: "next_reset",
    demands: "PIX_RST does not rise until PIX_SHS has fallen",
    source: "read timing",
    needs: Needs::all(&[PIX_SHR, PIX_SHS]).and_any(HALVES),
};

pub const TOGGLE: Rule = Rule {
    name: "toggle",
    demands: "PIX_LOAD_BUF toggles between a read's PIX_SHS and its first column",
    source: "read timing",
    needs: Needs::all(&[PIX_LOAD_BUF, COL_CLK, COL_SER_IN, COL_LOAD, PIX_SHR, PIX_SHS])
        .and_any(HALVES),
};

pub const TOGGLE_SAMPLING: Rule = Rule {
    name: "toggle_sampling",
    demands: "PIX_LOAD_BUF is still from a read's first sampling pulse to the end of its last",
    source: "odd-even sampling",
    needs: Needs::all(&[PIX_LOAD_BUF, PIX_SHR, PIX_SHS]).and_any(HALVES_OR_NONE),
};

pub const TOGGLE_OUTPUT: Rule = Rule {
    name: "toggle_output",
    demands: "PIX_LOAD_BUF is still while a column of pixels is selected",
    source: "column address loading",
    needs: Needs::all(&[PIX_LOAD_BUF, COL_CLK, COL_SER_IN, COL_LOAD]),
};

pub const OVERWRITE: Rule = Rule {
    name: "overwrite",
    demands: "PIX_LOAD_BUF toggles between one read and the next sampling pulse",
    source: "row address loading",
    needs: Needs::all(&[PIX_LOAD_BUF, PIX_SHR, PIX_SHS]).and_any(HALVES),
};

pub const COLUMN_SETUP: Rule = Rule {
    name: "column_setup",
    demands: "COL_SER_IN and COL_LOAD do not change as COL_CLK rises",
    source: "Table 5",
    needs: Needs::all(&[COL_CLK]).and_any(&[&[COL_SER_IN], &[COL_LOAD]]),
};

pub const PRECHARGE: Rule = Rule {
    name: "precharge",
    demands: "On each channel, a row's first column follows address 255",
    source: "column addresses",
    needs: Needs::all(&[PIX_LOAD_BUF, COL_CLK, COL_SER_IN, COL_LOAD]),
};

pub const GLOBAL_ORDER: Rule = Rule {
    name: "global_order",
    demands: "A global exposure is PIX_RST_GLOBAL, PIX_RST and PIX_TRA in turn",
    source: "Figure 14",
    needs: Needs::all(&[PIX_GLB_SHUTTER, PIX_RST_GLOBAL])
        .and_any(&[&[PIX_RST[0], PIX_TRA[0]], &[PIX_RST[1], PIX_TRA[1]]]),
};

pub const SHUTTER_STABLE: Rule = Rule {
    name: "shutter_stable",
    demands: "PIX_GLB_SHUTTER is still within a pulse of PIX_RST_GLOBAL, PIX_RST or PIX_TRA",
    source: "global shutter",
    needs: Needs::all(&[PIX_GLB_SHUTTER]).and_any(&[
        &[PIX_RST[0]],
        &[PIX_RST[1]],
        &[PIX_TRA[0]],
        &[PIX_TRA[1]],
        &[PIX_RST_GLOBAL],
    ]),
};
