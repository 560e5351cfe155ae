//! The KLI-2113's diagrams and figures (onsemi's data sheet, Tables 5 and 10).

use anyhow::Result;
use pixseq_plan::Plan;
use pixseq_sim::diagram::{Diagram, Recorded, START, after};
use pixseq_sim::{Channel, Stated};

use crate::facts::{CELLS, VOLTS_PER_ELECTRON};

pub(crate) fn diagrams(run: &Recorded<'_>) -> Result<Vec<Diagram>> {
    let [tg1, phi2] = run.logs(["tg1", "phi2"])?;
    let frame = run
        .frame("phi2 tg1 log_r log_g log_b", tg1.fall(run.frame_starts[1]))?
        .caption("The marked exposure is that of the second frame's first line.");
    let first = phi2.rise(START);
    let power_up = run.power_up("phi1 phi2 phi_r tg1 log_r log_g log_b")?.chain(
        first,
        &[
            ("cell", phi2.rise(after(first))),
            ("the rest of the register emptied", phi2.falls(first).nth(CELLS as usize - 1)),
        ],
    );
    Ok(vec![line(run)?, pixel(run)?, frame, power_up])
}

/// From the first transfer to the next.
fn line(run: &Recorded<'_>) -> Result<Diagram> {
    let [tg1, tg2, phi2] = run.logs(["tg1", "tg2", "phi2"])?;
    let transfer = tg1.pulse(run.frame_starts[0]);
    let (cleared, next) = (tg2.fall(transfer.1), tg1.pulse(transfer.1));
    let first = phi2.rise(cleared);
    let steps = [
        ("t_pd", transfer.1),
        ("t_tg1", cleared),
        ("t_tg2", first),
        ("cell", phi2.rise(after(first))),
    ];
    let mut diagram =
        Diagram::new("row", "a line", "phi1 phi2 phi2s phi_r tg1 tg2 log_r log_g log_b")
            .caption("A colour whose LOG stays low is exposed for the whole line.")
            .chain(transfer.0, &steps)
            .showing(tg2.fall(next.1))
            .cut_below(20.0);
    for (name, port) in [("exposure_r", "log_r"), ("exposure_g", "log_g"), ("exposure_b", "log_b")]
    {
        let opened = run.log(port)?.last_fall(next.1).filter(|&at| Some(at) > transfer.1);
        diagram = diagram.mark(name, (opened, next.1));
    }
    Ok(diagram.mark("line", (transfer.1, next.1)))
}

/// The first that is converted, or for an ADC that runs freely the second of the line.
fn pixel(run: &Recorded<'_>) -> Result<Diagram> {
    let [phi2s, phi_r, clamp, sample, tg2] =
        run.logs(["phi2s", "phi_r", "adc_clamp", "adc_sample", "tg2"])?;
    let start = match run.plan.converter()?.runs_freely {
        true => phi2s.falls(tg2.fall(run.frame_starts[0])).nth(1),
        false => phi2s.fall(sample.last_rise(sample.last_fall(run.sampled(run.frame_starts[0])?))),
    };
    let (held, end) = (sample.fall(start), phi2s.fall(after(start)));
    let reset = phi_r.pulse(held);
    let steps = [
        ("t_sample", held),
        ("t_sd", reset.0),
        ("t_rst", reset.1),
        ("t_ref", clamp.fall(reset.1)),
        ("t_cd", end),
    ];
    Ok(Diagram::new("pixel", "a pixel", "phi1 phi2 phi2s phi_r adc_sample adc_clamp")
        .ports(run.strobe()?)
        .caption("The board's sampler holds each level as its strobe falls.")
        .chain(start, &steps)
        .mark("pixel", (start, end)))
}

pub(crate) fn channels(plan: &Plan) -> Vec<Channel> {
    const SATURATION: f64 = 170_000.0;
    const DYNAMIC_RANGE_DB: f64 = 76.0;
    let range = plan.adc.as_ref().filter(|adc| !adc.runs_freely).map(|_| "adc.full_scale=2.5V");
    vec![Channel {
        // The default ADC ends at 65 535 electrons, and a whole line's dark current adds noise.
        defaults: range
            .into_iter()
            .chain(["exposure=20us", "realign=off"])
            .map(String::from)
            .collect(),
        gain: Stated::given(VOLTS_PER_ELECTRON * 1e6, "Table 5"),
        read_noise: Stated::given(
            SATURATION / 10f64.powf(DYNAMIC_RANGE_DB / 20.0),
            "not given; derived from Table 5's range of 76 dB",
        ),
        full_well: Stated::given(SATURATION, "Table 5"),
        ..Channel::only(plan)
    }]
}
