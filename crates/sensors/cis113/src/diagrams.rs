//! The CIS113's diagrams and figures (e2v A1A-787285 version 1, Tables 1 and 4 to 6).

use anyhow::Result;
use pixseq_plan::Plan;
use pixseq_sim::diagram::{At, Diagram, Log, Recorded, START, after};
use pixseq_sim::{Channel, Stated};

use crate::facts::{ROWS, VOLTS_PER_ELECTRON};

/// The pins of one half of the array.
struct Half {
    clk: &'static str,
    load: &'static str,
    rst: &'static str,
    tra: &'static str,
    /// The ports in a diagram of a slot, and of whole rows.
    slot: &'static str,
    rows: &'static str,
}

const HALVES: [Half; 2] = [
    Half {
        clk: "row_clk_l",
        load: "row_load_l",
        rst: "pix_rst_l",
        tra: "pix_tra_l",
        slot: "row_clk_l row_ser_in_l row_load_l pix_rst_l pix_shr pix_tra_l pix_shs",
        rows: "row_load_l pix_sel_l pix_rst_l pix_tra_l pix_rst_global pix_glb_shutter",
    },
    Half {
        clk: "row_clk_r",
        load: "row_load_r",
        rst: "pix_rst_r",
        tra: "pix_tra_r",
        slot: "row_clk_r row_ser_in_r row_load_r pix_rst_r pix_shr pix_tra_r pix_shs",
        rows: "row_load_r pix_sel_r pix_rst_r pix_tra_r pix_rst_global pix_glb_shutter",
    },
];

