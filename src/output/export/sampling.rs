//! How many points, and how many digits, an export keeps.

/// The nodes that maps are drawn through: about every 5 m, and no more than this many.
const MOST_MAP_POINTS: usize = 40_000;

pub fn map_stride(road: &crate::route::Road) -> usize {
    ((5.0 / road.step_m).round() as usize).max(road.nodes().div_ceil(MOST_MAP_POINTS))
}

pub fn rounded(value: f64, decimals: i32) -> f64 {
    // Adding zero turns −0 into 0.
    (value * 10_f64.powi(decimals)).round() / 10_f64.powi(decimals) + 0.0
}
