//! The limit that holds on a stretch of road for one vehicle at one time: by its signs, and else by the law of the place.

mod clearance;
mod condition;
#[cfg(feature = "hours")]
mod hours;
mod road_kind;
mod signs;
mod speed_rules;
mod table;
#[cfg(feature = "hours")]
mod time_zone;
mod traveller;
mod zone;

pub use self::clearance::{CLASSES, Classes, Clearance, MostSize};
pub use self::condition::Condition;
pub use self::road_kind::RoadKind;
pub use self::signs::{Signs, speed_kmh};
pub use self::speed_rules::SpeedRules;
pub use self::table::Law;
#[cfg(feature = "hours")]
pub use self::time_zone::zone_at;
pub use self::traveller::Traveller;

/// Without the zones' data, no place's clock is known.
#[cfg(not(feature = "hours"))]
pub fn zone_at(_position_deg: [f64; 2]) -> Option<chrono::Utc> {
    None
}
pub use self::zone::is_town_zone;
