//! How far from the best a plan can be, in words.

use super::terms::{energy_unit, in_energy_unit};
use crate::message::{Message, clock, say};
use crate::options::Goal;
use crate::planner::Status;
use crate::report::Planned;

/// A gap below this is rounding error.
const PROVEN_OPTIMAL: f64 = 1e-8;
/// The full model's solver stops within this.
const NEARLY_OPTIMAL: f64 = 1e-6;

impl Planned {
    /// About the goal, where that is a deadline or a budget.
    pub(super) fn proof(&self) -> Message {
        let drive = &self.drive;
        let is_optimal = drive.status == Status::Optimal;
        // Rounded down, so that a bound stays a bound.
        let vehicle = &self.trip.vehicle;
        let at_least = |least_kwh: f64| energy_unit(vehicle).at_most(in_energy_unit(vehicle, least_kwh), 3);
        let (claim, share) = match (drive.least_energy_kwh, drive.least_time_s) {
            (Some(least_kwh), _) => (
                say!("no plan that arrives in time uses less than {}", at_least(least_kwh)),
                (drive.energy_kwh - least_kwh) / drive.energy_kwh.abs(),
            ),
            (_, Some(least_s)) => (
                say!("no plan within the budget takes less than {}", clock(least_s.floor())),
                1.0 - least_s / drive.time_s,
            ),
            _ if matches!(drive.goal, Goal::Lambda(_)) => return proof(drive.objective_s, drive.lower_bound_s).into(),
            _ => return say!("nothing is proven for this goal"),
        };
        if is_optimal {
            say!("optimal: {}", claim)
        } else if share < 1.0 {
            say!("{}, which is {} % less", claim, round_up(100.0 * share))
        } else {
            // The energy is about zero, or the bound is far off. A share says nothing of either.
            claim
        }
    }
}

/// How far from optimal a plan can be, in plain words.
pub fn proof(objective_s: f64, lower_bound_s: f64) -> String {
    let gap_s = objective_s - lower_bound_s;
    let share = gap_s / objective_s.abs();
    if share <= PROVEN_OPTIMAL {
        return "optimal: no plan is better by more than one part in 100 million".to_owned();
    }
    if share <= NEARLY_OPTIMAL {
        return "optimal: no plan is better by more than one part in a million".to_owned();
    }
    format!(
        "no plan is better by more than {} s, with the energy counted as the time that it is worth",
        round_up(gap_s)
    )
}

/// Two significant digits, never below the value, so that a bound stays a bound.
fn round_up(value: f64) -> String {
    let decimals = (1.0 - value.log10().floor()).clamp(0.0, 12.0);
    let scale = 10_f64.powf(decimals);
    format!("{:.*}", decimals as usize, (value * scale).ceil() / scale)
}
