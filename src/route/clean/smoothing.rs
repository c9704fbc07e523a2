//! Smoothing of evenly spaced heights.

use std::f64::consts::FRAC_PI_2;

const PASS_M: f64 = 150.0;

/// Minimises Σ (z − y)² + Σ length⁴·(second difference of z)², with each length in samples.
///
/// A wave of wavelength 2π·length is halved, longer ones pass almost whole, and a steady
/// slope passes exactly.
pub fn smooth(values: &mut [f64], lengths: &[f64]) {
    let count = values.len();
    if count < 3 {
        return;
    }
    // Solving for the correction keeps a straight line exact, whatever the stiffness.
    let mut correction = vec![0.0; count];
    let mut bands = vec![[1.0, 0.0, 0.0]; count];
    for first in 0..count - 2 {
        let stiffness = lengths[first + 1].powi(4);
        let bend = values[first] - 2.0 * values[first + 1] + values[first + 2];
        let weights = [1.0, -2.0, 1.0];
        for row in 0..3 {
            correction[first + row] -= stiffness * weights[row] * bend;
            for column in row..3 {
                bands[first + row][column - row] += stiffness * weights[row] * weights[column];
            }
        }
    }
    // Elimination on a symmetric matrix with two bands above its diagonal.
    for row in 0..count {
        let pivot = bands[row];
        for below in (1..3).filter(|below| row + below < count) {
            let factor = pivot[below] / pivot[0];
            for column in below..3 {
                bands[row + below][column - below] -= factor * pivot[column];
            }
            correction[row + below] -= factor * correction[row];
        }
    }
    for row in (0..count).rev() {
        let known: f64 = (1..3).filter_map(|ahead| Some(bands[row][ahead] * correction.get(row + ahead)?)).sum();
        correction[row] = (correction[row] - known) / bands[row][0];
        values[row] += correction[row];
    }
}

/// Smoothing shaves every summit. This lifts each pass back towards the highest `given`
/// value near it, by at most `most_rise` for each sample of smoothing length.
pub fn restore_passes(values: &mut [f64], given: &[f64], lengths: &[f64], most_rise: f64) {
    for top in passes(values) {
        let reach = (5.0 * lengths[top]) as usize + 1;
        let around = top.saturating_sub(reach)..values.len().min(top + reach);
        let highest = given[around.clone()].iter().copied().fold(values[top], f64::max);
        let lift = (highest - values[top]).min(most_rise * lengths[top]);
        for index in around {
            values[index] += lift * (FRAC_PI_2 * index.abs_diff(top) as f64 / reach as f64).cos().powi(2);
        }
    }
}

/// The summits with a rise of `PASS_M` before them and a fall of it after.
fn passes(heights_m: &[f64]) -> Vec<usize> {
    let mut passes = Vec::new();
    let (mut lowest_m, mut top) = (f64::INFINITY, None::<usize>);
    for (index, &height_m) in heights_m.iter().enumerate() {
        match top {
            None if height_m > lowest_m + PASS_M => top = Some(index),
            None => lowest_m = lowest_m.min(height_m),
            Some(highest) if height_m > heights_m[highest] => top = Some(index),
            Some(highest) if height_m < heights_m[highest] - PASS_M => {
                passes.push(highest);
                (lowest_m, top) = (height_m, None);
            }
            Some(_) => {}
        }
    }
    passes
}

/// Moves `values` as little as possible so that no two neighbours differ by more than `rise`.
/// Returns the largest move.
pub fn limit_rise(values: &mut [f64], rise: f64) -> f64 {
    // Midway between the highest such profile below the values and the lowest above them.
    let (mut below, mut above) = (values.to_vec(), values.to_vec());
    let pairs = (1..values.len()).map(|index| (index - 1, index));
    for (from, to) in pairs.clone().chain(pairs.rev().map(|(before, after)| (after, before))) {
        below[to] = below[to].min(below[from] + rise);
        above[to] = above[to].max(above[from] - rise);
    }
    let mut largest = 0.0_f64;
    for (value, (below, above)) in values.iter_mut().zip(below.iter().zip(above)) {
        let limited = 0.5 * (below + above);
        largest = largest.max((limited - *value).abs());
        *value = limited;
    }
    largest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wave_is_damped_as_the_formula_says() {
        for (wavelength, length) in [(63.0, 10.0), (200.0, 10.0), (20.0, 5.0_f64)] {
            let angle = std::f64::consts::TAU / wavelength;
            let mut values: Vec<f64> = (0..2001).map(|index| (angle * f64::from(index - 1000)).cos()).collect();
            smooth(&mut values, &[length; 2001]);
            let expected = 1.0 / (1.0 + length.powi(4) * (2.0 - 2.0 * angle.cos()).powi(2));
            assert!((values[1000] - expected).abs() < 1e-9);
        }
    }
}
