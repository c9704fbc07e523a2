//! A plan with all that is said about it, which is worked out once.

use serde_json::{Value, json};

use super::road::limit_shares;
use super::table::{Report, Table};
use crate::explain::{
    Advice, Baseline, Cue, advice_of, advised_driver, cues_of, habits, recorded_drive, steady_driver,
};
use crate::message::{Message, Result, Wording};
use crate::trip::{Breakdown, ChargingStop, Drive, Expected, Profile, Rest, State, Trip};
use crate::units::JOULES_PER_KWH;
use crate::vehicle::Style;

/// A plan, explained. Its summary, page and files only read it.
///
/// ```
/// use ecopace::report::Planned;
/// use ecopace::trip::{State, Trip};
///
/// let plan = Planned::new(Trip::read("routes/monaco.gpx", Default::default())?)?;
/// let rest = plan.replan(&State::new(1000.0, 0.0, 150.0))?;
/// assert!(rest.drive.time_s < plan.drive.time_s && !rest.advice.is_empty());
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Planned {
    /// With the limits that hold at the hours at which the drive meets them.
    pub(crate) trip: Trip,
    /// The trip as it was asked for, if that is another.
    asked: Option<Trip>,
    /// The plan itself.
    pub drive: Drive,
    /// Its speed, time, force and charge at each node.
    pub profile: Profile,
    /// What to tell a driver.
    pub advice: Vec<Advice>,
    /// What holds all along, which those lines do not repeat.
    pub habits: Vec<Message>,
    /// Every phase of it.
    pub cues: Vec<Cue>,
    /// Where its energy goes.
    pub breakdown: Breakdown,
    pub(crate) steady: Option<Baseline>,
    pub(crate) careful: Option<Baseline>,
    /// Only in the style for driving.
    pub(crate) advised: Option<Baseline>,
    pub(crate) recorded: Option<Baseline>,
    pub(crate) expected: Expected,
}

impl Planned {
    /// Plans `trip` for the goal and with the solver of its options, and sets that against other drivers.
    pub fn new(trip: Trip) -> Result<Self> {
        let drive = trip.plan(trip.goal()?, trip.options.solver())?;
        Self::compared(trip, drive)
    }

    pub(crate) fn compared(trip: Trip, drive: Drive) -> Result<Self> {
        Self::explained(trip, drive, true)
    }

    /// The best way on from `state`. See [`Trip::replan`].
    pub fn replan(&self, state: &State) -> Result<Self> {
        let Rest { trip, drive } = self.asked.as_ref().unwrap_or(&self.trip).replan(&self.drive, state)?;
        Self::alone(trip, drive)
    }

    /// With no other drivers, which is quick.
    pub(crate) fn alone(trip: Trip, drive: Drive) -> Result<Self> {
        Self::explained(trip, drive, false)
    }

    fn explained(asked: Trip, drive: Drive, has_rivals: bool) -> Result<Self> {
        let (trip, asked) = match asked.at_hours_of(&drive)? {
            std::borrow::Cow::Owned(trip) => (trip, Some(asked)),
            std::borrow::Cow::Borrowed(_) => (asked, None),
        };
        let rivals = || match has_rivals {
            true => rayon::join(|| trip.careful_driver(&drive), || steady_driver(&trip, &drive)),
            false => (Ok(None), Ok(None)),
        };
        let described = || -> Result<_> {
            let profile = trip.profile(&drive)?;
            let (advice, cues) =
                rayon::join(|| advice_of(&trip, &drive, &profile), || cues_of(&trip, &drive, &profile));
            let advice = advice?;
            let is_followed = has_rivals && trip.options.style() == Style::Calm;
            let advised = is_followed.then(|| advised_driver(&trip, &drive, &advice).ok()).flatten();
            Ok((profile, advice, cues, advised))
        };
        let ((careful, steady), (described, breakdown)) =
            rayon::join(rivals, || rayon::join(described, || trip.breakdown(&drive)));
        let (profile, advice, cues, advised) = described?;
        Ok(Self {
            breakdown: breakdown?,
            habits: habits(&trip, &advice),
            steady: steady?,
            careful: careful?,
            recorded: has_rivals.then(|| recorded_drive(&trip)).flatten(),
            expected: trip.expected(&drive)?,
            trip,
            asked,
            drive,
            profile,
            advice,
            cues,
            advised,
        })
    }

    pub(crate) fn cabin_kwh(&self) -> f64 {
        self.trip.cabin_power_w() * self.drive.time_s / JOULES_PER_KWH
    }
}

impl Report for Planned {
    fn json(&self, wording: &Wording) -> Value {
        let (road, drive, fuel) = (&self.trip.road, &self.drive, self.trip.vehicle.fuel);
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
            "solver": self.trip.options.solver(),
            "distance_m": road.distance_m(),
            "nodes": road.nodes(),
            "step_m": road.step_m(),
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
            "iterations": drive.iterations,
            "end_charge_percent": self.profile.charge_percent.last(),
            "charging_stops": Vec::from_iter(drive.charging_stops.iter().map(named)),
            "breakdown": self.breakdown,
            "steady_driver": self.steady.map(compared),
            "careful_driver": self.careful.map(compared),
            "recorded_drive": self.recorded.map(compared),
            "limit_shares": limit_shares(&self.trip),
            "credit": road.credit(),
            "findings": drive.findings,
            "cues": self.cues,
            "habits": Vec::from_iter(self.habits.iter().map(|habit| Wording::default().say(habit))),
            "advice": self.advice,
            "advised_driver": self.advised.map(compared),
            "controls": Vec::from_iter(road.controls()),
            "crossings": drive.crossings,
            "expected_time_s": self.expected.time_s,
            "expected_energy_kwh": self.expected.energy_kwh,
        });
        wording.json(&object, &drive.findings)
    }

    fn table(&self) -> Table<'_> {
        let (road, profile) = (&*self.trip.road, &self.profile);
        Table::new(road.nodes())
            .numbers("distance_m", 6, |node| road.distance_at_m(node))
            .numbers("time_s", 6, |node| profile.time_s[node])
            .numbers("speed_mps", 9, |node| profile.speed_mps[node])
            .limit(&self.trip)
            .numbers("elevation_m", 6, |node| road.elevation_m[node])
            .numbers("grade", 9, |node| road.grade(node))
            .position(road)
            .numbers("force_n", 4, |node| profile.force_n[node])
            .numbers("power_kw", 6, |node| profile.power_kw(node))
            .numbers("energy_kwh", 9, |node| profile.energy_kwh[node])
            .words("mode", |node| profile.mode[node].into())
            .numbers("wait_s", 3, |node| profile.wait_s(node))
            .numbers("charge_percent", 4, |node| profile.charge_percent.get(node).copied())
    }
}
