//! What the full model adds to the paper's problem, in J/kg for a step of the mean length.

use std::sync::Arc;

use super::force_curve::ForceCurve;
use crate::planner::parallel::lanes::max;
use crate::vehicle::{LoadLoss, Recovery, SpeedLoss, Vehicle};

/// Which equations describe a problem. That picks its envelope, its solver and its audit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Model {
    /// The paper's, with limits of comfort that allow coasting.
    Basic,
    /// With at least one of the [`Extras`].
    Full,
}

/// What the reference solvers, which know only the basic model, do about a term.
#[derive(Clone, Copy)]
enum Reference {
    /// They solve without it, and their profile is then repaired.
    Omits,
    /// They refuse the problem, and give the term this name.
    Refuses(&'static str),
}

#[derive(Debug, Clone)]
pub struct Extras {
    pub linear: f64,
    pub loss: LoadLoss,
    pub speed_loss: SpeedLoss,
    pub spin: f64,
    pub force_curve: Option<Arc<ForceCurve>>,
    /// A curve above that, if it falls so steeply that a faster start to a step could give a slower end.
    pub eased_curve: Option<Arc<ForceCurve>>,
    /// What an engine's drag adds to `regen_power`/v.
    pub regen_drag: f64,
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
    /// Whether J counts travel time, in place of the paper's h/v at each inner node.
    pub counts_travel_time: bool,
    /// The nodes at which the least speed gives way, in order.
    pub unhurried: Vec<std::ops::RangeInclusive<usize>>,
    /// One value for each step, or none where the paper's model holds.
    pub length: Vec<f64>,
    pub per_length: Vec<f64>,
    pub air: Vec<f64>,
    pub wind: Vec<f64>,
    pub bend: Vec<f64>,
    pub traction_cap: Vec<f64>,
    /// The most that w may rise over the whole step, or less than 0 for the most that it may fall. 0 where coasting breaks no limit.
    pub change_limit: Vec<f64>,
}

impl Extras {
    pub fn new(vehicle: &Vehicle, step_m: f64) -> Self {
        let work_per_n = step_m / vehicle.inertia_kg();
        let Recovery { rate: _, power_w, drag_n, force_n, is_overrun } = vehicle.recovery();
        let (efficiency, SpeedLoss { running, windage }) = (vehicle.drivetrain_efficiency, vehicle.speed_loss());
        Self {
            linear: work_per_n * vehicle.linear_drag_kg_per_s,
            loss: vehicle.load_loss().scaled(work_per_n, efficiency),
            speed_loss: SpeedLoss {
                running: work_per_n * running * efficiency,
                windage: work_per_n * windage * efficiency,
            },
            force_curve: ForceCurve::new(&vehicle.force_curve, work_per_n).map(Arc::new),
            eased_curve: None,
            regen_drag: work_per_n * drag_n,
            spin: work_per_n * vehicle.spin_loss_j_per_m.unwrap_or(0.0) * vehicle.drivetrain_efficiency,
            regen_power: work_per_n * power_w,
            regen_work: work_per_n * force_n,
            is_overrun,
            standard_air: work_per_n * vehicle.drag_kg_per_m,
            cornering: 2.0 * work_per_n * vehicle.mass_kg,
            jerk: f64::INFINITY,
            braking_power: f64::INFINITY,
            least_w_share: 0.0,
            counts_travel_time: false,
            unhurried: Vec::new(),
            change_limit: Vec::new(),
            length: Vec::new(),
            per_length: Vec::new(),
            air: Vec::new(),
            wind: Vec::new(),
            bend: Vec::new(),
            traction_cap: Vec::new(),
        }
    }

    pub fn model(&self) -> Model {
        if self.in_use().next().is_some() { Model::Full } else { Model::Basic }
    }

    /// Whether the reference solvers take the problem.
    pub fn suits_references(&self) -> bool {
        self.in_use().all(|term| matches!(term, Reference::Omits))
    }

    /// The names of the terms in use that the reference solvers cannot take.
    pub fn refused(&self) -> impl Iterator<Item = &'static str> {
        self.in_use().filter_map(|term| match term {
            Reference::Omits => None,
            Reference::Refuses(name) => Some(name),
        })
    }

    /// Each term in use. The pattern has no `..`, so a new field does not compile until it has its place here.
    fn in_use(&self) -> impl Iterator<Item = Reference> {
        use Reference::{Omits, Refuses};
        let Self {
            linear,
            loss,
            speed_loss,
            force_curve,
            spin,
            regen_power,
            regen_work,
            is_overrun,
            jerk,
            braking_power,
            least_w_share,
            counts_travel_time,
            length,
            air,
            wind,
            bend,
            traction_cap,
            change_limit,
            // These only qualify `length`, `air`, `bend`, `least_w_share`, `force_curve` and `is_overrun`.
            eased_curve: _,
            regen_drag: _,
            per_length: _,
            standard_air: _,
            cornering: _,
            unhurried: _,
        } = self;
        let terms = [
            (!bend.is_empty(), Omits),
            (*is_overrun, Omits),
            (*counts_travel_time, Omits),
            (*linear != 0.0, Refuses("linear_drag_kg_per_s")),
            (loss.torque > 0.0, Refuses("torque_loss_w_per_n2")),
            (loss.force_and_power.is_some(), Refuses("force_loss_w_per_n or power_loss_per_w")),
            (speed_loss.running > 0.0, Refuses("running_loss_w")),
            (speed_loss.windage > 0.0, Refuses("windage_loss_kg_per_m")),
            (force_curve.is_some(), Refuses("force_curve")),
            (*spin > 0.0, Refuses("spin_loss_j_per_m")),
            (regen_power.is_finite() && !*is_overrun, Refuses("max_regen_power_w")),
            (regen_work.is_finite() && !*is_overrun, Refuses("max_regen_force_n")),
            (!wind.is_empty(), Refuses("wind (headwind_mps)")),
            (!air.is_empty(), Refuses("temperature_c")),
            (!length.is_empty(), Refuses("steps of different lengths (give step_m)")),
            (!traction_cap.is_empty() && length.is_empty(), Refuses("a climb this steep at this step_m")),
            (jerk.is_finite(), Refuses("max_jerk_mps3")),
            (braking_power.is_finite(), Refuses("max_braking_power_w")),
            (*least_w_share > 0.0, Refuses("min_speed_percent")),
            (!change_limit.is_empty(), Refuses("a limit of comfort that rules out coasting")),
        ];
        terms.into_iter().filter_map(|(is_used, term)| is_used.then_some(term))
    }

    /// The slope of resistance by w is at most the first + the second/v.
    pub fn steepest_resistance(&self) -> [f64; 2] {
        let air = self.air.iter().copied().reduce(max).unwrap_or(self.standard_air);
        let wind = self.wind.iter().fold(0.0, |most, wind| max(most, wind.abs()));
        [air, max(self.linear, 0.0) + air * wind]
    }
}
