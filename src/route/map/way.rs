//! A way that can be driven.

use super::access::{self, is_public};
use super::tags::{Tags, get};
use crate::input::number::maxspeed_kmh;
use crate::route::law::{Classes, Clearance};
use crate::route::track::Structure;
use crate::vehicle::VehicleClass;

/// A tag is kept if its key is one of these, or one of these and more after a colon.
const KEPT_KEYS: [&str; 17] = [
    "maxspeed",
    "zone",
    "source:maxspeed",
    "ref",
    "lit",
    "sidewalk",
    "lanes",
    "surface",
    "tracktype",
    "dual_carriageway",
    "expressway",
    "bicycle_road",
    "cyclestreet",
    "living_street",
    "hazard",
    "school_zone",
    "traffic_calming",
];

/// From the least to the greatest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    /// Drives, car parks, farm tracks and ferries.
    Service,
    Pedestrian,
    LivingStreet,
    Residential,
    Unclassified,
    Tertiary,
    Secondary,
    Primary,
    Trunk,
    Motorway,
}

/// Each pair is along it, and against it.
#[derive(Debug, Clone, PartialEq)]
pub struct Way {
    pub rank: Rank,
    /// A slip road, which has the rank of the greater road that it joins.
    pub is_link: bool,
    pub is_roundabout: bool,
    pub is_motorroad: bool,
    /// Who may drive in each direction, by its one-way signs.
    pub directions: [Classes; 2],
    pub clearance: Clearance,
    pub structure: Option<Structure>,
    /// The speed at which a router would expect to drive it.
    pub pace_mps: [f32; 2],
    /// Keys and values, each ended by a NUL. Few ways are ever driven, so the rest is read only then.
    kept: Box<str>,
}

impl Way {
    pub fn tagged(tags: &Tags) -> Option<Self> {
        let tag = |key: &str| get(tags, key);
        let (structure, highway) = (Structure::tagged(tag), tag("highway").unwrap_or_default());
        let car_modes = access::modes(VehicleClass::Car);
        let (rank, usual_kmh) = match highway {
            _ if structure == Some(Structure::Ferry) => (
                Rank::Service,
                if is_public(tags, car_modes).or(is_public(tags, &["access"])).is_none() && tag("foot").is_some() {
                    3.0
                } else {
                    15.0
                },
            ),
            "motorway" => (Rank::Motorway, 110.0),
            "motorway_link" => (Rank::Motorway, 60.0),
            "trunk" => (Rank::Trunk, 85.0),
            "trunk_link" => (Rank::Trunk, 50.0),
            "primary" => (Rank::Primary, 70.0),
            "primary_link" => (Rank::Primary, 40.0),
            "secondary" => (Rank::Secondary, 60.0),
            "secondary_link" => (Rank::Secondary, 40.0),
            "tertiary" => (Rank::Tertiary, 50.0),
            "tertiary_link" => (Rank::Tertiary, 40.0),
            "unclassified" | "road" => (Rank::Unclassified, 40.0),
            "residential" => (Rank::Residential, 30.0),
            "living_street" => (Rank::LivingStreet, 10.0),
            "pedestrian" if car_modes.iter().any(|key| tag(key).is_some_and(|value| value != "no")) => {
                (Rank::Pedestrian, 6.0)
            }
            "service" => (Rank::Service, 12.0),
            "track" | "busway" => (Rank::Service, 6.0),
            _ => return None,
        };
        if tag("area") == Some("yes") {
            return None;
        }
        let is_link = highway.ends_with("_link");
        let is_roundabout = matches!(tag("junction"), Some("roundabout" | "circular"));
        let is_by_class = tags.iter().any(|(key, _)| key.starts_with("oneway:"));
        let oneway = tag("oneway");
        let is_open = |class| match if is_by_class { access::for_class(tags, "oneway", class) } else { oneway } {
            Some("yes" | "true" | "1") => [true, false],
            Some("-1" | "reverse") => [false, true],
            Some(_) => [true, true],
            None => [true, !is_roundabout && highway != "motorway"],
        };
        let is_motorroad = tag("motorroad") == Some("yes");
        let (directions, clearance) =
            ([0, 1].map(|side| Classes::of(|class| is_open(class)[side])), access::clearance(tags));
        let usual_kmh = if is_motorroad && rank < Rank::Motorway { 90.0 } else { usual_kmh };
        let pace_mps = ["maxspeed:forward", "maxspeed:backward"].map(|directed| {
            let signed_kmh = tag(directed).or(tag("maxspeed")).and_then(maxspeed_kmh);
            let kmh = signed_kmh.map_or(usual_kmh, |kmh| kmh.min(1.5 * usual_kmh));
            (kmh / 3.6) as f32
        });
        let is_kept = |key: &str| {
            let is_of =
                |kept: &&str| key.strip_prefix(kept).is_some_and(|rest| rest.is_empty() || rest.starts_with(':'));
            key == "name" || KEPT_KEYS.iter().any(is_of)
        };
        let kept = tags.iter().filter(|(key, value)| is_kept(key) && !key.contains('\0') && !value.contains('\0'));
        let kept = String::from_iter(kept.flat_map(|&(key, value)| [key, "\0", value, "\0"])).into();
        Some(Self { rank, is_link, is_roundabout, is_motorroad, directions, clearance, structure, pace_mps, kept })
    }

    /// Those that bear on driving it.
    pub fn tags(&self) -> impl Iterator<Item = (&str, &str)> {
        let mut texts = self.kept.split_terminator('\0');
        std::iter::from_fn(move || texts.next().zip(texts.next()))
    }

    pub fn tag(&self, key: &str) -> Option<&str> {
        self.tags().find(|(name, _)| *name == key).map(|(_, value)| value)
    }

    pub fn is_one_way(&self) -> bool {
        self.directions[0].has(VehicleClass::Car) != self.directions[1].has(VehicleClass::Car)
    }

    /// A motorway or a motorroad, where nobody stops and nothing stands beside the road.
    pub fn is_fast(&self) -> bool {
        self.rank == Rank::Motorway || self.is_motorroad
    }

    pub fn is_ferry(&self) -> bool {
        self.structure == Some(Structure::Ferry)
    }

    /// What a driver knows it by. A fast road goes by its number, and any other by its name. Of several numbers, the first will do.
    pub fn name(&self) -> Option<&str> {
        let (name, number) = (self.tag("name"), self.tag("ref").and_then(|numbers| numbers.split(';').next()));
        let is_fast = self.is_fast() || (self.rank == Rank::Trunk && self.is_one_way());
        let both = if is_fast { [number, name] } else { [name, number] };
        both.into_iter().flatten().map(str::trim).find(|text| !text.is_empty())
    }

    /// The most that its surface allows, as in the car profile of the router OSRM.
    pub fn surface_kmh(&self) -> Option<f64> {
        let by_surface = self.tag("surface").map(|surface| match surface {
            "compacted" | "fine_gravel" => Some(80.0),
            "unpaved" | "gravel" | "pebblestone" | "ground" | "dirt" | "grass" | "grass_paver" | "sett" => Some(40.0),
            "cobblestone" | "clay" => Some(30.0),
            "earth" | "sand" | "rocky" | "stone" => Some(20.0),
            "mud" => Some(10.0),
            _ => None,
        });
        by_surface.unwrap_or_else(|| match self.tag("tracktype")? {
            "grade2" => Some(40.0),
            "grade3" => Some(30.0),
            "grade4" => Some(25.0),
            "grade5" => Some(20.0),
            _ => None,
        })
    }
}
