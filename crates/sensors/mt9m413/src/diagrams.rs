//! The MT9M413's diagrams and figures (Micron version 3.0, Tables 3 and 9).

use anyhow::Result;
use pixseq_plan::Plan;
use pixseq_sim::diagram::{At, Diagram, Recorded, START, after};
use pixseq_sim::{Channel, Stated};

use crate::facts::{BITS, VOLTS_PER_ELECTRON};

pub(crate) fn diagrams(run: &Recorded<'_>) -> Result<Vec<Diagram>> {
    let [standby, lrst, cal_done, row_strt, tx] =
        run.logs(["standby_n", "lrst_n", "cal_done_n", "row_strt_n", "tx_n"])?;
    let (converted, is_rolling) = (row_strt.fall(run.frame_starts[1]), run.plan.mode == "ers");
    let exposed = if is_rolling { converted } else { tx.last_rise(converted) };
    let frame =
        run.frame("row_addr row_strt_n ld_shft_n pg_n tx_n", exposed)?.caption(match is_rolling {
            true => "The marked exposure is that of the second frame's first row.",
            false => "The marked exposure is that of the second frame.",
        });
    let reset = lrst.dip(START);
    let steps =
        [("t_standby", reset.0), ("reset", reset.1), ("calibration", cal_done.fall(reset.1))];
    let power_up = run
        .power_up("standby_n lrst_n cal_strt_n cal_done_n pg_n tx_n")?
        .chain(standby.rise(START), &steps);
    let shutter = (!is_rolling).then(|| shutter(run, exposed)).transpose()?;
    Ok([row(run)?].into_iter().chain(shutter).chain([frame, power_up]).collect())
}

/// From the first row's shift to the second's.
fn row(run: &Recorded<'_>) -> Result<Diagram> {
    let [row_strt, row_done, ld_shft] = run.logs(["row_strt_n", "row_done_n", "ld_shft_n"])?;
    let shift = ld_shft.dip(row_strt.fall(run.frame_starts[0]));
    let next = ld_shft.fall(shift.1).filter(|_| run.plan.lines > 1);
    // In bursts, and after the last row, nothing is converted during a shift.
    let start = row_strt.dip(row_strt.last_fall(shift.1));
    let ports = "row_addr row_strt_n row_done_n ld_shft_n data_read_en_n data m_axis_tvalid";
    Ok(Diagram::new("row", "a row", ports)
        .caption("DATA carries the row that was converted before LD_SHFT_N fell.")
        .in_clocks()
        .mark("shift_to_start", (shift.0, start.0))
        .mark("row_strt", start)
        .mark("conversion", (start.0, row_done.fall(after(start.0))))
        .mark("ld_shft", shift)
        .mark("line", (shift.0, next))
        .cut_below(3.0))
}

/// The pulses around the exposure that ends at `exposed`.
fn shutter(run: &Recorded<'_>, exposed: At) -> Result<Diagram> {
    let [pg, tx] = run.logs(["pg_n", "tx_n"])?;
    let start = run.ending("exposure", exposed).0;
    // A PG_N that was low for longer than a row is no pulse.
    let is_pulse = |fall: &_| start.is_some_and(|start| start - *fall < run.plan.frame.row);
    Ok(Diagram::new("shutter", "the global shutter", "row_addr row_strt_n pg_n tx_n exposing")
        .in_clocks()
        .mark("pg", (pg.last_fall(start).filter(is_pulse), start))
        .mark("tx", (tx.last_fall(exposed), exposed))
        .mark("exposure", (start, exposed)))
}

pub(crate) fn channels(plan: &Plan) -> Vec<Channel> {
    /// The ADCs' range at Table 5's typical VREF1.
    const FULL_SCALE: f64 = 1.0;
    vec![Channel {
        volts_per_code: Some(FULL_SCALE / f64::from(1 << BITS)),
        gain: Stated::given(VOLTS_PER_ELECTRON * 1e6, "features list"),
        read_noise: Stated::given(70.0, "Table 9"),
        full_well: Stated::given(63_000.0, "Table 9"),
        ..Channel::only(plan)
    }]
}
