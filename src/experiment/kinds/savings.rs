//! What planning saves over a steady driver and a careful one, who arrive at the same time.

use std::path::Path;

use serde_json::json;

use super::savings_figures::{by_route, spread_over_routes};
use super::savings_rows::{SavingRow, SummaryRow};
use super::savings_summary::{comparable, finding, summarise};
use super::shared::{goal_words, kinds, notices};
use crate::experiment::job::{Job, Output, check_job_count};
use crate::experiment::road_keys::RoadKeys;
use crate::experiment::routes::{Case, cases};
use crate::experiment::study::{Context, Section, Study, shown};
use crate::explain::{recorded_drive, steady_driver};
use crate::message::{Result, Unit, Units, in_range};
use crate::options::Goal;
use crate::output::folder::Folder;
use crate::output::table::{self, Row, Schema};
use crate::planner::Solver;
use crate::route::Road;
use crate::vehicle::Fuel;

#[derive(Default, serde::Deserialize)]
#[serde(default)]
pub struct Savings {
    #[serde(skip)]
    roads: RoadKeys,
    /// Over the fastest plan's time. Unlike one λ, it means the same for a lorry and a car.
    extra_time_percent: Option<Vec<f64>>,
    /// Each of these three is a further goal.
    lambda: Option<f64>,
    arrive_in_s: Option<f64>,
    energy_budget_kwh: Option<f64>,
    electricity_price_per_kwh: Option<f64>,
    petrol_price_per_l: Option<f64>,
    diesel_price_per_l: Option<f64>,
    /// What making the electricity gives off.
    electricity_co2_kg_per_kwh: Option<f64>,
}

impl Savings {
    pub fn parse(text: &str) -> Result<Self> {
        RoadKeys::parse(text).map(|(keys, roads)| Self { roads, ..keys })
    }

    /// `None` stands for each route's usual one.
    fn goals(&self) -> Result<Vec<Option<Goal>>> {
        let extra = self.extra_time_percent.iter().flatten().copied().map(Goal::ExtraTimePercent);
        let others = [
            self.lambda.map(Goal::Lambda),
            self.arrive_in_s.map(Goal::ArriveInSeconds),
            self.energy_budget_kwh.map(Goal::EnergyBudgetKwh),
        ];
        let has_usual =
            self.roads.options.arrive_at.is_some() || (self.extra_time_percent.is_none() && others == [None; 3]);
        let given = extra.chain(others.into_iter().flatten()).map(|goal| goal.check().map(Some));
        given.chain(has_usual.then_some(Ok(None))).collect()
    }

