//! What OpenStreetMap's tags say about driving.

use super::law::Zone;
use crate::route::track::Structure;
use crate::text::number::{decimal, maxspeed_kmh};

pub type Tags<'a> = [(&'a str, &'a str)];

fn get<'a>(tags: &Tags<'a>, key: &str) -> Option<&'a str> {
    tags.iter().find(|(own, _)| *own == key).map(|(_, value)| *value)
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Motorway,
    Expressway,
    /// Any road that may be in a town or out of it.
    Open,
    Residential,
    LivingStreet,
    /// Drives, car parks and farm tracks.
    Service,
}

/// A limit as it is tagged.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Sign {
    Kmh(f64),
    Zone(Zone),
}

/// A way that can be driven. Each pair is along it, and against it.
#[derive(Debug, Clone, PartialEq)]
pub struct Way {
    pub class: Class,
    pub is_open: [bool; 2],
    pub sign: [Option<Sign>; 2],
    pub heavy_sign: [Option<Sign>; 2],
    /// What its other tags say of the kind of road.
    pub zone: Option<Zone>,
    pub structure: Option<Structure>,
    /// What a driver knows it by.
    pub name: Option<Box<str>>,
    /// The speed at which a router would expect to drive it.
    pub pace_mps: [f64; 2],
}

impl Way {
    pub fn tagged(tags: &Tags) -> Option<Self> {
        let tag = |key: &str| get(tags, key);
        let (structure, highway) = (Structure::tagged(tag), tag("highway").unwrap_or_default());
        let access = ["motorcar", "motor_vehicle", "vehicle", "access"].into_iter().find_map(tag);
        let (class, usual_kmh) = match highway {
            _ if structure == Some(Structure::Ferry) => {
                (Class::Service, if access.is_none() && tag("foot").is_some() { 3.0 } else { 15.0 })
            }
            "motorway" => (Class::Motorway, 110.0),
            _ if !highway.is_empty() && tag("motorroad") == Some("yes") => (Class::Expressway, 90.0),
            "trunk" => (if tag("oneway") == Some("yes") { Class::Expressway } else { Class::Open }, 85.0),
            "primary" => (Class::Open, 70.0),
            "secondary" | "motorway_link" => (Class::Open, 60.0),
            "tertiary" | "trunk_link" => (Class::Open, 50.0),
            "unclassified" | "primary_link" | "secondary_link" | "tertiary_link" | "road" => (Class::Open, 40.0),
            "residential" => (Class::Residential, 30.0),
            "living_street" => (Class::LivingStreet, 10.0),
            "service" => (Class::Service, 12.0),
            "track" | "busway" => (Class::Service, 6.0),
            _ => return None,
        };
        if tag("area") == Some("yes") {
            return None;
        }
        let is_round = matches!(tag("junction"), Some("roundabout" | "circular"));
        let is_open = match tag("oneway") {
            Some("yes" | "true" | "1") => [true, false],
            Some("-1" | "reverse") => [false, true],
            Some(_) => [true, true],
            None => [true, !is_round && class != Class::Motorway],
        };
        let signs = |keys: [&str; 3]| [keys[1], keys[2]].map(|directed| tag(directed).or(tag(keys[0])).and_then(sign));
        let sign = signs(["maxspeed", "maxspeed:forward", "maxspeed:backward"]);
        // A recording may well lead over a private road, but a way between via points should not.
        let is_shut = matches!(access, Some("no" | "private" | "agricultural" | "forestry" | "emergency" | "delivery"));
        let pace_mps = sign.map(|sign| {
            let kmh = if let Some(Sign::Kmh(kmh)) = sign { kmh.min(1.5 * usual_kmh) } else { usual_kmh };
            kmh / if is_shut { 20.0 } else { 3.6 }
        });
        let zone =
            ["maxspeed:type", "source:maxspeed", "zone:traffic"].into_iter().find_map(|key| Zone::named(tag(key)?));
        let has_pavement = tag("sidewalk").is_some_and(|sides| !matches!(sides, "no" | "none"));
        let looks_urban = class == Class::Open && structure.is_none() && (tag("lit") == Some("yes") || has_pavement);
        let heavy_sign = signs(["maxspeed:hgv", "maxspeed:hgv:forward", "maxspeed:hgv:backward"]);
        Some(Self {
            class,
            is_open,
            sign,
            heavy_sign,
            zone: zone.or(looks_urban.then_some(Zone::Urban)),
            structure,
            name: name(tags, matches!(class, Class::Motorway | Class::Expressway)).map(Box::from),
            pace_mps,
        })
    }
}

/// A fast road goes by its number, and any other by its name. Of several numbers, the first will do.
fn name<'a>(tags: &Tags<'a>, is_fast: bool) -> Option<&'a str> {
    let (name, number) = (get(tags, "name"), get(tags, "ref").and_then(|numbers| numbers.split(';').next()));
    let both = if is_fast { [number, name] } else { [name, number] };
    both.into_iter().flatten().map(str::trim).find(|text| !text.is_empty())
}

/// Of several numbers the lowest holds. `none`, `signals` and the like leave it to the law.
fn sign(value: &str) -> Option<Sign> {
    value
        .split([';', '|'])
        .filter_map(maxspeed_kmh)
        .reduce(f64::min)
        .map(Sign::Kmh)
        .or_else(|| Zone::named(value).map(Sign::Zone))
}

/// What stands at a node.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Feature {
    /// With the direction along its way that it faces, if that is tagged.
    StopSign {
        is_forward: Option<bool>,
        is_for_minor_road: bool,
    },
    Charger {
        power_kw: Option<f64>,
    },
}

impl Feature {
    pub fn tagged(tags: &Tags) -> Option<Self> {
        let tag = |key: &str| get(tags, key);
        if tag("highway") == Some("stop") {
            let is_forward =
                ["backward", "forward"].iter().position(|&word| tag("direction") == Some(word)).map(|index| index == 1);
            return Some(Self::StopSign { is_forward, is_for_minor_road: tag("stop") != Some("all") });
        }
        let is_shut = matches!(tag("access"), Some("no" | "private")) || tag("motorcar") == Some("no");
        let outputs = tags.iter().filter(|(key, _)| key.ends_with("output") || *key == "maxpower");
        let power_kw = outputs.flat_map(|(_, value)| value.split(';')).filter_map(power_kw).reduce(f64::max);
        (tag("amenity") == Some("charging_station") && !is_shut).then_some(Self::Charger { power_kw })
    }
}

/// Reads `50 kW`, `22kVA` or `11000 W`.
fn power_kw(value: &str) -> Option<f64> {
    let (number, unit) = value.split_at(value.find(char::is_alphabetic).unwrap_or(value.len()));
    let number = decimal(number)?;
    let power_kw = match unit.trim().to_lowercase().as_str() {
        "mw" => 1000.0 * number,
        "w" => number / 1000.0,
        "" if number > 2000.0 => number / 1000.0,
        "" | "kw" | "kva" => number,
        _ => return None,
    };
    (1.0..=4000.0).contains(&power_kw).then_some(power_kw)
}
