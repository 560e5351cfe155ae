//! From the points of a sweep to gain, noise and full well.

use super::{Channel, Point, Stated};
use pixseq_spec::words::significant;

/// The gain is fitted up to this share of the signal at which the variance peaks.
const FITTED_SHARE: f64 = 0.7;
/// What rounding to whole codes adds to a variance.
const ROUNDING: f64 = 1.0 / 12.0;
/// Below this variance, rounding cannot be told from noise.
const RESOLVED: f64 = 0.24;
/// A point with more of its pixels than this at an end of the ADC's range is clipped.
const CLIPPED: f64 = 0.005;

/// What a measured value says of the true one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bound {
    /// It is an estimate.
    Estimate,
    /// The board's ADC clips before the sensor does.
    AtLeast,
    /// The board's ADC is too coarse to show it.
    AtMost,
}

/// A result, beside the datasheet's figure.
#[derive(Clone, Debug)]
pub struct Quantity {
    /// What it is.
    pub name: &'static str,
    /// Of both figures.
    pub unit: &'static str,
    /// From the frames.
    pub measured: f64,
    /// Whether that is only a limit.
    pub bound: Bound,
    /// From the datasheet.
    pub stated: Stated,
    /// The share by which the two may differ.
    pub tolerance: f64,
}

impl Quantity {
    /// The share by which it is above the datasheet's figure, if the two can be compared.
    pub fn difference(&self) -> Option<f64> {
        let stated = self.stated.value.filter(|_| self.bound == Bound::Estimate);
        stated.map(|stated| self.measured / stated - 1.0)
    }

    /// The measured value with its unit.
    pub fn words(&self) -> String {
        let bound = ["", "at least ", "at most "][self.bound as usize];
        format!("{bound}{} {}", significant(self.measured, 4), self.unit)
    }

    /// The datasheet's.
    pub fn stated_words(&self) -> String {
        let words = |value| format!("{} {}", significant(value, 5), self.unit);
        self.stated.value.map_or("none".to_owned(), words)
    }

    pub(super) fn disagreement(&self) -> Option<String> {
        let difference = self.difference().filter(|share| share.abs() > self.tolerance)?;
        Some(format!(
            "the {} of {} is {:+.1} % from the datasheet's {}, beyond the limit of {} %",
            self.name,
            self.words(),
            100.0 * difference,
            self.stated_words(),
            100.0 * self.tolerance
        ))
    }
}

/// What a sweep shows.
#[derive(Clone, Debug)]
pub struct Findings {
    /// The conversion gain, the read noise and the full well.
    pub quantities: [Quantity; 3],
    /// EMVA 1288's overall system gain K.
    pub codes_per_electron: f64,
    /// The mean for no light, in codes.
    pub black: f64,
    /// The variance for no light, rounding included.
    pub dark_variance: f64,
    /// The dark frames were clipped, so `black` and `dark_variance` are extrapolated from dim
    /// frames.
    pub dark_is_clipped: bool,
    /// EMVA 1288's saturation capacity: the electrons at which the variance peaks.
    pub saturation_capacity: f64,
    /// Which points the gain is fitted to.
    pub fitted: Vec<bool>,
}

/// Fits a line to `points`, and returns its intercept and slope. `place` gives a point's x and y.
///
/// The error of a variance is proportional to that variance, so each point's weight is the inverse
/// square of its variance.
fn fit(points: &[&Point], place: impl Fn(&Point) -> (f64, f64)) -> (f64, f64) {
    let sum = |term: &dyn Fn(f64, f64) -> f64| -> f64 {
        let terms = points.iter().map(|point| (place(point), point.variance.powi(-2)));
        terms.map(|((x, y), weight)| weight * term(x, y)).sum()
    };
    let weight = sum(&|_, _| 1.0);
    let (mean_x, mean_y) = (sum(&|x, _| x) / weight, sum(&|_, y| y) / weight);
    let slope = sum(&|x, y| (x - mean_x) * (y - mean_y)) / sum(&|x, _| (x - mean_x).powi(2));
    (mean_y - slope * mean_x, slope)
}

