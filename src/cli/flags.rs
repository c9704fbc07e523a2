//! The flag for each setting that the library's messages name.

use crate::error::{Cause, Setting};

/// A flag is its setting's name without one of these, so a new option needs no entry here.
const UNITS: [&str; 9] = ["_m", "_kmh", "_percent", "_kwh", "_c", "_kg", "_mps2", "_mps3", "_w"];
const EXCEPTIONS: &[(Setting, &str)] = &[
    (Setting::LIMITS, "limit"),
    (Setting::CHARGERS, "charger"),
    (Setting::COLUMN, "column"),
    (Setting::EFFICIENCY, "efficiency"),
    (Setting::AUXILIARIES, "aux-power"),
    (Setting::LAMBDA, "lambda"),
    (Setting::ARRIVE_IN, "arrive-in"),
    (Setting::EXTRA_TIME, "extra-time"),
    (Setting::ENERGY_BUDGET, "energy-budget"),
];

/// A message of the library's, in the command's words.
pub fn reworded(message: &str) -> String {
    Setting::replace_all(message, |name, value| {
        let exception = EXCEPTIONS.iter().find(|(setting, _)| setting.name() == name).map(|&(_, flag)| flag);
        let without_unit = UNITS.iter().find_map(|unit| name.strip_suffix(unit));
        let flag = exception.or(without_unit).unwrap_or(name).replace('_', "-");
        match value {
            None => format!("--{flag}"),
            Some("false") => format!("--no-{flag}"),
            Some(value) => format!("--{flag} {value}"),
        }
    })
}

pub fn all_reworded(messages: &[String]) -> Vec<String> {
    messages.iter().map(|message| reworded(message)).collect()
}

/// The flag that makes a road feasible.
pub fn cure(cause: Cause) -> &'static str {
    match cause {
        Cause::StartAboveLimit { .. } | Cause::CannotBrake { .. } => "--start-speed",
        Cause::CannotReach { .. } => "--end-speed",
        Cause::NeighbouringStops | Cause::Stalls { capped_by_step: true } => "--step",
        Cause::Jerks => "--max-jerk",
        Cause::RunsAway | Cause::Stalls { .. } => "--friction",
    }
}
