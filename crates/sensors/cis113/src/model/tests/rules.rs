//! Each rule is broken, and what the datasheet allows is not flagged.

use super::super::rules;
use super::bench::*;

rule_tests! {
    power_off: off, |bench, broken| bench.wait(US).set(COL_CLK, broken as u32)
        => "1 us: COL_CLK high with CHIP_ENABLE low, but needs every pin low (power-up steps 1 and 13)";
    t_enable: off, |bench, broken| {
        bench.wait(US).set(CHIP_ENABLE, 1).wait(200 * US - broken).set(CHIP_RST, 1)
    } => "200.99 us: 199.99 us, but needs at least 200 us (power-up steps 4 and 5)";
    chip_rst: ready, |bench, broken| bench.set(CHIP_RST, 1 - broken as u32).wait(US).set(RST, 1)
        => "100.001 ms: PIX_RST_L rose with CHIP_RST low, but needs CHIP_RST high (power-up step 5)";
    flush: off, |bench, broken| {
        bench.enable().clear_rows(1..4608).clear_rows([7]).row(0);
        bench.play_on(&[0, 1][broken as usize..], &CLEAR).until(100 * MS).both(&READ)
    } => "100.00225 ms: a read with 9215 half rows cleared, but needs all 9216 (power-up steps 5 to 7)";
    clear: ready, |bench, broken| bench.play(&CLEAR[broken as usize..])
        => "100.005 ms: a pulse of PIX_TRA_L outside a read, but needs PIX_RST_L with it or PIX_SHR before it (power-up step 6)";
    row_setup: ready, |bench, broken| {
        bench.wait(US).set(ROW_SER_IN[1], 1).wait(1 - broken).set(ROW_CLK[1], 1)
    } => "100.001 ms: ROW_SER_IN_R changed as ROW_CLK_R rose, but needs a steady level at the edge (Table 4)";
    row_stable: ready, |bench, broken| {
        bench.both(&READ[..4]).load_rows([8, 8 + broken as u32]).both(&READ[4..])
    } => "100.00971 ms: ROW_LOAD_R changed the row within a read, but needs PIX_SHS to fall first (odd-even sampling)";
    select: ready, |bench, broken| bench.set(PIX_SEL[1], 1 - broken as u32).both(&READ)
        => "100.00225 ms: PIX_SHR high with PIX_SEL_R low, but needs PIX_SEL_R high (pixel operation)";
    read_order: ready, |bench, broken| bench.play(&READ[..4]).play(&READ[4 + 2 * broken as usize..])
        => "100.0035 ms: PIX_SHS rose, but needs PIX_TRA_L to rise first (Figure 12)";
    overlap: ready, |bench, broken| {
        bench.play(&READ[..3]).play(&[(TRA, 1, broken), (PIX_SHR, 0, 500)]).play(&READ[5..])
    } => "100.00325 ms: PIX_SHR and PIX_TRA_L both high, but needs one at a time (Figure 12)";
    next_reset: ready, |bench, broken| {
        bench.play(&READ[..7]).play(&[(RST, 1, broken), (PIX_SHS, 0, 150)]).toggle().play(&READ[1..])
    } => "100.01 ms: PIX_RST_L rose with PIX_SHS high, but needs PIX_SHS to fall first (read timing)";
    toggle: ready, |bench, broken| {
        bench.both(&READ).set(PIX_LOAD_BUF, 1 - broken as u32).scan([[0; 8], [1; 8]], T_DATA)
    } => "100.01153 ms: a column was selected with the last read in the other bank, but needs PIX_LOAD_BUF to toggle first (read timing)";
    toggle_sampling: ready, |bench, broken| {
        let (before, after) = READ.split_at(2 + 2 * broken as usize);
        bench.both(before).toggle().both(after)
    } => "100.0035 ms: PIX_LOAD_BUF changed within a read, but needs PIX_SHS to fall first (odd-even sampling)";
    toggle_output: ready, |bench, broken| {
        bench.shift_columns([PRECHARGE - 16 * broken as u32; 8], false, T_DATA);
        bench.shift_columns([PRECHARGE; 8], true, T_DATA);
        bench.toggle()
    } => "100.001 ms: PIX_LOAD_BUF changed with a column selected, but needs pre-charge first (column address loading)";
    overwrite: ready, |bench, broken| bench.both(&READ).set(PIX_LOAD_BUF, 1 - broken as u32).both(&READ)
        => "100.01275 ms: a sampling pulse began on the bank of the last read, but needs PIX_LOAD_BUF to toggle first (row address loading)";
    column_setup: ready, |bench, broken| {
        bench.wait(US).set(COL_SER_IN, 0x80).wait(1 - broken).set(COL_CLK, 1)
    } => "100.001 ms: COL_SER_IN changed as COL_CLK rose, but needs a steady level at the edge (Table 5)";
    precharge: ready, |bench, broken| {
        let mut before = [PRECHARGE; 8];
        before[5] -= broken as u32;
        bench.both(&READ).toggle().scan([before, [0; 8]], T_DATA)
    } => "100.01203 ms: channel 5 began a row from address 254, but needs address 255 (column addresses)";
    global_order: ready, |bench, broken| {
        bench.set(PIX_GLB_SHUTTER, 1).play(&DRAIN).wait(US).play(&STORE[2 * broken as usize..])
    } => "100.011 ms: a global transfer by PIX_TRA_L, but needs a global pulse of PIX_RST_L first (Figure 14)";
    shutter_stable: ready, |bench, broken| {
        bench.set(PIX_GLB_SHUTTER, 1).play(&DRAIN[..1]);
        bench.set(PIX_GLB_SHUTTER, 0).wait(broken).play(&DRAIN[1..])
    } => "100.005 ms: PIX_GLB_SHUTTER changed within a reset or transfer pulse, but needs the pulse to end first (global shutter)";
}

