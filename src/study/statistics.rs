//! Quantiles and classes of a column's values.

/// The distinct values, in order of first appearance.
pub fn distinct<T: PartialEq>(values: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = Vec::new();
    for value in values {
        if !seen.contains(&value) {
            seen.push(value);
        }
    }
    seen
}

/// The 5 % point, the median and the 95 % point, with straight lines between the sorted values. NaN if there are none.
pub fn band(values: impl IntoIterator<Item = f64>) -> [f64; 3] {
    let sorted = sorted(values);
    [0.05, 0.5, 0.95].map(|share| quantile(&sorted, share))
}

pub fn sorted(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values
}

pub fn quantile(sorted: &[f64], share: f64) -> f64 {
    let Some(last) = sorted.len().checked_sub(1) else { return f64::NAN };
    let place = share * last as f64;
    let (below, above) = (sorted[place.floor() as usize], sorted[place.ceil() as usize]);
    below + place.fract() * (above - below)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_band_of_the_numbers_to_a_hundred_is_its_own_percentages() {
        let band = super::band((0..=100).rev().map(f64::from));
        assert!(band.iter().zip([5.0, 50.0, 95.0]).all(|(found, expected)| (found - expected).abs() < 1e-12));
    }
}
