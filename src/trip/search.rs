//! A root search for costly functions that increase, and may be flat or step in places.
//!
//! Secant steps find a bracket. Inside it, Chandrupatla's test says when three points are
//! smooth enough to interpolate; otherwise the bracket is halved.

use std::ops::{ControlFlow, RangeInclusive};

use crate::message::Result;

const MAX_TRIES: usize = 50;
/// The first move, and the longest, while the root is not yet bracketed.
const FIRST_STRIDE: f64 = 1.0;
const LONGEST_STRIDE: f64 = 4.0;
const NARROWEST_BRACKET: f64 = 1e-12;

#[derive(Clone, Copy)]
struct Try {
    x: f64,
    y: f64,
}

/// Calls `miss` with ever better x until it breaks, or until `range` holds no better x.
/// `miss` may be infinite, and the caller keeps whichever try served it best. `slope` is its slope at `start`, if known.
pub fn search(
    start: f64,
    slope: Option<f64>,
    range: RangeInclusive<f64>,
    mut miss: impl FnMut(f64) -> Result<ControlFlow<(), f64>>,
) -> Result<()> {
    let mut x = start.clamp(*range.start(), *range.end());
    // The latest try on each side of the root.
    let mut sides: [Option<Try>; 2] = [None; 2];
    for _ in 0..MAX_TRIES {
        let ControlFlow::Continue(y) = miss(x)? else { break };
        let (latest, side) = (Try { x, y }, usize::from(y > 0.0));
        let dropped = sides[side].replace(latest);
        let next = match sides[1 - side] {
            Some(opposite) => inside(latest, opposite, dropped),
            None => beyond(latest, dropped.map(|before| (y - before.y) / (x - before.x)).or(slope))
                .clamp(*range.start(), *range.end()),
        };
        if (next - x).abs() < NARROWEST_BRACKET {
            break;
        }
        x = next;
    }
    Ok(())
}

fn beyond(latest: Try, slope: Option<f64>) -> f64 {
    let stride = slope.map_or(FIRST_STRIDE, |slope| {
        if slope > 0.0 && slope.is_finite() { (latest.y.abs() / slope).min(LONGEST_STRIDE) } else { LONGEST_STRIDE }
    });
    latest.x - stride.copysign(latest.y)
}

fn inside(a: Try, b: Try, dropped: Option<Try>) -> f64 {
    let share = match dropped {
        None => (a.y / (a.y - b.y)).clamp(0.02, 0.98),
        Some(c) => {
            let (run, rise) = ((a.x - b.x) / (c.x - b.x), (a.y - b.y) / (c.y - b.y));
            let is_smooth = rise * rise < run && (1.0 - rise).powi(2) < 1.0 - run;
            let towards_b = a.y / (b.y - a.y) * c.y / (b.y - c.y);
            let towards_c = a.y / (c.y - a.y) * b.y / (c.y - b.y);
            if is_smooth { towards_b + towards_c * (c.x - a.x) / (b.x - a.x) } else { 0.5 }
        }
    };
    a.x + (b.x - a.x) * if share > 0.0 && share < 1.0 { share } else { 0.5 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_the_root_of_flat_steep_and_partly_infinite_functions() {
        let functions: [fn(f64) -> f64; 4] =
            [|x| x, |x| (3.0 * x).tanh(), |x| 1.0 - (-x).exp(), |x| (x + 1.0).max(0.0).ln()];
        for (index, function) in functions.into_iter().enumerate() {
            for start in [-9.0, -0.3, 2.0, 7.0] {
                let mut tries = Vec::new();
                let miss = |x: f64| {
                    tries.push(x);
                    Ok(if x.abs() < 1e-6 { ControlFlow::Break(()) } else { ControlFlow::Continue(function(x)) })
                };
                search(start, None, -20.0..=20.0, miss).unwrap();
                assert!(tries.len() < 20 && tries[tries.len() - 1].abs() < 1e-6, "{index} from {start}: {tries:?}");
            }
        }
    }
}
