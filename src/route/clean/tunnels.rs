//! Finds the heights that belong to the terrain over a tunnel or under a bridge, not to the road.
//!
//! Clipping steep grades would keep the false climb. Instead the cheapest chain of samples is
//! kept, where leaving one out costs the length of road that it stands for, and climbing or
//! falling costs the height over the steepest believable grade. So a hill goes only if it is, on the whole,
//! steeper than that (or a third of it, where points are unusually sparse), while a real pass
//! or a steady ramp stays as it is.

use std::ops::Range;

use crate::route::series::median;

const LONGEST_TUNNEL_M: f64 = 20_000.0;
/// How much more a metre of height costs where it makes the grade pass the limit.
const EXCESS_WEIGHT: f64 = 4.0;
/// Routers draw tunnels with few points, so a sample is worth at most this many times the usual
/// spacing, though never less than a share of the road that it stands for.
const MOST_SPACINGS: f64 = 1.25;
const LEAST_SHARE: f64 = 0.35;
/// The first or last step is a spike if its grade differs from the road's by this much.
const END_SPIKE_GRADE: f64 = 0.15;
/// A flank is steeper than the road before it by at least this grade.
const FLANK_GRADE: f64 = 0.02;

/// Heights at increasing distances.
#[derive(Debug, Default)]
pub struct Samples {
    pub at_m: Vec<f64>,
    pub height_m: Vec<f64>,
}

/// A stretch whose heights were replaced by a steady grade.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Repair {
    /// Where it begins.
    pub from_m: f64,
    /// Where it ends.
    pub to_m: f64,
    /// The largest change, positive where the file was too high.
    pub change_m: f64,
}

impl Samples {
    fn grade(&self, from: usize, to: usize) -> f64 {
        (self.height_m[to] - self.height_m[from]) / (self.at_m[to] - self.at_m[from])
    }

    /// How far `index` lies above the line between the ends of `gap`.
    fn above_chord(&self, gap: &Range<usize>, index: usize) -> f64 {
        let run_m = self.at_m[index] - self.at_m[gap.start];
        self.height_m[index] - self.height_m[gap.start] - self.grade(gap.start, gap.end) * run_m
    }

    pub(super) fn largest_change_m(&self, gap: &Range<usize>) -> f64 {
        let changes = (gap.start + 1..gap.end).map(|index| self.above_chord(gap, index));
        changes.max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0)
    }
}

/// Bridges every stretch that is off the road by more than the tolerance at its middle sample.
/// `steepest` has the believable grade of a hill at each sample, which is at most `max_grade`.
pub fn bridge(samples: &mut Samples, max_grade: f64, steepest: &[f64], tolerance_m: &[f64]) -> Vec<Repair> {
    let mut repairs = mend_ends(samples, max_grade, tolerance_m);
    let mut gaps = cheapest_chain_gaps(samples, max_grade, steepest);
    gaps.retain(|gap| !is_crest(samples, gap, max_grade));
    gaps.extend(lone_spikes(samples, tolerance_m));
    gaps.retain(|gap| samples.largest_change_m(gap).abs() > tolerance_m[(gap.start + gap.end) / 2]);
    for gap in &mut gaps {
        *gap = with_flanks(samples, gap.clone());
    }
    gaps.sort_by_key(|gap| gap.start);
    gaps.dedup_by(|later, earlier| {
        let overlaps = later.start < earlier.end;
        if overlaps {
            earlier.end = earlier.end.max(later.end);
        }
        overlaps
    });
    let repair = |gap: Range<usize>| {
        let change_m = samples.largest_change_m(&gap);
        for index in gap.start + 1..gap.end {
            samples.height_m[index] -= samples.above_chord(&gap, index);
        }
        Repair { from_m: samples.at_m[gap.start], to_m: samples.at_m[gap.end], change_m }
    };
    repairs.extend(gaps.into_iter().map(repair));
    repairs
}

/// Mends a spike on the first or last sample, which no bridge can span. A first fix is often wrong.
fn mend_ends(samples: &mut Samples, max_grade: f64, tolerance_m: &[f64]) -> Vec<Repair> {
    let Some(last) = samples.at_m.len().checked_sub(1).filter(|&last| last >= 8) else { return Vec::new() };
    let mut repairs = Vec::new();
    for [end, next, middle, inner] in [[0, 1, 2, 4], [last, last - 1, last - 2, last - 4]] {
        let road = samples.grade(next, inner);
        let kink = samples.grade(end, next) - road;
        let (end_m, next_m) = (samples.at_m[end], samples.at_m[next]);
        let change_m = kink * (end_m - next_m);
        let is_calm = (samples.grade(next, middle) - road).abs() < kink.abs() / 4.0;
        // The road's grade is carried on to the end, so it must be believable, and known over a like length.
        let is_known = road.abs() <= max_grade && (end_m - next_m).abs() <= 3.0 * (samples.at_m[inner] - next_m).abs();
        if is_calm && is_known && kink.abs() > END_SPIKE_GRADE && change_m.abs() > 2.0 * tolerance_m[end] {
            samples.height_m[end] -= change_m;
            repairs.push(Repair { from_m: end_m.min(next_m), to_m: end_m.max(next_m), change_m });
        }
    }
    repairs
}

