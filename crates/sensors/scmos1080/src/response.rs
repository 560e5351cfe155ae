//! What the core makes of an ideal sensor's codes, as the manual gives it.

use anyhow::Result;
use pixseq_model::Light;
use pixseq_plan::Plan;
use pixseq_sim::{Coder, Design, Framing, OneWindow, Response, Stretch, WordReader, extend};

use crate::facts::{ADC_BITS, COLUMNS, LANES};
use crate::model::Calibration;
use crate::plan::{Gains, RATIO_FRACTION_BITS, Trim, Trims};

const TOP_CODE: f64 = ((1 << ADC_BITS) - 1) as f64;

/// The core's gain ratio if it suits the part, and otherwise, as an error, the part's own. It suits
/// if it puts no code of the low gain further off than the step to the next.
pub(crate) fn suitable_ratio(setting: u64, calibration: &Calibration) -> Result<f64, f64> {
    let assumed = setting as f64 / f64::from(1 << RATIO_FRACTION_BITS);
    let [high, low] = calibration.gains;
    let actual = high / low;
    if (assumed - actual).abs() * f64::from(1 << ADC_BITS) <= actual {
        Ok(assumed)
    } else {
        Err(actual)
    }
}

struct Merge {
    gains: Gains,
    /// The trim of a column that needs none.
    usual: Trim,
    ratio: f64,
    crossover: f64,
    black: f64,
}

impl Merge {
    /// The pixel with these codes, in a column with `trim`.
    fn pixel(&self, [high, low]: [f64; 2], trim: Trim) -> f64 {
        let Self { gains, usual, ratio, crossover, black } = *self;
        let fine = |code: f64| {
            let signal = ((code - trim.high_offset) * trim.high_scale).round();
            signal.clamp(-usual.high_offset, TOP_CODE - usual.high_offset)
        };
        let coarse = (low - trim.low_offset).clamp(-usual.low_offset, TOP_CODE - usual.low_offset);
        let limit = crossover - usual.high_offset;
        let signal = match gains {
            Gains::Low => (coarse + 0.5).floor(),
            Gains::Merged if high >= crossover || fine(high) >= limit => {
                (coarse.max(0.0) * ratio).round().max(fine(high.min(crossover)).min(limit))
            }
            _ => fine(high),
        };
        (signal + black).clamp(0.0, u16::MAX.into())
    }
}

/// The merge of a core with `plan` behind a part with `calibration`, and each column's trim. Without
/// trims it has the offsets that the part calls for.
fn merge(plan: &Plan, calibration: &Calibration) -> Result<(Merge, Vec<Trim>)> {
    let (config, trims) = (&plan.config, Trims::of(&plan.config)?);
    let [high_offset, low_offset] = calibration.offsets.map(f64::from);
    let own = Trim { high_offset, low_offset, high_scale: 1.0 };
    let usual = if trims.is_some() { Trim::usual(config)? } else { own };
    let merge = Merge {
        gains: Gains::of(config)?,
        usual,
        ratio: suitable_ratio(plan.setting("ratio")?, calibration).unwrap_or_else(|own| own),
        crossover: plan.setting("crossover")? as f64,
        black: plan.setting("black_level")? as f64,
    };
    let trims = trims.unwrap_or_default().0;
    let trim = |column| trims.get(&column).map_or(usual, |trim| trim.rounded(usual));
    Ok((merge, (0..COLUMNS).map(trim).collect()))
}

/// The response of a core with `plan` to a part with `calibration`, whose bright `reference` is so
/// many electrons. With raw gains, the columns from [`COLUMNS`] up stand for the low gain.
pub(crate) fn of(plan: &Plan, calibration: Calibration, reference: f64) -> Result<Response> {
    let (merge, trims) = merge(plan, &calibration)?;
    let level = [None, Some(0.0), Some(reference)][plan.config.choice("column_input")?.0];
    let pixel = move |x: u32, electrons| {
        let codes = calibration.ideal_codes(level.unwrap_or(electrons)).map(f64::from);
        match merge.gains {
            Gains::Raw => codes[(x / COLUMNS) as usize],
            _ => merge.pixel(codes, trims[x as usize]),
        }
    };
    let (is_global, black) = (plan.mode == "global", f64::from(plan.black_level));
    Ok(Box::new(move |x, _, electrons| {
        pixel(x, electrons) - if is_global { pixel(x, 0.0) } else { black }
    }))
}

/// Makes of each word the pixels that such a core would.
pub(crate) fn word_reader(plan: &Plan, calibration: Calibration) -> Result<WordReader> {
    let (merge, trims) = merge(plan, &calibration)?;
    Ok(Box::new(move |first, data, take| {
        for lane in 0..LANES as u32 {
            let code = |gain| (data >> ((2 * lane + gain) * ADC_BITS)) as u16 & TOP_CODE as u16;
            let (column, codes) = (first + lane, [0, 1].map(code));
            match merge.gains {
                Gains::Raw => (0..).zip(codes).for_each(|(plane, code)| take(column, plane, code)),
                _ => take(
                    column,
                    0,
                    merge.pixel(codes.map(f64::from), trims[column as usize]) as u16,
                ),
            }
        }
    }))
}

/// The framing of raw gains: each line has the window's high-gain codes, and then its low-gain ones.
pub(crate) struct BothGains;

impl Framing for BothGains {
    fn has_both_gains(&self) -> bool {
        true
    }

    fn extent(&self, plan: &Plan) -> String {
        OneWindow.extent(plan) + " at both gains"
    }

    fn ideal(&self, design: &Design, light: &Light, code: &Coder<'_>) -> (Vec<Stretch>, Vec<f32>) {
        let [high, low] = [0, COLUMNS].map(|beyond| {
            let of_gain = |output, (x, y), electrons| code(output, (x + beyond, y), electrons);
            OneWindow.ideal(design, light, &of_gain).1
        });
        let (window, mut stretches) = (design.plan.window, Vec::new());
        (0..window.height).for_each(|y| extend(&mut stretches, 0, y, 2 * window.width));
        let rows = high.chunks(window.width as usize).zip(low.chunks(window.width as usize));
        (stretches, rows.flat_map(|(high, low)| high.iter().chain(low)).copied().collect())
    }
}
