//! The OpenStreetMap tags that BRouter and OsmAnd write into a GPX file.

use quick_xml::events::BytesStart;

use crate::input::xml::attribute;
use crate::route::law::{Law, speed_kmh};
use crate::route::track::{MAX_POINTS, Structure, TrackPoint};
use crate::units::KM_PER_MILE;

/// What holds from a point to the next.
#[derive(Debug, Clone, Copy, Default)]
pub struct WayTags {
    limit_kmh: Option<f64>,
    structure: Option<Structure>,
}

impl WayTags {
    pub fn apply(self, point: &mut TrackPoint) {
        (point.limit_kmh, point.structure) = (self.limit_kmh, self.structure);
    }
}

/// A number, or the limit that a word such as `urban` stands for at this place.
fn limit_kmh(value: &str, at: &TrackPoint) -> Option<f64> {
    speed_kmh(value, Law::at(at.position_deg()))
}

/// Reads `highway=primary maxspeed=50`.
pub fn brouter(tags: &str, at: &TrackPoint) -> WayTags {
    let tag = |key: &str| tags.split(' ').find_map(|tag| tag.strip_prefix(key)?.strip_prefix('='));
    let directed = if tag("reversedirection") == Some("yes") { "maxspeed:backward" } else { "maxspeed:forward" };
    // BRouter keeps only tens of km/h, so that 30 mph becomes 50.
    let unrounded = |kmh: f64| {
        let five_mph = 5.0 * KM_PER_MILE;
        if Law::at(at.position_deg()).is_in_mph { kmh.min(five_mph * (kmh / five_mph).round().max(1.0)) } else { kmh }
    };
    WayTags {
        limit_kmh: tag(directed).or(tag("maxspeed")).and_then(|value| limit_kmh(value, at)).map(unrounded),
        structure: Structure::tagged(tag),
    }
}

/// OsmAnd's description of a segment: runs of points, each with indices into a list of tags.
#[derive(Default)]
pub struct OsmandRoute {
    runs: Vec<(Option<usize>, usize, Vec<usize>)>,
    tags: Vec<[String; 2]>,
}

impl OsmandRoute {
    pub fn note(&mut self, name: &str, tag: &BytesStart) {
        let count =
            |name: &str| attribute(tag, name)?.trim().parse::<usize>().ok().filter(|&count| count <= MAX_POINTS);
        if name == "segment"
            && let Some(length) = count("length")
        {
            let types = attribute(tag, "types").unwrap_or_default();
            let types = types.split(',').filter_map(|index| index.trim().parse().ok()).take(256);
            self.runs.push((count("startTrkptIdx"), length, types.collect()));
        } else if name == "type" && self.tags.len() < MAX_POINTS {
            self.tags.push(["t", "v"].map(|name| attribute(tag, name).unwrap_or_default()));
        }
    }

    pub fn apply(self, points: &mut [TrackPoint]) {
        let mut next = 0;
        for (start, length, types) in &self.runs {
            // Runs share their end points, except at a via point, which is written twice.
            let doubled =
                matches!(points.get(next..next + 2), Some([a, b]) if next > 0 && a.position() == b.position());
            let start = start.unwrap_or(next + usize::from(doubled)).max(next);
            next = (start + length.saturating_sub(1)).min(points.len());
            let Some(run @ [_, ..]) = points.get_mut(start..next) else { continue };
            let tag = |key: &str| {
                types
                    .iter()
                    .filter_map(|&index| self.tags.get(index))
                    .find(|[name, _]| name == key)
                    .map(|[_, value]| value.as_str())
            };
            // The file does not say which way the map draws the road, so the lower of two directions holds.
            let directed =
                ["maxspeed:forward", "maxspeed:backward"].map(|key| limit_kmh(tag(key).or(tag("maxspeed"))?, &run[0]));
            let tags = WayTags {
                limit_kmh: directed.into_iter().flatten().reduce(f64::min),
                structure: Structure::tagged(tag),
            };
            run.iter_mut().for_each(|point| tags.apply(point));
        }
    }
}
