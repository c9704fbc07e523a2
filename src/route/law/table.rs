//! The general limits of each country and region, from `limits.csv`.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use country_boundaries::{BOUNDARIES_ODBL_360X180, CountryBoundaries, LatLon};

use super::road_kind::RoadKind;
use super::traveller::Traveller;
use crate::input::quoted;
use crate::message::{Error, Result, Setting, say};
use crate::units::KM_PER_MILE;
use crate::vehicle::VehicleClass;

/// The row for a place that has no other.
const OTHER: &str = "other";
/// A country with more regions than this in the table has all of them there.
const FEW_REGIONS: usize = 5;
/// How far off a border may be, in degrees of latitude: about 750 m.
const BORDER_DEG: f64 = 0.0068;

static LAWS: LazyLock<BTreeMap<&str, Law>> = LazyLock::new(|| {
    let mut laws = BTreeMap::new();
    for line in include_str!("limits.csv").lines().filter(|line| !line.starts_with('#')).skip(1) {
        let cells = Vec::from_iter(line.split(','));
        let (place, is_in_mph) = (cells[0], cells[2] == "mph");
        let law = laws.entry(place).or_insert(Law { place, is_in_mph, rows: Vec::new() });
        law.rows.push((cells[1], row_kmh(&cells[3..], if is_in_mph { KM_PER_MILE } else { 1.0 })));
    }
    laws
});
static BORDERS: LazyLock<Option<CountryBoundaries>> =
    LazyLock::new(|| CountryBoundaries::from_reader(BOUNDARIES_ODBL_360X180).ok());

/// In km/h for each kind of road, and infinite where there is none.
type LimitRow = [f64; RoadKind::WITH_PARENTS.len()];

fn row_kmh(cells: &[&str], kmh_per_unit: f64) -> LimitRow {
    let mut row: LimitRow = [f64::INFINITY; _];
    for (cell, (kind, parent)) in cells.iter().zip(RoadKind::WITH_PARENTS) {
        row[kind as usize] = match parent.filter(|_| cell.is_empty()) {
            Some(parent) => row[parent as usize],
            None => cell.parse().map_or(f64::INFINITY, |limit: f64| limit * kmh_per_unit),
        };
    }
    row
}

#[derive(Debug, PartialEq)]
pub struct Law {
    /// Its ISO 3166 code, or `other`.
    pub place: &'static str,
    pub is_in_mph: bool,
    /// By whom they hold for. The first holds for all.
    rows: Vec<(&'static str, LimitRow)>,
}

impl Law {
    /// That of a country or a region, such as `DE` or `US-PA`.
    pub fn named(code: &str) -> Result<&'static Self> {
        let upper = code.trim().to_uppercase().replacen("UK", "GB", usize::from(code.to_uppercase().starts_with("UK")));
        let (country, region) =
            upper.split_once('-').map_or((&*upper, None), |(country, region)| (country, Some(region)));
        let is_region = |region: &str| {
            let regions = LAWS.keys().filter(|place| place.len() > 2 && place.starts_with(country)).count();
            (1..=3).contains(&region.len()) && region.chars().all(char::is_alphanumeric) && regions <= FEW_REGIONS
        };
        let is_code = country.len() == 2
            && country.bytes().all(|letter| letter.is_ascii_alphabetic())
            && region.is_none_or(is_region);
        LAWS.get(&*upper).or_else(|| is_code.then(|| LAWS.get(country).unwrap_or(&LAWS[OTHER]))).ok_or_else(|| {
            Error::input(say!(
                "{} is no code of a country or a region: give two letters, such as DE or GB, or a code such as US-PA",
                Setting("country").at(quoted(code))
            ))
        })
    }

