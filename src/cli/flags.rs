//! The flag for each setting that the library's messages name.

use crate::error::{Cause, Setting};

const FLAGS: &[(Setting, &str)] = &[
    (Setting::STEP, "--step"),
    (Setting::SMOOTHING, "--smoothing"),
    (Setting::MAX_GRADE, "--max-grade"),
    (Setting::FROM, "--from-km"),
    (Setting::TO, "--to-km"),
    (Setting::SPEED_LIMIT, "--speed-limit"),
    (Setting::LIMITS, "--limit"),
    (Setting::TRACK, "--track"),
    (Setting::SEGMENT, "--segment"),
    (Setting::START_SPEED, "--start-speed"),
    (Setting::END_SPEED, "--end-speed"),
    (Setting::START_CHARGE, "--start-charge"),
    (Setting::RESERVE, "--reserve"),
    (Setting::ARRIVAL_CHARGE, "--arrival-charge"),
    (Setting::CHARGERS, "--charger"),
    (Setting::BATTERY, "--battery"),
    (Setting::TEMPERATURE, "--temperature"),
    (Setting::WIND, "--wind"),
    (Setting::LAMBDA, "--lambda"),
    (Setting::ARRIVE_IN, "--arrive-in"),
    (Setting::EXTRA_TIME, "--extra-time"),
    (Setting::ENERGY_BUDGET, "--energy-budget"),
    (Setting::MAP, "--map"),
    (Setting::TERRAIN, "--terrain"),
    (Setting::COUNTRY, "--country"),
    (Setting::PAYLOAD, "--payload"),
    (Setting::FRICTION, "--friction"),
    (Setting::EFFICIENCY, "--efficiency"),
    (Setting::AUXILIARIES, "--aux-power"),
    (Setting::COLUMN, "--column"),
    (Setting::DRAWN, "--drawn"),
    (Setting::OUT, "--out"),
    (Setting::SHARD, "--shard"),
];

/// A message of the library's, in the command's words.
pub fn reworded(message: &str) -> String {
    let message =
        message.replace(&Setting::CLEAN.at(false), "--no-clean").replace(&Setting::SCENARIO.at(false), "--no-scenario");
    FLAGS.iter().fold(message, |message, (setting, flag)| {
        message.replace(&setting.at(""), &format!("{flag} ")).replace(&setting.to_string(), flag)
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
        Cause::RunsAway | Cause::Stalls { .. } => "--friction",
    }
}