/// Whether a gap only cuts the tip off a hill whose believable slopes run on beyond it.
fn is_crest(samples: &Samples, gap: &Range<usize>, max_grade: f64) -> bool {
    if gap.start < gap.len() || gap.end + gap.len() >= samples.at_m.len() {
        return false;
    }
    let middle = (gap.start + gap.end) / 2;
    let runs_on = |inner: f64, outer: f64| inner.abs() <= max_grade && (inner - outer).abs() < 0.3 * inner.abs();
    runs_on(samples.grade(gap.start, middle), samples.grade(gap.start - gap.len(), gap.start))
        && runs_on(samples.grade(middle, gap.end), samples.grade(gap.end, gap.end + gap.len()))
}

/// Each gap runs from a kept sample to the next kept one.
fn cheapest_chain_gaps(samples: &Samples, max_grade: f64, steepest: &[f64]) -> Vec<Range<usize>> {
    let Samples { at_m, height_m } = samples;
    let count = at_m.len();
    let spacing_m = median(&mut at_m.windows(2).map(|pair| pair[1] - pair[0]).collect::<Vec<_>>());
    // Costs are counted less the worth of every sample so far, so a kept sample earns its worth.
    let mut cost = vec![0.0; count];
    let mut least_so_far = vec![0.0; count];
    let mut before = vec![0; count];
    for index in 1..count {
        let mut best = f64::INFINITY;
        for from in (0..index).rev() {
            let run_m = at_m[index] - at_m[from];
            if least_so_far[from] >= best || (run_m > LONGEST_TUNNEL_M && best.is_finite()) {
                break;
            }
            let rise_m = (height_m[index] - height_m[from]).abs();
            let total = cost[from]
                + rise_m / steepest[index].min(steepest[from])
                + EXCESS_WEIGHT * (rise_m / max_grade - run_m).max(0.0);
            if total < best - 1e-6 {
                (best, before[index]) = (total, from);
            }
        }
        let stands_for_m = 0.5 * (at_m[(index + 1).min(count - 1)] - at_m[index - 1]);
        cost[index] = best - stands_for_m.min(MOST_SPACINGS * spacing_m).max(LEAST_SHARE * stands_for_m);
        least_so_far[index] = cost[index].min(least_so_far[index - 1]);
    }
    let kept = std::iter::successors(Some(count - 1), |&index| (index > 0).then(|| before[index]));
    kept.filter(|&index| index > before[index] + 1).map(|index| before[index]..index).collect()
}

/// Single samples off a road that is straight on both sides of them, however gentle their grade.
fn lone_spikes(samples: &Samples, tolerance_m: &[f64]) -> impl Iterator<Item = Range<usize>> {
    (3..samples.at_m.len().saturating_sub(3)).filter_map(move |index| {
        let gap = index - 1..index + 1;
        let height_m = samples.above_chord(&gap, index).abs();
        let spike_grade = 2.0 * height_m / (samples.at_m[index + 1] - samples.at_m[index - 1]);
        let across = samples.grade(index - 1, index + 1);
        let is_calm = |from: usize| (samples.grade(from, from + 2) - across).abs() < spike_grade / 4.0;
        (height_m > 2.0 * tolerance_m[index] && is_calm(index - 3) && is_calm(index + 1)).then_some(gap)
    })
}

/// Widens a gap over the feet of its hill, which rise too gently to have been left out.
fn with_flanks(samples: &Samples, gap: Range<usize>) -> Range<usize> {
    let at_m = &samples.at_m;
    let upward = samples.largest_change_m(&gap).signum();
    let reach_m = 0.3 * (at_m[gap.end] - at_m[gap.start]);
    let first_from = |distance_m: f64| at_m.partition_point(|&at| at < distance_m);
    let last_until = |distance_m: f64| at_m.partition_point(|&at| at <= distance_m) - 1;
    let mut wider = gap.clone();

    let (outer, inner) = (first_from(at_m[gap.start] - 2.0 * reach_m), first_from(at_m[gap.start] - reach_m));
    if outer < inner {
        let road = samples.grade(outer, inner);
        while wider.start > inner && upward * (samples.grade(wider.start - 1, wider.start) - road) > FLANK_GRADE {
            wider.start -= 1;
        }
    }
    let (inner, outer) = (last_until(at_m[gap.end] + reach_m), last_until(at_m[gap.end] + 2.0 * reach_m));
    if inner < outer {
        let road = samples.grade(inner, outer);
        while wider.end < inner && upward * (road - samples.grade(wider.end, wider.end + 1)) > FLANK_GRADE {
            wider.end += 1;
        }
    }
    wider
}
