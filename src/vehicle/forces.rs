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
    #[cfg(feature = "route")]
    pub fn from_grade(grade: f64) -> Self {
        let cosine = 1.0 / (1.0 + grade * grade).sqrt();
        Self { sine: grade * cosine, cosine }
    }
}

impl Vehicle {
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

    /// At w = v²/2.
    pub(crate) fn air_n(&self, w: f64) -> f64 {
        self.drag_kg_per_m * w
    }

    /// What the battery gives for each joule of traction, and gets back for each of braking.
    pub(crate) fn exchange_rates(&self) -> [f64; 2] {
        [1.0 / self.drivetrain_efficiency, self.regen]
    }
}
