//! Tags that name a zone in place of a number, such as `DE:urban`, `GB:nsl_single` or `DE:zone30`.

use super::road_kind::RoadKind;
use super::table::Law;
use crate::input::number::decimal;
use crate::units::KM_PER_MILE;

const WALK_KMH: f64 = 7.0;
/// On a Czech motorway or motorroad in town, as the importers of SUMO and of other routers have it.
const CZECH_FAST_TOWN_KMH: f64 = 80.0;
/// A number follows each of these.
const NUMBERED: [&str; 3] = ["zone", "shared_zone", "city_limit"];

/// Parts a value into the law that it names, or else `local`, and the rest.
fn parted<'a>(value: &'a str, local: &'static Law) -> (&'static Law, &'a str) {
    let named = value.split_once(':').and_then(|(code, rest)| Some((Law::named(code).ok()?, rest)));
    named.map_or((local, value), |(law, rest)| (law.or_its_region(local), rest))
}

fn kind_named(word: &str) -> Option<RoadKind> {
    Some(match word {
        "living_street" => RoadKind::LivingStreet,
        "bicycle_road" | "cyclestreet" => RoadKind::CycleStreet,
        "pedestrian" | "pedestrian_zone" => RoadKind::Pedestrian,
        "urban" | "nsl_restricted" | "restricted" => RoadKind::Town,
        "rural" | "nsl_single" | "national" => RoadKind::Rural,
        "nsl_dual" | "dual_carriageway" => RoadKind::DualCarriageway,
        "trunk" | "motorroad" | "expressway" => RoadKind::Motorroad,
        "motorway" => RoadKind::Motorway,
        _ => return None,
    })
}

/// The kind of road that `value` names, and by whose law.
pub fn zone_kind(value: &str, local: &'static Law) -> Option<(&'static Law, RoadKind)> {
    let (law, word) = parted(value.trim(), local);
    Some((law, kind_named(word)?))
}

/// The limit of a zone that has a number, or of `walk`. The number is in miles where the signs are.
pub fn zone_kmh(value: &str, local: &'static Law) -> Option<f64> {
    let (law, word) = parted(value.trim(), local);
    if law.place == "CZ" && matches!(word, "urban_motorway" | "urban_trunk") {
        return Some(CZECH_FAST_TOWN_KMH);
    }
    let number =
        NUMBERED.iter().find_map(|name| word.strip_prefix(name)).unwrap_or(word).trim_start_matches([':', '_']);
    let (number, is_in_mph) = number.strip_suffix("mph").map_or((number, law.is_in_mph), |number| (number, true));
    let kmh = decimal(number).map(|limit| if is_in_mph { limit * KM_PER_MILE } else { limit });
    kmh.filter(|kmh| (1.0..=200.0).contains(kmh)).or((word == "walk").then_some(WALK_KMH))
}

/// Whether the zone that `value` names is in town, if it says.
pub fn is_town_zone(value: &str) -> Option<bool> {
    let kind = kind_named(value.rsplit(':').next()?.trim()).map(|kind| (kind as usize) < RoadKind::Rural as usize);
    kind.or(NUMBERED.iter().any(|name| value.contains(name)).then_some(true))
}