    fn rates(&self) -> [(&'static str, Option<f64>); 4] {
        [
            ("electricity_price_per_kwh", self.electricity_price_per_kwh),
            ("petrol_price_per_l", self.petrol_price_per_l),
            ("diesel_price_per_l", self.diesel_price_per_l),
            ("electricity_co2_kg_per_kwh", self.electricity_co2_kg_per_kwh),
        ]
    }

    /// Fills in the litres, the CO₂ and the cost of `energy_kwh`, as far as they are known.
    fn price(&self, fuel: Option<Fuel>, energy_kwh: f64, row: &mut SavingRow) {
        if let Some(fuel) = fuel {
            let price = if fuel == Fuel::Diesel { self.diesel_price_per_l } else { self.petrol_price_per_l };
            row.fuel_l = Some(fuel.litres(energy_kwh));
            row.co2_kg = Some(fuel.co2_kg(energy_kwh));
            row.cost = price.map(|price| price * fuel.litres(energy_kwh));
        } else {
            row.co2_kg = self.electricity_co2_kg_per_kwh.map(|rate| rate * energy_kwh);
            row.cost = self.electricity_price_per_kwh.map(|price| price * energy_kwh);
        }
    }

    fn run(&self, case: &Case, goal: Option<Goal>) -> Output {
        let road = case.road(case.options.step_m);
        let goal = match goal {
            None if case.options.arrive_at.is_some() => road.clone().and_then(|road| case.trip(&road)?.goal()),
            goal => Ok(goal.unwrap_or(case.options.goal())),
        };
        let named_goal = goal.clone().unwrap_or(case.options.goal());
        let (route, vehicle) = (case.route_id().to_owned(), case.vehicle.name.clone());
        let mut row = SavingRow {
            route,
            vehicle,
            extra_time_percent: if let Goal::ExtraTimePercent(percent) = named_goal { Some(percent) } else { None },
            goal: goal_words(named_goal),
            status: "ok".to_owned(),
            temperature_c: case.options.temperature_c,
            wind: case.wind(),
            payload_kg: case.conditions.payload_kg,
            friction: Some(case.vehicle.friction),
            battery_kwh: case.vehicle.battery_kwh,
            charger_kw: case.conditions.charger_kw,
            ..SavingRow::default()
        };
        let mut output = Output::default();
        if let Err(error) = road.and_then(|road| self.measure(case, road, goal?, &mut row)) {
            (row.status, row.reason) = (error.status().to_owned(), case.reason(&error));
            row.error_kind = error.kind().to_owned();
            output.failure = Some(case.blame(&error));
        }
        output.push(&row.completed());
        output
    }

    fn measure(&self, case: &Case, road: Road, goal: Goal, row: &mut SavingRow) -> Result<()> {
        row.title.clone_from(&road.name);
        let trip = case.trip(&road)?;
        (row.modelled, row.energy_basis) = (road.modelled, trip.vehicle.energy_basis().to_string());
        row.credit = road.credit().unwrap_or_default().to_owned();
        let fastest = trip.front(&[0.0], Solver::Exact)?[0];
        let drive = trip.plan(goal, case.options.solver())?;
        row.notices = notices(&drive.findings, &case.wording);
        (row.plan_status, row.notice_kinds) = (drive.status.to_string(), kinds(&drive.findings));
        (row.time_s, row.energy_kwh, row.fastest_energy_kwh) =
            (Some(drive.time_s), Some(drive.energy_kwh), Some(fastest.energy_kwh));
        self.price(case.vehicle.fuel, drive.energy_kwh, row);
        (row.distance_m, row.charging_stops) = (Some(road.distance_m()), Some(drive.charging_stops.len() as f64));
        // Where the descent pays for most of a drive, a share of the little that is left would mislead.
        let spent = trip.breakdown(&drive)?;
        let is_telling = drive.energy_kwh > 0.5 * (spent.air_kwh + spent.rolling_kwh);
        if let Some(steady) = steady_driver(&trip, &drive)? {
            (row.steady_speed_kmh, row.steady_energy_kwh) = (Some(steady.speed_kmh), Some(steady.energy_kwh));
            row.saving_percent = steady.saving_percent(&drive).filter(|_| is_telling);
        }
        if let Some(careful) = trip.careful_driver(&drive)? {
            (row.careful_energy_kwh, row.saving_over_careful_percent) =
                (Some(careful.energy_kwh), careful.saving_percent(&drive).filter(|_| is_telling));
        }
        (row.recorded_time_s, row.recorded_energy_kwh) =
            recorded_drive(&trip).map(|recorded| (recorded.time_s, recorded.energy_kwh)).unzip();
        Ok(())
    }
}

impl Study for Savings {
    fn jobs(&self, context: &mut Context) -> Result<Vec<Job<'_>>> {
        for (key, rate) in self.rates() {
            rate.map(|rate| in_range(key, rate, 0.0..=1e9)).transpose()?;
        }
        let (goals, routes) = (self.goals()?, cases(context, &self.roads, None)?);
        if goals.iter().any(Option::is_some) {
            let given = goals.iter().flatten().map(|&goal| goal_words(goal));
            context.note_instead(&["extra_time_percent", "lambda"], "goals", given.collect());
        }
        check_job_count(&[routes.iter().map(Vec::len).sum(), goals.len()])?;
        let settings = routes.iter().flatten().flat_map(|case| goals.iter().map(move |&goal| (case.clone(), goal)));
        let job = |(lane, (case, goal)): (usize, (Case, Option<Goal>))| {
            let depends_on = json!(["savings", case.fingerprint(), format!("{goal:?}"), self.rates()]);
            Job::new(lane, depends_on, move |_| self.run(&case, goal))
        };
        Ok(settings.enumerate().map(job).collect())
    }

