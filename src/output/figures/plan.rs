//! A plan: speed against its limit, elevation and power, beside a map.
//!
//! A long road has many bends to a pixel. There the overview shows means over short stretches,
//! and a further panel shows one piece of the road in full.

use std::ops::Range;

use super::classes::with_classes;
use super::road::{distance_axis, elevation_panel, with_assumed_limits, with_controls};
use super::{lights, map};
use crate::explain::holding_bends;
use crate::message::{Unit, Wording, about, clock, place, say};
use crate::output::chart::{
    Axis, BLUE, Colour, Figure, GAP, GREEN, GREY, INK, MIST, Mark, ORANGE, PURPLE, Panel, VERMILION,
};
use crate::output::terms::{amount, energy_source, trip_title};
use crate::report::Planned;
use crate::route::Road;
use crate::trip::{Mode, Trip};
use crate::units::{KMH_PER_MPS, speed_kmh};

const LONG_ROAD_M: f64 = 30e3;
const DETAIL_M: f64 = 5e3;
const STRETCHES: usize = 200;
const MODE_COLOURS: [Colour; 4] = [ORANGE, BLUE, GREEN, PURPLE];

pub fn figure(planned: &Planned, wording: &Wording) -> Figure {
    let (trip, drive, profile) = (&planned.trip, &planned.drive, &planned.profile);
    let road = &trip.road;
    let km = |node: usize| road.distance_at_m(node) / 1000.0;
    let everywhere = 0..road.nodes();
    let bare_axis = || distance_axis().unlabelled();
    let elevation =
        elevation_panel(bare_axis(), everywhere.clone().map(|node| [km(node), road.elevation_m[node]]).collect());
    let power = Panel::new(distance_axis(), Axis::linear("Wheel power (kW)").including_zero());
    let points = map::project(&road.positions_deg);

    let mut charts = Vec::new();
    let map = if road.distance_m() > LONG_ROAD_M && road.nodes() > 10 * STRETCHES {
        let length_m = road.distance_m() / STRETCHES as f64;
        let firsts = (0..STRETCHES).map(|index| road.node_at(index as f64 * length_m));
        let ends = Vec::from_iter(firsts.chain([road.nodes()]));
        let stretches =
            Vec::from_iter(ends.array_windows().map(|&[first, end]| first..end).filter(|nodes| !nodes.is_empty()));
        let spread = |value: &dyn Fn(usize) -> f64| Spread::new(&stretches, road, value);
        let (speed, watts) =
            (spread(&|node| KMH_PER_MPS * profile.speed_mps[node]), spread(&|node| profile.power_kw(node)));
        let top_kmh = speed.outline.iter().map(|point| point[1]).fold(0.0, f64::max);
        let overview = with_assumed_limits(Panel::new(bare_axis(), speed_axis(top_kmh)), trip, everywhere.clone())
            .titled(wording.say(&say!("Means over {}, coloured by the main mode", place(length_m))))
            .with("range", MIST, Mark::Region, speed.outline)
            .with(
                sign_label(trip),
                GREY,
                Mark::ThinLine,
                spread(&|node| trip.limits.kmh[node].min(1e3)).means.into_iter().map(signed),
            );
        let main_mode = |stretch: &Range<usize>| {
            let mut lengths_m = [0.0; Mode::ALL.len()];
            stretch.clone().for_each(|node| lengths_m[profile.mode[node] as usize] += road.spacing.step_m(node));
            (0..lengths_m.len()).max_by(|&a, &b| lengths_m[a].total_cmp(&lengths_m[b])).unwrap_or(0)
        };
        let detail = twistiest(planned);
        let overview = with_modes(overview, stretches.iter().map(main_mode).zip(speed.means));
        let on_plan = |node: usize| [km(node), speed_kmh(drive.w[node])];
        charts.push((1.45, with_controls(overview, road, everywhere.clone(), on_plan)));
        charts.push((0.8, elevation));
        charts
            .push((1.0, power.with("", MIST, Mark::Region, watts.outline).with("", INK, Mark::ThinLine, watts.means)));
        charts.push((
            1.35,
            speed_panel(planned, detail.clone(), distance_axis())
                .titled(wording.say(&say!("In full: the twistiest {}", about(DETAIL_M)))),
        ));
        map::panel(&points, |panel| {
            panel.with("", GREY, Mark::Line, points.iter().copied()).with(
                "in full",
                VERMILION,
                Mark::Line,
                points[detail].iter().copied(),
            )
        })
    } else {
        charts.push((1.9, speed_panel(planned, everywhere.clone(), bare_axis())));
        charts.push((0.9, elevation));
        charts.push((
            1.1,
            power.with("", INK, Mark::ThinLine, everywhere.clone().map(|node| [km(node), profile.power_kw(node)])),
        ));
        let classed = profile.mode.iter().map(|&mode| mode as usize).zip(points.iter().copied());
        map::panel(&points, |panel| with_classes(panel, &MODE_COLOURS.map(|colour| ("", colour)), classed))
    };

    let mut beside: Vec<(f64, Panel)> = map.map(|panel| (3.0, panel)).into_iter().collect();
    beside.extend(lights::panel(planned).map(|panel| (3.0, panel)));
    if !profile.charge_percent.is_empty() {
        let charge = Panel::new(distance_axis(), Axis::linear("Charge (%)").spanning_at_least(2.0));
        let stops = Vec::from_iter(drive.charging_stops.iter().map(|stop| [km(stop.node), stop.arrival_percent]));
        let charge = charge.with("", BLUE, Mark::Line, everywhere.map(|node| [km(node), profile.charge_percent[node]]));
        let weight = 1.0 + 0.6 * stops.len().min(1) as f64;
        beside.push((weight, charge.with_any("charging stop", VERMILION, Mark::Ring, stops)));
    }
    let subtitle = say!(
        "{} in {}, {} {}",
        place(road.distance_m()),
        clock(drive.time_s),
        amount(&trip.vehicle, drive.energy_kwh),
        energy_source(trip.vehicle.energy_basis())
    );
    let (height, side) = (
        if charts.len() > 3 || beside.len() > 2 { 920.0 } else { 720.0 },
        if drive.crossings.is_empty() { 1.0 } else { 1.5 },
    );
    Figure::new(trip_title(trip), wording.say(&subtitle), [1300.0, height])
        .crediting(road.credit())
        .column(2.1, charts)
        .column(side, beside)
}