/// The half that is reset last before the sample at `sampled`.
fn half_read(run: &Recorded<'_>, sampled: At) -> Result<&'static Half> {
    let [left, right] = run.logs(HALVES.map(|half| half.rst))?.map(|rst| rst.last_rise(sampled));
    Ok(&HALVES[usize::from(right > left)])
}

pub(crate) fn diagrams(run: &Recorded<'_>) -> Result<Vec<Diagram>> {
    let (second, is_global) = (run.frame_starts[1], run.plan.mode == "global");
    let sampled = run.log("pix_shs")?.rise(second);
    let half = half_read(run, sampled)?;
    let exposed = run.log(half.tra)?.last_fall(sampled);
    let frame = run.frame(half.rows, exposed)?.caption(match is_global {
        true => "The marked exposure is that of the second frame.",
        false => "The marked exposure is that of the second frame's first row.",
    });
    let shutter = is_global.then(|| shutter(run, half, exposed)).transpose()?;
    Ok([slot(run)?, column(run)?]
        .into_iter()
        .chain(shutter)
        .chain([frame, power_up(run)?])
        .collect())
}

/// The second slot, since the first has no row before it to output.
fn slot(run: &Recorded<'_>) -> Result<Diagram> {
    let [shr, shs, load_buf] = run.logs(["pix_shr", "pix_shs", "pix_load_buf"])?;
    let (first, lines) = (run.frame_starts[0], run.plan.lines as usize);
    let signal = shs.pulse(shs.rises(first).take(lines.min(2)).last());
    let half = half_read(run, signal.0)?;
    let [clk, load, rst, tra] = run.logs([half.clk, half.load, half.rst, half.tra])?;
    let mut diagram = Diagram::new("row", "a slot", half.slot)
        .ports("pix_load_buf col_load")
        .ports(run.strobe()?)
        .ports_if(run.plan.mode == "transfer", "vrefr_sel")
        .caption("The row pins of only one half of the array are shown.");
    if run.plan.mode == "global" {
        diagram = diagram.mark("t1", (clk.rise(load.last_rise(signal.0)), signal.0));
    } else {
        let reference = shr.pulse(shr.last_rise(signal.0));
        let reset = rst.pulse(rst.last_rise(reference.0));
        let transfer = if run.plan.mode == "transfer" { rst } else { tra }.pulse(reference.1);
        let steps = [
            ("t1", reset.0),
            ("t2", reset.1),
            ("t3", reference.0),
            ("t_shr", reference.1),
            ("t4", transfer.0),
            ("t_tra", transfer.1),
            ("t5", signal.0),
        ];
        let loaded = clk.rise(load.last_rise(reset.0));
        diagram = diagram.chain(loaded, &steps);
    }
    let bit = clk.last_rise(load.last_rise(signal.0));
    diagram = diagram.mark("t_row_clk", (clk.last_rise(clk.last_fall(bit)), bit));
    let next = shs.rise(signal.1).filter(|_| lines > 2);
    Ok(diagram
        .chain(signal.0, &[("t_shs", signal.1), ("t6", load_buf.change(signal.1))])
        .mark("slot", (load_buf.last_change(signal.0), load_buf.last_change(next))))
}

fn column(run: &Recorded<'_>) -> Result<Diagram> {
    let [clk, load, bank, convert] =
        run.logs(["col_clk", "col_load", "pix_load_buf", run.strobe()?])?;
    // A slot's first column is selected just after the sample banks have changed over.
    let selected = clk.rise(bank.change(run.frame_starts[0]));
    let sampled = run.sampled(after(selected))?;
    let next = clk.rise(load.rise(after(selected))).filter(|_| run.plan.beats > 1);
    Ok(Diagram::new("column", "a column", "col_clk col_ser_in col_load pix_load_buf")
        .ports(run.strobe()?)
        .caption(
            "COL_SER_IN has a bit for each output, in hexadecimal. It sends the next column's \
             address while this one settles.",
        )
        .buses(|bits| format!("{bits:02x}"))
        .mark("t_col_clk", (selected, clk.rise(after(selected))))
        .mark("t_data", (selected, next))
        .mark("sample_point", (selected, sampled))
        .showing(convert.change(after(sampled))))
}

/// The pulses on all rows that end the exposure at `exposed`.
fn shutter(run: &Recorded<'_>, half: &Half, exposed: At) -> Result<Diagram> {
    let [rst, tra, rst_global, all] =
        run.logs([half.rst, half.tra, "pix_rst_global", "pix_glb_shutter"])?;
    let pulse_before = |log: &Log, at| log.pulse(log.last_rise(at));
    let (open, transfer) = (pulse_before(all, exposed), pulse_before(tra, exposed));
    let start = run.ending("exposure", exposed).0;
    Ok(Diagram::new("shutter", "the global shutter", half.rows)
        .ports("exposing")
        .mark("t_rst_global", (rst_global.last_rise(start), start))
        .mark("t2", pulse_before(rst, transfer.0))
        .mark("t_tra", transfer)
        .mark("exposure", (start, exposed))
        .showing(open.1))
}

fn power_up(run: &Recorded<'_>) -> Result<Diagram> {
    let [enable, chip_rst, tra, rst_global] =
        run.logs(["chip_enable", "chip_rst", "pix_tra_l", "pix_rst_global"])?;
    let is_set = |setting| run.plan.setting(setting).map(|value| value == 1);
    let clear = if is_set("direct_clear")? { rst_global } else { tra };
    let pulses = if is_set("global_scrub")? { 1 } else { ROWS as usize };
    let flushed = clear.falls(START).nth(pulses - 1);
    Ok(run
        .power_up(
            "chip_enable chip_rst row_load_l pix_rst_l pix_tra_l pix_rst_global pix_glb_shutter",
        )?
        .chain(
            enable.rise(START),
            &[("t_enable", chip_rst.rise(START)), ("every row cleared", flushed)],
        )
        .mark("a clear", clear.pulse(START)))
}

pub(crate) fn channels(plan: &Plan) -> Vec<Channel> {
    vec![Channel {
        // Clearing 4608 rows one by one would take most of each run.
        defaults: vec!["scrub=global".to_owned()],
        gain: Stated::given(VOLTS_PER_ELECTRON * 1e6, "Table 1, CVF"),
        read_noise: match plan.mode.as_str() {
            "global" => Stated::missing("not measured with the global shutter (note 9)"),
            _ => Stated::given(2.3, "Table 1"),
        },
        full_well: Stated::given(19_000.0, "Table 1, Q_SAT"),
        ..Channel::only(plan)
    }]
}
