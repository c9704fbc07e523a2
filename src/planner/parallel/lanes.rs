//! Arithmetic that the compiler turns into vector instructions.
//!
//! Nothing here fuses or reorders operations by CPU, so every CPU gives the same bits.

/// Nodes per batch of a vector loop: a few such buffers fit the first-level cache.
pub const BATCH: usize = 128;

/// One instruction, where `f64::min` needs several to handle NaN.
#[inline(always)]
pub fn min(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
pub fn max(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// Unlike `f64::clamp` it accepts crossed bounds, and then `high` wins.
#[inline(always)]
pub fn clamp(value: f64, low: f64, high: f64) -> f64 {
    min(max(value, low), high)
}

#[inline(always)]
pub fn sum(values: &[f64]) -> f64 {
    reduce(values, |a, b| a + b)
}

/// Sets each output to `function` of the inputs at the same index.
#[inline(always)]
pub fn fill<const N: usize>(output: &mut [f64], inputs: [&[f64]; N], function: impl Fn([f64; N]) -> f64) {
    // Slices of one length need no bounds checks in the loop.
    let count = output.len();
    let inputs: [&[f64]; N] = std::array::from_fn(|input| &inputs[input][..count]);
    for index in 0..count {
        output[index] = function(std::array::from_fn(|input| inputs[input][index]));
    }
}

/// The sum of `term` of the inputs, over the length of the first.
#[inline(always)]
pub fn sum_of<const N: usize>(inputs: [&[f64]; N], term: impl Fn([f64; N]) -> f64) -> f64 {
    let mut terms = [0.0; BATCH];
    let mut total = 0.0;
    for first in (0..inputs[0].len()).step_by(BATCH) {
        let terms = &mut terms[..BATCH.min(inputs[0].len() - first)];
        fill(terms, std::array::from_fn(|input| &inputs[input][first..]), &term);
        total += sum(terms);
    }
    total
}

/// The greatest value, or 0 if that is greater.
#[inline(always)]
pub fn peak(values: &[f64]) -> f64 {
    reduce(values, max)
}

#[inline(always)]
fn reduce(values: &[f64], combine: impl Fn(f64, f64) -> f64) -> f64 {
    let (groups, rest) = values.as_chunks::<8>();
    let mut lanes = [0.0; 8];
    for group in groups {
        for (lane, &value) in lanes.iter_mut().zip(group) {
            *lane = combine(*lane, value);
        }
    }
    lanes.iter().chain(rest).fold(0.0, |total, &value| combine(total, value))
}
