//! Fits a vehicle to measured drives, and tests the fit on drives that it has not seen.

use rayon::prelude::*;
use serde::Serialize;

use super::fit::{WINDOW_S, energies_kwh, fit};
use super::log::{DriveLog, LogStretch};
use super::parameters;
use crate::message::{Error, Finding, Notice, Result, Setting, counted, findings, say};
use crate::route::median;
use crate::vehicle::climate::MILD_C;
use crate::vehicle::{Datasheet, Vehicle, rounded};

/// A fixed number, so that the time is linear in the logs' length.
const FOLDS: usize = 5;
/// Minutes in motion: fewer than the first are refused, and fewer than the second get a notice.
const LEAST_MINUTES: usize = 5;
const AMPLE_MINUTES: usize = 60;
/// The logs determine a parameter if they leave less than this share of the doubt in it.
const DETERMINED: f64 = 0.5;
/// Heating or cooling is fitted only from so many seconds at least 3 degrees from mild.
const LEAST_CLIMATE_S: f64 = 600.0;

/// A vehicle fitted to logs.
///
/// ```
/// # use ecopace::measured::{DriveLog, LogOptions, calibrate};
/// let log = DriveLog::read("tests/data/format-1-e38d288/inputs/log.csv", &LogOptions::default())?;
/// let fit = calibrate(&[log], &ecopace::Vehicle::built_in("fiat-500e-2021")?)?;
/// println!("# within {:.1} %\n{}", fit.held_out_error_percent, fit.datasheet.to_yaml());
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Calibration {
    /// The vehicle, with a note on each number that was fitted.
    #[serde(rename = "vehicle")]
    pub datasheet: Datasheet,
    /// Each number that the fit could change.
    pub parameters: Vec<Estimate>,
    /// Each drive, or each part of a lone one.
    pub drives: Vec<Prediction>,
    /// The median size of the error on drives that were left out of the fit.
    pub held_out_error_percent: f64,
    /// Nine in ten of those drives have an error between these two, which is positive where the model is too high.
    /// With under twenty drives, they are the two extremes.
    pub held_out_range_percent: [f64; 2],
    /// The same median for the final fit on its own drives, which flatters it.
    pub fitted_error_percent: f64,
    /// The same for the base vehicle.
    pub base_error_percent: f64,
    /// What was assumed or left out.
    pub findings: Vec<Finding>,
}

/// One fitted number.
///
/// ```
/// # use ecopace::measured::{DriveLog, LogOptions, calibrate};
/// # let log = DriveLog::read("tests/data/format-1-e38d288/inputs/log.csv", &LogOptions::default())?;
/// let fit = calibrate(&[log], &ecopace::Vehicle::built_in("fiat-500e-2021")?)?;
/// for estimate in fit.parameters.iter().filter(|estimate| estimate.determined) {
///     println!("{} = {} ± {}", estimate.key, estimate.value, estimate.uncertainty);
/// }
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// Its key in a vehicle file.
    pub key: &'static str,
    /// Before the fit.
    pub base: f64,
    /// After it.
    pub value: f64,
    /// One standard deviation, if the model is right.
    pub uncertainty: f64,
    /// Whether the logs, more than the base, decide it.
    pub determined: bool,
}

/// One drive's energy.
///
/// ```
/// # use ecopace::measured::{DriveLog, LogOptions, calibrate};
/// # let log = DriveLog::read("tests/data/format-1-e38d288/inputs/log.csv", &LogOptions::default())?;
/// let fit = calibrate(&[log], &ecopace::Vehicle::built_in("fiat-500e-2021")?)?;
/// for drive in &fit.drives {
///     println!("{}: {:.2} kWh too high", drive.name, drive.held_out_energy_kwh - drive.measured_energy_kwh);
/// }
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Prediction {
    /// The log's.
    pub name: String,
    /// By the log.
    pub measured_energy_kwh: f64,
    /// By a fit that left this drive out.
    pub held_out_energy_kwh: f64,
}

/// The unit that is left out: a drive, as its measured windows.
struct DrivePart<'a> {
    name: String,
    windows: Vec<&'a [LogStretch]>,
}

