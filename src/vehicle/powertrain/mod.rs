//! A vehicle from its datasheet: a map, a curve of full load and gear ratios become its losses and its curve of force.

mod fit;
mod full_load;
mod gearing;
mod map;
mod table;

pub use self::fit::{FittedLosses, fit};
pub use self::full_load::{FullLoad, peak_power_w};
pub use self::gearing::Gearing;
pub use self::map::PowerMap;
