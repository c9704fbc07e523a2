//! The flag for each setting that the library's messages name.

use std::sync::OnceLock;

use crate::error::{Cause, Setting};

/// A flag is its setting's name without one of these, so a new option needs no entry here.
const UNITS: [&str; 10] = ["_m", "_s", "_kmh", "_percent", "_kwh", "_c", "_kg", "_mps2", "_mps3", "_w"];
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

/// The settings that a user of the running command can give.
pub enum Offered {
    Flags(Vec<String>),
    /// An experiment's keys are the settings' own names.
    Keys,
}

static OFFERED: OnceLock<Offered> = OnceLock::new();

pub fn offer(offered: Offered) {
    OFFERED.get_or_init(|| offered);
}

fn flag_of(name: &str, value: Option<&str>) -> String {
    let exception = EXCEPTIONS.iter().find(|(setting, _)| setting.name() == name).map(|&(_, flag)| flag);
    let without_unit = UNITS.iter().find_map(|unit| name.strip_suffix(unit));
    let flag = exception.or(without_unit).unwrap_or(name).replace('_', "-");
    if value == Some("false") { format!("no-{flag}") } else { flag }
}

/// A message of the library's, in the command's words, and without the cures that this command lacks.
pub fn reworded(message: &str) -> String {
    let is_offered = |name: &str, value: Option<&str>| match OFFERED.get() {
        Some(Offered::Flags(flags)) => flags.contains(&flag_of(name, value)),
        Some(Offered::Keys) => Setting::has_key(name),
        None => true,
    };
    Setting::replace_all(&Setting::keep_only(message, is_offered), |name, value| {
        let is_key = matches!(OFFERED.get(), Some(Offered::Keys))
            && ![Setting::OUT, Setting::SHARD].iter().any(|own| own.name() == name);
        match value {
            _ if is_key => Setting::key_words(name, value),
            None | Some("false") => format!("--{}", flag_of(name, value)),
            Some(value) => format!("--{} {value}", flag_of(name, None)),
        }
    })
}

pub fn all_reworded(messages: &[String]) -> Vec<String> {
    messages.iter().map(|message| reworded(message)).collect()
}

/// The flag that makes a road feasible, if the command has it.
pub fn cure(cause: Cause) -> Option<&'static str> {
    let flag = match cause {
        Cause::StartAboveLimit { .. } | Cause::CannotBrake { .. } => "start-speed",
        Cause::CannotReach { .. } => "end-speed",
        Cause::NeighbouringStops | Cause::Stalls { capped_by_step: true } => "step",
        Cause::Jerks => "max-jerk",
        Cause::RunsAway | Cause::Stalls { .. } => "friction",
    };
    matches!(OFFERED.get(), Some(Offered::Flags(flags)) if flags.iter().any(|own| own == flag)).then_some(flag)
}
