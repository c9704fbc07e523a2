//! What the lie of a road, over kilometres, says of its heights: how steep it can be, and how rough its terrain model is.

use super::centreline::Centreline;
use super::noise::{noise_m, smoothing_m};
use super::tunnels::Samples;
use crate::route::series::{Grid, Interpolator, local_quantile};

/// Bends and usual grades are taken over chords of this length.
const CHORD_M: f64 = 80.0;
/// A road with no tighter bend for kilometres is built for speed. AASHTO gives such roads 5 to 7 %, and lesser ones up to 10.
const FAST_RADIUS_M: f64 = 500.0;
const FAST_GRADE: f64 = 0.1;
/// A shorter road may be a straight street.
pub const SHORTEST_FAST_ROAD_M: f64 = 5000.0;
/// A terrain model's ripples are looked for in the mean heights of stretches of these lengths.
const RIPPLE_SCALES_M: [f64; 2] = [60.0, 180.0];
/// Among fewer stretches, one steep lane would pass for ripples.
const LEAST_STRETCHES: usize = 24;
/// A road is cut into a mountainside, where such a model errs most, as its grade over this length goes from the first to the second.
const SUSTAINED_M: f64 = 2000.0;
const MOUNTAINSIDE_GRADES: [f64; 2] = [0.02, 0.05];

/// At each sample, the steepest that a hill is on the whole, if it is the road's and not that of the ground over or under it.
pub fn steepest_hills(line: &Centreline, samples: &Samples, max_grade: f64) -> Vec<f64> {
    let mut steepest = Grid::spanning(line.length_m(), CHORD_M);
    let (xs_m, ys_m): (Vec<f64>, Vec<f64>) = line.vertices.iter().map(|vertex| (vertex.x_m, vertex.y_m)).unzip();
    let (mut on_line, mut on_samples) = (Interpolator::new(&line.distance_m), Interpolator::new(&samples.at_m));
    let place =
        |at_m: f64| [on_line.value(&xs_m, at_m), on_line.value(&ys_m, at_m), on_samples.value(&samples.height_m, at_m)];
    let places = Vec::from_iter(steepest.places_m().map(place));
    let (mut curvatures, mut grades) = (vec![0.0; places.len()], vec![0.0; places.len()]);
    for (index, [a, b, c]) in places.array_windows().enumerate() {
        curvatures[index + 1] = (a[0] - 2.0 * b[0] + c[0]).hypot(a[1] - 2.0 * b[1] + c[1]) / CHORD_M.powi(2);
        grades[index + 1] = (c[2] - a[2]).abs() / (2.0 * CHORD_M);
    }
    let (tightest, usual) = (local_quantile(&curvatures, 0.98), local_quantile(&grades, 0.5));
    for (index, grade) in steepest.values.iter_mut().enumerate() {
        *grade = (FAST_GRADE * (tightest[index] * FAST_RADIUS_M).max(1.0)).max(2.0 * usual[index]).min(max_grade);
    }
    samples.at_m.iter().map(|&at_m| steepest.at(at_m)).collect()
}

/// For each of `heights`, the smoothing that takes the ripples out of a long climb. `None` if there are none.
pub fn ripple_lengths_m(heights: &Grid) -> Option<Vec<f64>> {
    let mut lengths_m = vec![0.0_f64; heights.values.len()];
    for scale_m in RIPPLE_SCALES_M {
        let cells = (scale_m / heights.spacing_m).round() as usize;
        let stretch_m = cells as f64 * heights.spacing_m;
        let height_m =
            Vec::from_iter(heights.values.chunks_exact(cells).map(|run| run.iter().sum::<f64>() / cells as f64));
        if height_m.len() < LEAST_STRETCHES {
            break;
        }
        let means =
            Samples { at_m: (0..height_m.len()).map(|index| (index as f64 + 0.5) * stretch_m).collect(), height_m };
        let sustained = |&at_m: &f64| {
            (heights.at(at_m + 0.5 * SUSTAINED_M) - heights.at(at_m - 0.5 * SUSTAINED_M)).abs() / SUSTAINED_M
        };
        let grades = local_quantile(&Vec::from_iter(means.at_m.iter().map(sustained)), 0.75);
        let [gentle, steep] = MOUNTAINSIDE_GRADES;
        let needed_m = |(noise_m, grade): (f64, f64)| {
            smoothing_m(noise_m * ((grade - gentle) / (steep - gentle)).clamp(0.0, 1.0), stretch_m)
        };
        let values = noise_m(&means, 0.0).into_iter().zip(grades).map(needed_m).collect();
        let needed_m = Grid { spacing_m: stretch_m, values };
        for (length_m, at_m) in lengths_m.iter_mut().zip(heights.places_m()) {
            *length_m = length_m.max(needed_m.at(at_m - 0.5 * stretch_m));
        }
    }
    lengths_m.iter().any(|&length_m| length_m > 0.5 * RIPPLE_SCALES_M[0]).then_some(lengths_m)
}
