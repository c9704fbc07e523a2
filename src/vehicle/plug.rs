//! The plugs of charging stations.

use serde::{Deserialize, Serialize};

/// A kind of plug.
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
    pub fn name(self) -> &'static str {
        ["Type 1", "Type 2", "CCS1", "CCS2", "CHAdeMO", "NACS", "Tesla", "MCS", "GB/T"][self as usize]
    }
}
