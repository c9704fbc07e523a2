//! The forces on a vehicle. The planner's coefficients and every energy figure come from here.

use super::model::Vehicle;
use crate::units::GRAVITY_MPS2;

/// The angle α at which a road rises.
#[derive(Debug, Clone, Copy)]
pub struct Slope {
    pub sine: f64,
    pub cosine: f64,
}

impl Slope {
    pub const LEVEL: Self = Self { sine: 0.0, cosine: 1.0 };

    pub fn from_angle(angle_rad: f64) -> Self {
        let (sine, cosine) = angle_rad.sin_cos();
        Self { sine, cosine }
    }

    /// From rise over run.
    pub fn from_grade(grade: f64) -> Self {
        let cosine = 1.0 / (1.0 + grade * grade).sqrt();
        Self { sine: grade * cosine, cosine }
    }
}

/// The air that a vehicle meets.
#[derive(Debug, Clone, Copy)]
pub struct Air {
    /// Of the density that the vehicle's drag is given for.
    pub density_share: f64,
    pub headwind_mps: f64,
}

impl Vehicle {
    /// The mass that resists a change of speed.
    pub(crate) fn inertia_kg(&self) -> f64 {
        self.mass_kg + self.rotating_mass_kg
    }

    pub(crate) fn climbing_n(&self, slope: Slope) -> f64 {
        self.mass_kg * GRAVITY_MPS2 * slope.sine
    }

    pub(crate) fn rolling_n(&self, slope: Slope) -> f64 {
        self.mass_kg * GRAVITY_MPS2 * self.rolling * slope.cosine
    }

    /// The most that the tyres transmit, either way.
    pub(crate) fn grip_n(&self, slope: Slope) -> f64 {
        self.mass_kg * GRAVITY_MPS2 * self.friction * slope.cosine
    }

    pub(crate) fn air_n(&self, speed_mps: f64, air: Air) -> f64 {
        let through_air_mps = speed_mps + air.headwind_mps;
        0.5 * self.drag_kg_per_m * air.density_share * through_air_mps * through_air_mps.abs()
    }
}
