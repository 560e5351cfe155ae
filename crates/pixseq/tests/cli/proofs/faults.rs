//! Deliberately broken cores: each is one edit to the emitted Verilog.

pub struct Fault {
    pub right: &'static str,
    pub wrong: &'static str,
    /// The rules that must be reported broken. Others may be too.
    pub breaks: &'static [&'static str],
}

const fn fault(breaks: &'static [&'static str], right: &'static str, wrong: &'static str) -> Fault {
    Fault { right, wrong, breaks }
}

pub const COMMON: &[Fault] = &[
    fault(&["power_off"], ".rst(rst || !control_powered)", ".rst(rst)"),
    fault(&["settings_by_commit"], "else if (apply) begin", "else if (apply || touched) begin"),
    fault(&["shutdown"], "if (stopping && at_rest) begin", "if (stopping) begin"),
    fault(&["timers"], "!(|(low >> 2))", "!(|(low >> 3))"),
];

/// A commit that does not wait for the frame's end.
const fn hasty_commit(breaks: &'static [&'static str]) -> Fault {
    fault(breaks, "applying <= pending && control_safe && !touched;", "applying <= pending;")
}

const HASTY_COMMIT: Fault = hasty_commit(&["commit_at_rest", "whole_frames"]);

/// A commit that takes the register `$name` as it was written, below its minimum or not.
macro_rules! no_floor {
    ($name:literal breaks $($rule:literal),+) => {
        fault(&[$($rule),+], concat!("<= floor_", $name, "_allowed;"), concat!("<= shadow_", $name, ";"))
    };
}

/// A shutdown that lowers the enable with the other pins.
const ALL_AT_ONCE: Fault = fault(&["shutdown"], "control_rst = rst || park;", "control_rst = rst;");

pub const CIS113: &[Fault] = &[
    HASTY_COMMIT,
    ALL_AT_ONCE,
    no_floor!("t_enable" breaks "t_enable"),
    fault(
        &["enabled"],
        "chip_rst_q <= !phase_off && !phase_enable;",
        "chip_rst_q <= !phase_off && !phase_t2;",
    ),
    fault(
        &["overlap"],
        "pix_shs_q <= read && phase_shs;",
        "pix_shs_q <= read && (phase_shs || phase_tra);",
    ),
    fault(
        &["row_setup"],
        "row_ser_in_l_q <= row_bits[12];",
        "row_ser_in_l_q <= row_bits[12] && row_clock;",
    ),
    fault(
        &["column_setup"],
        "col_clk_q <= column_clock;",
        "col_clk_q <= !column_clock && !col_clk_q;",
    ),
    fault(
        &["row_stable"],
        "assign port_start = (",
        "assign port_start = (phase_t4 && port_ready) || (",
    ),
    fault(&["toggle_sampling"], "pix_load_buf_q <= bank;", "pix_load_buf_q <= bank ^ phase_tra;"),
    fault(
        &["shutter_stable"],
        "<= whole && !phase_fetch;",
        "<= whole && !phase_fetch && !phase_clear_t2;",
    ),
    fault(&["column_time"], "(|(t_col_clk >> 1)) send_time", "(t_col_clk != 1) send_time"),
];

pub const CIS113_TABLE: &[Fault] = &[
    fault(
        &["table_by_commit"],
        "assign switching = applied && staged;",
        "assign switching = staged;",
    ),
    fault(&["table_untouched"], "| {20'd0, !bank})", "| {20'd0, bank})"),
];

pub const CIS115: &[Fault] = &[
    HASTY_COMMIT,
    ALL_AT_ONCE,
    no_floor!("t_enable" breaks "t_enable"),
    no_floor!("t1" breaks "t1"),
    no_floor!("t8" breaks "t8"),
    no_floor!("t_data" breaks "t_data"),
    no_floor!("t_start" breaks "t_start"),
    // One tick short of 1 ms.
    fault(&["t_start"], "LEAST = 20'd100000;", "LEAST = 20'd99999;"),
    fault(&["enabled"], "pin_enable <= !phase_off;", "pin_enable <= !phase_off && !phase_rest;"),
    fault(
        &["overlap", "read_order"],
        "pin_shr <= reading && phase_shr;",
        "pin_shr <= reading && phase_tra;",
    ),
    fault(
        &["clear"],
        "(phase_clear_t1 || phase_clear_tra || phase_clear_t2)",
        "(phase_clear_t1 || phase_clear_t2)",
    ),
    fault(&["row_stable"], "|| (phase_clear_t1 && clearing)", "|| (phase_clear_tra && clearing)"),
    fault(
        &["column_hold"],
        "(phase_t9 || phase_settle || phase_column || phase_t10)",
        "(phase_t6 || phase_column)",
    ),
    fault(
        &["column_stable"],
        "if (phase_t7 && reading) pin_c_addr",
        "if (phase_t6 && reading) pin_c_addr",
    ),
    fault(&["on_array"], "(test && reading) ?", "reading ?"),
];

