//! A plan with all that is said about it.

use serde_json::{Value, json};

use crate::message::{Result, Wording};
use crate::planner::Solver;
use crate::route::LimitSource;
use crate::trip::{Advice, Baseline, Breakdown, ChargingStop, Cue, Drive, Expected, Profile, Trip};
use crate::units::JOULES_PER_KWH;
use crate::vehicle::Style;

pub struct Summary<'a> {
    pub trip: &'a Trip<'a>,
    pub solver: Solver,
    pub drive: Drive,
    pub profile: Profile,
    pub advice: Vec<Advice>,
    pub cues: Vec<Cue>,
    pub breakdown: Breakdown,
    pub steady: Option<Baseline>,
    pub careful: Option<Baseline>,
    /// Only in the style for driving.
    pub advised: Option<Baseline>,
    pub recorded: Option<Baseline>,
    pub expected: Expected,
}

impl<'a> Summary<'a> {
    pub fn new(trip: &'a Trip<'a>, drive: Drive, solver: Solver) -> Result<Self> {
        let described = || -> Result<_> {
            let profile = trip.profile(&drive)?;
            let advice = trip.advice_of(&drive, &profile)?;
            let advised = (trip.options.style == Style::Calm).then(|| trip.advised_driver(&drive, &advice).ok());
            Ok((trip.cues_of(&drive, &profile), profile, advice, advised.flatten()))
        };
        let ((careful, steady), (described, breakdown)) = rayon::join(
            || rayon::join(|| trip.careful_driver(&drive), || trip.steady_driver(&drive)),
            || rayon::join(described, || trip.breakdown(&drive)),
        );
        let (careful, steady, (cues, profile, advice, advised), breakdown) =
            (careful?, steady?, described?, breakdown?);
        let (recorded, expected) = (trip.recorded_drive(), trip.expected(&drive)?);
        Ok(Self { trip, solver, drive, profile, advice, cues, breakdown, steady, careful, advised, recorded, expected })
    }

    /// For a replan, which has to be quick, and is not set against other drivers.
    pub fn of_rest(trip: &'a Trip<'a>, drive: Drive) -> Result<Self> {
        let profile = trip.profile(&drive)?;
        let (advice, (cues, breakdown)) = rayon::join(
            || trip.advice_of(&drive, &profile),
            || (trip.cues_of(&drive, &profile), trip.breakdown(&drive)),
        );
        let (advice, breakdown, expected, solver) = (advice?, breakdown?, trip.expected(&drive)?, Solver::Exact);
        let [steady, careful, advised, recorded] = [None; 4];
        Ok(Self { trip, solver, drive, profile, advice, cues, breakdown, steady, careful, advised, recorded, expected })
    }

    pub fn json(&self, wording: &Wording) -> Value {
        let (road, drive, fuel) = (self.trip.road, &self.drive, self.trip.vehicle.fuel);
        let compared = |baseline: Baseline| {
            let mut value = json!(baseline);
            value["saving_percent"] = json!(baseline.saving_percent(drive));
            value
        };
        let named = |stop: &ChargingStop| {
            let mut value = json!(stop);
            value["name"] = json!(self.trip.station_name(stop));
            value
        };
        let object = json!({
        "name": road.name,
                    "modelled": road.modelled,
                    "vehicle": self.trip.vehicle.name,
                    "solver": self.solver,
                    "distance_m": road.distance_m(),
                    "nodes": road.nodes(),
                    "step_m": road.step_m,
                    "lambda": drive.lambda,
                    "time_s": drive.time_s,
                    "energy_j_per_kg": drive.energy_j_per_kg,
                    "energy_kwh": drive.energy_kwh,
                    "energy_basis": self.trip.vehicle.energy_basis(),
                    "fuel_l": fuel.map(|fuel| fuel.litres(drive.energy_kwh)),
                    "co2_kg": fuel.map(|fuel| fuel.co2_kg(drive.energy_kwh)),
                    "temperature_c": self.trip.options.temperature_c,
                    "wind": self.trip.options.wind,
                    "cabin_power_w": self.trip.cabin_power_w(),
                    "cabin_kwh": self.cabin_kwh(),
                    "objective_s": drive.objective_s,
                    "lower_bound_s": drive.lower_bound_s,
                    "least_energy_kwh": drive.least_energy_kwh,
                    "least_time_s": drive.least_time_s,
                    "status": drive.status,
                    "solve_seconds": drive.solve_seconds,
                    "solves": drive.solves,
                    "end_charge_percent": self.profile.charge_percent.last(),
                    "charging_stops": Vec::from_iter(drive.charging_stops.iter().map(named)),
                    "breakdown": self.breakdown,
                    "steady_driver": self.steady.map(compared),
                    "careful_driver": self.careful.map(compared),
                    "recorded_drive": self.recorded.map(compared),
                    "limit_shares": limit_shares(self.trip),
                    "credit": road.credit(),

                    "findings": drive.findings,
                    "cues": self.cues,
                    "advice": self.advice,
                    "advised_driver": self.advised.map(compared),
                    "controls": Vec::from_iter(road.controls()),
                    "crossings": drive.crossings,
                    "expected_time_s": self.expected.time_s,
                    "expected_energy_kwh": self.expected.energy_kwh,
        });
        wording.json(&object, &drive.findings)
    }

    pub fn cabin_kwh(&self) -> f64 {
        self.trip.cabin_power_w() * self.drive.time_s / JOULES_PER_KWH
    }
}

/// The share of the road by where its limit comes from.
pub fn limit_shares(trip: &Trip) -> Value {
    let limits = &trip.limits;
    let sources = LimitSource::ALL.map(Some).into_iter().chain([None]);
    sources.map(|source| (source.map_or("none", <&str>::from), limits.share(source))).collect()
}
