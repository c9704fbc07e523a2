//! Fronts and profiles on roads: routes × vehicles × steps × solvers × λ.

use super::scenario_figures;
use super::scenario_rows::{FrontRow, ProfileRow, RoadRow, SummaryRow};
use super::shared::{distinct, goal_words, kinds, notices};
use crate::experiment::job::{Job, Output, check_each, check_job_count};
use crate::experiment::road_keys::RoadKeys;
use crate::experiment::routes::{Case, cases};
use crate::experiment::statistics::spread;
use crate::experiment::study::{Context, Section, Study, shown};
use crate::message::{Result, Unit, Units, findings, in_range};
use crate::options::{Goal, LAMBDA_RANGE};
use crate::output::export::{outline_nodes, rounded};
use crate::output::folder::Folder;
use crate::output::table::{self, Row, Schema};
use crate::planner::{STEP_RANGE_M, Solver};
use crate::route::Road;
use crate::trip::{Drive, FrontPoint, Trip, lambda_grid};
use crate::units::speed_mps;
use serde_json::json;
use std::path::Path;

/// Tables keep about this many points of a road or a profile, which is all that a figure shows.
const DRAWN_POINTS: usize = 2400;

#[derive(serde::Deserialize)]
#[serde(default)]
pub struct Scenarios {
    #[serde(skip)]
    roads: RoadKeys,
    default_vehicle: Option<String>,
    /// The options `step_m` and `solver` are one value in place of these lists.
    steps_m: Vec<f64>,
    solvers: Vec<Solver>,
    lambda_count: usize,
    /// In place of the grid of `lambda_count` values.
    lambdas: Option<Vec<f64>>,
    profile_routes: Vec<String>,
    profile_lambdas: Vec<f64>,
}

impl Default for Scenarios {
    fn default() -> Self {
        Self {
            roads: RoadKeys::default(),
            default_vehicle: None,
            steps_m: vec![crate::options::PAPER_STEP_M],
            solvers: vec![Solver::Exact],
            lambda_count: 45,
            lambdas: None,
            profile_routes: Vec::new(),
            profile_lambdas: vec![0.0, 5e-5, 5e-4, 5e-3, 0.2],
        }
    }
}

impl Scenarios {
    pub fn parse(text: &str) -> Result<Self> {
        let (mut study, mut roads): (Self, _) = RoadKeys::parse(text)?;
        study.steps_m = roads.options.step_m.map_or(study.steps_m, |step_m| vec![step_m]);
        study.solvers = roads.options.solver.map_or(study.solvers, |solver| vec![solver]);
        // All solvers get the same defaults, so that their plans can be compared.
        roads.options.solver =
            Some(study.solvers.iter().copied().find(|&solver| solver != Solver::Exact).unwrap_or_default());
        Ok(Self { roads, ..study })
    }

    fn lambdas(&self) -> Vec<f64> {
        let mut lambdas = self.lambdas.clone().unwrap_or_else(|| lambda_grid(self.lambda_count));
        lambdas.sort_by(f64::total_cmp);
        lambdas
    }
}

#[derive(Clone)]
struct ScenarioJob {
    case: Case,
    step_m: f64,
    solver: Solver,
    /// Only a route's first job keeps its shape, and only a vehicle's first its profiles.
    keeps_road: bool,
    keeps_profiles: bool,
    profile_lambdas: Vec<f64>,
}

impl ScenarioJob {
    fn run(&self, lambdas: &[f64]) -> Output {
        let Self { case, step_m, solver, .. } = self;
        let (route, vehicle) = (case.route_id().to_owned(), case.vehicle.name.clone());
        let mut summary = SummaryRow {
            route,
            vehicle,
            step_m: *step_m,
            solver: *solver,
            status: "ok".to_owned(),
            temperature_c: case.options.temperature_c,
            wind: case.wind(),
            payload_kg: case.conditions.payload_kg,
            friction: Some(case.vehicle.friction),
            ..SummaryRow::default()
        };
        let mut output = Output::default();
        if let Err(error) = self.measure(lambdas, &mut summary, &mut output) {
            (summary.status, summary.reason) = (error.status().to_owned(), case.reason(&error));
            summary.error_kind = error.kind().to_owned();
            output.failure = Some(case.blame(&error));
        }
        output.push(&summary);
        output
    }

