//! How many points, and how many digits, an export keeps.

/// The nodes that maps are drawn through: about every 5 m, and no more than this many.
const MOST_MAP_POINTS: usize = 15_000;

pub fn map_stride(road: &crate::route::Road) -> usize {
    // A graded grid has its short steps where the road turns.
    (if road.spacing.is_graded() { 1 } else { (5.0 / road.step_m()).round() as usize })
        .max(road.nodes().div_ceil(MOST_MAP_POINTS))
}

pub fn rounded(value: f64, decimals: i32) -> f64 {
    // Adding zero turns −0 into 0.
    (value * 10_f64.powi(decimals)).round() / 10_f64.powi(decimals) + 0.0
}

/// Both ends, the slowest and the fastest node of each of `stretches`, and those that are `marked`, in order.
pub fn outline_nodes(w: &[f64], stretches: usize, marked: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let length = w.len().div_ceil(stretches);
    let mut nodes = Vec::from_iter(marked.into_iter().chain([0, w.len() - 1]));
    for first in (0..w.len()).step_by(length) {
        let (stretch, by_speed) = (first..w.len().min(first + length), |&a: &usize, &b: &usize| w[a].total_cmp(&w[b]));
        nodes.extend(stretch.clone().min_by(by_speed).into_iter().chain(stretch.max_by(by_speed)));
    }
    nodes.sort_unstable();
    nodes.dedup();
    nodes
}
