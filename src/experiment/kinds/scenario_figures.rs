//! The figures of a `scenarios` experiment, drawn a few routes at a time from its tables.

use std::iter::Peekable;

use rayon::prelude::*;

use super::scenario_rows::{FrontRow, ProfileRow, RoadRow, SummaryRow};
use super::shared::{MOST_ROUTES_DRAWN, distribution, extremes};
use crate::experiment::labels::Labels;
use crate::message::{Result, Unit, Wording, metres, place, say};
use crate::output::chart::{Axis, BLUE, Figure, Mark, Panel, palette};
use crate::output::figures::front::{self, Curve};
use crate::output::figures::map;
use crate::output::figures::road::{distance_axis, elevation_panel};
use crate::output::folder::Folder;
use crate::output::terms::{energy_source, road_title, short_lambda};
use crate::study::{distinct, setup_words};
use crate::units::KMH_PER_MPS;
use crate::vehicle::{EnergyBasis, Vehicle};

struct DrawnRoute {
    summary: SummaryRow,
    /// Each vehicle, with the λ of its plan for the goal.
    usual: Vec<(String, Option<f64>)>,
    /// The same, with that plan's seconds and kWh.
    for_goal: Vec<(String, [f64; 2])>,
    /// Where each vehicle's energy is counted.
    bases: Vec<(String, EnergyBasis)>,
    /// The style and the limits, in words.
    setup: String,
    road: Vec<RoadRow>,
    fronts: Vec<FrontRow>,
    profiles: Vec<ProfileRow>,
}

/// Every table lists the routes in one order, so each route's rows are next in each.
fn take<R>(rows: &mut Peekable<impl Iterator<Item = Result<R>>>, belongs: impl Fn(&R) -> bool) -> Result<Vec<R>> {
    std::iter::from_fn(|| rows.next_if(|row| row.as_ref().map_or(true, &belongs))).collect()
}

pub fn draw(folder: &Folder, labels: &Labels) -> Result<Vec<String>> {
    let mut summaries = labels.stream::<SummaryRow>(folder.path())?.peekable();
    let mut roads = labels.stream::<RoadRow>(folder.path())?.peekable();
    let mut fronts = labels.stream::<FrontRow>(folder.path())?.peekable();
    let mut profiles = labels.stream::<ProfileRow>(folder.path())?.peekable();
    let shown = overview(folder, &labels.read(folder.path())?)?;
    let mut names = Vec::from_iter(shown.as_ref().map(|_| "overview".to_owned()));
    let mut waiting = Vec::new();
    while let Some(summary) = summaries.next().transpose()? {
        let id = &summary.route;
        let others = take(&mut summaries, |row| row.route == *id)?;
        let all = || [&summary].into_iter().chain(&others);
        let mut usual =
            Vec::from_iter(all().filter(|row| row.lambda.is_some()).map(|row| (row.vehicle.clone(), row.lambda)));
        usual.dedup();
        let for_goal = all().filter_map(|row| Some((row.vehicle.clone(), [row.time_s?, row.energy_kwh?]))).collect();
        let bases = all().filter_map(|row| Some((row.vehicle.clone(), row.energy_basis.parse().ok()?))).collect();
        let setup = setup_words(all().map(|row| [row.style.as_str(), &row.limits]));
        let goal = all().map(|row| &row.goal).find(|goal| !goal.is_empty()).cloned().unwrap_or_default();
        let (road, fronts) = (take(&mut roads, |row| row.route == *id)?, take(&mut fronts, |row| row.route == *id)?);
        let profiles = take(&mut profiles, |row| row.route == *id)?;
        let route = DrawnRoute {
            road,
            fronts,
            usual,
            for_goal,
            bases,
            setup,
            profiles,
            summary: SummaryRow { goal, ..summary },
        };
        let stem = crate::output::escape::file_name(&route.summary.route);
        let is_shown = shown.as_ref().is_none_or(|shown| shown.contains(&route.summary.route));
        let figures = is_shown.then(|| {
            [
                ("road", route.road(&folder.wording)),
                ("pareto", route.front()),
                ("profiles", route.profiles()),
                ("speed-time", route.speed_against_time()),
            ]
        });
        waiting.extend(figures.into_iter().flatten().filter_map(|(kind, figure)| {
            Some((
                format!("{stem}-{kind}"),
                figure?.noting(if kind == "road" { "" } else { &route.setup }).crediting(route.summary.credit.as_str()),
            ))
        }));
        if waiting.len() >= 2 * rayon::current_num_threads() || summaries.peek().is_none() {
            names.extend(waiting.iter().map(|(name, _)| name.clone()));
            waiting.par_drain(..).try_for_each(|(name, figure)| figure.save(folder, &name))?;
        }
    }
    Ok(names)
}