/// Fits the losses of `base` to `logs`, which need the battery's power, or an engine's flow of fuel.
pub fn calibrate(logs: &[DriveLog], base: &Vehicle) -> Result<Calibration> {
    base.check()?;
    let logs = &Vec::from_iter(logs.iter().map(|log| log.measuring(base).into_owned()));
    let mut notices = Vec::new();
    let parts = parts(logs, base, &mut notices)?;
    let folds = FOLDS.min(parts.len());
    let without = |fold: usize| {
        let kept = parts.iter().enumerate().filter(|(index, _)| index % folds != fold);
        fit(base, &Vec::from_iter(kept.flat_map(|(_, part)| part.windows.iter().copied())))
    };
    // The last leaves nothing out.
    let mut fits: Vec<_> = (0..=folds).into_par_iter().map(without).collect();
    let energies = |part: &DrivePart, vehicle: &Vehicle| {
        let windows = part.windows.iter().map(|window| energies_kwh(vehicle, window));
        windows.fold([0.0; 2], |sum, window| [sum[0] + window[0], sum[1] + window[1]])
    };
    let error_percent = |vehicle_for: &dyn Fn(usize) -> Vehicle| {
        let pairs = parts.iter().enumerate().map(|(index, part)| energies(part, &vehicle_for(index)));
        median(&mut Vec::from_iter(
            pairs.map(|[modelled, measured]| 100.0 * (modelled - measured).abs() / measured.abs().max(1e-9)),
        ))
    };
    let (mut held_out_error_percent, base_error_percent) =
        (error_percent(&|index| fits[index % folds].vehicle.clone()), error_percent(&|_| base.clone()));
    let is_fitted = held_out_error_percent <= base_error_percent;
    if !is_fitted {
        notices.push(Notice::FitNoBetter {
            error_percent: std::mem::replace(&mut held_out_error_percent, base_error_percent),
        });
        for fit in &mut fits {
            fit.vehicle = base.clone();
            fit.doubt_left.fill(1.0);
        }
    }
    if held_out_error_percent > 15.0 {
        notices.push(Notice::PoorFit { error_percent: held_out_error_percent });
    }

    let mut vehicle = Vehicle {
        name: format!("{}-calibrated", base.name),
        empty_mass_kg: None,
        added_kg: 0.0,
        map_fit: None,
        ..fits[folds].vehicle.clone()
    };
    let mut estimates = Vec::new();
    for (parameter, &doubt_left) in parameters::of(base).iter().zip(&fits[folds].doubt_left) {
        let base = *(parameter.value)(&mut base.clone());
        let value = if is_fitted {
            let fitted = (parameter.value)(&mut vehicle);
            *fitted = rounded(*fitted);
            *fitted
        } else {
            base
        };
        let (uncertainty, determined) = (doubt_left * parameter.doubt, doubt_left < DETERMINED);
        estimates.push(Estimate { key: parameter.key, base, value, uncertainty, determined });
    }
    // The log of an engine gives its cabin's power at the compressor, and not in fuel.
    estimates.extend(if base.fuel.is_none() { fit_cabin(logs, &mut vehicle) } else { Vec::new() });
    vehicle.check()?;
    let keys = |determined: bool| {
        Vec::from_iter(estimates.iter().filter(|one| one.determined == determined).map(|one| one.key)).join(", ")
    };
    let sources =
        [(keys(true), "fitted".to_owned()), (keys(false), format!("near {}, since the logs say little", base.name))];
    let prediction = |(index, part): (usize, &DrivePart)| {
        let [held_out_energy_kwh, measured_energy_kwh] = energies(part, &fits[index % folds].vehicle);
        Prediction { name: part.name.clone(), measured_energy_kwh, held_out_energy_kwh }
    };
    let drives = Vec::from_iter(parts.iter().enumerate().map(prediction));
    Ok(Calibration {
        held_out_range_percent: range_percent(&drives),
        fitted_error_percent: error_percent(&|_| vehicle.clone()),
        base_error_percent,
        datasheet: Datasheet {
            description: format!(
                "Fitted to {}, and off by a median of {held_out_error_percent:.1} % on what was left out",
                counted(logs.len(), "log")
            ),
            sources: sources.into_iter().filter(|(keys, _)| !keys.is_empty()).collect(),
            vehicle,
        },
        parameters: estimates,
        drives,
        held_out_error_percent,
        findings: findings(&notices),
    })
}

/// Leaves out a twentieth of the errors at each end.
fn range_percent(drives: &[Prediction]) -> [f64; 2] {
    let error_percent = |drive: &Prediction| {
        100.0 * (drive.held_out_energy_kwh - drive.measured_energy_kwh) / drive.measured_energy_kwh.abs().max(1e-9)
    };
    let mut errors = Vec::from_iter(drives.iter().map(error_percent));
    errors.sort_by(f64::total_cmp);
    [errors[errors.len() / 20], errors[errors.len() - 1 - errors.len() / 20]]
}

