//! The tables of a `savings` experiment.

use serde::{Deserialize, Serialize};

use crate::output::table::Row;
use crate::study::extra_time_words;

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct SavingRow {
    pub route: String,
    pub vehicle: String,
    pub extra_time_percent: Option<f64>,
    pub status: String,
    pub reason: String,
    pub modelled: bool,
    pub energy_basis: String,
    pub time_s: Option<f64>,
    pub energy_kwh: Option<f64>,
    pub fastest_energy_kwh: Option<f64>,
    pub steady_speed_kmh: Option<f64>,
    pub steady_energy_kwh: Option<f64>,
    pub saving_percent: Option<f64>,
    pub recorded_time_s: Option<f64>,
    pub recorded_energy_kwh: Option<f64>,
    pub careful_energy_kwh: Option<f64>,
    pub saving_over_careful_percent: Option<f64>,
    pub temperature_c: Option<f64>,
    pub wind: String,
    pub payload_kg: Option<f64>,
    pub friction: Option<f64>,
    pub fuel_l: Option<f64>,
    pub co2_kg: Option<f64>,
    pub credit: String,
    pub distance_m: Option<f64>,
    pub battery_kwh: Option<f64>,
    pub charger_kw: Option<f64>,
    pub charging_stops: Option<f64>,
    /// That of the plan, where `status` is that of the job.
    pub plan_status: String,
    pub notice_kinds: String,
    pub error_kind: String,
    pub title: String,
    /// In words, such as "5 % more time than the fastest plan".
    pub goal: String,
    pub notices: String,
    pub kwh_per_100_km: Option<f64>,
    pub l_per_100_km: Option<f64>,
    pub co2_g_per_km: Option<f64>,
    /// In the currency of the prices.
    pub cost: Option<f64>,
    pub cost_per_100_km: Option<f64>,
    pub style: String,
    pub limits: String,
}

impl Row for SavingRow {
    const TABLE: &'static str = "savings";
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct SummaryRow {
    pub vehicle: String,
    pub extra_time_percent: Option<f64>,
    pub routes: usize,
    pub least_saving_percent: Option<f64>,
    pub median_saving_percent: Option<f64>,
    pub greatest_saving_percent: Option<f64>,
    pub least_saving_over_careful_percent: Option<f64>,
    pub median_saving_over_careful_percent: Option<f64>,
    pub greatest_saving_over_careful_percent: Option<f64>,
    pub median_kwh_per_100_km: Option<f64>,
    pub goal: String,
    pub failed_routes: usize,
    pub median_l_per_100_km: Option<f64>,
    pub median_co2_g_per_km: Option<f64>,
    pub median_cost_per_100_km: Option<f64>,
    /// Those behind the saving over the careful driver, and behind the energy. `routes` is for the steady driver.
    pub careful_routes: usize,
    pub energy_routes: usize,
}

impl Row for SummaryRow {
    const TABLE: &'static str = "summary";
}

impl SavingRow {
    /// With the columns that follow from the others, which a stored table may lack.
    pub fn completed(self) -> Self {
        let per_100_km = |amount: Option<f64>| Some(1e5 * amount? / self.distance_m?);
        Self {
            goal: self.extra_time_percent.map_or(self.goal.clone(), extra_time_words),
            kwh_per_100_km: per_100_km(self.energy_kwh),
            l_per_100_km: per_100_km(self.fuel_l),
            co2_g_per_km: per_100_km(self.co2_kg).map(|kg| 10.0 * kg),
            cost_per_100_km: per_100_km(self.cost),
            ..self
        }
    }
}
