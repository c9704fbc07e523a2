//! What the full model adds to the paper's problem, in J/kg per step.

use super::lanes::max;
use crate::vehicle::{Recovery, Vehicle};

#[derive(Debug, Clone)]
pub struct Extras {
    pub linear: f64,
    pub loss: f64,
    pub spin: f64,
    /// Each is infinite if regeneration has no such limit.
    pub regen_power: f64,
    pub regen_work: f64,
    /// Whether that is an engine's cut of its fuel.
    pub is_overrun: bool,
    pub standard_air: f64,
    /// What cornering takes of the grip, for each unit of curvature and of w.
    pub cornering: f64,
    /// The most of |w₋ − 2w + w₊|·v, and of braking work times v. Infinite if there is no such limit.
    pub jerk: f64,
    pub braking_power: f64,
    /// The least w, as a share of that of the fastest profile.
    pub least_w_share: f64,
    /// The nodes at which that gives way, in order.
    pub unhurried: Vec<std::ops::Range<usize>>,
    /// One value for each step, or none where the paper's model holds.
    pub air: Vec<f64>,
    pub wind: Vec<f64>,
    pub bend: Vec<f64>,
    pub traction_cap: Vec<f64>,
    /// The most that w may rise, or less than 0 for the most that it may fall. 0 where coasting breaks no limit.
    pub change_limit: Vec<f64>,
}

impl Extras {
    pub fn new(vehicle: &Vehicle, step_m: f64) -> Self {
        let work_per_n = step_m / vehicle.inertia_kg();
        let Recovery { power_w, force_n, is_overrun, .. } = vehicle.recovery();
        Self {
            linear: work_per_n * vehicle.linear_drag_kg_per_s,
            loss: vehicle.torque_loss_w_per_n2 * vehicle.drivetrain_efficiency / work_per_n,
            spin: work_per_n * vehicle.spin_loss_j_per_m.unwrap_or(0.0) * vehicle.drivetrain_efficiency,
            regen_power: work_per_n * power_w,
            regen_work: work_per_n * force_n,
            is_overrun,
            standard_air: work_per_n * vehicle.drag_kg_per_m,
            cornering: 2.0 * work_per_n * vehicle.mass_kg,
            jerk: f64::INFINITY,
            braking_power: f64::INFINITY,
            least_w_share: 0.0,
            unhurried: Vec::new(),
            change_limit: Vec::new(),
            air: Vec::new(),
            wind: Vec::new(),
            bend: Vec::new(),
            traction_cap: Vec::new(),
        }
    }

    /// The terms in use that the paper's solvers cannot take, shared grip and overrun aside.
    pub fn keys(&self) -> impl Iterator<Item = &'static str> {
        let terms = [
            (self.linear != 0.0, "linear_drag_kg_per_s"),
            (self.loss > 0.0, "torque_loss_w_per_n2"),
            (self.spin > 0.0, "spin_loss_j_per_m"),
            (self.regen_power.is_finite() && !self.is_overrun, "max_regen_power_w"),
            (self.regen_work.is_finite() && !self.is_overrun, "max_regen_force_n"),
            (!self.wind.is_empty(), "wind (headwind_mps)"),
            (!self.air.is_empty(), "temperature_c"),
            (!self.traction_cap.is_empty(), "a climb this steep at this step_m"),
            (self.jerk.is_finite(), "max_jerk_mps3"),
            (self.braking_power.is_finite(), "max_braking_power_w"),
            (self.least_w_share > 0.0, "min_speed_percent"),
            (!self.change_limit.is_empty(), "a limit of comfort that rules out coasting"),
        ];
        terms.into_iter().filter_map(|(is_used, key)| is_used.then_some(key))
    }

    /// The slope of resistance by w is at most the first + the second/v.
    pub fn steepest_resistance(&self) -> [f64; 2] {
        let air = self.air.iter().copied().reduce(max).unwrap_or(self.standard_air);
        let wind = self.wind.iter().fold(0.0, |most, wind| max(most, wind.abs()));
        [air, max(self.linear, 0.0) + air * wind]
    }
}
