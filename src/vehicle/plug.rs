//! The plugs of charging stations.

use serde::{Deserialize, Serialize};

/// A kind of plug.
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
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Plug {
    /// SAE J1772, for AC.
    Type1,
    /// For AC.
    Type2,
    /// Type 1 with pins for DC.
    Ccs1,
    /// Type 2 with pins for DC.
    Ccs2,
    /// For DC.
    Chademo,
    /// The North American Charging Standard, for both.
    Nacs,
    /// Whatever a map tags as Tesla's own.
    Tesla,
    /// The Megawatt Charging System.
    Mcs,
    /// China's, for both.
    Gbt,
}

impl Plug {
    /// What people call it.
    pub(crate) fn name(self) -> &'static str {
        ["Type 1", "Type 2", "CCS1", "CCS2", "CHAdeMO", "NACS", "Tesla", "MCS", "GB/T"][self as usize]
    }
}