/// For many routes, draws how they spread, and gives those that are still drawn one by one.
fn overview(folder: &Folder, rows: &[SummaryRow]) -> Result<Option<Vec<String>>> {
    let routes: Vec<&[SummaryRow]> = rows.chunk_by(|a, b| a.route == b.route).collect();
    if routes.len() <= MOST_ROUTES_DRAWN {
        return Ok(None);
    }
    let thirst = |row: &SummaryRow| Some(1e5 * row.energy_kwh? / row.distance_m?);
    let energy = distribution(
        Axis::of("Energy", Unit::KwhPer100Km),
        rows.iter().filter_map(|row| Some((row.vehicle.as_str(), thirst(row)?))),
    );
    let slower =
        rows.iter().filter_map(|row| Some((row.vehicle.as_str(), 100.0 * (row.time_s? / row.fastest_time_s? - 1.0))));
    let figure = Figure::new("How the routes spread", format!("{} routes", routes.len()), [1300.0, 620.0]);
    figure
        .noting(&setup_words(rows.iter().map(|row| [row.style.as_str(), &row.limits])))
        .with_one_legend()
        .panel(energy)
        .panel(distribution(Axis::linear("Slower than the fastest (%)"), slower))
        .crediting(rows[0].credit.as_str())
        .save(folder, "overview")?;
    Ok(Some(extremes(
        routes
            .iter()
            .filter_map(|of_route| Some((of_route.iter().find_map(thirst)?, of_route[0].route.clone())))
            .collect(),
        3,
    )))
}

impl DrawnRoute {
    fn title(&self) -> String {
        road_title(
            if self.summary.title.is_empty() { &self.summary.route } else { &self.summary.title },
            self.summary.modelled,
        )
    }

    fn road(&self, wording: &Wording) -> Option<Figure> {
        let subtitle = wording.say(&say!(
            "{}, {} of climbing",
            place(self.road.last()?.distance_m),
            metres(self.summary.climb_m?)
        ));
        let positions_deg: Vec<[f64; 2]> =
            self.road.iter().filter_map(|row| Some([row.lat_deg?, row.lon_deg?])).collect();
        let points = map::project(&positions_deg);
        let map = map::panel(&points, |panel| panel.with("", BLUE, Mark::Line, points.iter().copied()));
        let elevation = elevation_panel(
            distance_axis(),
            self.road.iter().map(|row| [row.distance_m / 1000.0, row.elevation_m]).collect(),
        );
        Some(
            Figure::new(self.title(), subtitle, [1100.0, 520.0])
                .column(1.0, map.into_iter().map(|map| (1.0, map)).collect())
                .panel(elevation),
        )
    }

