//! A plan's problem, in the form that `solve` reads, for other solvers.

use serde_json::{Value, json};

use super::planned::Planned;
use crate::input::yaml::Format;
use crate::planner::Model;
use crate::problem_file::{ProblemFile, VehicleKeys};

impl Planned {
    /// The problem that this plan is the optimum of, at its λ and with its halts, as the object of a problem file.
    /// That knows neither a battery nor timed lights, so where those hold the plan back, its optimum is another.
    pub fn problem(&self) -> Value {
        let driven = self.trip.as_driven(&self.drive);
        let trip = driven.halting_at(self.drive.charging_stops.iter().map(|stop| stop.node));
        let (road, problem, comfort) = (&trip.road, &trip.problem, trip.options.comfort_of(&trip.vehicle));
        let (extras, steps) = (&problem.extras, 0..road.nodes() - 1);
        let limit = |most: f64| most.is_finite().then_some(most);
        let if_any = |values: Vec<f64>| Some(values).filter(|values| !values.is_empty());
        let curvatures = extras.bend.iter().map(|bend| bend / extras.cornering).chain(extras.bend.first().map(|_| 0.0));
        let has_least_speed = comfort.least_speed_share > 0.0 && trip.lights.is_empty();
        without_nulls(json!(ProblemFile {
            format: Format,
            step_m: (!road.spacing.is_graded()).then(|| road.step_m()),
            lambda: trip.folded_lambda(self.drive.lambda),
            w_start: problem.w_start,
            w_end: problem.w_end,
            vehicle: VehicleKeys::of(&trip.vehicle),
            max_acceleration_mps2: limit(comfort.acceleration_mps2),
            max_braking_mps2: limit(comfort.braking_mps2),
            limits_coasting: !extras.change_limit.is_empty(),
            max_jerk_mps3: limit(comfort.jerk_mps3),
            max_braking_power_w: limit(comfort.braking_power_w),
            min_speed_percent: has_least_speed.then_some(100.0 * comfort.least_speed_share),
            counts_travel_time: extras.counts_travel_time,
            allows_crawling: problem.model() == Model::Full && extras.traction_cap.contains(&f64::INFINITY),
            distance_m: road.spacing.is_graded().then(|| road.spacing.places_m().collect()),
            slope_rad: road.grades().map(f64::atan).collect(),
            w_max: problem.w_max.clone(),
            headwind_mps: if_any(extras.wind.clone()),
            air_density_share: if_any(
                steps.take(extras.air.len()).map(|step| problem.air(step).density_share).collect()
            ),
            curvature_per_m: if_any(curvatures.collect()),
        }))
    }
}

fn without_nulls(value: Value) -> Value {
    let Value::Object(keys) = value else { return value };
    keys.into_iter().filter(|(_, value)| !value.is_null()).map(|(key, value)| (key, without_nulls(value))).collect()
}
