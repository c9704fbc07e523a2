//! A vehicle: what describes it, where it comes from, and the one home of its forces and energy.

mod built_in;
#[cfg(feature = "route")]
mod catalogue;
#[cfg_attr(not(feature = "route"), allow(dead_code))]
mod charging;
mod class;
#[cfg(feature = "route")]
pub(crate) mod climate;
#[cfg(feature = "route")]
mod datasheet;
#[cfg(feature = "route")]
mod energy;
#[cfg(feature = "route")]
mod file;
mod forces;
mod fuel;
#[cfg(feature = "route")]
mod load;
mod model;
mod motor;
mod plug;
pub(crate) mod ranges;
mod recovery;
#[cfg(feature = "route")]
mod road_load;
mod style;

pub(crate) use self::charging::Outlet;
pub use self::class::VehicleClass;
#[cfg(feature = "route")]
pub(crate) use self::file::drag_kg_per_m;
pub(crate) use self::forces::Slope;
pub use self::fuel::Fuel;
#[cfg(feature = "route")]
pub(crate) use self::load::MOST_RATING_SHARE;
#[cfg(feature = "route")]
pub(crate) use self::model::BRAKING_POWER_RANGE_W;
pub use self::model::Vehicle;
pub(crate) use self::motor::{Loss, Motor};
pub use self::plug::Plug;
pub(crate) use self::recovery::Recovery;
pub use self::style::Style;
pub(crate) use self::style::{Comfort, JERK_RANGE_MPS3};
#[cfg(feature = "route")]
pub use self::{datasheet::Datasheet, energy::Breakdown};
#[cfg(feature = "route")]
pub(crate) use self::{energy::EnergyBasis, energy::Leg, forces::Air};
