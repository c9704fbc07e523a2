//! What a given drive costs a vehicle, beside what was measured and what a plan would have needed.

use std::sync::Arc;

use serde::Serialize;

use super::log::{DriveLog, LogStretch, costs};
use crate::message::{Error, Finding, Notice, Result, Setting, findings, in_range};
use crate::options::{Goal, Options, Wind};
use crate::planner::Solver;
use crate::route::{Interpolator, Road};
use crate::trip::Trip;
use crate::units::{JOULES_PER_KWH, speed_kmh, speed_mps};
use crate::vehicle::climate::TEMPERATURE_RANGE_C;
use crate::vehicle::{Breakdown, Style, Vehicle};

/// Standing for less than this is no stop that a plan must keep, nor is one so close to the last.
const LEAST_STOP_S: f64 = 3.0;
const STOPS_APART_M: f64 = 20.0;

/// The weather of a drive.
///
/// ```
/// # use ecopace::measured::{DriveLog, LogOptions, ReplayOptions};
/// # let log = DriveLog::read("tests/data/format-1-e38d288/inputs/log.csv", &LogOptions::default())?;
/// let mut winter = ReplayOptions::default();
/// winter.temperature_c = Some(-5.0);
/// let replay = log.replay(&ecopace::Vehicle::built_in("fiat-500e-2021")?, winter)?;
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct ReplayOptions {
    /// In place of the log's own.
    pub temperature_c: Option<f64>,
    /// Without it, the air is still.
    pub wind: Option<Wind>,
}

/// A drive, priced.
///
/// ```
/// # use ecopace::measured::{DriveLog, LogOptions, ReplayOptions};
/// let log = DriveLog::read("tests/data/format-1-e38d288/inputs/log.csv", &LogOptions::default())?;
/// let replay = log.replay(&ecopace::Vehicle::built_in("fiat-500e-2021")?, ReplayOptions::default())?;
/// println!("{:.1} kWh/100 km", replay.kwh_per_100_km);
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Replay {
    /// The log's.
    pub name: String,
    /// Without gaps in the log.
    pub distance_m: f64,
    /// Without gaps and parking.
    pub time_s: f64,
    /// By the model alone.
    pub energy_kwh: f64,
    /// That energy over the distance.
    pub kwh_per_100_km: f64,
    /// How far a full battery goes when driven so.
    pub range_km: Option<f64>,
    /// For a vehicle with a fuel.
    pub fuel_l: Option<f64>,
    /// For a vehicle with a fuel.
    pub co2_kg: Option<f64>,
    /// Where the energy goes.
    pub breakdown: Breakdown,
    /// By the log's power, its voltage and current, or its flow of fuel.
    pub measured_energy_kwh: Option<f64>,
    /// By how much the model is above the measurement, over the time that was measured.
    pub error_percent: Option<f64>,
    /// For a log with positions.
    pub best_plan: Option<BestPlan>,
    /// What was assumed or left out.
    pub findings: Vec<Finding>,
    /// The same over time.
    #[serde(skip)]
    pub(crate) trace: Trace,
}

/// The plan with the least energy that makes the same stops, goes no faster, and arrives at the same time.
///
/// ```
/// # use ecopace::measured::{DriveLog, LogOptions, ReplayOptions};
/// let mut table = "time_s,lat,lon,elevation_m\n".to_owned();
/// table.extend((0..120).map(|second| format!("{second},{:.4},9.5,100\n", 45.0 + 1e-4 * f64::from(second))));
/// let log = DriveLog::parse(table.into(), "north.csv", &LogOptions::default())?;
/// let replay = log.replay(&ecopace::Vehicle::built_in("fiat-500e-2021")?, ReplayOptions::default())?;
/// if let Some(plan) = replay.best_plan {
///     println!("{:.2} kWh in place of {:.2}", plan.energy_kwh, replay.energy_kwh);
/// }
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BestPlan {
    /// Waits included.
    pub time_s: f64,
    /// Counted as the drive's is.
    pub energy_kwh: f64,
    /// Of the model's energy for the drive, unless that is none or a gain.
    pub saving_percent: Option<f64>,
}

/// A row for about each second of a drive.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Trace {
    /// From the start to the end of that second.
    pub time_s: Vec<f64>,
    /// At that time.
    pub speed_mps: Vec<f64>,
    /// The model's mean power.
    pub power_kw: Vec<f64>,
    /// NaN where there is no measurement.
    pub measured_power_kw: Vec<f64>,
    /// The model's energy so far.
    pub energy_kwh: Vec<f64>,
}