    fn units(&self) -> Units {
        self.roads.options.units()
    }

    fn tables(&self) -> Vec<Schema> {
        vec![SavingRow::schema()]
    }

    fn draw(&self, folder: &Folder) -> Result<Vec<String>> {
        let rows = Vec::from_iter(table::read(folder.path())?.into_iter().map(SavingRow::completed));
        table::write(folder, summarise(&rows)?)?;
        let mut names = vec!["savings".to_owned()];
        by_route(&rows, "steady", |row| row.saving_percent).save(folder, &names[0])?;
        if rows.iter().any(|row| row.saving_over_careful_percent.is_some()) {
            names.push("savings-careful".to_owned());
            by_route(&rows, "careful", |row| row.saving_over_careful_percent).save(folder, &names[1])?;
        }
        if let Some(figure) = spread_over_routes(&comparable(&rows)) {
            names.insert(0, "distributions".to_owned());
            figure.save(folder, &names[0])?;
        }
        Ok(names)
    }

    fn section(&self) -> Section {
        Section {
            title: "Energy saved over two drivers",
            method: "The steady driver holds one speed wherever the same limits allow, and brakes late. \
                The careful driver also lifts off ahead of bends, limits and stops. Both arrive together with the plan, and nobody meets traffic.",
            table_caption: "Medians over the same routes for each vehicle. Costs are in the currency of the prices.",
            columns: vec![
                shown("vehicle", "Vehicle"),
                shown("extra_time_percent", "Extra time (%)"),
                shown("goal", "Goal"),
                shown("routes", "Routes compared"),
                shown("failed_routes", "Routes failed"),
                shown("median_l_per_100_km", "Fuel").of(Unit::LitresPer100Km),
                shown("median_kwh_per_100_km", "Energy").of(Unit::KwhPer100Km),
                shown("median_co2_g_per_km", "CO₂").of(Unit::GramsPerKm),
                shown("median_cost_per_100_km", "Cost").of(Unit::Per100Km),
                shown("median_saving_percent", "Saving over steady (%)"),
                shown("median_saving_over_careful_percent", "Saving over careful (%)"),
            ],
            route_columns: vec![
                shown("vehicle", "Vehicle"),
                shown("extra_time_percent", "Extra time (%)"),
                shown("goal", "Goal"),
                shown("time_s", "Time (min)").times(1.0 / 60.0),
                shown("fuel_l", "Fuel").of(Unit::Litre),
                shown("l_per_100_km", "Fuel").of(Unit::LitresPer100Km),
                shown("energy_kwh", "Energy (kWh)"),
                shown("co2_kg", "CO₂").of(Unit::Kilogram),
                shown("cost", "Cost"),
                shown("saving_percent", "Saving over steady (%)"),
                shown("saving_over_careful_percent", "Saving over careful (%)"),
                shown("reason", "Why there is no plan"),
            ],
            is_of_the_paper: false,
            captions: &[
                ("distributions", "The share of the routes at or below each value."),
                ("savings", "The plan’s saving over the steady driver, by route and vehicle."),
                ("savings-careful", "The plan’s saving over the careful driver, on the same scale."),
            ],
        }
    }

    fn conclusions(&self, run: &Path) -> Result<Vec<String>> {
        let (rows, drives) = (table::read::<SummaryRow>(run)?, table::read::<SavingRow>(run)?);
        let routes = drives.chunk_by(|a, b| a.route == b.route).count();
        let goals = rows.chunk_by(|a, b| (&a.goal, a.extra_time_percent) == (&b.goal, b.extra_time_percent));
        Ok(goals.map(|rows| finding(rows, routes)).collect())
    }
}
