//! Fronts and profiles on roads: routes × vehicles × steps × solvers × λ.

use super::scenario_figures;
use super::scenario_rows::{FrontRow, ProfileRow, RoadRow, SummaryRow};
use crate::experiment::job::{Job, Output};
use crate::experiment::labels::{self, Labels};
use crate::experiment::statistics::spread;
use crate::experiment::study::{Section, Study, shown};
use crate::message::{Notice, Result, Unit, Units, findings, in_range};
use crate::options::{Goal, LAMBDA_RANGE, Options};
use crate::output::export::{outline_nodes, rounded};
use crate::output::folder::Folder;
use crate::output::table::{Row, Schema};
use crate::output::terms::describe_limits;
use crate::planner::{STEP_RANGE_M, Solver};
use crate::route::Road;
use crate::study::{
    Case, Context, Key, RoadKeys, cases, check_each, check_job_count, distinct, goal_words, kinds, notices,
};
use crate::trip::{Drive, FrontPoint, Trip};
use crate::units::speed_mps;
use crate::vehicle::{Style, Vehicle};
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
    default_style: Option<Style>,
    /// The options `step_m` and `solver` are one value in place of these lists. `None` is each route's own step.
    steps_m: Vec<Option<f64>>,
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
            default_style: None,
            steps_m: vec![None],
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
        let (mut study, mut roads): (Self, _) = RoadKeys::parse(text, &[])?;
        (roads.defaults.vehicle, roads.defaults.style) =
            (study.default_vehicle.as_deref().map(Into::into), study.default_style);
        study.steps_m = roads.options.step_m.map_or(study.steps_m, |step_m| vec![Some(step_m)]);
        study.lambdas.iter_mut().for_each(|lambdas| lambdas.sort_by(f64::total_cmp));
        study.solvers = roads.options.solver.map_or(study.solvers, |solver| vec![solver]);
        // All solvers get the same defaults, so that their plans can be compared.
        roads.options.solver =
            Some(study.solvers.iter().copied().find(|&solver| solver != Solver::Exact).unwrap_or_default());
        Ok(Self { roads, ..study })
    }

    fn front(&self, trip: &Trip, solver: Solver) -> Result<Vec<FrontPoint>> {
        self.lambdas
            .as_ref()
            .map_or_else(|| trip.sampled_front(self.lambda_count, solver), |lambdas| trip.front(lambdas, solver))
    }
}

#[derive(Clone)]
struct ScenarioJob<'a> {
    study: &'a Scenarios,
    case: Case,
    step_m: Option<f64>,
    solver: Solver,
    /// Only a route's first job keeps its shape, and only a vehicle's first its profiles.
    keeps_road: bool,
    keeps_profiles: bool,
    profile_lambdas: Vec<f64>,
}

