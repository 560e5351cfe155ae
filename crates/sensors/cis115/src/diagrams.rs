//! The CIS115's diagrams and figures (Teledyne e2v A1A-785580 version 3, Tables 1 and 4).

use std::iter::successors;

use anyhow::Result;
use pixseq_plan::Plan;
use pixseq_sim::diagram::{Diagram, Recorded, START, after};
use pixseq_sim::{Channel, Stated};
use pixseq_spec::Ticks;

use crate::facts::{ROWS, VOLTS_PER_ELECTRON};
use crate::plan::Sequence;

fn from_gray(code: u32) -> String {
    let shifts = successors(Some(code), |code| (*code > 1).then_some(code >> 1));
    shifts.fold(0, |number, shifted| number ^ shifted).to_string()
}

pub(crate) fn diagrams(run: &Recorded<'_>) -> Result<Vec<Diagram>> {
    let [enable, rst, sel, tra] = run.logs(["enable", "pix_rst", "sel", "tra"])?;
    let row =
        if Sequence::of(&run.plan.config)? == Sequence::Held { held(run)? } else { row(run)? };
    let frame = run
        .frame("r_addr pix_rst tra sel c_addr_en", tra.fall(sel.rise(run.frame_starts[1])))?
        .caption("The marked exposure is that of the second frame's first row.");
    let flushed = tra.falls(START).nth(ROWS as usize - 1);
    let power_up = run
        .power_up("enable r_addr_en r_addr pix_rst tra")?
        .chain(enable.rise(START), &[("t_enable", rst.rise(START)), ("every row cleared", flushed)])
        .mark("t_clear", tra.pulse(START));
    Ok([row, frame, power_up].map(|diagram| diagram.buses(from_gray)).into())
}

fn row(run: &Recorded<'_>) -> Result<Diagram> {
    let [r_addr, rst, sel, shr, tra, shs, c_addr_en, c_addr] =
        run.logs(["r_addr", "pix_rst", "sel", "shr", "tra", "shs", "c_addr_en", "c_addr"])?;
    let sequence = Sequence::of(&run.plan.config)?;
    let is_stepped = sequence != Sequence::Image;
    let selected = sel.pulse(run.frame_starts[0]);
    let (start, reset_sample) = (rst.last_rise(selected.0), shr.pulse(selected.0));
    let transfer = if is_stepped { rst } else { tra }.pulse(reset_sample.1);
    let (signal_sample, columns) = (shs.pulse(reset_sample.1), c_addr_en.pulse(selected.1));
    let [vrefr_sel] = run.logs(["vrefr_sel"])?;
    let (to_reset_sample, to_signal_sample): (&[_], &[_]) = match sequence {
        Sequence::ColumnBuffers => (
            &[("t2+t3", reset_sample.0)],
            &[("t4", vrefr_sel.rise(reset_sample.1)), ("t_tra+t5", signal_sample.0)],
        ),
        _ => (
            &[("t2", rst.fall(selected.0)), ("t3", reset_sample.0)],
            &[("t4", transfer.0), ("t_tra", transfer.1), ("t5", signal_sample.0)],
        ),
    };
    let first = c_addr.change(after(columns.0));
    let last = c_addr.last_change(columns.1.map(|end| end - Ticks(1)));
    let has_more = run.plan.lines > 1;
    let next = rst.last_rise(sel.rise(selected.1)).filter(|_| has_more);
    Ok(Diagram::new("row", "a row", "r_addr pix_rst sel shr tra shs c_addr_en c_addr")
        .ports(run.strobe()?)
        .ports_if(is_stepped, "vrefr_sel")
        .caption("Addresses are shown decoded from Gray code. Column address 377 selects nothing.")
        .chain(
            start,
            &[
                &[("t1", selected.0)],
                to_reset_sample,
                &[("t_shr", reset_sample.1)],
                to_signal_sample,
                &[("t_shs", signal_sample.1), ("t6", selected.1), ("t7", columns.0), ("t9", first)],
            ]
            .concat(),
        )
        .mark("t_data", (first, c_addr.change(after(first)).filter(|_| first < last)))
        .mark("t_data+t10", (last, columns.1))
        .mark("t8", (selected.1, r_addr.change(selected.1).filter(|_| has_more)))
        .mark("row", (start, next)))
}

/// In the modes that only hold an address and convert.
fn held(run: &Recorded<'_>) -> Result<Diagram> {
    let [c_addr_en, convert] = run.logs(["c_addr_en", run.strobe()?])?;
    let (start, selected) = (run.frame_starts[0], c_addr_en.pulse(run.frame_starts[0]));
    // Of a free-running ADC's samples, the one that counts is the first after t_start.
    let settled =
        start.zip(run.plan.interval("timing.t_start").ok()).map(|(start, wait)| start + wait);
    let sampled = run.sampled(after(settled))?;
    let strobe = (sampled, convert.change(after(sampled)));
    Ok(Diagram::new("row", "a reading", "r_addr_en r_addr sel c_addr_en c_addr")
        .ports(run.strobe()?)
        .caption("Addresses are shown decoded from Gray code.")
        .chain(start, &[("settling", strobe.0), ("strobe", strobe.1)])
        .showing(selected.1))
}

pub(crate) fn channels(plan: &Plan) -> Vec<Channel> {
    vec![Channel {
        gain: Stated::given(VOLTS_PER_ELECTRON * 1e6, "Table 1, CVF"),
        read_noise: Stated::given(5.0, "Table 1"),
        full_well: Stated::given(33_000.0, "Table 1, Q_SAT"),
        ..Channel::only(plan)
    }]
}
