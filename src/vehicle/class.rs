//! What a vehicle is in law.

use serde::{Deserialize, Serialize};

/// It picks the speed limits that hold for a vehicle, and the charging stations that are open to it.
///
/// ```
/// # #[cfg(feature = "route")] {
/// use ecopace::{Vehicle, VehicleClass};
///
/// let coach = Vehicle::from_yaml("base: truck-40t\nclass: bus")?;
/// assert_eq!(coach.class, Some(VehicleClass::Bus));
/// # }
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum VehicleClass {
    /// For people, up to 3.5 t.
    Car,
    /// For goods, up to 3.5 t.
    Van,
    /// For many people.
    Bus,
    /// For goods, over 3.5 t.
    #[serde(alias = "truck")]
    Lorry,
}