impl DriveLog {
    /// Prices the drive for `vehicle`.
    pub fn replay(&self, vehicle: &Vehicle, options: ReplayOptions) -> Result<Replay> {
        vehicle.check()?;
        let stretches = self.measuring(vehicle).in_weather(options)?;
        let (mut trace, mut notices) = (Trace::default(), self.notices.clone());
        notices.extend(vehicle.map_fit.clone());
        let (mut energy_kwh, mut compared_kwh, mut measured_kwh, mut measured_s, mut too_hard_s) =
            (0.0, 0.0, 0.0, 0.0, 0.0);
        let add = |(cost, stretch): (Breakdown, &LogStretch)| {
            let (duration_s, in_kw) = (stretch.leg.duration_s, 3600.0 / stretch.leg.duration_s);
            energy_kwh += cost.total_kwh();
            if let Some(power_w) = stretch.measured_w {
                compared_kwh += cost.total_kwh();
                measured_kwh += power_w * duration_s / JOULES_PER_KWH;
                measured_s += duration_s;
            }
            too_hard_s += if 1000.0 * in_kw * cost.wheels_kwh() > 1.1 * vehicle.max_power_w { duration_s } else { 0.0 };
            trace.time_s.push(stretch.time_s + duration_s - stretches[0].time_s);
            trace.speed_mps.push(speed_mps(stretch.leg.to_w));
            trace.power_kw.push(in_kw * cost.total_kwh());
            trace.measured_power_kw.push(stretch.measured_w.map_or(f64::NAN, |power_w| power_w / 1000.0));
            trace.energy_kwh.push(energy_kwh);
            cost
        };
        let breakdown = costs(vehicle, &stretches).zip(&stretches).map(add).sum();
        let (distance_m, time_s) = (self.distance_m(), self.time_s());
        if measured_s > 0.0 && measured_s < 0.99 * time_s {
            notices.push(Notice::PowerPartlyMeasured { measured_percent: 100.0 * measured_s / time_s });
        }
        if too_hard_s > 0.01 * time_s {
            notices.push(Notice::BeyondPower { vehicle: vehicle.name.clone(), duration_s: too_hard_s });
        }
        let planned = self.road.as_ref().filter(|road| !road.positions_deg.is_empty());
        let best_plan = planned.and_then(|road| {
            let plan = best_plan(road, &stretches, vehicle, options.wind, energy_kwh);
            plan.map_err(|error| notices.push(Notice::NoMatchingPlan { reason: error.message() })).ok()
        });
        Ok(Replay {
            name: self.name.clone(),
            distance_m,
            time_s,
            energy_kwh,
            kwh_per_100_km: 1e5 * energy_kwh / distance_m,
            range_km: vehicle
                .battery_kwh
                .filter(|_| energy_kwh > 0.0)
                .map(|size_kwh| size_kwh / energy_kwh * distance_m / 1000.0),
            fuel_l: vehicle.fuel.map(|fuel| fuel.litres(energy_kwh)),
            co2_kg: vehicle.fuel.map(|fuel| fuel.co2_kg(energy_kwh)),
            breakdown,
            measured_energy_kwh: (measured_s > 0.0).then_some(measured_kwh),
            error_percent: (measured_kwh != 0.0).then(|| 100.0 * (compared_kwh - measured_kwh) / measured_kwh.abs()),
            best_plan,
            findings: findings(&notices),
            trace,
        })
    }

    fn in_weather(&self, options: ReplayOptions) -> Result<Vec<LogStretch>> {
        let mut stretches = self.stretches.clone();
        if let Some(temperature_c) = options.temperature_c {
            in_range(Setting("temperature_c"), temperature_c, TEMPERATURE_RANGE_C)?;
            stretches.iter_mut().for_each(|stretch| stretch.set_temperature(temperature_c));
        }
        if let Some(wind) = options.wind {
            let headwind_mps = wind.headwind_mps(
                self.road.as_ref().map_or(&[], |road| &road.positions_deg),
                self.road.as_ref().map_or(1, |road| road.nodes() - 1),
            )?;
            let (steps_per_m, last) = (headwind_mps.len() as f64 / end_m(&stretches), headwind_mps.len() - 1);
            for stretch in &mut stretches {
                let middle_m = stretch.at_m + 0.5 * stretch.leg.length_m;
                stretch.leg.air.headwind_mps = headwind_mps[((middle_m * steps_per_m) as usize).min(last)];
            }
        }
        Ok(stretches)
    }
}

