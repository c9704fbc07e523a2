//! How noisy heights are, and how much smoothing that calls for.

use super::tunnels::Samples;
use crate::route::series::local_quantile;

/// The smoothing is chosen to leave about this much noise in the grade.
const GRADE_NOISE: f64 = 0.0023;
const SMOOTHING_RANGE_M: [f64; 2] = [6.0, 300.0];

/// White noise σ on samples Δ apart leaves a grade noise of 0.3·σ·√Δ/length^1.5.
pub fn smoothing_m(noise_m: f64, spacing_m: f64) -> f64 {
    (0.3 * noise_m * spacing_m.sqrt() / GRADE_NOISE).powf(2.0 / 3.0).clamp(SMOOTHING_RANGE_M[0], SMOOTHING_RANGE_M[1])
}

/// A road is nearly a cubic over five samples, so what their fourth difference holds is noise.
pub fn noise_m(samples: &Samples, least_m: f64) -> Vec<f64> {
    if samples.at_m.len() < 12 {
        return vec![least_m; samples.at_m.len()];
    }
    let residual_m = |(at_m, height_m): (&[f64], &[f64])| {
        let weight = |i: usize| 1.0 / (0..5).filter(|&j| j != i).map(|j| at_m[i] - at_m[j]).product::<f64>();
        let weights = [0, 1, 2, 3, 4].map(weight);
        let difference: f64 =
            weights.iter().zip(height_m).map(|(weight, height)| weight * (height - height_m[2])).sum();
        difference.abs() / weights.iter().map(|weight| weight * weight).sum::<f64>().sqrt()
    };
    let residuals_m: Vec<f64> = samples.at_m.windows(5).zip(samples.height_m.windows(5)).map(residual_m).collect();
    // Three quarters of a normal distribution lie within 1.15 standard deviations.
    let local = local_quantile(&residuals_m, 0.75);
    (0..samples.at_m.len())
        .map(|index| least_m.max(local[index.saturating_sub(2).min(local.len() - 1)] / 1.15))
        .collect()
}

/// Heights in whole metres make a staircase, whose error runs on from point to point.
pub fn rounding_noise_m(raw: &Samples) -> f64 {
    let whole = raw.height_m.iter().all(|height_m| height_m.fract() == 0.0);
    let has_small_steps = raw.height_m.windows(2).any(|pair| (pair[1] - pair[0]).abs() == 1.0);
    if whole && has_small_steps { 0.5 } else { 0.0 }
}