pub const KLI2113: &[Fault] = &[
    HASTY_COMMIT,
    no_floor!("half_cell" breaks "cell"),
    no_floor!("t_pd" breaks "t_pd"),
    no_floor!("t_tg1" breaks "t_tg1"),
    no_floor!("t_tg2" breaks "t_tg2"),
    no_floor!("t_log1" breaks "t_log1"),
    fault(
        &["log_overlap"],
        "may_transfer = cleared || (IS_ONE_TICK && all_open);",
        "may_transfer = 1'b1;",
    ),
    fault(&["t_log2"], "LAST_COUNT = 9'd118;", "LAST_COUNT = 9'd117;"),
    no_floor!("t_rst" breaks "t_rst"),
    fault(&["t_sd"], "sample_over = !early || late[0];", "sample_over = !early || late[1];"),
    fault(&["t_cd"], "TAIL = 16'd4;", "TAIL = 16'd3;"),
    fault(&["phases"], "phi1_pin <= !level_phi2;", "phi1_pin <= !phi2_pin;"),
    fault(&["summing_gate"], "phi2s_pin <= level_phi2s;", "phi2s_pin <= level_phi2s && phi2_pin;"),
    fault(&["register_stopped"], "may_transfer && free && ", "may_transfer && "),
    fault(&["transfer_order"], "outer <= start || inner;", "outer <= start;"),
    fault(&["register_empty"], "LAST_OF_LINE = 12'd2127;", "LAST_OF_LINE = 12'd2125;"),
    fault(&["log_rise"], "assign close = closing || (", "assign close = closing || reading || ("),
    fault(
        &["log_fall"],
        "log_timer_done && between_pixels && !transferring;",
        "log_timer_done && !transferring;",
    ),
    fault(&["reset_low"], "phi_r_pin <= level_phi_r;", "phi_r_pin <= level_phi_r || level_sample;"),
];

pub const MT9M413: &[Fault] = &[
    HASTY_COMMIT,
    fault(&["shutdown"], "host_parked = frame_parked;", "host_parked = 1'b1;"),
    no_floor!("t_standby" breaks "t_standby"),
    fault(&["calibration_pulse"], "PULSE_TICKS = 16'd2;", "PULSE_TICKS = 16'd1;"),
    fault(&["calibrated"], "CALIBRATION_TICKS = 16'd110;", "CALIBRATION_TICKS = 16'd109;"),
    fault(&["clear"], "(tx_held && clearing_done);", "tx_held;"),
    fault(&["pulse_width"], "LONG_PULSE_CLOCK = 8'd66;", "LONG_PULSE_CLOCK = 8'd67;"),
    fault(
        &["row_stable"],
        "if (converting) address_pins <= row;",
        "if (row_start) address_pins <= row;",
    ),
    fault(&["row_strt"], "ROW_START_END = 8'd4;", "ROW_START_END = 8'd3;"),
    fault(&["ld_shft"], "load_pin <= shifting_done;", "load_pin <= shifting_done && start_pin;"),
    fault(&["awake"], "? interrupting && resting :", "? interrupting :"),
    fault(&["overlap"], "!(transferring && long_pulse);", "!(reading && long_pulse);"),
    fault(&["shutter_window"], "LONG_PULSE_CLOCK = 8'd66;", "LONG_PULSE_CLOCK = 8'd65;"),
];

pub const SCMOS1080: &[Fault] = &[
    hasty_commit(&["commit_at_rest"]),
    fault(&["shutdown"], "(resting && standby) || park)", "resting && standby)"),
    no_floor!("t_line" breaks "line"),
    fault(&["line"], "+ ONE_BLOCK_LINE;", "+ 7'd1;"),
    fault(
        &["window"],
        "fast_tx1),\n        .first_row(bounds_first_row)",
        "fast_tx1),\n        .first_row(field_first_row)",
    ),
    fault(&["trigger_width"], "&& level_timer_done\n        && (exposure", "&& (exposure"),
    fault(&["sweep"], "\n        && second_free;", ";"),
    fault(
        &["sweep_length"],
        "more_rows <= last_row - first_row;",
        "more_rows <= (last_row - first_row) >> 1;",
    ),
    fault(&["whole_frames"], "delivering <= fall && !abort;", "delivering <= !high;"),
    fault(&["spi_idle"], "half != HALF_LEAD && half != HALF_TRAIL;", "half != HALF_LEAD;"),
    fault(
        &["spi_data"],
        "mosi_pin <= in_bit && bit_out;",
        "mosi_pin <= half == HALF_SAMPLE && bit_out;",
    ),
    fault(&["overlap"], "|| (resting && stale));", "|| stage == STAGE_SET);"),
    fault(&["awake"], "pwdn_pin <= !off;", "pwdn_pin <= stage == STAGE_SET;"),
    fault(&["configured"], "STAGE_SET && !stale && !failed;", "STAGE_SET && !failed;"),
];