impl ScenarioJob<'_> {
    /// With the columns that join it to the other tables.
    fn push<R: Row>(&self, rows: impl IntoIterator<Item = R>, output: &mut Output) {
        let (schema, own) = (labels::schema::<R>(self.study.keys()), self.case.cells());
        rows.into_iter()
            .for_each(|row| output.push_cells(&schema, &row.fields().into_iter().chain(own.clone()).collect()));
    }

    fn run(&self) -> Output {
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
            payload_kg: case.options.payload_kg,
            friction: Some(case.vehicle.friction),
            ..SummaryRow::default()
        };
        let mut output = Output::default();
        if let Err(error) = self.measure(&mut summary, &mut output) {
            (summary.status, summary.reason) = (error.status().to_owned(), case.reason(&error));
            summary.error_kind = error.kind().to_owned();
            output.failure = Some(case.blame(&error));
        }
        self.push([summary], &mut output);
        output
    }

    fn measure(&self, summary: &mut SummaryRow, output: &mut Output) -> Result<()> {
        let road = self.case.road(self.step_m)?;
        (summary.title, summary.modelled) = (road.name.clone(), road.modelled);
        (summary.distance_m, summary.climb_m) = (Some(road.distance_m()), Some(road.climb_m()));
        summary.credit = road.credit().unwrap_or_default().to_owned();
        if self.keeps_road {
            keep_road(&summary.route, &road, output);
        }
        let trip = self.case.trip(&road)?;
        summary.energy_basis = trip.vehicle.energy_basis().to_string();
        summary.limits = self.case.wording.say(&describe_limits(&trip));
        let mut note = |findings: Vec<_>| {
            let all = [self::findings(self.case.notice().as_slice()), findings].concat();
            (summary.notice_kinds, summary.notices) = (kinds(&all), notices(&all, &self.case.wording));
        };
        let terms = Vec::from_iter(trip.problem.extras.refused());
        if self.solver != Solver::Exact && !terms.is_empty() && self.study.solvers.contains(&Solver::Exact) {
            note(findings(&[Notice::SolverLeftOut { solver: self.solver.into(), terms }]));
            summary.status = "left_out".to_owned();
            return Ok(());
        }
        note(findings(&trip.noticed(self.solver)));
        let (front, goal) = (self.study.front(&trip, self.solver)?, trip.goal()?);
        let usual = trip.plan(goal, self.solver)?;
        note(usual.findings.clone());
        let at = |lambda: f64| match front.iter().find(|point| point.lambda == lambda) {
            Some(point) => Ok(*point),
            None => trip.front(&[lambda], self.solver).map(|points| points[0]),
        };
        let fastest = at(0.0)?;
        summary.plan_status = usual.status.to_string();
        (summary.goal, summary.lambda) = (goal_words(goal), Some(usual.lambda));
        (summary.fastest_time_s, summary.fastest_energy_kwh) = (Some(fastest.time_s), Some(fastest.energy_kwh));
        (summary.time_s, summary.energy_kwh) = (Some(usual.time_s), Some(usual.energy_kwh));
        if let Some(fuel) = trip.vehicle.fuel {
            let litres = fuel.litres(usual.energy_kwh);
            [summary.fuel_l, summary.l_per_100_km, summary.co2_kg] =
                [litres, 1e5 * litres / road.distance_m(), fuel.co2_kg(usual.energy_kwh)].map(Some);
        }
        let row = |FrontPoint { lambda, time_s, energy_j_per_kg, energy_kwh, status }| {
            let (step_m, solver, status) = (self.step_m, self.solver, status.to_string());
            FrontRow { step_m, solver, lambda, time_s, energy_j_per_kg, energy_kwh, status, ..FrontRow::default() }
        };
        self.push(front.into_iter().map(row), output);
        for &lambda in &self.profile_lambdas {
            self.keep_profile(&trip, trip.plan(Goal::Lambda(lambda), self.solver)?, output)?;
        }
        let is_wanted = self.keeps_profiles && !self.profile_lambdas.contains(&usual.lambda);
        if is_wanted { self.keep_profile(&trip, usual, output) } else { Ok(()) }
    }

    fn keep_profile(&self, trip: &Trip, drive: Drive, output: &mut Output) -> Result<()> {
        let (profile, lambda, w) = (trip.profile(&drive)?, drive.lambda, drive.w);
        let mut rows = Vec::new();
        for node in outline_nodes(&w, DRAWN_POINTS / 2, []) {
            let wait_s = if node + 1 < w.len() { profile.wait_s(node) } else { 0.0 };
            for waited_s in distinct([0.0, wait_s]) {
                rows.push(ProfileRow {
                    step_m: self.step_m,
                    solver: self.solver,
                    lambda,
                    distance_m: rounded(trip.road.distance_at_m(node), 3),
                    time_s: rounded(profile.time_s[node] + waited_s, 3),
                    speed_mps: rounded(profile.speed_mps[node], 4),
                    limit_mps: rounded(speed_mps(trip.problem.w_max[node]), 4),
                    ..ProfileRow::default()
                });
            }
        }
        self.push(rows, output);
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
        let (Self { steps_m, solvers, .. }, lambdas) = (self, self.lambdas.as_deref().unwrap_or(&[0.0]));
        in_range("the number of lambdas", lambdas.len() as f64, 1.0..=10_000.0)?;
        in_range("the number of profile_lambdas", self.profile_lambdas.len() as f64, 0.0..=50.0)?;
        check_each("a lambda", lambdas, LAMBDA_RANGE)?;
        check_each("a lambda", &self.profile_lambdas, LAMBDA_RANGE)?;
        check_each("a step in steps_m", &Vec::from_iter(steps_m.iter().flatten().copied()), STEP_RANGE_M)?;
        check_job_count(&[self.roads.vehicles.len().max(1), steps_m.len(), solvers.len()])?;
        let routes = cases(context, &self.roads, self.roads.settings()?)?;
        context.note_instead(&["step_m"], "steps_m", json!(steps_m));
        context.note_instead(&["solver"], "solvers", json!(solvers));
        check_job_count(&[routes.iter().map(Vec::len).sum(), steps_m.len(), solvers.len()])?;

        // The exact solver is never left out, so its plans are those that are kept.
        let (mut jobs, keeper) = (Vec::new(), solvers.iter().position(|&solver| solver == Solver::Exact).unwrap_or(0));
        for (vehicle_index, case) in routes.iter().flat_map(|cases| cases.iter().enumerate()) {
            let methods = steps_m.iter().flat_map(|&step_m| solvers.iter().map(move |&solver| (step_m, solver)));
            for (index, (step_m, solver)) in methods.enumerate() {
                let step_m = step_m.or(Options::even_step_m(&case.options));
                let is_profiled = self.profile_routes.iter().any(|id| id == case.route_id());
                let further = self.profile_lambdas.iter().copied().filter(|_| is_profiled);
                let profile_lambdas = if index == keeper { distinct(further) } else { Vec::new() };
                let setting = ScenarioJob {
                    study: self,
                    case: case.clone(),
                    step_m,
                    solver,
                    keeps_road: index + vehicle_index == 0,
                    keeps_profiles: index == keeper,
                    profile_lambdas,
                };
                let depends_on = json!([
                    "scenarios",
                    case.fingerprint(),
                    step_m,
                    solver,
                    solvers.contains(&Solver::Exact),
                    self.lambdas,
                    self.lambda_count,
                    setting.keeps_road,
                    setting.keeps_profiles,
                    setting.profile_lambdas
                ]);
                jobs.push(Job::new(jobs.len(), depends_on, move |_| setting.run()));
            }
        }
        Ok(jobs)
    }

    fn units(&self) -> Units {
        self.roads.options.units()
    }

    fn tables(&self) -> Vec<Schema> {
        let keys = self.keys();
        vec![
            labels::schema::<SummaryRow>(keys),
            labels::schema::<FrontRow>(keys),
            RoadRow::schema(),
            labels::schema::<ProfileRow>(keys),
        ]
    }

    fn keys(&self) -> &[Key] {
        &self.roads.keys
    }

    fn source_of(&self, figure: &str) -> &'static str {
        match figure.rsplit_once('-') {
            None => SummaryRow::TABLE,
            Some((_, "pareto")) => FrontRow::TABLE,
            Some((_, "road")) => RoadRow::TABLE,
            Some(_) => ProfileRow::TABLE,
        }
    }

    fn draw(&self, folder: &Folder) -> Result<Vec<String>> {
        scenario_figures::draw(folder, &Labels::of(self.keys()))
    }

    fn section(&self) -> Section {
        Section {
            title: "Time against energy on roads",
            method: "Each road is planned for many values of λ, the time that a joule is worth. The tables of roads and profiles are thinned to about 2,400 points each.",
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
        let rows: Vec<SummaryRow> = Labels::of(self.keys()).read(run)?;
        let saving = |row: &SummaryRow| {
            // Where a descent pays for the drive, a share would mislead.
            let (planned, fastest) =
                row.energy_kwh.zip(row.fastest_energy_kwh).filter(|(planned, fastest)| planned.min(*fastest) > 0.0)?;
            Some(100.0 * (1.0 - planned / fastest))
        };
        let mut saved = Vec::from_iter(rows.iter().filter_map(|row| Some((saving(row)?, row))));
        saved.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (Some(least), Some(most)) = (saved.first(), saved.last()) else { return Ok(Vec::new()) };
        let slower =
            spread(saved.iter().filter_map(|(_, row)| Some(100.0 * (row.time_s? / row.fastest_time_s? - 1.0))));
        let range = |from: f64, to: f64| distinct([format!("{from:.0}"), format!("{to:.0}")]).join(" to ");
        let (slower, less) = (range(slower.least, slower.greatest), range(least.0, most.0));
        let goals = distinct(saved.iter().map(|(_, row)| row.goal.as_str())).join(" or ");
        let [least_by, most_by] =
            [least, most].map(|(_, row)| format!("{} ({})", row.route, Vehicle::title_of(&row.vehicle)));
        let extremes =
            format!("The saving is greatest on {most_by}, {:.1} %, and least on {least_by}, {:.1} %.", most.0, least.0);
        let overall = match goals.starts_with(&format!("{slower} % more time")) {
            true => format!("With {goals}, a plan uses {less} % less energy."),
            false => format!("With {goals}, a plan takes {slower} % longer than the fastest, on {less} % less energy."),
        };
        Ok([overall].into_iter().chain((least_by != most_by).then_some(extremes)).collect())
    }
}
