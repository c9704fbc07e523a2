//! One plan of a study, as a row. `docs/tables.md` says what each column is.

use serde::{Deserialize, Serialize};

use super::cases::Case;
use super::key::{Cells, cells_of};
use crate::explain::{Baseline, steady_driver};
use crate::message::{Error, Finding, Result, Wording, clock, findings, in_range};
use crate::options::Goal;
use crate::output::terms::{describe_limits, short_lambda};
use crate::trip::{Drive, Trip};
use crate::vehicle::Fuel;

/// What stands between two notices in a table's cell.
pub const BETWEEN_NOTICES: &str = " | ";

/// What energy costs, in the user's currency.
#[derive(Debug, Clone, Copy, Default, Deserialize, Serialize)]
#[serde(default)]
pub struct Prices {
    electricity_price_per_kwh: Option<f64>,
    petrol_price_per_l: Option<f64>,
    diesel_price_per_l: Option<f64>,
    /// What making the electricity gives off.
    electricity_co2_kg_per_kwh: Option<f64>,
}

#[derive(Default, Serialize)]
pub struct Outcome {
    energy_basis: String,
    /// That of the job.
    status: String,
    time_s: Option<f64>,
    energy_kwh: Option<f64>,
    kwh_per_100_km: Option<f64>,
    fuel_l: Option<f64>,
    l_per_100_km: Option<f64>,
    co2_kg: Option<f64>,
    co2_g_per_km: Option<f64>,
    cost: Option<f64>,
    cost_per_100_km: Option<f64>,
    range_km: Option<f64>,
    charging_stops: Option<f64>,
    plan_status: String,
    goal: String,
    extra_time_percent: Option<f64>,
    lambda: Option<f64>,
    limits: String,
    mass_kg: Option<f64>,
    payload_kg: Option<f64>,
    friction: Option<f64>,
    battery_kwh: Option<f64>,
    temperature_c: Option<f64>,
    wind: String,
    distance_m: Option<f64>,
    mean_step_m: Option<f64>,
    title: String,
    modelled: bool,
    credit: String,
    reason: String,
    error_kind: String,
    notice_kinds: String,
    notices: String,
}

/// The steady and the careful driver, who arrive with the plan.
#[derive(Default, Serialize)]
pub struct Drivers {
    steady_speed_kmh: Option<f64>,
    steady_energy_kwh: Option<f64>,
    saving_percent: Option<f64>,
    careful_energy_kwh: Option<f64>,
    saving_over_careful_percent: Option<f64>,
}

impl Prices {
    pub fn check(&self) -> Result<()> {
        let rates = cells_of(self).into_iter().filter_map(|(key, rate)| Some((key, rate.as_f64()?)));
        rates.into_iter().try_for_each(|(key, rate)| in_range(key, rate, 0.0..=1e9).map(drop))
    }

    pub fn are_given(&self) -> bool {
        self.electricity_price_per_kwh.or(self.petrol_price_per_l).or(self.diesel_price_per_l).is_some()
    }

    /// The litres, the CO₂ and the cost of `energy_kwh`, as far as they are known.
    fn of(&self, fuel: Option<Fuel>, energy_kwh: f64) -> [Option<f64>; 3] {
        let Some(fuel) = fuel else {
            return [None, self.electricity_co2_kg_per_kwh, self.electricity_price_per_kwh]
                .map(|rate| Some(rate? * energy_kwh));
        };
        let (litres, price) = (
            fuel.litres(energy_kwh),
            if fuel == Fuel::Diesel { self.diesel_price_per_l } else { self.petrol_price_per_l },
        );
        [Some(litres), Some(fuel.co2_kg(energy_kwh)), price.map(|price| price * litres)]
    }
}

impl Case {
    /// Its row for `goal`, or else for its own, with the cells that `compare` adds. A row with no plan comes with its error.
    pub fn outcome(
        &self,
        goal: Option<Goal>,
        prices: &Prices,
        compare: impl FnOnce(&Trip, &Drive) -> Result<Cells>,
    ) -> (Cells, Option<Error>) {
        let mut row = Outcome {
            energy_basis: self.vehicle.energy_basis().to_string(),
            status: "ok".to_owned(),
            mass_kg: Some(self.vehicle.mass_kg),
            payload_kg: self.options.payload_kg,
            friction: Some(self.vehicle.friction),
            battery_kwh: self.vehicle.battery_kwh,
            temperature_c: self.options.temperature_c,
            wind: self.wind(),
            ..Outcome::default()
        };
        row.aim_at(goal.unwrap_or(self.options.goal()));
        let compared = self.measure(goal, prices, &mut row).and_then(|(trip, drive)| compare(&trip, &drive));
        if let Err(error) = &compared {
            (row.status, row.reason) = (error.status().to_owned(), self.reason(error));
            row.error_kind = error.kind().to_owned();
        }
        let cells = cells_of(&row)
            .into_iter()
            .chain(compared.iter().flatten().map(|(name, cell)| (name.clone(), cell.clone())));
        (cells.chain(self.cells()).collect(), compared.err())
    }

