//! Small tools for values along a road.

/// Linear interpolation that is quick for queries in order, either way. It holds the end values.
pub struct Interpolator<'a> {
    at: &'a [f64],
    index: usize,
}

impl<'a> Interpolator<'a> {
    /// `at` must not be empty, and must not decrease.
    pub fn new(at: &'a [f64]) -> Self {
        Self { at, index: 0 }
    }

    /// The sample at or before `x`, and the share of the way from it to the next.
    pub fn locate(&mut self, x: f64) -> (usize, f64) {
        while self.index + 2 < self.at.len() && self.at[self.index + 1] <= x {
            self.index += 1;
        }
        while self.index > 0 && self.at[self.index] > x {
            self.index -= 1;
        }
        let from = self.at[self.index];
        let width = self.at.get(self.index + 1).map_or(0.0, |to| to - from);
        (self.index, if width > 0.0 { ((x - from) / width).clamp(0.0, 1.0) } else { 0.0 })
    }

    pub fn value(&mut self, values: &[f64], x: f64) -> f64 {
        match self.locate(x) {
            (index, 0.0) => values[index],
            (index, share) => values[index] + share * (values[index + 1] - values[index]),
        }
    }
}

/// Values at two or more evenly spaced points from 0.
#[derive(Debug, Clone)]
pub struct Grid {
    pub spacing_m: f64,
    pub values: Vec<f64>,
}

impl Grid {
    /// Zeros that span `length_m` exactly, at most `spacing_m` apart.
    pub fn spanning(length_m: f64, spacing_m: f64) -> Self {
        let cells = (length_m / spacing_m).ceil().max(1.0);
        Self { spacing_m: length_m / cells, values: vec![0.0; cells as usize + 1] }
    }

    pub fn places_m(&self) -> impl Iterator<Item = f64> + use<> {
        let spacing_m = self.spacing_m;
        (0..self.values.len()).map(move |index| index as f64 * spacing_m)
    }

    pub fn at(&self, distance_m: f64) -> f64 {
        let position = (distance_m / self.spacing_m).max(0.0);
        let index = (position as usize).min(self.values.len() - 2);
        let share = (position - index as f64).min(1.0);
        self.values[index] + share * (self.values[index + 1] - self.values[index])
    }

    /// The greatest value over a stretch.
    pub fn peak(&self, from_m: f64, to_m: f64) -> f64 {
        let first = (from_m / self.spacing_m) as usize + 1;
        let end = ((to_m / self.spacing_m) as usize + 1).min(self.values.len());
        let inside = self.values.get(first..end).unwrap_or_default();
        inside.iter().copied().fold(self.at(from_m).max(self.at(to_m)), f64::max)
    }
}

/// The value below which the share `share` of `values` lies, or 0 if there are none.
pub fn quantile(values: &mut [f64], share: f64) -> f64 {
    if values.is_empty() {
        return 0.0;
    }
    let index = ((values.len() as f64 * share) as usize).min(values.len() - 1);
    *values.select_nth_unstable_by(index, f64::total_cmp).1
}

/// The middle value, or the mean of the middle two.
pub fn median(values: &mut [f64]) -> f64 {
    let upper = quantile(values, 0.5);
    let lower_half = &values[..values.len().div_ceil(2)];
    0.5 * (upper + lower_half.iter().copied().reduce(f64::max).unwrap_or(0.0))
}

/// [`quantile`] over the hundred or so values around each one.
pub fn local_quantile(values: &[f64], share: f64) -> Vec<f64> {
    const REACH: usize = 48;
    const STRIDE: usize = 8;
    let width = values.len().min(2 * REACH);
    let mut result = Vec::with_capacity(values.len());
    for start in (0..values.len()).step_by(STRIDE) {
        let first = (start + STRIDE / 2).saturating_sub(REACH).min(values.len() - width);
        result.resize(values.len().min(start + STRIDE), quantile(&mut values[first..first + width].to_vec(), share));
    }
    result
}
