//! Gives each tagged tunnel, bridge and ferry a steady grade from one end to the other.

use super::tunnels::{Repair, Samples};
use crate::route::span::Span;
use crate::route::track::Structure;

/// `samples` without the ground's heights over or under `structures`, or within `margin_m` of them.
pub fn span(samples: &Samples, structures: &[Span<Structure>], margin_m: f64) -> (Samples, Vec<Repair>) {
    let Samples { at_m, height_m } = samples;
    let mut spans: Vec<[usize; 2]> = Vec::new();
    for &Span { from_m, to_m, .. } in structures {
        let margin_m = margin_m.min(to_m - from_m);
        let first = at_m.partition_point(|&at| at <= from_m - margin_m).saturating_sub(1);
        let last = at_m.partition_point(|&at| at < to_m + margin_m).min(at_m.len() - 1);
        match spans.last_mut() {
            Some([_, end]) if first < *end => *end = last.max(*end),
            _ => spans.push([first, last]),
        }
    }
    let (mut is_kept, mut repairs) = (vec![true; at_m.len()], Vec::new());
    for [first, last] in spans.into_iter().filter(|[first, last]| *last > first + 1) {
        is_kept[first + 1..last].fill(false);
        repairs.push(Repair {
            from_m: at_m[first],
            to_m: at_m[last],
            change_m: samples.largest_change_m(&(first..last)),
        });
    }
    let (at_m, height_m) =
        (0..at_m.len()).filter(|&index| is_kept[index]).map(|index| (at_m[index], height_m[index])).unzip();
    (Samples { at_m, height_m }, repairs)
}