fn parts<'a>(logs: &'a [DriveLog], base: &Vehicle, notices: &mut Vec<Notice>) -> Result<Vec<DrivePart<'a>>> {
    let mut parts: Vec<DrivePart> = Vec::new();
    let mut seen = std::collections::HashSet::new();
    for log in logs {
        notices.extend(
            log.notices.iter().cloned().map(|notice| Notice::InLog { log: log.name.clone(), notice: Box::new(notice) }),
        );
        let windows = windows(&log.stretches);
        let measured_w: f64 = log.stretches.iter().filter_map(|stretch| stretch.measured_w).sum();
        if windows.is_empty() {
            notices.push(Notice::LogTooShort { log: log.name.clone() });
        } else if !seen.insert([log.distance_m(), measured_w].map(f64::to_bits)) {
            notices.push(Notice::LogRepeated { log: log.name.clone() });
        } else {
            parts.push(DrivePart { name: log.name.clone(), windows });
        }
    }
    let is_moving = |window: &&&[LogStretch]| window.iter().map(|stretch| stretch.leg.length_m).sum::<f64>() > WINDOW_S;
    let minutes = parts.iter().flat_map(|part| &part.windows).filter(is_moving).count();
    if minutes < LEAST_MINUTES {
        let names = Vec::from_iter(logs.iter().take(3).map(DriveLog::name)).join(", ");
        let (what, choice) =
            if base.fuel.is_some() { ("flow of fuel", "fuel:lph=HEADING") } else { ("power", "power:kw=HEADING") };
        return Err(Error::input(say!(
            "{names}: a drive with {} of measured {what} is too short to learn from: give at least {LEAST_MINUTES}, or name the {what} with {}",
            counted(minutes, "minute"),
            Setting("columns").at(choice)
        )));
    }
    if minutes < AMPLE_MINUTES {
        notices.push(Notice::LittleDriving { duration_s: WINDOW_S * minutes as f64 });
    }
    if let [lone] = &parts[..] {
        notices.push(Notice::OneLog);
        let part = |(index, windows): (usize, &[&'a [LogStretch]])| DrivePart {
            name: format!("{}, part {}", lone.name, index + 1),
            windows: windows.to_vec(),
        };
        return Ok(lone.windows.chunks(lone.windows.len().div_ceil(3)).enumerate().map(part).collect());
    }
    Ok(parts)
}

/// Runs of measured stretches, each about a window long.
fn windows(stretches: &[LogStretch]) -> Vec<&[LogStretch]> {
    let runs = stretches.chunk_by(|a, b| a.measured_w.is_some() == b.measured_w.is_some());
    let cut = |run| {
        let run: &[LogStretch] = run;
        let count = (run.iter().map(|stretch| stretch.leg.duration_s).sum::<f64>() / WINDOW_S).round() as usize;
        run.chunks(run.len().div_ceil(count.max(1))).take(count)
    };
    runs.filter(|run| run[0].measured_w.is_some()).flat_map(cut).collect()
}

/// Heating and cooling for each degree, from the logs that give the cabin's power.
fn fit_cabin(logs: &[DriveLog], vehicle: &mut Vehicle) -> Vec<Estimate> {
    let sides = [
        ("heating_w_per_k", &mut vehicle.heating_w_per_k, 1.0),
        ("cooling_w_per_k", &mut vehicle.cooling_w_per_k, -1.0),
    ];
    let estimate = |(key, value, side): (&'static str, &mut f64, f64)| {
        let sums = |log: &DriveLog| {
            let known = log
                .stretches
                .iter()
                .filter_map(|one| Some((side * (MILD_C - one.temperature_c?), one.cabin_power_w?, one.leg.duration_s)));
            known.filter(|(degrees, ..)| *degrees >= 3.0).fold(
                [0.0; 3],
                |[joules, degree_s, seconds], (degrees, power_w, time_s)| {
                    [joules + power_w * time_s, degree_s + degrees * time_s, seconds + time_s]
                },
            )
        };
        let sums: Vec<[f64; 3]> = logs.iter().map(sums).filter(|[.., seconds]| *seconds > 0.0).collect();
        let [joules, degree_s, seconds] = [0, 1, 2].map(|index| sums.iter().map(|sum| sum[index]).sum::<f64>());
        (seconds >= LEAST_CLIMATE_S).then(|| {
            let base = std::mem::replace(value, rounded((joules / degree_s).clamp(0.0, 5e3)));
            let scatter: f64 =
                sums.iter().map(|[log_j, log_degree_s, _]| (log_j - *value * log_degree_s).powi(2)).sum();
            let uncertainty = if sums.len() > 1 { scatter.sqrt() / degree_s } else { 0.5 * *value };
            Estimate { key, base, value: *value, uncertainty, determined: true }
        })
    };
    sides.into_iter().filter_map(estimate).collect()
}
