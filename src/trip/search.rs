//! A root search for costly functions that increase, and may be flat or step in places.

use std::ops::{ControlFlow, RangeInclusive};

use crate::error::Result;

const MAX_TRIES: usize = 50;
/// The first move, and the longest, while the root is not yet bracketed.
const FIRST_STRIDE: f64 = 1.0;
const LONGEST_STRIDE: f64 = 4.0;
const NARROWEST_BRACKET: f64 = 1e-12;

/// Calls `miss` with ever better x until it breaks, or until `range` holds no better x.
/// `miss` may be infinite, and the caller keeps whichever try served it best.
pub fn search(
    start: f64,
    range: RangeInclusive<f64>,
    mut miss: impl FnMut(f64) -> Result<ControlFlow<(), f64>>,
) -> Result<()> {
    let (mut below, mut above) = (f64::NEG_INFINITY, f64::INFINITY);
    let mut tries: Vec<(f64, f64)> = Vec::new();
    let mut strides = [f64::INFINITY; 2];
    let mut x = start.clamp(*range.start(), *range.end());
    for _ in 0..MAX_TRIES {
        let ControlFlow::Continue(y) = miss(x)? else { break };
        *(if y < 0.0 { &mut below } else { &mut above }) = x;
        if below >= *range.end() || above <= *range.start() || above - below < NARROWEST_BRACKET {
            break;
        }
        if y.is_finite() {
            tries.push((x, y));
            tries.sort_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
            tries.truncate(3);
        }
        let is_inside = |guess: &f64| below < *guess && *guess < above;
        let guess = (2..=tries.len()).rev().map(|count| interpolate_root(&tries[..count])).find(is_inside);
        let next = if (above - below).is_finite() {
            // As in Brent's method, interpolation must keep halving its strides or give way to bisection.
            guess.filter(|guess| (guess - x).abs() < 0.5 * strides[0]).unwrap_or(0.5 * (below + above))
        } else {
            let stride = if tries.len() == 1 { FIRST_STRIDE } else { LONGEST_STRIDE };
            guess.unwrap_or(x - stride.copysign(y)).clamp(x - LONGEST_STRIDE, x + LONGEST_STRIDE)
        };
        strides = if (above - below).is_finite() { [strides[1], (next - x).abs()] } else { strides };
        x = next.clamp(*range.start(), *range.end());
    }
    Ok(())
}

/// Where the polynomial x(y) through the points has y = 0.
fn interpolate_root(points: &[(f64, f64)]) -> f64 {
    let weight = |index: usize| -> f64 {
        let others = points.iter().enumerate().filter(|&(other, _)| other != index);
        others.map(|(_, &(_, y))| y / (y - points[index].1)).product()
    };
    (0..points.len()).map(|index| points[index].0 * weight(index)).sum()
}