#[test]
fn swapping_any_two_edges_of_a_read_breaks_a_rule_in_either_half() {
    for side in 0..2 {
        for first in 0..READ.len() {
            for second in first + 1..READ.len() {
                let mut script = READ;
                script.swap(first, second);
                let mut bench = Bench::ready();
                // A pulse that never ends is no fault until something follows it.
                let messages = bench.play_on(&[side], &script).toggle().messages();
                assert!(!messages.is_empty(), "side {side}: {script:?}");
            }
        }
    }
}

#[test]
fn load_has_a_setup_time_like_data() {
    let mut bench = Bench::ready();
    bench.set(ROW_LOAD[0], 1).set(ROW_CLK[0], 1).wait(US).set(COL_LOAD, 1).set(COL_CLK, 1);
    assert_eq!(bench.broken_rules(), ["row_setup", "column_setup"]);
}

#[test]
fn no_address_is_loaded_with_chip_rst_low() {
    let mut bench = Bench::ready();
    bench.set(CHIP_RST, 0).row(3).shift_columns([0; 8], true, T_DATA);
    assert_eq!(bench.broken_rules(), ["chip_rst"; 3]);
}

#[test]
fn the_row_must_be_still_under_every_pulse_that_it_gates() {
    for pin in [RST, TRA, PIX_RST_GLOBAL] {
        assert_eq!(Bench::ready().set(pin, 1).load_rows([9, 8]).broken_rules(), ["row_stable"]);
    }
}

#[test]
fn the_next_address_may_be_shifted_in_during_a_read() {
    let mut bench = Bench::ready();
    bench.both(&READ[..5]).shift_rows([9; 2], false).both(&READ[5..]).toggle();
    bench.row_clock([0; 2], true).both(&READ).assert_legal();
}

#[test]
fn a_read_needs_a_new_reset_once_the_row_has_changed() {
    let mut bench = Bench::ready();
    assert_eq!(bench.both(&READ[..2]).row(9).both(&READ[2..]).broken_rules(), ["read_order"; 2]);
}

#[test]
fn a_global_transfer_needs_a_global_drain_each_time() {
    let mut bench = Bench::ready();
    bench.expose_globally(MS).set(PIX_GLB_SHUTTER, 1).play(&STORE);
    assert_eq!(bench.broken_rules(), ["global_order"]);
}

#[test]
fn shs_alone_reads_only_a_selected_row_that_holds_a_global_transfer() {
    assert_eq!(Bench::ready().both(&READ_STORED).broken_rules(), ["read_order"; 2]);
    let mut bench = Bench::ready();
    bench.expose_globally(MS).both(&[(SEL, 0, 10)]).both(&READ_STORED);
    assert_eq!(bench.broken_rules(), ["select"; 2]);
}

#[test]
fn a_shutdown_at_any_edge_is_legal_but_needs_a_new_wait_and_flush() {
    for edges in 0..=READ.len() {
        let mut bench = Bench::ready();
        bench.both(&READ[..edges]).shut_down().wait(1).power_up().both(&READ).assert_legal();
        bench.shut_down().wait(1).set(CHIP_ENABLE, 1).wait(US).set(CHIP_RST, 1).set(SEL, 1);
        assert_eq!(bench.row(8).play(&READ).broken_rules(), ["t_enable", "flush"]);
    }
}

#[test]
fn a_pulse_on_chip_rst_needs_no_new_wait_or_flush() {
    Bench::ready().set(CHIP_RST, 0).wait(US).set(CHIP_RST, 1).row(8).both(&READ).assert_legal();
}

#[test]
fn a_read_may_not_begin_while_the_photodiodes_are_being_drained() {
    let mut bench = Bench::ready();
    bench.play(&READ[..2]).set(PIX_RST_GLOBAL, 1).wait(US).play(&READ[2..3]);
    assert_eq!(bench.set(PIX_RST_GLOBAL, 0).broken_rules(), ["read_order"]);
}

#[test]
fn the_limits_are_those_of_the_facts() {
    use crate::facts::{SEGMENT_ROWS, T_ENABLE_MIN};
    let segment =
        |first| (r#""has_row_{side}""#, format!("is {first} to {}", first + SEGMENT_ROWS - 1));
    let limits =
        [("t_enable", min(T_ENABLE_MIN)), segment(0), segment(2048), segment(4096), segment(6144)];
    assert_states(include_str!("../rules.toml"), &limits);
}
