//! The range of an axis, and its ticks.

use super::figure::Axis;

const MARGIN: f64 = 0.05;

/// On a log axis, `low` and `high` are logarithms.
#[derive(Debug, Clone, Copy)]
pub struct Scale {
    pub low: f64,
    pub high: f64,
    log: bool,
}

impl Scale {
    pub fn fit(axis: &Axis, values: impl Iterator<Item = f64>) -> Self {
        if !axis.categories.is_empty() {
            return Self { low: axis.categories.len() as f64 - 0.5, high: -0.5, log: false };
        }
        let values = values
            .chain(axis.reach)
            .map(|value| if axis.log { value.log10() } else { value })
            .filter(|value| value.is_finite());
        let (mut low, mut high) =
            values.fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
        if low > high {
            (low, high) = (0.0, 1.0);
        }
        high = high.min(axis.cap.unwrap_or(high));
        if axis.from_zero {
            (low, high) = (low.min(0.0), high.max(0.0));
        }
        let is_flat = high - low <= 1e-9 * high.abs().max(low.abs());
        let least_span = match axis.log {
            true => 0.5,
            false if is_flat && axis.least_span == 0.0 => (0.2 * high.abs()).max(1.0),
            false => axis.least_span,
        };
        let margin = if axis.tight { 0.0 } else { MARGIN * (high - low) };
        let margin = margin.max(0.5 * (least_span - (high - low)));
        let stays_at_zero = axis.from_zero && low == 0.0;
        Self { low: if stays_at_zero { 0.0 } else { low - margin }, high: high + margin, log: axis.log }
    }

    pub fn widened_to(self, span: f64) -> Self {
        let middle = 0.5 * (self.low + self.high);
        Self { low: middle - 0.5 * span, high: middle + 0.5 * span, ..self }
    }

    /// 0 at the low end and 1 at the high end. NaN stays NaN.
    pub fn share(self, value: f64) -> f64 {
        let value = if self.log { value.log10() } else { value };
        ((value - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }

    /// At most about `most` ticks, at round values.
    pub fn ticks(self, axis: &Axis, most: f64) -> Vec<(f64, String)> {
        if !axis.categories.is_empty() {
            return axis.categories.iter().enumerate().map(|(index, name)| (index as f64, name.clone())).collect();
        }
        let least_step = (self.high - self.low) / most.max(2.0);
        if self.log {
            return self.log_ticks(least_step);
        }
        let unit = 10_f64.powf(least_step.log10().floor());
        let step = [1.0, 2.0, 5.0]
            .map(|factor| factor * unit)
            .into_iter()
            .find(|&step| step >= least_step)
            .unwrap_or(10.0 * unit);
        let decimals = (-(step * 1.01).log10().floor()).clamp(0.0, 15.0) as usize;
        let tick = |index: i64| {
            let value = index as f64 * step;
            (
                value,
                if value.abs() < 1e9 { format!("{value:.decimals$}") } else { format!("{value:.2e}") }
                    .replace('-', "−"),
            )
        };
        ((self.low / step - 1e-9).ceil() as i64..=(self.high / step + 1e-9).floor() as i64).take(50).map(tick).collect()
    }

    fn log_ticks(self, least_step: f64) -> Vec<(f64, String)> {
        let factors: &[f64] = match least_step {
            _ if self.high - self.low < 1.0 => &[1.0, 2.0, 3.0, 5.0, 7.0],
            _ if least_step <= 0.3 || self.high - self.low < 2.0 => &[1.0, 2.0, 5.0],
            _ => &[1.0],
        };
        let stride = least_step.ceil().max(1.0) as i32;
        let is_modest = self.low > -3.0 && self.high < 4.0;
        let mut ticks = Vec::new();
        for exponent in (self.low.floor() as i32..=self.high.ceil() as i32).filter(|exponent| exponent % stride == 0) {
            for &factor in factors {
                let value = factor * 10_f64.powi(exponent);
                let label = match factor {
                    _ if is_modest => format!("{value:.*}", (-exponent).max(0) as usize),
                    1.0 => format!("10{}", superscript(exponent)),
                    _ => format!("{factor}·10{}", superscript(exponent)),
                };
                ticks.extend((self.low..=self.high).contains(&value.log10()).then_some((value, label)));
            }
        }
        ticks
    }
}

fn superscript(exponent: i32) -> String {
    let raise = |c: char| {
        c.to_digit(10).map_or('⁻', |digit| ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'][digit as usize])
    };
    exponent.to_string().chars().map(raise).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_narrow_log_axis_has_ticks_enough_to_be_read() {
        let axis = Axis::log("");
        for tenth in 10..100 {
            let value = f64::from(tenth) / 10.0;
            assert!(Scale::fit(&axis, [value].into_iter()).ticks(&axis, 6.0).len() >= 2, "around {value}");
        }
    }
}