/// `points` run from darkness to beyond saturation. If the ADC is `on_board`, it is not part of the
/// sensor, so its rounding and its range are not counted against the sensor.
pub(super) fn analyse(
    points: &[Point],
    channel: &Channel,
    on_board: bool,
) -> Result<Findings, String> {
    let (dark, brightest) = (&points[0], &points[points.len() - 1]);
    let peak =
        points.iter().fold(dark, |peak, new| if new.variance > peak.variance { new } else { peak });
    let is_fitted = |point: &Point| {
        point.mean - dark.mean <= FITTED_SHARE * (peak.mean - dark.mean)
            && point.variance >= RESOLVED
            && point.clipped.iter().all(|share| *share <= CLIPPED)
    };
    let linear: Vec<_> = points.iter().filter(|point| is_fitted(point)).collect();
    let (intercept, gain) = fit(&linear, |point| (point.mean, point.variance));
    if linear.len() < 3 || gain <= 0.0 {
        return Err(format!(
            "no gain can be fitted: it takes 3 unclipped levels with a rising variance of {RESOLVED} or more, and there are {}; use more steps or a finer ADC",
            linear.len()
        ));
    }

    let dark_is_clipped = dark.clipped[0] > CLIPPED;
    let (black, dark_variance) = if dark_is_clipped {
        let black = fit(&linear, |point| (point.light, point.mean)).0;
        (black, (intercept + gain * black).max(0.0))
    } else {
        (dark.mean, dark.variance)
    };
    let (noise_variance, noise_bound) = match (on_board, dark_variance < RESOLVED) {
        (false, _) => (dark_variance, Bound::Estimate),
        (true, false) => (dark_variance - ROUNDING, Bound::Estimate),
        (true, true) => (RESOLVED - ROUNDING, Bound::AtMost),
    };
    let is_cut_short = on_board && brightest.clipped[1] > CLIPPED;
    let (gain_unit, per_code) =
        channel.volts_per_code.map_or(("codes/e-", 1.0), |volts| ("uV/e-", volts * 1e6));
    let quantities = [
        Quantity {
            name: "conversion gain",
            unit: gain_unit,
            measured: gain * per_code,
            bound: Bound::Estimate,
            stated: channel.gain.clone(),
            tolerance: 0.05,
        },
        Quantity {
            name: "read noise",
            unit: "e-",
            measured: noise_variance.sqrt() / gain,
            bound: noise_bound,
            stated: channel.read_noise.clone(),
            tolerance: 0.1,
        },
        Quantity {
            name: "full well",
            unit: "e-",
            measured: (brightest.mean - black) / gain,
            bound: if is_cut_short { Bound::AtLeast } else { Bound::Estimate },
            stated: channel.full_well.clone(),
            tolerance: 0.1,
        },
    ];
    Ok(Findings {
        quantities,
        codes_per_electron: gain,
        black,
        dark_variance,
        dark_is_clipped,
        saturation_capacity: (peak.mean - black) / gain,
        fitted: points.iter().map(is_fitted).collect(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A made-up sensor: 0.25 codes per electron, 8 electrons of noise, and full at 10 000.
    fn points(black: f64) -> Vec<Point> {
        let point = |light: f64| Point {
            light: 7.0 * light,
            mean: black + 0.25 * light.min(10_000.0),
            variance: ROUNDING + 0.0625 * (64.0 + if light < 10_000.0 { light } else { 0.0 }),
            clipped: [0.0; 2],
            pixels: 1,
        };
        (0..=24).map(|step| point(500.0 * f64::from(step))).collect()
    }

    fn measured(points: &[Point]) -> [f64; 3] {
        let wrong = Stated::given(1.0, "");
        let channel = Channel {
            name: String::new(),
            defaults: Vec::new(),
            forced: Vec::new(),
            top_code: 4095,
            volts_per_code: None,
            gain: wrong.clone(),
            read_noise: wrong.clone(),
            full_well: wrong,
        };
        let quantities = analyse(points, &channel, true).unwrap().quantities;
        assert!(quantities.iter().all(|quantity| quantity.disagreement().is_some()));
        quantities.map(|quantity| (quantity.measured * 1e6).round() / 1e6)
    }

    #[test]
    fn the_figures_come_from_the_points_and_not_from_the_datasheet_or_the_light() {
        assert_eq!(measured(&points(100.0)), [0.25, 8.0, 10_000.0]);
    }

    #[test]
    fn a_clipped_dark_frame_is_extrapolated() {
        let mut points = points(0.0);
        points[0] = Point { mean: 0.8, variance: 1.4, clipped: [0.6, 0.0], ..points[0] };
        assert_eq!(measured(&points), [0.25, 8.0, 10_000.0]);
    }
}
