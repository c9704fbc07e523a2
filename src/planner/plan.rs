//! What a solver returns.

use super::status::Status;

/// The most by which a force per kg may pass its limit.
pub const FORCE_TOLERANCE_MPS2: f64 = 1e-9;
/// Rounding error in a difference of two values of w, relative to them.
pub const ROUNDING: f64 = 8.0 * f64::EPSILON;

/// The three figures of merit of a profile.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Totals {
    pub objective_s: f64,
    pub time_s: f64,
    /// From the battery.
    pub energy_j_per_kg: f64,
    /// The wheels' work, less what braking wins back. Only the full model's audit measures it.
    pub wheels_j_per_kg: Option<f64>,
}

/// A speed profile that has been checked against every limit of its problem.
///
/// ```
/// use ecopace::Vehicle;
/// use ecopace::planner::{Planner, Problem};
///
/// let car = Vehicle::default();
/// let problem = Problem::new(&car, 1.0, &[0.0; 100], vec![200.0; 101])?.with_ends(50.0, 50.0)?;
/// let steady = Planner::new(&problem)?.certify(vec![50.0; 101], 5e-4)?;
///
/// // At a steady 10 m/s on the level, the work is that of the tyres and the air over 100 m.
/// let force_n = car.rolling * car.mass_kg * 9.81 + car.drag_kg_per_m * 50.0;
/// assert!((steady.energy_kwh - force_n * 100.0 / 3.6e6).abs() < 1e-9);
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// v²/2 at each node, in m²/s².
    pub w: Vec<f64>,
    /// J: time plus λ times energy.
    pub objective_s: f64,
    /// No feasible profile has a smaller J.
    pub lower_bound_s: f64,
    /// T: the travel time, at constant acceleration within each step.
    pub time_s: f64,
    /// E per kg. In the paper's model that is the wheels' work, less what braking wins back.
    pub energy_j_per_kg: f64,
    /// E: the energy from the battery.
    pub energy_kwh: f64,
    /// The time taken by the envelope and the solver.
    pub solve_seconds: f64,
    /// The exact solver's Newton iterations. Where another solver made the plan, those are for its proof.
    pub iterations: usize,
}

impl Plan {
    /// Whether it is proven optimal.
    pub fn status(&self) -> Status {
        Status::of_gap(self.gap())
    }

    /// At most how far J is above the optimum, relative to J.
    pub fn gap(&self) -> f64 {
        (self.objective_s - self.lower_bound_s) / self.objective_s.abs().max(f64::MIN_POSITIVE)
    }
}
