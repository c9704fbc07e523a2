//! The limit that holds on a stretch of road for one vehicle at one time: by its signs, and else by the law of the place.

mod condition;
#[cfg(feature = "hours")]
mod hours;
mod road_kind;
mod signs;
mod speed_rules;
mod table;
mod traveller;
mod zone;

pub use self::road_kind::RoadKind;
pub use self::signs::{Signs, speed_kmh};
pub use self::speed_rules::SpeedRules;
pub use self::table::Law;
pub use self::traveller::Traveller;
pub use self::zone::is_town_zone;
