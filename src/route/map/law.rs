//! The limits that hold where no sign says otherwise, and whose they are.

use std::sync::LazyLock;

use country_boundaries::{BOUNDARIES_ODBL_360X180, CountryBoundaries, LatLon};

use crate::error::{Error, Result, Setting};
use crate::route::track::TrackPoint;
use crate::text::number::KM_PER_MILE;
use crate::text::quoted;

static LAWS: LazyLock<Vec<Law>> = LazyLock::new(|| {
    let law = |line: &'static str| {
        let cells: Vec<&str> = line.split(',').collect();
        let (is_in_mph, numbers) = (*cells.get(1)? == "mph", cells.get(2..)?.iter().map(|cell| cell.parse().ok()));
        let numbers: [f64; 8] = numbers.collect::<Option<Vec<f64>>>()?.try_into().ok()?;
        Some(Law {
            country: cells[0],
            is_in_mph,
            kmh: numbers.map(|limit| if is_in_mph { limit * KM_PER_MILE } else { limit }),
        })
    };
    include_str!("law.csv").lines().filter_map(law).collect()
});
static BORDERS: LazyLock<Option<CountryBoundaries>> =
    LazyLock::new(|| CountryBoundaries::from_reader(BOUNDARIES_ODBL_360X180).ok());

/// The kinds of road that the law tells apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Zone {
    LivingStreet,
    Urban,
    Rural,
    Expressway,
    Motorway,
}

impl Zone {
    /// From a value such as `urban`, `DE:rural` or `GB:nsl_single`.
    pub fn named(value: &str) -> Option<Self> {
        Some(match value.rsplit(':').next()?.trim() {
            "walk" | "living_street" => Self::LivingStreet,
            "urban" | "nsl_restricted" => Self::Urban,
            "rural" | "nsl_single" | "national" => Self::Rural,
            "trunk" | "motorroad" | "expressway" | "nsl_dual" => Self::Expressway,
            "motorway" => Self::Motorway,
            _ => return None,
        })
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Law {
    /// Its ISO 3166 code, or `other`.
    pub country: &'static str,
    pub is_in_mph: bool,
    /// The columns of `law.csv`.
    kmh: [f64; 8],
}

impl Law {
    fn listed(code: &str) -> Option<Self> {
        LAWS.iter().find(|law| law.country.eq_ignore_ascii_case(code)).copied()
    }

    fn fallback() -> Self {
        LAWS[LAWS.len() - 1]
    }

    pub fn named(code: &str) -> Result<Self> {
        let code = if code.eq_ignore_ascii_case("uk") { "GB" } else { code.trim() };
        let is_code = code.len() == 2 && code.bytes().all(|letter| letter.is_ascii_alphabetic());
        Self::listed(code).or(is_code.then(Self::fallback)).ok_or_else(|| {
            Error::input(format!(
                "{} is no country code: give two letters, such as DE, GB or US",
                Setting::COUNTRY.at(quoted(code))
            ))
        })
    }

    /// That of the country in which `point` lies.
    pub fn at(point: &TrackPoint) -> Self {
        let regions = BORDERS
            .as_ref()
            .zip(LatLon::new(point.lat_deg, point.lon_deg).ok())
            .map(|(borders, place)| borders.ids(place));
        regions.into_iter().flatten().find_map(Self::listed).unwrap_or_else(Self::fallback)
    }

    /// For a car, and for a heavy vehicle.
    pub fn limits_kmh(&self, zone: Zone) -> [f64; 2] {
        let column = zone as usize;
        [self.kmh[column], self.kmh[if column < Zone::Rural as usize { column } else { column + 3 }]]
    }
}
