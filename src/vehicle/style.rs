//! Driving styles, and the limits of comfort that they come to.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::model::HEAVIEST_CAR_KG;
use crate::units::GRAVITY_MPS2;

pub const JERK_RANGE_MPS3: RangeInclusive<f64> = 0.05..=1000.0;

/// How hard the driver is willing to accelerate, brake and corner.
///
/// ```
/// use ecopace::planner::{Planner, Problem, Solver};
/// use ecopace::{Style, Vehicle};
///
/// let problem = Problem::new(&Vehicle::default(), 1.0, &[0.0; 500], vec![200.0; 501])?;
/// let fastest = Planner::new(&problem.with_style(Style::Road))?.solve(0.0, Solver::Exact)?;
///
/// // From rest at 1.5 m/s², v²/2 after 100 m is 150 m²/s².
/// assert!((fastest.w[100] - 150.0).abs() < 1e-3);
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(
    Debug,
    Clone,
    Copy,
    Default,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    strum::Display,
    strum::IntoStaticStr,
    strum::VariantNames,
)]
#[strum(serialize_all = "snake_case")]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Style {
    /// Brisk: +1.5, −2.5 and 2.5 m/s² sideways.
    Road,
    /// All the grip that the tyres have, as in the paper.
    Limit,
    /// As people drive, and the one to drive by: ±1.2 and 2 m/s² sideways, less for a lorry, with no jolts and no crawling.
    #[default]
    Calm,
}

/// What a driver puts up with. A limit that does not hold is infinite.
#[derive(Debug, Clone, Copy)]
pub struct Comfort {
    /// Net of the slope and the air, as a passenger's change of speed.
    pub acceleration_mps2: f64,
    pub braking_mps2: f64,
    /// Otherwise coasting is always allowed.
    pub holds_when_coasting: bool,
    pub sideways_mps2: f64,
    pub jerk_mps3: f64,
    /// At the wheels.
    pub braking_power_w: f64,
    /// Of the fastest profile's speed at each place.
    pub least_speed_share: f64,
}

impl Comfort {
    const NONE: Self = Self {
        acceleration_mps2: f64::INFINITY,
        braking_mps2: f64::INFINITY,
        holds_when_coasting: false,
        sideways_mps2: f64::INFINITY,
        jerk_mps3: f64::INFINITY,
        braking_power_w: f64::INFINITY,
        least_speed_share: 0.0,
    };
    const ROAD: Self = Self { acceleration_mps2: 1.5, braking_mps2: 2.5, sideways_mps2: 2.5, ..Self::NONE };
    /// `docs/driving.md` has the measurements behind these two.
    const CALM: Self = Self {
        acceleration_mps2: 1.2,
        braking_mps2: 1.2,
        holds_when_coasting: true,
        sideways_mps2: 2.0,
        jerk_mps3: 0.9,
        least_speed_share: 0.7,
        ..Self::NONE
    };
    const CALM_AND_HEAVY: Self =
        Self { acceleration_mps2: 0.8, braking_mps2: 1.0, sideways_mps2: 1.5, jerk_mps3: 0.7, ..Self::CALM };

    /// The greatest sideways acceleration on a road with this friction.
    pub fn lateral_mps2(self, friction: f64) -> f64 {
        self.sideways_mps2.min(friction * GRAVITY_MPS2)
    }
}

impl Style {
    /// The greatest sideways acceleration of a car, on a road with this friction.
    pub(crate) fn lateral_mps2(self, friction: f64) -> f64 {
        self.comfort(HEAVIEST_CAR_KG, None).lateral_mps2(friction)
    }

    /// For a vehicle of this mass, which can keep up this braking power.
    pub(crate) fn comfort(self, mass_kg: f64, braking_power_w: Option<f64>) -> Comfort {
        match self {
            Self::Road => Comfort::ROAD,
            Self::Limit => Comfort::NONE,
            Self::Calm => Comfort {
                braking_power_w: braking_power_w.unwrap_or(f64::INFINITY),
                ..if mass_kg > HEAVIEST_CAR_KG { Comfort::CALM_AND_HEAVY } else { Comfort::CALM }
            },
        }
    }
}
