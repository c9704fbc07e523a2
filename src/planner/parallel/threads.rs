//! Shares the parts of one road among the threads. The parts never depend on their number, so results do not either.

use std::ops::Range;

use rayon::prelude::*;

/// With fewer steps, waking other threads costs more than it saves.
const LEAST_STEPS: usize = 12_000;
/// The steps of a part, where each is independent of the others.
const PART_STEPS: usize = 4096;

/// `work` on each of the `parts`, which have this many `steps` together.
pub fn map<T: Sync, R: Send>(parts: &[T], steps: usize, work: impl Fn(&T) -> R + Send + Sync) -> Vec<R> {
    if steps >= LEAST_STEPS {
        return parts.par_iter().map(work).collect();
    }
    parts.iter().map(work).collect()
}

/// The same, for work that changes the parts.
pub fn for_each<T: Send>(parts: &mut [T], steps: usize, work: impl Fn(&mut T) + Send + Sync) {
    if steps >= LEAST_STEPS {
        return parts.par_iter_mut().for_each(work);
    }
    parts.iter_mut().for_each(work);
}

/// Calls `work` on each part of `values`, which has one for each step, with the part's first step.
pub fn fill(values: &mut [f64], work: impl Fn(usize, &mut [f64]) + Send + Sync) {
    let steps = values.len();
    let mut parts = Vec::from_iter((0..).step_by(PART_STEPS).zip(values.chunks_mut(PART_STEPS)));
    for_each(&mut parts, steps, |(first, part)| work(*first, part));
}

/// `work` on each part of a road of this many `steps`.
pub fn map_parts<R: Send>(steps: usize, work: impl Fn(Range<usize>) -> R + Send + Sync) -> Vec<R> {
    let firsts = Vec::from_iter((0..steps).step_by(PART_STEPS));
    map(&firsts, steps, |&first| work(first..steps.min(first + PART_STEPS)))
}

/// As [`for_each`], from the last part to the first. After a pass forward, those are the ones in the cache.
pub fn for_each_back<T: Send>(parts: &mut [T], steps: usize, work: impl Fn(&mut T) + Send + Sync) {
    if steps >= LEAST_STEPS {
        return parts.par_iter_mut().rev().for_each(work);
    }
    parts.iter_mut().rev().for_each(work);
}
