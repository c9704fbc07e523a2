//! Finds where a file leaves the road undrawn, so that the user is told.

use super::vertex::Vertex;
use crate::message::Notice;
use crate::route::series::median;

/// Points that are usually farther apart than this are via points, and no road's shape.
const VIA_SPACING_M: f64 = 300.0;
/// A router draws a straight road with few points, so only a step this long is a gap for certain.
const SURE_GAP_M: f64 = 2000.0;
/// So is one that is many times the usual step, in length or in time, and at least this long.
const USUAL_STEPS: f64 = 15.0;
const LEAST_GAP_M: f64 = 700.0;
const LEAST_TIMED_GAP_M: f64 = 150.0;

pub fn describe(vertices: &[Vertex], distance_m: &[f64]) -> Option<Notice> {
    let lengths_m: Vec<f64> = distance_m.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let interval_s = |step: usize| Some(vertices[step + 1].times_s?[0] - vertices[step].times_s?[1]);
    let usual_m = median(&mut lengths_m.clone());
    let usual_s = median(&mut Vec::from_iter((0..lengths_m.len()).filter_map(interval_s)));
    if usual_m > VIA_SPACING_M {
        return Some(Notice::SparsePoints { spacing_m: usual_m, length_m: distance_m[lengths_m.len()] });
    }
    let is_gap = |&step: &usize| {
        let is_silent = interval_s(step).is_some_and(|interval_s| interval_s > USUAL_STEPS * usual_s);
        lengths_m[step]
            > if is_silent { LEAST_TIMED_GAP_M } else { (USUAL_STEPS * usual_m).clamp(LEAST_GAP_M, SURE_GAP_M) }
    };
    let gaps: Vec<usize> = (0..lengths_m.len()).filter(is_gap).collect();
    let longest = *gaps.iter().max_by(|&&a, &&b| lengths_m[a].total_cmp(&lengths_m[b]))?;
    Some(Notice::GapInPoints { count: gaps.len(), distance_m: distance_m[longest], length_m: lengths_m[longest] })
}
