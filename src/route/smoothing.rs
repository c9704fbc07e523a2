//! Smoothing of evenly spaced heights.

/// Minimises Σ (z − y)² + length⁴·Σ (second difference of z)², with `length` in samples.
///
/// A wave of wavelength 2π·`length` is halved, longer ones pass almost whole, and a steady
/// slope passes exactly.
pub fn smooth(values: &mut [f64], length: f64) {
    let count = values.len();
    if count < 3 || length == 0.0 {
        return;
    }
    let stiffness = length.powi(4);
    // Solving for the correction keeps a straight line exact, whatever the stiffness.
    let mut correction = vec![0.0; count];
    let mut bands = vec![[1.0, 0.0, 0.0]; count];
    for first in 0..count - 2 {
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
            smooth(&mut values, length);
            let expected = 1.0 / (1.0 + length.powi(4) * (2.0 - 2.0 * angle.cos()).powi(2));
            assert!((values[1000] - expected).abs() < 1e-9);
        }
    }
}
