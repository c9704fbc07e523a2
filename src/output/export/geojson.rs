//! The plan as GeoJSON: a line for each cue, with the cue as its properties.

use std::io::{self, Write};

use serde_json::json;

use super::sampling::{map_stride, rounded};
use crate::output::terms::road_title;
use crate::report::Planned;

pub fn write(planned: &Planned, writer: &mut impl Write) -> io::Result<()> {
    let (road, profile) = (&planned.trip.road, &planned.profile);
    let position = |node: usize| {
        road.position_deg(node).map(|[lat, lon]| [rounded(lon, 7), rounded(lat, 7), rounded(road.elevation_m[node], 2)])
    };
    let ends = planned.cues.iter().skip(1).map(|cue| cue.node).chain([road.nodes() - 1]);
    let features = planned.cues.iter().zip(ends).map(|(cue, end)| {
        let line: Vec<[f64; 3]> = (cue.node..end).step_by(map_stride(road)).chain([end]).filter_map(position).collect();
        // RFC 7946 asks for a line to be cut where it crosses 180°.
        let parts: Vec<_> = line.chunk_by(|a, b| (a[0] - b[0]).abs() < 180.0).filter(|part| part.len() > 1).collect();
        let geometry = match parts[..] {
            [] => json!({"type": "Point", "coordinates": line.first()}),
            [part] => json!({"type": "LineString", "coordinates": part}),
            _ => json!({"type": "MultiLineString", "coordinates": parts}),
        };
        let properties = json!({
            "cue": cue.text,
            "distance_m": rounded(cue.distance_m, 1),
            "time_s": rounded(cue.time_s, 1),
            "start_speed_mps": rounded(profile.speed_mps[cue.node], 2),
            "end_speed_mps": rounded(profile.speed_mps[end], 2),
            "energy_kwh": rounded(profile.energy_kwh[end] - profile.energy_kwh[cue.node], 6),
        });
        json!({"type": "Feature", "geometry": geometry, "properties": properties})
    });
    let name = road_title(&road.name, road.modelled);
    let mut collection = json!({"type": "FeatureCollection", "name": name, "features": features.collect::<Vec<_>>()});
    if let Some(credit) = road.credit() {
        collection["attribution"] = json!(credit);
    }
    Ok(serde_json::to_writer(writer, &collection)?)
}
