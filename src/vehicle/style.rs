//! Driving styles.

use serde::{Deserialize, Serialize};

use crate::units::GRAVITY_MPS2;

/// How hard the driver is willing to accelerate, brake and corner.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Style {
    /// Everyday driving: +1.5, −2.5 and 2.5 m/s² sideways.
    #[default]
    Road,
    /// All the grip that the tyres have, as in the paper.
    Limit,
}

impl Style {
    /// The word for it in options and files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Road => "road",
            Self::Limit => "limit",
        }
    }

    /// The greatest sideways acceleration on a road with this friction.
    pub fn lateral_mps2(self, friction: f64) -> f64 {
        let grip_mps2 = friction * GRAVITY_MPS2;
        match self {
            Self::Road => grip_mps2.min(2.5),
            Self::Limit => grip_mps2,
        }
    }

    /// The greatest net acceleration and deceleration.
    pub(crate) fn comfort_mps2(self) -> (f64, f64) {
        match self {
            Self::Road => (1.5, 2.5),
            Self::Limit => (f64::INFINITY, f64::INFINITY),
        }
    }
}
