//! Measures each column's trim from raw frames.

use anyhow::{Context, Result, bail, ensure};
use pixseq_plan::{Attachment, Refusal};
use pixseq_sim::{Calibrator, ColumnMeans, Design, Standard};
use pixseq_spec::words::counted;

use crate::facts::{LANES, LINE_GAP_MIN};
use crate::plan::{RATIO_FRACTION_BITS, TRIMS_KEY, Trim, Trims, has_extras};

/// The rows that each mean is taken over. They bring the low gain's noise to 0.6 electrons.
const ROWS: u32 = 256;
/// The least signal in low-gain codes from which a scale is measured, which is 210 electrons. Its
/// error is then 0.4 %.
const LEAST_SIGNAL: f64 = 10.0;
/// The part of the way from its offset to the crossover that a column's high gain may come. Beyond
/// that it bends, and shot noise takes some pixels to the top code.
const MOST_SHARE: f64 = 0.9;
/// The most that a dark column's mean may be from the merge's offset, in high-gain codes.
const DARK_REACH: f64 = 255.0;

/// Measures the table that `merge.columns` names.
pub(crate) struct Columns;

/// The mean codes of each column of `design`'s window, at high gain and at low, when it reads
/// `input`. Only light needs the exposure that `design` has.
fn means(
    design: &Design,
    input: &str,
    keeps_exposure: bool,
    measure: &mut ColumnMeans<'_>,
) -> Result<Vec<[f64; 2]>> {
    let (plan, width) = (&design.plan, design.plan.window.width);
    let line = plan.frame.row.0.max(2 * (u64::from(width) / LANES as u64 + LINE_GAP_MIN.0));
    let exposure = plan.frame.exposure.as_ref().map_or(line, |it| it.achieved.0.max(line));
    let changes = [
        "extras=on".to_owned(),
        "gains=raw".to_owned(),
        "mode=rolling".to_owned(),
        "frame_period=".to_owned(),
        format!("column_input={input}"),
        format!("{TRIMS_KEY}="),
        format!("timing.t_line={line} ticks"),
        format!("exposure={} ticks", if keeps_exposure { exposure } else { line }),
        format!("window.height={}", plan.window.height.min(ROWS)),
    ];
    let means = measure(&design.with(&changes)?, ROWS)?;
    let (high, low) = means.split_at(width as usize);
    Ok(high.iter().zip(low).map(|(&high, &low)| [high, low]).collect())
}

/// Gives the columns of `design`'s window the offsets that they have in `dark`.
fn set_offsets(design: &Design, trims: &mut Trims, dark: &[[f64; 2]]) -> Result<()> {
    let usual = Trim::usual(&design.plan.config)?;
    for (column, &[high_offset, low_offset]) in (design.plan.window.x..).zip(dark) {
        ensure!(
            high_offset >= 1.0 && low_offset >= 1.0,
            "column {column} reads {high_offset:.1} and {low_offset:.1} with no signal, so a gain is dead or clipped at 0"
        );
        ensure!(
            (high_offset - usual.high_offset).abs() <= DARK_REACH,
            "column {column} reads {high_offset:.0} at high gain with no signal, more than {DARK_REACH} from merge.high_offset = {}; keep light out, or correct that key",
            usual.high_offset
        );
        let trim = trims.0.entry(column).or_insert(usual);
        *trim = Trim { high_offset, low_offset, ..*trim };
    }
    Ok(())
}

/// Gives those columns the scales that make their two gains agree in `lit`. `remedies` say how to
/// get more signal, and less.
fn set_scales(
    design: &Design,
    trims: &mut Trims,
    lit: &[[f64; 2]],
    [more, less]: [&str; 2],
) -> Result<()> {
    let plan = &design.plan;
    let ratio = plan.setting("ratio")? as f64 / f64::from(1 << RATIO_FRACTION_BITS);
    let crossover = plan.setting("crossover")? as f64;
    for (column, &[high, low]) in (plan.window.x..).zip(lit) {
        let trim = trims.0.get_mut(&column).with_context(|| {
            format!("column {column} has no offsets yet; calibrate --from dark first")
        })?;
        let (fine, coarse) = (high - trim.high_offset, low - trim.low_offset);
        let most = MOST_SHARE * (crossover - trim.high_offset);
        ensure!(
            coarse >= LEAST_SIGNAL && fine >= LEAST_SIGNAL,
            "column {column} has signals of {fine:.1} and {coarse:.1} codes, and each must be {LEAST_SIGNAL} or more; {more}"
        );
        ensure!(
            fine <= most,
            "column {column} has a signal of {fine:.0} codes at high gain, above the limit of {most:.0}; {less}"
        );
        trim.high_scale = ratio * coarse / fine;
    }
    Ok(())
}

/// The mean and the rms spread of `values`, in words.
fn spread(values: &[f64], decimals: usize) -> String {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    let squares = values.iter().map(|value| (value - mean).powi(2)).sum::<f64>();
    format!("{mean:.decimals$} ± {:.decimals$}", (squares / values.len() as f64).sqrt())
}

impl Calibrator for Columns {
    fn key(&self) -> &str {
        TRIMS_KEY
    }

    fn measure(
        &self,
        design: &Design,
        standard: Standard,
        before: Option<&Attachment>,
        measure: &mut ColumnMeans<'_>,
    ) -> Result<(String, String)> {
        let config = &design.plan.config;
        if !has_extras(config)? {
            bail!("calibration needs raw frames; build the board with extras = \"on\"");
        }
        let usual = Trim::usual(config)?;
        let mut trims = before.map_or(Ok(Trims::default()), |file| Trims::parse(file, usual))?;
        match standard {
            Standard::Reference => {
                set_offsets(design, &mut trims, &means(design, "dark", false, measure)?)?;
                let remedy = "check map.reference, or calibrate --from dark and then --from light";
                let bright = means(design, "bright", false, measure)?;
                set_scales(design, &mut trims, &bright, [remedy; 2])?;
            }
            Standard::Dark => {
                set_offsets(design, &mut trims, &means(design, "pixels", false, measure)?)?;
            }
            Standard::Light => {
                let remedies =
                    ["use more light or a longer exposure", "use less light or a shorter exposure"];
                set_scales(design, &mut trims, &means(design, "pixels", true, measure)?, remedies)?;
            }
        }
        let window = design.plan.window;
        let measured = Vec::from_iter(trims.0.range(window.x..window.x + window.width));
        let of = |number: fn(&Trim) -> f64| Vec::from_iter(measured.iter().map(|it| number(it.1)));
        let summary = format!(
            "{}: high_offset {}, low_offset {}, high_scale {}",
            counted(measured.len() as u64, "column"),
            spread(&of(|trim| trim.high_offset), 1),
            spread(&of(|trim| trim.low_offset), 1),
            spread(&of(|trim| trim.high_scale), 3)
        );
        // No file is written that the core could not take.
        let text = trims.to_csv();
        let file = Attachment::decode("the measured table".into(), text.as_bytes());
        Trims::parse(&file.map_err(Refusal::from)?, usual)?;
        Ok((text, summary))
    }
}
