//! Distance over time, with a bar wherever a light is red.

use crate::explain::profile_of;
use crate::message::Unit;
use crate::output::chart::{Axis, BLUE, GAP, GREY, Mark, Panel, VERMILION};
use crate::report::Planned;
use crate::trip::Profile;

/// More than this many reds of one light would be a solid line.
const MOST_BARS: usize = 400;

/// A level stroke, in seconds and kilometres, for each red of each timed light until `last_s`.
fn red_bars(planned: &Planned, last_s: f64) -> Vec<[f64; 2]> {
    let (road, mut reds) = (&planned.trip.road, Vec::new());
    for (node, timing) in road.signals.iter().filter_map(|(node, signal)| Some((*node, signal.timing()?))) {
        let (km, mut from_s) = (road.distance_at_m(node) / 1000.0, 0.0);
        for _ in 0..MOST_BARS {
            let [until_s, next_s] = timing.green_from(from_s + 1e-6).unwrap_or([f64::INFINITY; 2]);
            if until_s > from_s {
                reds.extend([[from_s, km], [until_s.min(last_s), km], GAP]);
            }
            if next_s >= last_s {
                break;
            }
            from_s = next_s;
        }
    }
    reds
}

/// `None` for a road with no timed light.
pub fn panel(planned: &Planned) -> Option<Panel> {
    let (trip, road) = (&planned.trip, &planned.trip.road);
    planned.drive.crossings.first()?;
    let path = |profile: &Profile| {
        let at = |node: usize| {
            [0.0, profile.wait_s(node)].map(|wait_s| [profile.time_s[node] + wait_s, road.distance_at_m(node) / 1000.0])
        };
        Vec::from_iter((0..road.nodes()).flat_map(at))
    };
    let steady = planned.steady.and_then(|driver| profile_of(trip, &driver).ok()?);
    let last_s = planned.steady.map_or(0.0, |driver| driver.time_s).max(planned.drive.time_s);
    let bars = red_bars(planned, last_s);
    let panel = Panel::new(Axis::linear("Time (s)").tight(), Axis::of("Distance", Unit::Kilometre).including_zero());
    let panel =
        steady.iter().fold(panel, |panel, driven| panel.with("steady driver", GREY, Mark::ThinLine, path(driven)));
    Some(panel.with("red", VERMILION, Mark::Line, bars).with("plan", BLUE, Mark::Line, path(&planned.profile)))
}
