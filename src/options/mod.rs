//! All that a user can ask of a trip. `declared.rs` has each option once, and everything else follows from that.

mod control;
mod declared;
mod departure;
mod equipment;
mod flag_lists;
mod flag_values;
mod goal;
mod layers;
mod places;
mod read;
#[cfg(test)]
mod reference;
mod signal;
mod slot;
mod spec;
mod vehicle;
mod wind;

pub use self::control::{Control, ControlKind};
pub use self::declared::{ComfortOptions, Options};
pub use self::departure::{Arrival, Departure};
#[cfg(feature = "cli")]
pub(crate) use self::flag_values::{parse_duration_s, parse_percent, refuse_bare_speed};
pub use self::goal::{DEFAULT_LAMBDA, Goal, LAMBDA_RANGE};

pub use self::layers::TrackChoice;
pub use self::places::{Charger, SpeedLimit, Stop};
pub use self::signal::Signal;
pub(crate) use self::spec::Group;
#[cfg(feature = "cli")]
pub(crate) use self::spec::{Form, Spec};
pub use self::vehicle::VehicleChoice;
pub use self::wind::Wind;
