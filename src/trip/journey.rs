//! What a trip is made from.

use crate::message::Result;
use crate::options::{Group, Options};
use crate::route::{Road, check_country};
use crate::vehicle::Vehicle;

/// A road, a vehicle that has had the options' changes, and how it is driven.
#[derive(Debug, Clone)]
pub struct Journey {
    pub road: Road,
    pub vehicle: Vehicle,
    pub options: Options,
    pub leeway: Leeway,
}

/// What a trip may do that no option asks for.
#[derive(Debug, Clone, Copy, Default)]
pub struct Leeway {
    /// Nobody named the vehicle.
    #[cfg_attr(not(feature = "export"), allow(dead_code))]
    pub is_vehicle_assumed: bool,
    /// Its battery then does not bound the plan, unless an option is about it.
    pub ignores_battery: bool,
    /// The reserve is given up as far as the first charger, even from a start above it.
    pub lifts_reserve: bool,
    /// A start that is too fast is braked down from, in place of an error.
    pub sheds_speed: bool,
    /// With this, if not with the style's limit.
    pub hardest_braking_mps2: Option<f64>,
}

impl Leeway {
    /// `is_battery_wanted` says that something beside the options is about the battery, such as a scenario's chargers.
    pub fn of(options: &Options, is_battery_wanted: bool) -> Self {
        let is_vehicle_assumed = options.vehicle.is_none();
        let minds_battery = options.has_any(Group::Battery) || options.battery_kwh.is_some() || is_battery_wanted;
        Self { is_vehicle_assumed, ignores_battery: is_vehicle_assumed && !minds_battery, ..Self::default() }
    }
}

/// All that needs neither the road nor the vehicle.
pub fn check_options(options: &Options) -> Result<()> {
    options.check().and_then(|()| check_country(options))
}
