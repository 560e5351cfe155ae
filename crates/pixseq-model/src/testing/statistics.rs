//! Figures taken from images, as they would be from a real sensor's.

/// The arithmetic mean.
pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn variance(values: &[f64]) -> f64 {
    let centre = mean(values);
    values.iter().map(|value| (value - centre).powi(2)).sum::<f64>() / values.len() as f64
}

/// The mean, the rms temporal noise and the rms fixed pattern of two like frames.
pub fn split_noise(first: &[f64], second: &[f64]) -> (f64, f64, f64) {
    let difference: Vec<f64> = first.iter().zip(second).map(|(a, b)| a - b).collect();
    let temporal = variance(&difference) / 2.0;
    (mean(first), temporal.sqrt(), (variance(first) - temporal).max(0.0).sqrt())
}

/// Checks that `value` is within this `fraction` of `expected`.
#[track_caller]
pub fn assert_near(value: f64, expected: f64, fraction: f64) {
    assert!((value / expected - 1.0).abs() <= fraction, "{value} is not near {expected}");
}
