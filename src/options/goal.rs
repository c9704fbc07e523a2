//! What a driver asks for.

use std::ops::RangeInclusive;

use crate::message::{Result, Setting, in_range, say};
use crate::vehicle::Style;

/// The λ that the paper recommends for everyday driving, in s/J.
pub const DEFAULT_LAMBDA: f64 = 5e-4;
/// At this λ a car cruises at about 1 km/h.
pub const LAMBDA_RANGE: RangeInclusive<f64> = 0.0..=100.0;

/// What a plan should achieve.
///
/// ```
/// use ecopace::{Style, trip::Goal};
///
/// assert_eq!(Goal::usual(Style::Calm), Goal::ExtraTimePercent(5.0));
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Goal {
    /// The least time plus this λ, in s/J, times energy.
    Lambda(f64),
    /// The least energy that arrives within this many seconds, waits included.
    ArriveInSeconds(f64),
    /// The least time on at most this many kWh.
    EnergyBudgetKwh(f64),
    /// The least energy with this many percent more time on the move than the fastest plan takes.
    ExtraTimePercent(f64),
}

impl Default for Goal {
    fn default() -> Self {
        Self::ExtraTimePercent(5.0)
    }
}

impl Goal {
    pub(crate) const EXTRA_TIME_RANGE_PERCENT: RangeInclusive<f64> = 0.0..=1000.0;
    pub(crate) const ARRIVAL_RANGE_S: RangeInclusive<f64> = 0.001..=1e8;
    pub(crate) const BUDGET_RANGE_KWH: RangeInclusive<f64> = 0.0..=1e7;

    /// What a plan in `style` aims for if no goal is given.
    pub fn usual(style: Style) -> Self {
        if style == Style::Limit { Self::Lambda(DEFAULT_LAMBDA) } else { Self::default() }
    }

    pub(crate) fn check(self) -> Result<Self> {
        match self {
            Self::Lambda(lambda) => in_range(Setting("lambda"), lambda, LAMBDA_RANGE),
            Self::ArriveInSeconds(seconds) => {
                in_range(say!("{}, in seconds,", Setting("arrive_in_s")), seconds, Self::ARRIVAL_RANGE_S)
            }
            Self::EnergyBudgetKwh(kwh) => in_range(Setting("energy_budget_kwh"), kwh, Self::BUDGET_RANGE_KWH),
            Self::ExtraTimePercent(percent) => in_range(
                say!("{}, in percent,", Setting("extra_time_percent")),
                percent,
                Self::EXTRA_TIME_RANGE_PERCENT,
            ),
        }?;
        Ok(self)
    }
}