    fn measure(&self, lambdas: &[f64], summary: &mut SummaryRow, output: &mut Output) -> Result<()> {
        let road = self.case.road(Some(self.step_m))?;
        (summary.title, summary.modelled) = (road.name.clone(), road.modelled);
        (summary.distance_m, summary.climb_m) = (Some(road.distance_m()), Some(road.climb_m()));
        summary.credit = road.credit().unwrap_or_default().to_owned();
        if self.keeps_road {
            keep_road(&summary.route, &road, output);
        }
        let trip = self.case.trip(&road)?;
        let findings = findings(&trip.noticed(self.solver));
        (summary.notice_kinds, summary.notices) = (kinds(&findings), notices(&findings, &self.case.wording));
        summary.energy_basis = trip.vehicle.energy_basis().to_string();
        let front = trip.front(lambdas, self.solver)?;
        let at = |lambda: f64| match front.iter().find(|point| point.lambda == lambda) {
            Some(point) => Ok(*point),
            None => trip.front(&[lambda], self.solver).map(|points| points[0]),
        };
        let goal = trip.goal()?;
        let (fastest, usual) = (at(0.0)?, trip.plan(goal, self.solver)?);
        (summary.goal, summary.lambda) = (goal_words(goal), Some(usual.lambda));
        (summary.fastest_time_s, summary.fastest_energy_kwh) = (Some(fastest.time_s), Some(fastest.energy_kwh));
        (summary.time_s, summary.energy_kwh) = (Some(usual.time_s), Some(usual.energy_kwh));
        if let Some(fuel) = trip.vehicle.fuel {
            let litres = fuel.litres(usual.energy_kwh);
            [summary.fuel_l, summary.l_per_100_km, summary.co2_kg] =
                [litres, 1e5 * litres / road.distance_m(), fuel.co2_kg(usual.energy_kwh)].map(Some);
        }
        for FrontPoint { lambda, time_s, energy_j_per_kg, energy_kwh, status } in front {
            let (route, vehicle) = (summary.route.clone(), summary.vehicle.clone());
            output.push(&FrontRow {
                route,
                vehicle,
                step_m: self.step_m,
                solver: self.solver,
                lambda,
                time_s,
                energy_j_per_kg,
                energy_kwh,
                status: status.to_string(),
            });
        }
        for &lambda in &self.profile_lambdas {
            self.keep_profile(&trip, trip.plan(Goal::Lambda(lambda), self.solver)?, output)?;
        }
        let is_wanted = self.keeps_profiles && !self.profile_lambdas.contains(&usual.lambda);
        if is_wanted { self.keep_profile(&trip, usual, output) } else { Ok(()) }
    }

    fn keep_profile(&self, trip: &Trip, drive: Drive, output: &mut Output) -> Result<()> {
        let (profile, lambda, w) = (trip.profile(&drive)?, drive.lambda, drive.w);
        for node in outline_nodes(&w, DRAWN_POINTS / 2, []) {
            let wait_s = if node + 1 < w.len() { profile.wait_s(node) } else { 0.0 };
            for waited_s in distinct([0.0, wait_s]) {
                output.push(&ProfileRow {
                    route: self.case.route_id().to_owned(),
                    vehicle: trip.vehicle.name.clone(),
                    lambda,
                    distance_m: rounded(trip.road.distance_at_m(node), 3),
                    time_s: rounded(profile.time_s[node] + waited_s, 3),
                    speed_mps: rounded(profile.speed_mps[node], 4),
                    limit_mps: rounded(speed_mps(trip.problem.w_max[node]), 4),
                });
            }
        }
        Ok(())
    }
}

fn keep_road(route: &str, road: &Road, output: &mut Output) {
    let last = road.nodes() - 1;
    for node in (0..last).step_by(last.div_ceil(DRAWN_POINTS)).chain([last]) {
        let [lat_deg, lon_deg] =
            [0, 1].map(|axis: usize| road.position_deg(node).map(|position| rounded(position[axis], 7)));
        let (distance_m, elevation_m) = (rounded(road.distance_at_m(node), 3), rounded(road.elevation_m[node], 3));
        output.push(&RoadRow { route: route.to_owned(), distance_m, elevation_m, lat_deg, lon_deg });
    }
}

impl Study for Scenarios {
    fn jobs(&self, context: &mut Context) -> Result<Vec<Job<'_>>> {
        in_range("lambda_count", self.lambda_count as f64, 4.0..=10_000.0)?;
        let lambdas = self.lambdas();
        let Self { steps_m, solvers, .. } = self;
        in_range("the number of lambdas", lambdas.len() as f64, 1.0..=10_000.0)?;
        in_range("the number of profile_lambdas", self.profile_lambdas.len() as f64, 0.0..=50.0)?;
        check_each("a lambda", &lambdas, LAMBDA_RANGE)?;
        check_each("a lambda", &self.profile_lambdas, LAMBDA_RANGE)?;
        check_each("a step in steps_m", steps_m, STEP_RANGE_M)?;
        check_job_count(&[self.roads.vehicles.len().max(1), steps_m.len(), solvers.len()])?;
        let routes = cases(context, &self.roads, self.default_vehicle.as_deref())?;
        context.note_instead(&["step_m"], "steps_m", json!(steps_m));
        context.note_instead(&["solver"], "solvers", json!(solvers));
        check_job_count(&[routes.iter().map(Vec::len).sum(), steps_m.len(), solvers.len()])?;

