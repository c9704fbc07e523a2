//! What planning a trip gives.

use crate::notice::Finding;

/// A plan for a trip.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Drive {
    /// v²/2 at each node of the road, in m²/s².
    pub w: Vec<f64>,
    /// The time that a joule was taken to be worth, in s/J.
    pub lambda: f64,
    /// From start to end, waits included.
    pub time_s: f64,
    /// The wheels' work per kg, less what braking wins back.
    pub energy_j_per_kg: f64,
    /// Energy from the battery. With no drivetrain loss or auxiliaries, that is the wheels' work.
    pub energy_kwh: f64,
    /// J: time plus λ times that energy.
    pub objective_s: f64,
    /// No plan has a smaller J.
    pub lower_bound_s: f64,
    /// The time spent in the planner, over all solves.
    pub solve_seconds: f64,
    /// How many values of λ were tried.
    pub solves: usize,
    /// What the user should know about the road and the plan.
    pub notices: Vec<String>,
    /// The same, as values.
    pub findings: Vec<Finding>,
    /// Where it charges, in order. The time and the energy above include these stops.
    pub charging_stops: Vec<ChargingStop>,
}

/// A stop at a charger.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct ChargingStop {
    /// The node where the vehicle stands.
    #[serde(skip)]
    pub node: usize,
    /// That node's distance from the start.
    pub distance_m: f64,
    /// The charger's power.
    pub power_kw: f64,
    /// The charge on arriving.
    pub arrival_percent: f64,
    /// The charge on leaving.
    pub departure_percent: f64,
    /// By how much the charge rises. The charger also feeds the auxiliaries.
    pub charged_kwh: f64,
    /// The time spent charging.
    pub charging_s: f64,
    /// The time lost besides.
    pub wait_s: f64,
}