    fn measure(&self, goal: Option<Goal>, prices: &Prices, row: &mut Outcome) -> Result<(Trip, Drive)> {
        let road = self.road(self.options.step_m)?;
        (row.title, row.modelled) = (road.name.clone(), road.modelled);
        (row.distance_m, row.mean_step_m) = (Some(road.distance_m()), Some(road.step_m()));
        row.credit = road.credit().unwrap_or_default().to_owned();
        let trip = self.trip(&road)?;
        row.limits = self.wording.say(&describe_limits(&trip));
        let goal = goal.map_or_else(|| trip.goal(), Ok)?;
        row.aim_at(goal);

        let drive = trip.plan(goal, self.options.solver())?;
        let noticed = [findings(self.notice().as_slice()), drive.findings.clone()].concat();
        (row.notice_kinds, row.notices) = (kinds(&noticed), notices(&noticed, &self.wording));
        (row.plan_status, row.lambda) = (drive.status.to_string(), Some(drive.lambda));
        (row.time_s, row.energy_kwh) = (Some(drive.time_s), Some(drive.energy_kwh));
        row.charging_stops = Some(drive.charging_stops.len() as f64);
        [row.fuel_l, row.co2_kg, row.cost] = prices.of(self.vehicle.fuel, drive.energy_kwh);
        [row.kwh_per_100_km, row.l_per_100_km, row.co2_g_per_km, row.cost_per_100_km] =
            [row.energy_kwh, row.fuel_l, row.co2_kg.map(|kg| 10.0 * kg), row.cost]
                .map(|amount| Some(1e5 * amount? / road.distance_m()));
        let battery_kwh = self.vehicle.battery_kwh.filter(|_| drive.energy_kwh > 0.0);
        row.range_km = battery_kwh.map(|battery_kwh| battery_kwh / drive.energy_kwh * road.distance_m() / 1000.0);
        Ok((trip, drive))
    }
}

impl Outcome {
    fn aim_at(&mut self, goal: Goal) {
        self.goal = goal_words(goal);
        self.extra_time_percent = if let Goal::ExtraTimePercent(percent) = goal { Some(percent) } else { None };
    }
}

pub fn against_drivers(trip: &Trip, drive: &Drive) -> Result<Cells> {
    let (steady, careful, is_telling) =
        (steady_driver(trip, drive)?, trip.careful_driver(drive)?, trip.breakdown(drive)?.is_telling());
    // A driver who does just what the plan does differs from it by rounding.
    let saving = |driver: Option<Baseline>| {
        driver?
            .saving_percent(drive)
            .filter(|_| is_telling)
            .map(|percent| if percent.abs() < 1e-6 { 0.0 } else { percent })
    };
    Ok(cells_of(&Drivers {
        steady_speed_kmh: steady.map(|steady| steady.speed_kmh),
        steady_energy_kwh: steady.map(|steady| steady.energy_kwh),
        saving_percent: saving(steady),
        careful_energy_kwh: careful.map(|careful| careful.energy_kwh),
        saving_over_careful_percent: saving(careful),
    }))
}

/// The kind of each finding, with spaces between, for a cell of a table.
pub fn kinds(findings: &[Finding]) -> String {
    Vec::from_iter(findings.iter().map(|finding| finding.kind.as_str())).join(" ")
}

/// The words of each, for the cell beside it.
pub fn notices(findings: &[Finding], wording: &Wording) -> String {
    Vec::from_iter(findings.iter().map(|finding| wording.say(&finding.message))).join(BETWEEN_NOTICES)
}

pub fn extra_time_words(percent: f64) -> String {
    format!("{percent} % more time than the fastest plan")
}

pub fn goal_words(goal: Goal) -> String {
    match goal {
        Goal::ExtraTimePercent(percent) => extra_time_words(percent),
        Goal::Lambda(lambda) => format!("λ = {} s/J", short_lambda(lambda)),
        Goal::ArriveInSeconds(seconds) => format!("{} to arrive", clock(seconds)),
        Goal::EnergyBudgetKwh(budget_kwh) => format!("a budget of {budget_kwh} kWh"),
    }
}
