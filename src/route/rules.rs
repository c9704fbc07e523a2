//! A legal limit, and where it comes from.

/// Where a speed limit comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, strum::Display, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum LimitSource {
    /// An option or a scenario.
    Given,
    /// The route's own file.
    File,
    /// A tag in the map.
    Tagged,
    /// The law for such a road, where the map has no tag. With no map, the general limit out of town.
    Assumed,
}

impl LimitSource {
    pub(crate) const ALL: [Self; 4] = [Self::Given, Self::File, Self::Tagged, Self::Assumed];

    pub(crate) fn is_of_map(self) -> bool {
        matches!(self, Self::Tagged | Self::Assumed)
    }
}

/// A legal limit.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Posted {
    pub kmh: f64,
    pub source: LimitSource,
}

impl Posted {
    pub fn or_lower(self, other: Self) -> Self {
        if other.kmh < self.kmh { other } else { self }
    }
}
