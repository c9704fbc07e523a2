//! What a way's tags say of its limit, in one direction.

use super::condition::Condition;
use super::road_kind::RoadKind;
use super::table::Law;
use super::traveller::Traveller;
use super::zone::{zone_kind, zone_kmh};
use crate::input::number::maxspeed_kmh;

/// These name a zone, and count where `maxspeed` says nothing.
const ZONE_KEYS: [&str; 4] = ["zone:maxspeed", "maxspeed:type", "source:maxspeed", "zone:traffic"];
/// These values leave the limit to the law.
const NO_NUMBER: [&str; 9] = ["", "none", "no", "signals", "variable", "unposted", "default", "implicit", "unknown"];

/// One limit.
#[derive(Debug, Clone)]
pub struct SpeedSign {
    pub kmh: f64,
    /// Whom it is for, such as `hgv`. `None` is everybody.
    pub mode: Option<Box<str>>,
    /// It only lowers the limit that other signs or the law set: it is advice, or for some lanes.
    pub only_lowers: bool,
    pub condition: Option<Condition>,
}

#[derive(Debug, Clone, Default)]
pub struct Signs {
    pub signs: Vec<SpeedSign>,
    /// The kind of road that a tag names, and by whose law.
    pub zone: Option<(&'static Law, RoadKind)>,
    /// The first tag that holds a limit which could not be read.
    pub unread: Option<String>,
}

/// What the parts of a key such as `maxspeed:hgv:forward:conditional` say.
#[derive(Default, PartialEq)]
struct MaxspeedKey<'a> {
    mode: Option<&'a str>,
    is_forward: Option<bool>,
    is_for_lanes: bool,
    is_advisory: bool,
    is_conditional: bool,
    /// A condition that stands in the key, such as `wet`.
    when: Option<&'a str>,
}

impl<'a> MaxspeedKey<'a> {
    /// `None` for a key that holds no limit, such as `maxspeed:type`.
    fn read(key: &'a str) -> Option<Self> {
        let (mut parts, mut read) = (key.split(':'), Self::default());
        parts.next().filter(|&first| first == "maxspeed")?;
        for part in parts {
            match part {
                "forward" | "backward" => read.is_forward = Some(part == "forward"),
                "lanes" => read.is_for_lanes = true,
                "advisory" | "recommended" => read.is_advisory = true,
                "conditional" => read.is_conditional = true,
                "wet" | "winter" => read.when = Some(part),
                "seasonal" if key.contains(":winter") => {}
                _ => read.mode = Some(Traveller::CAR.is_of_mode(part).and(Some(part))?),
            }
        }
        Some(read)
    }
}

/// A number, or what a zone stands for under the `local` law. Of several, the lowest holds.
pub fn speed_kmh(value: &str, local: &'static Law) -> Option<f64> {
    let one = |value: &str| {
        let of_kind = || zone_kind(value, local).map(|(law, kind)| law.general_kmh(kind));
        maxspeed_kmh(value).or_else(|| zone_kmh(value, local)).or_else(of_kind)
    };
    value.split([';', '|']).filter_map(one).reduce(f64::min)
}

/// Each limit of `50 @ (wet); 30 @ (Mo 07:00-09:00; Tu 08:00-09:00)`, with its condition.
fn clauses(value: &str) -> Vec<(&str, String)> {
    let mut clauses: Vec<(&str, String)> = Vec::new();
    for part in value.split(';') {
        match (part.split_once('@'), clauses.last_mut()) {
            (Some((limit, condition)), _) => clauses.push((limit, condition.to_owned())),
            (None, _) if part.trim().is_empty() => {}
            (None, Some((_, condition))) => *condition += &format!(";{part}"),
            (None, None) => clauses.push((part, String::new())),
        }
    }
    clauses
}

impl Signs {
    /// For a drive along the way, or against it, at a latitude and a longitude.
    pub fn read(tags: &[(&str, &str)], is_forward: bool, local: &'static Law, position_deg: [f64; 2]) -> Self {
        let keyed = Vec::from_iter(tags.iter().filter_map(|&(key, value)| Some((MaxspeedKey::read(key)?, key, value))));
        let mut read = Self::default();
        for (key, name, value) in &keyed {
            // Two conditions need not hold together, so neither limit takes the other's place.
            let has_directed_twin = || {
                !key.is_conditional
                    && keyed.iter().any(|(other, ..)| *other == MaxspeedKey { is_forward: Some(is_forward), ..*key })
            };
            if key.is_forward.map_or_else(has_directed_twin, |is_for_forward| is_for_forward != is_forward) {
                continue;
            }
            let clauses = match key.is_conditional {
                true => Vec::from_iter(clauses(value).into_iter().map(|(limit, text)| (limit, Some(text)))),
                false => vec![(*value, key.when.map(str::to_owned))],
            };
            for (limit, condition) in clauses {
                let is_blank = || limit.split([';', '|']).all(|one| NO_NUMBER.contains(&one.trim()));
                match speed_kmh(limit, local) {
                    Some(kmh) => read.signs.push(SpeedSign {
                        kmh,
                        mode: key.mode.map(Box::from),
                        only_lowers: key.is_advisory || (key.is_for_lanes && limit.split('|').any(str::is_empty)),
                        condition: condition.map(|text| Condition::read(&text, position_deg)),
                    }),
                    None if is_blank() => {}
                    None => drop(read.unread.get_or_insert_with(|| format!("{name}={value}"))),
                }
            }
        }
        // A limit for vans does not raise a lorry's, and no lorry may pass it.
        let for_vans = read.signs.iter().filter(|sign| sign.mode.as_deref() == Some("goods"));
        let for_lorries =
            for_vans.map(|sign| SpeedSign { mode: Some("hgv".into()), only_lowers: true, ..sign.clone() });
        read.signs.extend(Vec::from_iter(for_lorries));
        let zones =
            || ZONE_KEYS.iter().filter_map(|key| tags.iter().find(|(name, _)| name == key)).map(|(_, value)| *value);
        if !read.signs.iter().any(SpeedSign::is_general) {
            let kmh = zones().find_map(|value| zone_kmh(value, local));
            read.signs.extend(kmh.map(|kmh| SpeedSign { kmh, mode: None, only_lowers: false, condition: None }));
        }
        read.zone = zones().find_map(|value| zone_kind(value, local));
        read
    }
}

impl SpeedSign {
    /// Whether it sets the limit for everybody, always.
    pub fn is_general(&self) -> bool {
        self.mode.is_none() && self.condition.is_none() && !self.only_lowers
    }
}
