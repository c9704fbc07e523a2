//! The tables of a `scenarios` experiment.

use serde::{Deserialize, Serialize};

use crate::options::{DEFAULT_LAMBDA, Goal};
use crate::output::table::Row;
use crate::planner::Solver;
use crate::study::goal_words;

/// How one job ended, and its plan for the route's usual goal.
#[derive(Default, Serialize, Deserialize)]
pub struct SummaryRow {
    pub route: String,
    pub vehicle: String,
    /// Empty for a graded grid.
    pub step_m: Option<f64>,
    pub solver: Solver,
    pub status: String,
    pub reason: String,
    pub title: String,
    pub modelled: bool,
    pub distance_m: Option<f64>,
    pub climb_m: Option<f64>,
    pub fastest_time_s: Option<f64>,
    pub fastest_energy_kwh: Option<f64>,
    pub time_s: Option<f64>,
    pub energy_kwh: Option<f64>,
    pub energy_basis: String,
    pub notices: String,
    #[serde(default)]
    pub temperature_c: Option<f64>,
    #[serde(default)]
    pub wind: String,
    #[serde(default)]
    pub payload_kg: Option<f64>,
    #[serde(default)]
    pub friction: Option<f64>,
    #[serde(default)]
    pub credit: String,
    /// The kind of each notice, with spaces between.
    #[serde(default)]
    pub notice_kinds: String,
    #[serde(default)]
    pub error_kind: String,
    #[serde(default)]
    pub fuel_l: Option<f64>,
    #[serde(default)]
    pub l_per_100_km: Option<f64>,
    #[serde(default)]
    pub co2_kg: Option<f64>,
    /// In words. A stored table without this column and the next is of the paper's λ.
    #[serde(default = "paper_goal")]
    pub goal: String,
    #[serde(default = "paper_lambda")]
    pub lambda: Option<f64>,
    #[serde(default)]
    pub plan_status: String,
    #[serde(default)]
    pub limits: String,
    #[serde(default)]
    pub style: String,
}

fn paper_goal() -> String {
    goal_words(Goal::Lambda(DEFAULT_LAMBDA))
}

fn paper_lambda() -> Option<f64> {
    Some(DEFAULT_LAMBDA)
}

impl Row for SummaryRow {
    const TABLE: &'static str = "summary";
}

#[derive(Default, Serialize, Deserialize)]
pub struct FrontRow {
    pub route: String,
    pub vehicle: String,
    /// Empty for a graded grid.
    pub step_m: Option<f64>,
    pub solver: Solver,
    pub lambda: f64,
    pub time_s: f64,
    pub energy_j_per_kg: f64,
    pub energy_kwh: f64,
    #[serde(default)]
    pub status: String,
}

impl Row for FrontRow {
    const TABLE: &'static str = "pareto";
}

#[derive(Default, Serialize, Deserialize)]
pub struct RoadRow {
    pub route: String,
    pub distance_m: f64,
    pub elevation_m: f64,
    pub lat_deg: Option<f64>,
    pub lon_deg: Option<f64>,
}

impl Row for RoadRow {
    const TABLE: &'static str = "roads";
}

#[derive(Default, Serialize, Deserialize)]
pub struct ProfileRow {
    pub route: String,
    pub vehicle: String,
    pub lambda: f64,
    pub distance_m: f64,
    pub time_s: f64,
    pub speed_mps: f64,
    pub limit_mps: f64,
    #[serde(default)]
    pub step_m: Option<f64>,
    #[serde(default)]
    pub solver: Solver,
}

impl Row for ProfileRow {
    const TABLE: &'static str = "profiles";
}
