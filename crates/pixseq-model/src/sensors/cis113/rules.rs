//! The minima and orders that the CIS113 datasheet states. Typical values are not rules.

use crate::Rule;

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
};

pub const T_ENABLE: Rule = Rule {
    name: "t_enable",
    demands: "CHIP_RST stays low for 200 us after CHIP_ENABLE rises",
    source: "power-up steps 4 and 5",
};

pub const CHIP_RST: Rule = Rule {
    name: "chip_rst",
    demands: "No address is loaded and no pixel pulse starts while CHIP_RST is low",
    source: "power-up step 5",
};

pub const FLUSH: Rule = Rule {
    name: "flush",
    demands: "After CHIP_ENABLE rises, every half row is cleared before any is read",
    source: "power-up steps 5 to 7",
};

pub const CLEAR: Rule = Rule {
    name: "clear",
    demands: "Outside a read, an addressed half row is given PIX_TRA only together with PIX_RST",
    source: "power-up step 6",
};

pub const ROW_SETUP: Rule = Rule {
    name: "row_setup",
    demands: "ROW_SER_IN and ROW_LOAD do not change as ROW_CLK rises",
    source: "Table 4",
};

pub const ROW_STABLE: Rule = Rule {
    name: "row_stable",
    demands: "A half's row does not change as a pulse on it starts, during one, or within its read",
    source: "odd-even sampling",
};

pub const SELECT: Rule = Rule {
    name: "select",
    demands: "PIX_SEL is high while PIX_SHR or PIX_SHS samples a half row",
    source: "pixel operation",
};

pub const READ_ORDER: Rule = Rule {
    name: "read_order",
    demands: "A read is PIX_RST, PIX_SHR, PIX_TRA or a second PIX_RST, and PIX_SHS in turn; \
              after a global transfer it is PIX_SHS alone",
    source: "Figure 12",
};

pub const OVERLAP: Rule = Rule {
    name: "overlap",
    demands: "No two of PIX_SHR, PIX_TRA and PIX_SHS are high together",
    source: "Figure 12",
};

pub const NEXT_RESET: Rule = Rule {
    name: "next_reset",
    demands: "PIX_RST does not rise until PIX_SHS has fallen",
    source: "read timing",
};

pub const TOGGLE: Rule = Rule {
    name: "toggle",
    demands: "PIX_LOAD_BUF toggles between a read's PIX_SHS and its first column",
    source: "read timing",
};

pub const TOGGLE_SAMPLING: Rule = Rule {
    name: "toggle_sampling",
    demands: "PIX_LOAD_BUF is still from a read's first sampling pulse to the end of its last",
    source: "odd-even sampling",
};

pub const TOGGLE_OUTPUT: Rule = Rule {
    name: "toggle_output",
    demands: "PIX_LOAD_BUF is still while a column of pixels is selected",
    source: "column address loading",
};

pub const OVERWRITE: Rule = Rule {
    name: "overwrite",
    demands: "PIX_LOAD_BUF toggles between one read and the next sampling pulse",
    source: "row address loading",
};

pub const COLUMN_SETUP: Rule = Rule {
    name: "column_setup",
    demands: "COL_SER_IN and COL_LOAD do not change as COL_CLK rises",
    source: "Table 5",
};

pub const PRECHARGE: Rule = Rule {
    name: "precharge",
    demands: "On each channel, a row's first column follows address 255",
    source: "column addresses",
};

pub const GLOBAL_ORDER: Rule = Rule {
    name: "global_order",
    demands: "A global exposure is PIX_RST_GLOBAL, PIX_RST and PIX_TRA in turn",
    source: "Figure 14",
};

pub const SHUTTER_STABLE: Rule = Rule {
    name: "shutter_stable",
    demands: "PIX_GLB_SHUTTER is still within a pulse of PIX_RST_GLOBAL, PIX_RST or PIX_TRA",
    source: "global shutter",
};
