//! A vehicle: what describes it, where it comes from, and the one home of its forces and energy.

mod built_in;
mod catalogue;
mod charging;
mod class;
pub(crate) mod climate;
#[cfg(feature = "route")]
mod datasheet;
mod energy;
#[cfg(feature = "route")]
mod engine;
#[cfg(feature = "route")]
mod file;
mod forces;
mod fuel;
mod load;
mod model;
mod motor;
mod plug;
#[cfg(feature = "route")]
mod powertrain;
pub(crate) mod ranges;
mod recovery;
mod road_load;
mod style;

pub(crate) use self::charging::Outlet;
pub use self::class::VehicleClass;
#[cfg(feature = "route")]
pub use self::datasheet::Datasheet;
pub use self::energy::Breakdown;
pub(crate) use self::energy::{EnergyBasis, Leg};
#[cfg(feature = "route")]
pub(crate) use self::engine::rounded;
#[cfg(feature = "route")]
pub(crate) use self::file::drag_kg_per_m;
pub(crate) use self::forces::{Air, Slope};
pub use self::fuel::Fuel;
pub(crate) use self::load::MOST_RATING_SHARE;
pub(crate) use self::model::BRAKING_POWER_RANGE_W;
pub use self::model::Vehicle;
pub(crate) use self::motor::{LoadLoss, Loss, Motor, SpeedLoss};
pub use self::plug::Plug;
pub(crate) use self::recovery::Recovery;
pub use self::style::Style;
pub(crate) use self::style::{Comfort, JERK_RANGE_MPS3};