    /// That of the smallest region that has one, of those in which a latitude and a longitude lie.
    pub fn at([lat_deg, lon_deg]: [f64; 2]) -> &'static Self {
        let places = BORDERS.as_ref().zip(LatLon::new(lat_deg, lon_deg).ok()).map(|(borders, at)| borders.ids(at));
        places.into_iter().flatten().find_map(|place| LAWS.get(place)).unwrap_or(&LAWS[OTHER])
    }

    /// That of a position, and that across any border close by. `given` takes the place of both.
    pub fn around(position_deg: [f64; 2], given: Option<&'static Self>) -> [&'static Self; 2] {
        let local = Self::at(position_deg);
        given.map_or_else(|| [local, Self::across_border(position_deg)], |given| [given.or_its_region(local); 2])
    }

    /// What three in four countries allow.
    pub fn of_unknown_place() -> &'static Self {
        &LAWS[OTHER]
    }

    pub fn is_of_a_country(&self) -> bool {
        self.place != OTHER
    }

    /// The borders are simplified, so near one the law of the other side may hold. This is that law, or else the local one.
    fn across_border([lat_deg, lon_deg]: [f64; 2]) -> &'static Self {
        let (local, east_deg) = (Self::at([lat_deg, lon_deg]), BORDER_DEG / lat_deg.to_radians().cos().max(0.01));
        let around = [[BORDER_DEG, 0.0], [-BORDER_DEG, 0.0], [0.0, east_deg], [0.0, -east_deg]];
        let mut laws = around.into_iter().map(|[north, east]| Self::at([lat_deg + north, lon_deg + east]));
        laws.find(|law| law.place != local.place && law.place != OTHER).unwrap_or(local)
    }

    /// What a driver calls the place, such as "Germany" or "the Netherlands".
    pub fn name(&self) -> &'static str {
        let named = |line: &'static str| line.strip_prefix(self.place)?.strip_prefix(' ');
        let unnamed = if self.place == OTHER { "a cautious stand-in for a country with no table" } else { self.place };
        include_str!("names.txt").lines().find_map(named).unwrap_or(unnamed)
    }

    /// `local` if that is one of this country's regions, and else this law.
    pub fn or_its_region(&'static self, local: &'static Self) -> &'static Self {
        if local.place.starts_with(self.place) { local } else { self }
    }

    /// What holds on such a road if no sign says otherwise.
    pub fn general_kmh(&self, kind: RoadKind) -> f64 {
        self.rows[0].1[kind as usize]
    }

    /// What `traveller` may not exceed on such a road, whatever a sign for all says. It may be infinite.
    pub fn most_kmh(&self, kind: RoadKind, traveller: &Traveller) -> f64 {
        let class = match (traveller.lorry_size(), traveller.class) {
            (Some(size), _) => ["light_lorry", "rigid_lorry", "articulated_lorry"][size],
            (_, VehicleClass::Van) => "van",
            (_, VehicleClass::Bus) => "bus",
            _ => "",
        };
        let applying = self.rows.iter().filter(|&&(name, _)| name == class || (name == "wet" && traveller.is_wet));
        applying.map(|(_, row)| row[kind as usize]).fold(f64::INFINITY, f64::min)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_has_the_columns_of_the_kinds_and_a_limit_for_every_road() {
        let header = include_str!("limits.csv").lines().find(|line| !line.starts_with('#')).unwrap();
        let kinds = RoadKind::WITH_PARENTS.map(|(kind, _)| format!("{kind:?}").to_lowercase());
        assert_eq!(header.replace('_', ""), format!("place,vehicle,unit,{}", kinds.join(",")));
        assert!(LAWS.len() > 240);
        assert_eq!(
            ["DE", "US-PA", "NL"].map(|place| LAWS[place].name()),
            ["Germany", "Pennsylvania", "the Netherlands"]
        );
        for law in LAWS.values() {
            let (name, row) = law.rows[0];
            assert!(name == "any" && row.iter().all(|kmh| (5.0..=160.0).contains(kmh)), "{}: {row:?}", law.place);
        }
    }
}
