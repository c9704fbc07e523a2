//! What planning saves over a steady driver and a careful one, who arrive at the same time.

use std::path::Path;

use serde_json::json;

use super::savings_figures::{bars, spread_over_routes};
use super::savings_rows::SavingRow;
use super::savings_summary::{comparable, findings, summarise};
use crate::experiment::job::{Job, Output};
use crate::experiment::labels::{self, Labels};
use crate::experiment::study::{Section, Study, shown};
use crate::explain::recorded_drive;
use crate::input::yaml;
use crate::message::{Result, Unit, Units};
use crate::options::Goal;
use crate::output::folder::Folder;
use crate::output::table::{Row, Schema};
use crate::planner::Solver;
use crate::study::{
    Case, Cells, Context, Key, Prices, RoadKeys, against_drivers, cases, cells_of, check_job_count, goal_words,
};
use crate::trip::{Drive, Trip};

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
    #[serde(skip)]
    prices: Prices,
}

impl Savings {
    pub fn parse(text: &str) -> Result<Self> {
        let (keys, roads) = RoadKeys::parse(text, yaml::keys_of::<Prices>())?;
        Ok(Self { roads, prices: yaml::parse(text)?, ..keys })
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

    fn rows(&self, run: &Path) -> Result<Vec<SavingRow>> {
        Ok(Labels::of(self.keys()).read(run)?.into_iter().map(SavingRow::completed).collect())
    }
}

/// Against the two drivers, the fastest plan, and the drive that the route was recorded on.
fn against_all(trip: &Trip, drive: &Drive) -> Result<Cells> {
    let (fastest, recorded) = (trip.front(&[0.0], Solver::Exact)?[0], recorded_drive(trip));
    let others = json!({
        "fastest_energy_kwh": fastest.energy_kwh,
        "recorded_time_s": recorded.map(|recorded| recorded.time_s),
        "recorded_energy_kwh": recorded.map(|recorded| recorded.energy_kwh),
    });
    Ok(against_drivers(trip, drive)?.into_iter().chain(cells_of(&others)).collect())
}

impl Study for Savings {
    fn jobs(&self, context: &mut Context) -> Result<Vec<Job<'_>>> {
        self.prices.check()?;
        let (goals, routes) = (self.goals()?, cases(context, &self.roads, self.roads.settings()?)?);
        if goals.iter().any(Option::is_some) {
            let given = goals.iter().flatten().map(|&goal| goal_words(goal));
            context.note_instead(&["extra_time_percent", "lambda"], "goals", given.collect());
        }
        check_job_count(&[routes.iter().map(Vec::len).sum(), goals.len()])?;
        let settings = routes.iter().flatten().flat_map(|case| goals.iter().map(move |&goal| (case.clone(), goal)));
        let job = |(lane, (case, goal)): (usize, (Case, Option<Goal>))| {
            let depends_on = json!(["savings", case.fingerprint(), format!("{goal:?}"), self.prices]);
            Job::new(lane, depends_on, move |_| {
                Output::of_plan(&self.tables()[0], &case, case.outcome(goal, &self.prices, against_all))
            })
        };
        Ok(settings.enumerate().map(job).collect())
    }

    fn units(&self) -> Units {
        self.roads.options.units()
    }

    fn tables(&self) -> Vec<Schema> {
        vec![labels::schema::<SavingRow>(self.keys())]
    }

    fn keys(&self) -> &[Key] {
        &self.roads.keys
    }

    fn draw(&self, folder: &Folder) -> Result<Vec<String>> {
        let rows = self.rows(folder.path())?;
        Labels::of(self.keys()).write_summary(folder, SavingRow::TABLE, &summarise(&rows)?)?;
        let mut names = Vec::new();
        for (name, figure) in bars(&rows) {
            figure.save(folder, name)?;
            names.push(name.to_owned());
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
                shown("failed_routes", "Routes failed"),
                shown("energy_routes", "Routes compared"),
                shown("median_l_per_100_km", "Fuel").of(Unit::LitresPer100Km),
                shown("median_kwh_per_100_km", "Energy").of(Unit::KwhPer100Km),
                shown("median_co2_g_per_km", "CO₂").of(Unit::GramsPerKm),
                shown("median_cost_per_100_km", "Cost").of(Unit::Per100Km),
                shown("median_saving_percent", "Saving over steady (%)"),
                shown("routes", "on routes"),
                shown("median_saving_over_careful_percent", "Saving over careful (%)"),
                shown("careful_routes", "on routes"),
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
                ("cost", "What the plan’s energy costs, by route and vehicle."),
                ("savings", "The plan’s saving over the steady driver, by route and vehicle."),
                ("savings-careful", "The plan’s saving over the careful driver, on the same scale."),
            ],
        }
    }

    fn conclusions(&self, run: &Path) -> Result<Vec<String>> {
        findings(&self.rows(run)?)
    }
}