    fn front(&self) -> Option<Figure> {
        let first = self.fronts.first()?;
        let one_vehicle = self.fronts.iter().all(|row| row.vehicle == first.vehicle);
        let one_step = self.fronts.iter().all(|row| row.step_m == first.step_m);
        // The paper gives the wheels' work for each kg. That would rank vehicles otherwise than their kWh do.
        let bases = distinct(self.bases.iter().map(|&(_, basis)| basis));
        let is_specific = one_vehicle && bases == [EnergyBasis::Wheels];
        let curve = |(index, rows): (usize, &[FrontRow])| {
            let basis = self.bases.iter().find(|(vehicle, _)| *vehicle == rows[0].vehicle).filter(|_| bases.len() > 1);
            let basis = basis.map_or(String::new(), |&(_, basis)| format!(" ({})", energy_source(basis)));
            let vehicle = (!one_vehicle).then(|| Vehicle::title_of(&rows[0].vehicle) + &basis);
            let step =
                (!one_step).then(|| rows[0].step_m.map_or("graded".to_owned(), |step_m| format!("h = {step_m} m")));
            let label: Vec<String> = vehicle.into_iter().chain(step).chain([rows[0].solver.to_string()]).collect();
            let energy = |row: &FrontRow| if is_specific { row.energy_j_per_kg } else { row.energy_kwh };
            let points = rows.iter().map(|row| [row.lambda, row.time_s, energy(row)]).collect();
            let is_overlay = rows[0].solver != first.solver;
            let for_goal = self.for_goal.iter().find(|(vehicle, _)| *vehicle == rows[0].vehicle);
            let to_unit = if is_specific { rows[0].energy_j_per_kg / rows[0].energy_kwh } else { 1.0 };
            let for_goal = for_goal.map(|&(_, [time_s, energy_kwh])| [time_s, to_unit * energy_kwh]);
            Curve { label: label.join(", "), colour: palette(index), is_overlay, points, knee: None, for_goal }
        };
        let groups = self.fronts.chunk_by(|a, b| (&a.vehicle, a.step_m, a.solver) == (&b.vehicle, b.step_m, b.solver));
        let curves: Vec<Curve> = groups.enumerate().map(curve).collect();
        let vehicle = if one_vehicle { format!("{}, ", Vehicle::title_of(&first.vehicle)) } else { String::new() };
        let subtitle = format!("{vehicle}{} values of λ. Goal: {}", curves[0].points.len(), self.summary.goal);
        let label = match bases[..] {
            _ if is_specific => "Specific energy at the wheels (J/kg)".to_owned(),
            [basis] => format!("Energy {} (kWh)", energy_source(basis)),
            _ => "Energy (kWh)".to_owned(),
        };
        Some(front::figure(self.title(), subtitle, &label, &curves))
    }

    fn profiles(&self) -> Option<Figure> {
        let vehicle = &self.profiles.first()?.vehicle;
        let of_vehicle = || self.profiles.iter().filter(|row| row.vehicle == *vehicle);
        let lambdas = Some(distinct(of_vehicle().map(|row| row.lambda))).filter(|lambdas| lambdas.len() > 1)?;
        let at = |row: &ProfileRow, speed_mps: f64| [row.distance_m / 1000.0, KMH_PER_MPS * speed_mps];
        let mut panel = Panel::new(distance_axis(), Axis::of("Speed", Unit::KmPerHour).including_zero());
        for (index, lambda) in lambdas.into_iter().enumerate() {
            let points = of_vehicle().filter(|row| row.lambda == lambda).map(|row| at(row, row.speed_mps));
            panel = panel.with(format!("λ = {}", short_lambda(lambda)), palette(index), Mark::Line, points);
        }
        Some(
            Figure::new(self.title(), format!("{}, with λ in s/J", Vehicle::title_of(vehicle)), [1100.0, 560.0])
                .panel(panel),
        )
    }

    fn speed_against_time(&self) -> Option<Figure> {
        self.profiles.first()?;
        let mut panel =
            Panel::new(Axis::linear("Time (min)").tight(), Axis::of("Speed", Unit::KmPerHour).including_zero());
        let usual: Vec<&ProfileRow> = self
            .profiles
            .iter()
            .filter(|row| {
                self.usual.iter().any(|(vehicle, lambda)| *vehicle == row.vehicle && *lambda == Some(row.lambda))
            })
            .collect();
        for (index, rows) in usual.chunk_by(|a, b| a.vehicle == b.vehicle).enumerate() {
            panel = panel.with(
                Vehicle::title_of(&rows[0].vehicle),
                palette(index),
                Mark::Line,
                rows.iter().map(|row| [row.time_s / 60.0, KMH_PER_MPS * row.speed_mps]),
            );
        }
        Some(
            Figure::new(self.title(), format!("Speed against time, with {}", self.summary.goal), [1100.0, 420.0])
                .panel(panel),
        )
    }
}
