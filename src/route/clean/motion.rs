//! Distance over time, from fixes whose times or places are noisy. Left in, that noise would count as braking.

use super::smoothing::smooth;
use crate::route::series::local_quantile;

/// From rest, no vehicle gets further in a time than at this acceleration, and this much more for the errors of two fixes.
const PULLING_AWAY_MPS2: f64 = 5.0;
const SPARE_M: f64 = 30.0;
/// A leap that a slower pace explains follows a real halt, and a receiver's cold start.
const LEAST_PACE_MPS: f64 = 3.0;
/// The median size of a third difference of normal noise: 0.6745 · √20 deviations.
const THIRD_DIFFERENCE: f64 = 3.016;
/// Less than this is the driving's own jerk.
const LEAST_NOISE_M: f64 = 0.5;
/// Smoothing over L seconds leaves an acceleration of about noise / L^2.5, which is to be this much.
const LEFT_MPS2: f64 = 1.0 / 12.0;

/// Logged speeds are judged so many seconds at a time. They are stuck, late or in another unit if they are further than
/// this from the positions' speeds, in the root mean square, or if they miss the distance by this share.
const JUDGED_S: usize = 30;
const MOST_DISAGREEMENT_MPS: f64 = 1.5;
const MOST_MISSED_SHARE: f64 = 0.05;
/// Over longer than this the positions are right, and over less the logged speeds.
const DRIFT_S: f64 = 20.0;

/// In a tunnel a receiver repeats its last fix and then leaps, while the vehicle drives on. Fixes are times and distances.
pub fn without_held(fixes: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let is_held = |&[[since_s, since_m], [time_s, at_m], [next_s, next_m]]: &[[f64; 2]; 3]| {
        let reach_m = SPARE_M + 0.5 * PULLING_AWAY_MPS2 * (next_s - time_s).powi(2);
        since_m == at_m && next_m - at_m > reach_m.max(LEAST_PACE_MPS * (next_s - since_s))
    };
    let held = std::iter::once(false).chain(fixes.array_windows().map(is_held)).chain([false]);
    fixes.iter().zip(held).filter(|(_, is_held)| !is_held).map(|(fix, _)| *fix).collect()
}

/// Smooths distances that are about a second apart, as far as their local noise needs. They keep their ends, and never fall.
pub fn steady(distances_m: &mut [f64]) {
    let &mut [first_m, _, _, .., last_m] = distances_m else { return };
    let jerks = Vec::from_iter(distances_m.array_windows().map(|[a, b, c, d]| (d - a - 3.0 * (c - b)).abs()));
    let typical = local_quantile(&jerks, 0.5);
    let length_s = |index: usize| {
        let noise_m = typical[index.saturating_sub(1).min(typical.len() - 1)] / THIRD_DIFFERENCE;
        if noise_m < LEAST_NOISE_M { 0.0 } else { (noise_m / LEFT_MPS2).powf(0.4) }
    };
    smooth(distances_m, &Vec::from_iter((0..distances_m.len()).map(length_s)));
    keep_between(distances_m, first_m, last_m);
}

/// Gives steady distances the `steps_m` that a receiver's own speeds come to. Those are measured by Doppler, and not from its fixes.
pub fn follow_logged(distances_m: &mut [f64], steps_m: impl Iterator<Item = f64>) {
    let &mut [first_m, .., last_m] = distances_m else { return };
    let mut drifts_m = vec![0.0];
    let steps_m = Vec::from_iter(
        distances_m.array_windows().zip(steps_m).map(|([from, to], logged_m)| [to - from, to - from - logged_m]),
    );
    for run in steps_m.chunks(JUDGED_S) {
        let sum = |term: fn(&[f64; 2]) -> f64| run.iter().map(term).sum::<f64>();
        let agrees = sum(|[_, excess_m]| *excess_m).abs() <= MOST_MISSED_SHARE * sum(|[step_m, _]| *step_m)
            && sum(|[_, excess_m]| excess_m * excess_m) <= MOST_DISAGREEMENT_MPS.powi(2) * run.len() as f64;
        for [_, excess_m] in run {
            drifts_m.push(drifts_m[drifts_m.len() - 1] + if agrees { *excess_m } else { 0.0 });
        }
    }
    let mut slow_m = drifts_m.clone();
    smooth(&mut slow_m, &vec![DRIFT_S; drifts_m.len()]);
    let last = drifts_m.len() - 1;
    let noise_m = |index: usize| drifts_m[index] - slow_m[index];
    for (index, at_m) in distances_m.iter_mut().enumerate() {
        *at_m -= noise_m(index) - noise_m(0) - (noise_m(last) - noise_m(0)) * index as f64 / last as f64;
    }
    keep_between(distances_m, first_m, last_m);
}

fn keep_between(distances_m: &mut [f64], first_m: f64, last_m: f64) {
    (distances_m[0], distances_m[distances_m.len() - 1]) = (first_m, last_m);
    for index in 1..distances_m.len() {
        distances_m[index] = distances_m[index].max(distances_m[index - 1]).min(last_m);
    }
}
