//! One logged quantity over time, with its gaps.

use std::ops::Range;

use crate::route::median;

/// Samples that are further apart than this, and than five of their usual intervals, have a gap between them.
const LEAST_GAP_S: f64 = 10.0;

#[derive(Debug, Clone, Default)]
pub struct TimeSeries {
    /// Rising.
    pub times_s: Vec<f64>,
    pub values: Vec<f64>,
    pub gap_s: f64,
}

impl TimeSeries {
    /// The rows that have both a time and a value. Of several at one time, the first counts.
    pub fn new(times_s: &[f64], values: &[f64]) -> Self {
        let mut signal = Self::default();
        for (&time_s, &value) in times_s.iter().zip(values) {
            if !time_s.is_nan() && !value.is_nan() && signal.times_s.last().is_none_or(|&before_s| time_s > before_s) {
                signal.times_s.push(time_s);
                signal.values.push(value);
            }
        }
        let mut intervals_s: Vec<f64> = signal.times_s.windows(2).map(|pair| pair[1] - pair[0]).collect();
        signal.gap_s = LEAST_GAP_S.max(5.0 * median(&mut intervals_s));
        signal
    }

    /// The value at `time_s`, held at the ends and joined across gaps.
    pub fn at(&self, time_s: f64) -> Option<f64> {
        let after = self.times_s.partition_point(|&sample_s| sample_s < time_s).min(self.times_s.len().checked_sub(1)?);
        Some(self.between(after.saturating_sub(1), after, time_s))
    }

    fn between(&self, before: usize, after: usize, time_s: f64) -> f64 {
        let share = (time_s - self.times_s[before]) / (self.times_s[after] - self.times_s[before]).max(1e-12);
        self.values[before] + share.clamp(0.0, 1.0) * (self.values[after] - self.values[before])
    }

    /// The mean over a span of time, unless that touches a gap or runs past an end.
    pub fn mean(&self, from_s: f64, to_s: f64) -> Option<f64> {
        let mut before = self.times_s.partition_point(|&sample_s| sample_s <= from_s + 1e-6).checked_sub(1)?;
        let (mut now_s, mut sum) = (from_s, 0.0);
        while now_s < to_s - 1e-6 {
            let after_s =
                *self.times_s.get(before + 1).filter(|&&after_s| after_s - self.times_s[before] <= self.gap_s)?;
            let next_s = after_s.min(to_s);
            sum += (next_s - now_s) * self.between(before, before + 1, 0.5 * (now_s + next_s));
            (now_s, before) = (next_s, before + 1);
        }
        Some(sum / (to_s - from_s))
    }

    /// The runs of samples that keep one value for longer than `least_s`.
    pub fn constant_runs(&self, least_s: f64) -> Vec<Range<usize>> {
        let mut first = 0;
        let runs = self.values.chunk_by(|a, b| a == b).map(|run| {
            first += run.len();
            first - run.len()..first
        });
        runs.filter(|run| self.times_s[run.end - 1] - self.times_s[run.start] > least_s).collect()
    }

    /// The greatest value less the least, over a span of time.
    pub fn swing(&self, from_s: f64, to_s: f64) -> f64 {
        let [first, end] = [from_s, to_s].map(|time_s| self.times_s.partition_point(|&sample_s| sample_s < time_s));
        let values = || self.values[first..end].iter().copied();
        values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
    }

    /// Makes a gap of each of `runs`, which are in order.
    pub fn remove(&mut self, runs: &[Range<usize>]) {
        let is_kept = |index: &usize| {
            runs.get(runs.partition_point(|run| run.end <= *index)).is_none_or(|run| !run.contains(index))
        };
        (self.times_s, self.values) =
            (0..self.values.len()).filter(is_kept).map(|index| (self.times_s[index], self.values[index])).unzip();
    }
}
