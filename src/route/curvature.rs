//! Curvature from lengths in metres, so that it depends neither on the step nor on the spacing
//! of the points.
//!
//! Each vertex's turn is spread along the road around it. The result is averaged over the
//! shortest window that lets the bend stand clear of the noise in the positions.

use super::clean::centreline::Centreline;
use super::series::{Grid, Interpolator};

const CELL_M: f64 = 2.0;
/// No car turns tighter, whatever the file draws.
const TIGHTEST_RADIUS_M: f64 = 5.0;
/// The length of road in which a car takes a corner that is drawn with one point.
const CORNER_M: f64 = 18.0;
/// How far inside a lone vertex a driver cuts.
const CORNER_CUT_M: f64 = 1.75;
/// How far a coarsely drawn bend may lie from the real one.
const BEND_CUT_M: f64 = 15.0;
/// A sharper turn is a corner, even if its neighbours turn the same way.
const SHARPEST_BEND_RAD: f64 = 0.87;
/// Half-widths of the windows, in cells.
const WINDOWS: [usize; 9] = [3, 5, 7, 10, 14, 20, 28, 40, 56];
/// Standard deviations by which a bend must stand clear of the noise. It is high because a long
/// road offers thousands of chances of a false bend, and the noise is itself only estimated.
const CONFIDENCE: f64 = 6.5;
/// How much of that doubt counts against a bend that does stand clear. More would blunt hairpins.
const CAUTION: f64 = 0.35;

/// A receiver's error drifts like a random walk, so over a long window it is up to this many times that between fixes.
const MOST_DRIFT: f64 = 3.0;

/// The size of the curvature, in 1/m.
pub fn along(line: &Centreline) -> Grid {
    let mut grid = Grid::spanning(line.length_m(), CELL_M);
    let (cell_m, cells) = (grid.spacing_m, grid.values.len() - 1);
    let offset = sideways_offset(line, cell_m, cells);
    let mut vertices = Interpolator::new(&line.distance_m);
    let halves = WINDOWS.map(|half| half.min(cells / 2));
    let mut known = (usize::MAX, [0.0; WINDOWS.len()]);
    for (index, curvature) in grid.values.iter_mut().enumerate() {
        let (vertex, _) = vertices.locate(index as f64 * cell_m);
        if known.0 != vertex {
            known = (vertex, doubts(line, vertex, halves.map(|half| half as f64 * cell_m)));
        }
        let (mut low, mut high, mut surest) = (f64::NEG_INFINITY, f64::INFINITY, f64::NEG_INFINITY);
        for (half, doubt) in halves.into_iter().zip(known.1).filter(|&(half, _)| half > 0) {
            let (centre, half_m) = (index.clamp(half, cells - half), half as f64 * cell_m);
            let estimate = (offset[centre + half] - 2.0 * offset[centre] + offset[centre - half]) / (half_m * half_m);
            (low, high) = (low.max(estimate - doubt), high.min(estimate + doubt));
            // A window that contradicts a shorter one has reached into another bend.
            if low > high {
                break;
            }
            // Any window in which the bend stands clear beats all in which it does not.
            let merit = estimate.abs() - doubt * if estimate.abs() > doubt { CAUTION } else { 1.0 };
            if merit > surest {
                (surest, *curvature) = (merit, estimate.abs().min(1.0 / TIGHTEST_RADIUS_M));
            }
        }
    }
    grid
}

/// For each window, the curvature that noise alone could give on the step after `vertex`.
fn doubts(line: &Centreline, vertex: usize, halves_m: [f64; WINDOWS.len()]) -> [f64; WINDOWS.len()] {
    // The shortest step nearby, since that is where noise turns the heading most.
    let nearby = line.distance_m[vertex.saturating_sub(1)..].windows(2).take(if vertex == 0 { 2 } else { 3 });
    let spacing_m = nearby.map(|pair| pair[1] - pair[0]).fold(f64::INFINITY, f64::min);
    halves_m.map(|half_m| {
        let noise_m = line.noise_m[vertex] * (2.0 * half_m / spacing_m - 1.0).max(1.0).sqrt().min(MOST_DRIFT);
        CONFIDENCE * 6_f64.sqrt() * noise_m / half_m.max(spacing_m).powi(2)
    })
}

/// Curvature integrated twice. Its second difference is the curvature's mean over a window.
fn sideways_offset(line: &Centreline, cell_m: f64, cells: usize) -> Vec<f64> {
    let mut turn_rad = vec![0.0; cells + 1];
    for vertex in 1..line.distance_m.len() - 1 {
        let (from_m, to_m) = spread_m(line, vertex);
        let (from, to) = (from_m / cell_m + 0.5, to_m / cell_m + 0.5);
        for (index, turn) in turn_rad.iter_mut().enumerate().take(to as usize + 1).skip(from as usize) {
            let overlap = to.min(index as f64 + 1.0) - from.max(index as f64);
            *turn += line.turn_rad[vertex] * overlap / (to - from);
        }
    }
    let (mut heading, mut offset) = (0.0, 0.0);
    let integrate = |turn: f64| {
        offset += heading * cell_m;
        heading += turn;
        offset
    };
    turn_rad.into_iter().map(integrate).collect()
}

/// The stretch over which a vehicle makes the turn at `vertex`.
fn spread_m(line: &Centreline, vertex: usize) -> (f64, f64) {
    let at_m = line.distance_m[vertex];
    let (before_m, after_m) = (at_m - line.distance_m[vertex - 1], line.distance_m[vertex + 1] - at_m);
    let turn = line.turn_rad[vertex];
    let continued = [vertex - 1, vertex + 1].iter().any(|&other| line.turn_rad[other] * turn > turn * turn / 3.0);
    let cut_m = if continued && turn.abs() < SHARPEST_BEND_RAD { BEND_CUT_M } else { CORNER_CUT_M };
    // An arc of length s that turns by θ passes about s·θ/8 inside the vertex.
    let sure_turn = (turn.abs() - 3.0 * 6_f64.sqrt() * line.noise_m[vertex] / before_m.max(after_m)).max(0.0);
    let half_m = 0.5 * CORNER_M.max(8.0 * cut_m / sure_turn);
    // Where a long straight meets closely drawn points, the bend belongs to the points.
    let reach_m = |side_m: f64, other_m: f64| (0.5 * side_m).min(other_m.max(0.5 * CORNER_M)).min(half_m);
    (at_m - reach_m(before_m, after_m), at_m + reach_m(after_m, before_m))
}
