//! Which stretches of a drive are in town. `make check-towns` measures how often that is right.

use super::network::{Arc, NearestPlace, Network};
use super::path::MatchedPath;
use super::space::in_space;
use super::way::{Rank, Way};
use crate::route::law::is_town_zone;

/// The surroundings are looked at this often.
const SAMPLE_M: f64 = 25.0;
/// A place looks built up if a residential street is this near, or so many buildings are.
const NEAR_M: f64 = 60.0;
const LEAST_BUILDINGS: usize = 3;
/// A shorter stretch between two that are in town is in it too.
const SHORTEST_COUNTRY_M: f64 = 800.0;
/// What looks built up for less than this is a farm, or the mouth of a lane.
const SHORTEST_TOWN_M: f64 = 150.0;
/// A town's sign stands about this far outside of what looks built up.
const OUTSKIRTS_M: f64 = 100.0;

struct Town {
    ends_m: [f64; 2],
    /// For each end, whether tags put it there. Then it is exact.
    is_tagged: [bool; 2],
    has_tags: bool,
}

impl Way {
    /// What its own tags say.
    pub(super) fn is_in_town(&self) -> Option<bool> {
        let zones = ["maxspeed", "zone:traffic", "maxspeed:type", "source:maxspeed", "zone:maxspeed"];
        let of_zone = zones.into_iter().find_map(|key| is_town_zone(self.tag(key)?));
        let sides = ["sidewalk", "sidewalk:both", "sidewalk:left", "sidewalk:right"].map(|key| self.tag(key));
        let has_pavement = sides.into_iter().flatten().map(|side| !matches!(side, "no" | "none")).max();
        match (self.tag("lit").map(|lit| lit != "no"), has_pavement) {
            _ if self.is_fast() && !self.is_link => Some(false),
            _ if of_zone.is_some() => of_zone,
            _ if (Rank::Pedestrian..=Rank::Residential).contains(&self.rank) => Some(true),
            // Tunnels are lit and bridges have pavements, wherever they are.
            _ if self.structure.is_some() => None,
            (Some(true), _) | (_, Some(true)) => Some(true),
            (Some(false), Some(false)) => Some(false),
            _ => None,
        }
    }
}

impl Network {
    /// From and to of each, in metres from the start of the drive.
    pub(super) fn towns(&self, path: &MatchedPath) -> Vec<[f64; 2]> {
        let (mut towns, mut country_until_m) = (Vec::<Town>::new(), 0.0);
        for (leg, arc) in path.on_map() {
            let mut add = |ends_m: [f64; 2], is_tagged: bool| match towns.last_mut() {
                Some(last) if ends_m[0] - last.ends_m[1] < SHORTEST_COUNTRY_M && country_until_m <= last.ends_m[1] => {
                    (last.ends_m[1], last.is_tagged[1]) = (ends_m[1], is_tagged);
                    last.has_tags |= is_tagged;
                }
                _ => towns.push(Town { ends_m, is_tagged: [is_tagged; 2], has_tags: is_tagged }),
            };
            match self.way(arc).is_in_town() {
                Some(true) => add([leg.from_m, leg.end_m()], true),
                Some(false) => country_until_m = leg.end_m(),
                // What lies over a tunnel or under a bridge says nothing.
                None if self.way(arc).structure.is_some() => {}
                None => {
                    let count = (leg.length_m / SAMPLE_M).ceil();
                    for sample in 0..count as usize {
                        let ends_m = [sample, sample + 1].map(|end| leg.from_m + leg.length_m * end as f64 / count);
                        let is_at_crossing = sample + 1 == count as usize && self.has_crossing(arc);
                        if is_at_crossing || self.looks_built_up(arc, leg.share_at(0.5 * (ends_m[0] + ends_m[1]))) {
                            add(ends_m, false);
                        }
                    }
                }
            }
        }
        let with_outskirts = |town: Town| {
            let [before_m, after_m] = town.is_tagged.map(|is_tagged| if is_tagged { 0.0 } else { OUTSKIRTS_M });
            [town.ends_m[0] - before_m, town.ends_m[1] + after_m]
        };
        let is_town = |town: &Town| town.has_tags || town.ends_m[1] - town.ends_m[0] >= SHORTEST_TOWN_M;
        towns.into_iter().filter(is_town).map(with_outskirts).collect()
    }

    fn has_crossing(&self, arc: Arc) -> bool {
        self.features.get(&self.head(arc)).is_some_and(|feature| feature.is_crossing)
    }

    fn looks_built_up(&self, arc: Arc, share: f64) -> bool {
        let position_deg = self.position_deg(arc, share);
        let is_street =
            |place: NearestPlace| matches!(self.way(place.arc).rank, Rank::Residential | Rank::LivingStreet);
        self.buildings.count_within(position_deg, NEAR_M) >= LEAST_BUILDINGS
            || self.near(in_space(position_deg), NEAR_M).any(is_street)
    }
}
