//! The sideways noise in a track's positions.

use super::vertex::{Vertex, lengths_m, turns_rad};
use crate::route::series::{local_quantile, quantile};

/// No receiver jitters more than this. A rougher line is a winding road drawn with few points.
const GREATEST_NOISE_M: f64 = 7.0;
/// Points are averaged in pairs while their noise is more than this share of their spacing.
const DENSE_NOISE_SHARE: f64 = 0.15;
/// Points this close hold no shape that a car could follow, so they are averaged for less.
const CLOSE_M: f64 = 4.0;
const CLOSE_NOISE_SHARE: f64 = 0.04;
/// Points farther apart than this are never averaged, since that would cut real bends.
const WIDEST_AVERAGED_M: f64 = 30.0;

/// Averages pairs of points where the noise rivals their spacing. `None` if it does so nowhere.
pub fn average_dense_noise(vertices: &[Vertex]) -> Option<Vec<Vertex>> {
    let lengths_m = lengths_m(vertices);
    let noise_m = noise_m(&lengths_m, &turns_rad(vertices));
    let spacing_m = local_quantile(&lengths_m, 0.5);
    let last = vertices.len().checked_sub(1).filter(|&last| last > 0)?;
    let mut kept = vec![vertices[0]];
    let mut index = 1;
    while index < last {
        let gap_m = spacing_m[index].max(lengths_m[index]);
        let share = if gap_m < CLOSE_M { CLOSE_NOISE_SHARE } else { DENSE_NOISE_SHARE };
        let is_dense = noise_m[index] > share * gap_m && spacing_m[index] < WIDEST_AVERAGED_M;
        // An odd point left beside the end would make one short step with a wild heading.
        if is_dense && index + 1 < last {
            let mean = Vertex::mean(&vertices[index..index + 2]);
            let middle = |[first, last]: [f64; 2]| [0.5 * (first + last); 2];
            kept.push(Vertex { times_s: mean.times_s.map(middle), points: middle(mean.points), ..mean });
        } else if !is_dense {
            kept.push(vertices[index]);
        }
        index += 1 + usize::from(is_dense);
    }
    kept.push(vertices[last]);
    // A round that changes next to nothing is not worth another.
    (vertices.len() - kept.len() > vertices.len() / 200).then_some(kept)
}

/// Real curvature changes slowly, so how far each vertex's differs from its neighbours' shows noise.
pub fn noise_m(lengths_m: &[f64], turns_rad: &[f64]) -> Vec<f64> {
    // With fewer points, the shape of one bend would pass for noise.
    if lengths_m.len() < 24 {
        return vec![0.0; turns_rad.len()];
    }
    let mut residuals_m: Vec<f64> = (2..turns_rad.len() - 2)
        .map(|index| {
            // How much an error at each of five points would add to the residual.
            let (mut residual, mut gains) = (0.0, [0.0; 5]);
            for (slot, weight) in [-0.5, 1.0, -0.5].into_iter().enumerate() {
                let (before, after) = (lengths_m[index + slot - 2], lengths_m[index + slot - 1]);
                let weight = weight / (before + after);
                residual += weight * turns_rad[index + slot - 1];
                gains[slot] += weight / before;
                gains[slot + 1] -= weight / before + weight / after;
                gains[slot + 2] += weight / after;
            }
            residual.abs() / gains.iter().map(|gain| gain * gain).sum::<f64>().sqrt()
        })
        .collect();
    // Two fifths of a normal distribution lie within 0.524 standard deviations.
    let local = local_quantile(&residuals_m, 0.4);
    // The whole track gives a steadier estimate, which keeps a lucky stretch from passing for clean.
    let overall = quantile(&mut residuals_m, 0.4);
    let estimates_m =
        (0..turns_rad.len()).map(|index| local[index.saturating_sub(2).min(local.len() - 1)].max(overall) / 0.524);
    estimates_m.map(|noise_m| if noise_m < GREATEST_NOISE_M { noise_m } else { 0.0 }).collect()
}
