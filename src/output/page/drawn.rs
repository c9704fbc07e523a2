//! The numbers that a page's scripts draw, in the reader's units.

use chrono::Timelike;
use serde_json::{Value, json};

use crate::explain::holding_bends;
use crate::message::{Unit, Units};
use crate::options::{Control, ControlKind};
use crate::output::export::{outline_nodes, rounded};
use crate::output::projection::Projection;
use crate::output::terms::{energy_unit, in_energy_unit};
use crate::report::Planned;
use crate::route::Road;
use crate::trip::{Mode, Trip};
use crate::units::speed_kmh;

/// Lesser roads are left out of the map once it has this many points.
const MOST_MAP_POINTS: usize = 40_000;
/// A point of another road is left out if it is nearer to the one before than this share of the trip's length.
const FINEST_SHARE: f64 = 2e-4;

fn distance(road: &Road, node: usize, units: Units) -> f64 {
    rounded(Unit::Kilometre.convert(road.distance_at_m(node) / 1000.0, units), 5)
}

/// East and north of the start.
fn place(projection: Projection, position_deg: [f64; 2], units: Units) -> [f64; 2] {
    projection.km(position_deg).map(|km| rounded(Unit::Kilometre.convert(km, units), 4))
}

/// Litres or gallons for an engine, and else kWh.
pub fn amount(trip: &Trip, energy_kwh: f64, units: Units) -> f64 {
    rounded(energy_unit(&trip.vehicle).convert(in_energy_unit(&trip.vehicle, energy_kwh), units), 4)
}

/// What is the same for every plan of the trip.
pub fn road(trip: &Trip, units: Units) -> Value {
    let road = &trip.road;
    let where_is = |is_of_kind: fn(&Control) -> bool| {
        let of_kind = road.controls.iter().filter(|(_, control)| is_of_kind(control));
        Vec::from_iter(of_kind.map(|&(node, _)| distance(road, node, units)))
    };
    let [length, speed, height, energy] =
        [Unit::Kilometre, Unit::KmPerHour, Unit::Metre, energy_unit(&trip.vehicle)].map(|unit| unit.symbol(units));
    json!({
        "units": {"distance": length, "speed": speed, "height": height, "energy": energy},
        "heightsPerDistance": Unit::Metre.convert(1000.0, units) / Unit::Kilometre.convert(1.0, units),
        "departure": trip.clock.map(|clock| clock.after(0.0).num_seconds_from_midnight()),
        "modes": Mode::ALL.map(<&str>::from),
        "stops": Vec::from_iter(road.stops.iter().map(|&(node, _)| distance(road, node, units))),
        "lights": where_is(|control| control.kind == ControlKind::Light),
        "slowPoints": where_is(|control| control.stop_s().is_none() && control.kind.speed_kmh().is_finite()),
        "chargers": Vec::from_iter(trip.chargers.iter().map(|offer| distance(road, offer.node, units))),
        "around": roads_around(road, units),
    })
}

/// The main roads, and the lesser ones.
fn roads_around(road: &Road, units: Units) -> [Vec<Vec<[f64; 2]>>; 2] {
    let (mut lines, mut count) = ([Vec::new(), Vec::new()], 0);
    let Some(projection) = Projection::around(&road.positions_deg) else { return lines };
    let finest = FINEST_SHARE * distance(road, road.nodes() - 1, units);
    for (is_main, positions_deg) in road.roads_around() {
        let mut points =
            Vec::from_iter(positions_deg.into_iter().map(|position_deg| place(projection, position_deg, units)));
        let last = points.pop();
        points.dedup_by(|point, kept| (point[0] - kept[0]).hypot(point[1] - kept[1]) < finest);
        points.extend(last);
        count += points.len();
        if count > MOST_MAP_POINTS {
            break;
        }
        lines[usize::from(!is_main)].push(points);
    }
    lines
}

/// Columns with a row for the slowest and the fastest node of each of `stretches`, and for each that has a mark.
pub fn plan(planned: &Planned, stretches: usize, units: Units) -> Value {
    let (trip, drive, profile) = (&planned.trip, &planned.drive, &planned.profile);
    let (road, w) = (&trip.road, &drive.w);
    let waits = profile.waits.iter().flat_map(|&(node, _)| [node, (node + 1).min(w.len() - 1)]);
    let nodes = outline_nodes(w, stretches, road.controls.iter().map(|&(node, _)| node).chain(waits));

    let column = |value: &dyn Fn(usize) -> f64| Vec::from_iter(nodes.iter().map(|&node| value(node)));
    let speed = |kmh: f64| rounded(Unit::KmPerHour.convert(kmh, units), 1);
    let bend = |node: usize| [distance(road, node, units), speed(speed_kmh(trip.problem.w_max[node]))];
    let on_map =
        |projection| Vec::from_iter(nodes.iter().map(|&node| place(projection, road.positions_deg[node], units)));
    json!({
        "at": column(&|node| distance(road, node, units)),
        "seconds": column(&|node| profile.time_s[node].round()),
        "speed": column(&|node| speed(speed_kmh(w[node]))),
        // With no sign it is infinite, which becomes null. A guess at the limit is no sign either.
    "sign": column(&|node| if trip.is_limit_guessed(node) { f64::INFINITY } else { speed(trip.limits.kmh[node]) }),
        "elevation": column(&|node| rounded(Unit::Metre.convert(road.elevation_m[node], units), 1)),
        "energy": column(&|node| amount(trip, profile.energy_kwh[node], units)),
        "charge": (!profile.charge_percent.is_empty()).then(|| column(&|node| rounded(profile.charge_percent[node], 2))),
        "mode": Vec::from_iter(nodes.iter().map(|&node| profile.mode[node] as usize)),
        "map": Projection::around(&road.positions_deg).map(on_map),
        "bends": Vec::from_iter(holding_bends(trip, drive).into_iter().map(bend)),
        "chargingStops": Vec::from_iter(drive.charging_stops.iter().map(|stop| distance(road, stop.node, units))),
    })
}