        let mut jobs = Vec::new();
        for (vehicle_index, case) in routes.iter().flat_map(|cases| cases.iter().enumerate()) {
            let methods = steps_m.iter().flat_map(|&step_m| solvers.iter().map(move |&solver| (step_m, solver)));
            for (index, (step_m, solver)) in methods.enumerate() {
                let is_profiled = self.profile_routes.iter().any(|id| id == case.route_id());
                let further = self.profile_lambdas.iter().copied().filter(|_| is_profiled);
                let profile_lambdas = if index == 0 { distinct(further) } else { Vec::new() };
                let setting = ScenarioJob {
                    case: case.clone(),
                    step_m,
                    solver,
                    keeps_road: index + vehicle_index == 0,
                    keeps_profiles: index == 0,
                    profile_lambdas,
                };
                let depends_on = json!([
                    "scenarios",
                    case.fingerprint(),
                    step_m,
                    solver,
                    lambdas,
                    setting.keeps_road,
                    setting.keeps_profiles,
                    setting.profile_lambdas
                ]);
                jobs.push(Job::new(jobs.len(), depends_on, move |_| setting.run(&self.lambdas())));
            }
        }
        Ok(jobs)
    }

    fn units(&self) -> Units {
        self.roads.options.units()
    }

    fn tables(&self) -> Vec<Schema> {
        vec![SummaryRow::schema(), FrontRow::schema(), RoadRow::schema(), ProfileRow::schema()]
    }

    fn draw(&self, folder: &Folder) -> Result<Vec<String>> {
        scenario_figures::draw(folder)
    }

    fn section(&self) -> Section {
        Section {
            title: "Time against energy on roads",
            method: "Each road is planned for a grid of λ, the time that a joule is worth.",
            table_caption: "The fastest plan, and the plan for the goal.",
            columns: vec![],
            is_of_the_paper: true,
            route_columns: vec![
                shown("vehicle", "Vehicle"),
                shown("solver", "Solver"),
                shown("step_m", "Step").of(Unit::Metre),
                shown("distance_m", "Length").of(Unit::Kilometre).times(1e-3),
                shown("climb_m", "Climb").of(Unit::Metre),
                shown("fastest_time_s", "Fastest: time (min)").times(1.0 / 60.0),
                shown("fastest_energy_kwh", "Fastest: energy (kWh)"),
                shown("goal", "Goal"),
                shown("time_s", "Plan: time (min)").times(1.0 / 60.0),
                shown("fuel_l", "Plan: fuel").of(Unit::Litre),
                shown("l_per_100_km", "Plan: fuel").of(Unit::LitresPer100Km),
                shown("co2_kg", "Plan: CO₂").of(Unit::Kilogram),
                shown("energy_kwh", "Plan: energy (kWh)"),
                shown("reason", "Why there is no plan"),
            ],
            captions: &[
                (
                    "overview",
                    "How the plans’ energy and extra time spread over the routes. Only the thriftiest and the thirstiest routes are drawn one by one.",
                ),
                ("-road", "The road from above, and its heights."),
                ("-pareto", "The least energy for each travel time."),
                ("-profiles", "Speed along the road for several λ."),
                ("-speed-time", "The plan’s speed against time."),
            ],
        }
    }

    fn conclusions(&self, run: &Path) -> Result<Vec<String>> {
        let (mut slower, mut saved, mut goals) = (Vec::new(), Vec::new(), Vec::new());
        for row in table::stream::<SummaryRow>(run)? {
            let row = row?;
            goals.extend(row.time_s.map(|_| row.goal.clone()));
            slower
                .extend(row.time_s.zip(row.fastest_time_s).map(|(planned, fastest)| 100.0 * (planned / fastest - 1.0)));
            let energies = row.energy_kwh.zip(row.fastest_energy_kwh).filter(|(_, fastest)| *fastest > 0.0);
            saved.extend(energies.map(|(planned, fastest)| 100.0 * (1.0 - planned / fastest)));
        }
        let (slower, saved, goals) = (spread(slower), spread(saved), distinct(goals).join(" or "));
        let finding = format!(
            "With {goals}, a plan takes {:.0} to {:.0} % longer than the fastest, on {:.0} to {:.0} % less energy.",
            slower.least, slower.greatest, saved.least, saved.greatest
        );
        Ok(saved.least.is_finite().then_some(finding).into_iter().collect())
    }
}