fn end_m(stretches: &[LogStretch]) -> f64 {
    stretches.last().map_or(0.0, |last| last.at_m + last.leg.length_m)
}

fn best_plan(
    road: &Road,
    stretches: &[LogStretch],
    vehicle: &Vehicle,
    wind: Option<Wind>,
    driven_kwh: f64,
) -> Result<BestPlan> {
    let time_s: f64 = stretches.iter().map(|stretch| stretch.leg.duration_s).sum();
    let mean = |value: fn(&LogStretch) -> Option<f64>| {
        stretches.iter().map(|stretch| Some(value(stretch)? * stretch.leg.duration_s / time_s)).sum::<Option<f64>>()
    };
    let temperature_c = mean(|stretch| stretch.temperature_c);
    let mut vehicle = Vehicle { battery_kwh: None, ..vehicle.clone() };
    if let Some(cabin_w) = mean(|stretch| stretch.cabin_power_w) {
        vehicle.auxiliary_power_w = (vehicle.auxiliary_power_w + cabin_w).max(0.0);
        (vehicle.heating_w_per_k, vehicle.cooling_w_per_k) = (0.0, 0.0);
    }
    vehicle.top_speed_kmh = stretches.iter().map(|stretch| speed_kmh(stretch.leg.to_w)).fold(1.0, f64::max) + 0.5;

    let mut road = road.clone();
    let (last, apart) = (road.nodes() - 1, (STOPS_APART_M / road.step_m()).ceil() as usize);
    for standing in stretches.chunk_by(|a, b| a.is_standing() == b.is_standing()).filter(|run| run[0].is_standing()) {
        let wait_s: f64 = standing.iter().map(|stretch| stretch.leg.duration_s).sum();
        let node = (standing[0].at_m / end_m(stretches) * last as f64) as usize;
        let node = if node < apart {
            0
        } else if node + apart > last {
            last
        } else {
            node
        };
        match road.stops.last_mut() {
            Some((before, waited_s)) if node < *before + apart => *waited_s += wait_s,
            _ if wait_s >= LEAST_STOP_S => road.stops.push((node, wait_s)),
            _ => {}
        }
    }
    // The plan may take each bend as fast as the driver did.
    let (at_m, driven_w): (Vec<f64>, Vec<f64>) =
        stretches.iter().map(|stretch| (stretch.at_m, stretch.leg.from_w)).unzip();
    let mut driven = Interpolator::new(&at_m);
    let lateral_mps2 = Style::Road.lateral_mps2(vehicle.friction);
    for (node, curvature) in Arc::make_mut(&mut road.curvature_per_m).iter_mut().enumerate() {
        *curvature = curvature
            .min(0.5 * lateral_mps2 / driven.value(&driven_w, end_m(stretches) * node as f64 / last as f64).max(1e-9));
    }
    let end_kmh =
        |node: usize, w: f64| if road.wait_at_s(node) > 0.0 || speed_kmh(w) < 5.0 { 0.0 } else { speed_kmh(w) };
    let start_speed_kmh = end_kmh(0, stretches[0].leg.from_w);
    let end_speed_kmh = end_kmh(last, stretches[stretches.len() - 1].leg.to_w);
    let plan = |style: Style| {
        let options = Options {
            style: Some(style),
            start_speed_kmh: Some(start_speed_kmh),
            end_speed_kmh: Some(end_speed_kmh),
            temperature_c,
            wind,
            ..Options::default()
        };
        Trip::new(&road, &vehicle, options)?.plan(Goal::ArriveInSeconds(time_s), Solver::Exact)
    };
    // A driver who was quicker than the road style allows is matched in the other.
    let drive = plan(Style::Road).or_else(|_| plan(Style::Limit)).map_err(|error| match error {
        Error::OutOfReach(_) => Error::input("the drive is quicker than the bends and the vehicle allow"),
        other => other,
    })?;
    let saving_percent = (driven_kwh >= 1e-3).then(|| 100.0 * (1.0 - drive.energy_kwh / driven_kwh));
    Ok(BestPlan { time_s: drive.time_s, energy_kwh: drive.energy_kwh, saving_percent })
}
