//! The plugs of charging stations.

use serde::{Deserialize, Serialize};

/// A kind of plug. It is displayed as people call it.
///
/// ```
/// # #[cfg(feature = "route")] {
/// use ecopace::{Plug, Vehicle};
///
/// let car = Vehicle::from_yaml("base: fiat-500e-2021\nplugs: [type2, ccs2]")?;
/// assert_eq!(car.plugs, [Plug::Type2, Plug::Ccs2]);
/// # }
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, strum::Display, strum::IntoStaticStr)]
#[strum(serialize_all = "UPPERCASE")]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Plug {
    /// SAE J1772, for AC.
    #[strum(to_string = "Type 1")]
    Type1,
    /// For AC.
    #[strum(to_string = "Type 2")]
    Type2,
    /// Type 1 with pins for DC.
    Ccs1,
    /// Type 2 with pins for DC.
    Ccs2,
    /// For DC.
    #[strum(to_string = "CHAdeMO")]
    Chademo,
    /// The North American Charging Standard, for both.
    Nacs,
    /// Whatever a map tags as Tesla's own.
    #[strum(to_string = "Tesla")]
    Tesla,
    /// The Megawatt Charging System.
    Mcs,
    /// China's, for both.
    #[strum(to_string = "GB/T")]
    Gbt,
}