/// A limit far above the plan is of no interest, and runs along the top edge.
fn speed_axis(top_kmh: f64) -> Axis {
    Axis::of("Speed", Unit::KmPerHour).including_zero().tight().capped(1.4 * top_kmh)
}

fn sign_label(trip: &Trip) -> &'static str {
    match trip.limits.share(None) < 1.0 {
        true if (0..trip.road.nodes()).all(|node| trip.is_limit_guessed(node)) => "assumed limit",
        true => "speed limit",
        false => "",
    }
}

/// The line of the limit breaks where there is none.
fn signed([km, kmh]: [f64; 2]) -> [f64; 2] {
    if kmh < 400.0 { [km, kmh] } else { GAP }
}

fn with_modes(panel: Panel, points: impl Iterator<Item = (usize, [f64; 2])>) -> Panel {
    with_classes(panel, &Mode::ALL.map(|mode| (<&str>::from(mode), MODE_COLOURS[mode as usize])), points)
}

fn speed_panel(planned: &Planned, nodes: Range<usize>, x: Axis) -> Panel {
    let (trip, profile) = (&planned.trip, &planned.profile);
    let at = |node: usize, w: f64| [trip.road.distance_at_m(node) / 1000.0, speed_kmh(w)];
    let top_kmh = speed_kmh(planned.drive.w[nodes.clone()].iter().copied().fold(0.0, f64::max));
    let limits = nodes.clone().map(|node| signed([trip.road.distance_at_m(node) / 1000.0, trip.limits.kmh[node]]));
    let bends = holding_bends(trip, &planned.drive).into_iter().filter(|node| nodes.contains(node));
    let bends = Vec::from_iter(bends.map(|node| at(node, trip.problem.w_max[node])));
    let panel = Panel::new(x, speed_axis(top_kmh).spanning_at_least(1.05 * top_kmh));
    let panel = with_assumed_limits(panel, trip, nodes.clone()).with(sign_label(trip), GREY, Mark::ThinLine, limits);
    let panel = panel.with_any("speed of a bend", GREY, Mark::Dots, bends);
    let on_plan = |node: usize| at(node, planned.drive.w[node]);
    let panel = with_modes(panel, nodes.clone().map(|node| (profile.mode[node] as usize, on_plan(node))));
    with_controls(panel, &trip.road, nodes, on_plan)
}

fn twistiest(planned: &Planned) -> Range<usize> {
    let road = &planned.trip.road;
    let nodes = |from_m: f64| road.node_at(from_m)..road.node_at(from_m + DETAIL_M) + 1;
    let turning = |nodes: &Range<usize>| {
        nodes.clone().map(|node| road.curvature_per_m[node] * road.spacing.step_m(node)).sum::<f64>()
    };
    let starts_m =
        (0..).map(|index| f64::from(index) * 0.2 * DETAIL_M).take_while(|from_m| from_m + DETAIL_M < road.distance_m());
    starts_m.map(nodes).max_by(|a, b| turning(a).total_cmp(&turning(b))).unwrap_or(0..road.nodes())
}

/// The mean of each stretch, and an outline around the least and greatest values.
struct Spread {
    means: Vec<[f64; 2]>,
    outline: Vec<[f64; 2]>,
}

impl Spread {
    fn new(stretches: &[Range<usize>], road: &Road, value: &dyn Fn(usize) -> f64) -> Self {
        let (mut means, mut outline, mut lows) = (Vec::new(), Vec::new(), Vec::new());
        for stretch in stretches {
            let gather = |(low, high, sum): (f64, f64, f64), node: usize| {
                (low.min(value(node)), high.max(value(node)), sum + value(node) * road.spacing.step_m(node))
            };
            let (low, high, sum) = stretch.clone().fold((f64::MAX, f64::MIN, 0.0), gather);
            let [from, to] = [stretch.start, stretch.end - 1].map(|node| road.distance_at_m(node) / 1000.0);
            means.push([0.5 * (from + to), sum / road.between_m(stretch.start, stretch.end)]);
            outline.extend([[from, high], [to, high]]);
            lows.extend([[from, low], [to, low]]);
        }
        outline.extend(lows.into_iter().rev());
        Self { means, outline }
    }
}
