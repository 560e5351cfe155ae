//! The minima and orders that the KLI-2113 data sheet states or advises, and what the board's
//! sampler needs. The edges that each symbol of Table 10 spans are assumed.

use pixseq_spec::sensors::kli2113::pin::{self, *};

use crate::{Needs, Rule};

const LOGS: &[&[usize]] = &[&[LOG[0]], &[LOG[1]], &[LOG[2]]];

/// Every rule that [`Kli2113Monitor`](super::Kli2113Monitor) checks.
pub const RULES: &[Rule] = &[
    PHASES,
    SYMMETRY,
    CELL,
    SUMMING_GATE,
    REGISTER_STOPPED,
    TRANSFER_ORDER,
    REGISTER_EMPTY,
    T_PD,
    T_TG1,
    T_TG2,
    T_LOG1,
    T_LOG2,
    T_RST,
    T_CD,
    T_SD,
    RESET_LOW,
    LOG_RISE,
    LOG_FALL,
    LOG_IN_PIXEL,
    SAMPLE,
    LINE,
];

pub const PHASES: Rule = Rule {
    name: "phases",
    demands: "PHI1 and PHI2 are complementary",
    source: "charge transport",
    needs: Needs::all(&[PHI1, PHI2]),
};

pub const SYMMETRY: Rule = Rule {
    name: "symmetry",
    demands: "PHI2's halves are equal within a line; at its end and elsewhere, the low one may be longer",
    source: "Table 5, note 3",
    needs: Needs::all(&[PHI2]),
};

pub const CELL: Rule = Rule {
    name: "cell",
    demands: "A cell lasts 50 ns or more",
    source: "Table 10",
    needs: Needs::all(&[PHI2]),
};

pub const SUMMING_GATE: Rule = Rule {
    name: "summing_gate",
    demands: "PHI2S moves only with the like edge of PHI2",
    source: "pixel summing",
    needs: Needs::all(&[PHI2, PHI2S]),
};

pub const REGISTER_STOPPED: Rule = Rule {
    name: "register_stopped",
    demands: "PHI1 stays high and PHI2 low while TG1 or TG2 is high, and at their edges",
    source: "image acquisition",
    needs: Needs::all(&[PHI1, PHI2]).and_any(&[&[TG1], &[TG2]]),
};

pub const TRANSFER_ORDER: Rule = Rule {
    name: "transfer_order",
    demands: "TG1 and TG2 are high together, then TG1 falls, then TG2",
    source: "image acquisition",
    needs: Needs::all(&[TG1, TG2]),
};

pub const REGISTER_EMPTY: Rule = Rule {
    name: "register_empty",
    demands: "2128 cells are shifted out before a transfer, since the last one or power-up",
    source: "Table 5, note 5",
    needs: Needs::all(&[PHI2, TG1]),
};

pub const T_PD: Rule = Rule {
    name: "t_pd",
    demands: "TG1 and TG2 are high together for 1 us",
    source: "Table 10",
    needs: Needs::all(&[TG1, TG2]),
};

pub const T_TG1: Rule = Rule {
    name: "t_tg1",
    demands: "TG2 stays high for 500 ns after TG1 falls",
    source: "Table 10",
    needs: Needs::all(&[TG1, TG2]),
};

pub const T_TG2: Rule = Rule {
    name: "t_tg2",
    demands: "PHI2 stays low for 500 ns after TG2 falls",
    source: "Table 10",
    needs: Needs::all(&[PHI2, TG2]),
};

pub const T_LOG1: Rule = Rule {
    name: "t_log1",
    demands: "A LOG pulse lasts 1 us or more",
    source: "Table 10",
    needs: Needs::all(&[]).and_any(LOGS),
};

pub const T_LOG2: Rule = Rule {
    name: "t_log2",
    demands: "Every LOG is low from 1 us before TG1 rises until TG1 falls",
    source: "Table 10",
    needs: Needs::all(&[TG1]).and_any(LOGS),
};

pub const T_RST: Rule = Rule {
    name: "t_rst",
    demands: "A PHIR pulse lasts 9 ns or more",
    source: "Table 10",
    needs: Needs::all(&[PHI_R]),
};

pub const T_CD: Rule = Rule {
    name: "t_cd",
    demands: "CLAMP falls 5 ns or more before PHI2S does",
    source: "Table 10",
    needs: Needs::all(&[CLAMP, PHI2S]),
};

pub const T_SD: Rule = Rule {
    name: "t_sd",
    demands: "SAMPLE falls 5 ns or more before PHIR rises",
    source: "Table 10",
    needs: Needs::all(&[pin::SAMPLE, PHI_R]),
};

pub const RESET_LOW: Rule = Rule {
    name: "reset_low",
    demands: "PHIR is low when PHI2S falls, and until SAMPLE has fallen",
    source: "charge transport",
    needs: Needs::all(&[PHI_R, PHI2S, pin::SAMPLE]),
};

pub const LOG_RISE: Rule = Rule {
    name: "log_rise",
    demands: "No LOG rises while a line is being shifted out",
    source: "exposure control",
    needs: Needs::all(&[PHI2, TG1]).and_any(LOGS),
};

pub const LOG_FALL: Rule = Rule {
    name: "log_fall",
    demands: "While a line is being shifted out, a LOG falls only with an edge of PHI1 and PHI2",
    source: "exposure control",
    needs: Needs::all(&[PHI2, TG1]).and_any(LOGS),
};

pub const LOG_IN_PIXEL: Rule = Rule {
    name: "log_in_pixel",
    demands: "While a line is being shifted out, no LOG moves between the falls of CLAMP and SAMPLE",
    source: "exposure control",
    needs: Needs::all(&[PHI2, TG1, CLAMP, pin::SAMPLE]).and_any(LOGS),
};

pub const SAMPLE: Rule = Rule {
    name: "sample",
    demands: "For a pixel, the ADC is strobed after SAMPLE has fallen, and no later than its next rise",
    source: "the board's sampler",
    needs: Needs::all(&[pin::SAMPLE, Needs::STROBE]),
};

pub const LINE: Rule = Rule {
    name: "line",
    demands: "TG1's falls are 108 us or more apart",
    source: "Table 10",
    needs: Needs::all(&[TG1]),
};
