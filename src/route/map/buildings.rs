//! Where a map's buildings are, each by one of its corners.

use super::space::Place;

/// A band is this many ten-millionths of a degree from south to north, or 56 m.
const BAND: i32 = 5000;
const METRES_PER_UNIT: f64 = 0.011_12;

/// In order of their band of latitude, and then from west to east.
#[derive(Debug)]
pub struct Buildings(Vec<Place>);

fn order([lat, lon]: Place) -> (i32, i32) {
    (lat.div_euclid(BAND), lon)
}

impl Buildings {
    pub fn new(mut places: Vec<Place>) -> Self {
        places.sort_unstable_by_key(|&place| order(place));
        Self(places)
    }

    pub fn count_within(&self, position_deg: [f64; 2], radius_m: f64) -> usize {
        let [lat, lon] = position_deg.map(|angle| 1e7 * angle);
        let (reach, shrink) = (radius_m / METRES_PER_UNIT, position_deg[0].to_radians().cos().max(0.01));
        let [south, north] = [lat - reach, lat + reach].map(|edge| (edge as i32).div_euclid(BAND));
        let in_band = |band: i32| {
            let [west, east] = [lon - reach / shrink, lon + reach / shrink]
                .map(|edge| self.0.partition_point(|&place| order(place) < (band, edge as i32)));
            &self.0[west..east]
        };
        let is_within =
            |place: &&Place| (f64::from(place[0]) - lat).hypot((f64::from(place[1]) - lon) * shrink) <= reach;
        (south..=north).flat_map(in_band).filter(is_within).count()
    }
}
