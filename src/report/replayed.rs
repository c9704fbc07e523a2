//! One given drive, priced.

use serde_json::{Value, json};

use super::table::{Report, Table};
use crate::measured::{DriveLog, Replay, ReplayOptions};
use crate::message::{Result, Wording};
use crate::options::Options;
use crate::vehicle::Vehicle;

/// A replay and its vehicle.
///
/// ```
/// use ecopace::measured::DriveLog;
/// use ecopace::report::{Replayed, Report};
///
/// let columns = [("time_s".to_owned(), (0..=100).map(f64::from).collect()), ("speed_mps".to_owned(), vec![20.0; 101])];
/// let log = DriveLog::from_columns("steady", &columns, &Default::default())?;
/// let distance_m = Replayed::new(&log, &Default::default())?.json(&Default::default())["distance_m"].as_f64();
/// assert_eq!(distance_m.map(f64::round), Some(2000.0));
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Replayed {
    pub(crate) replay: Replay,
    pub(crate) vehicle: Vehicle,
}

impl Replayed {
    /// With the vehicle and the weather of `options`.
    pub fn new(log: &DriveLog, options: &Options) -> Result<Self> {
        let vehicle = options.chosen_vehicle()?;
        let weather = ReplayOptions { temperature_c: options.temperature_c, wind: options.wind };
        Ok(Self { replay: log.replay(&vehicle, weather)?, vehicle })
    }
}

impl Report for Replayed {
    fn json(&self, wording: &Wording) -> Value {
        let mut object = wording.json(&self.replay, &self.replay.findings);
        (object["vehicle"], object["energy_basis"]) = (json!(self.vehicle.name), json!(self.vehicle.energy_basis()));
        object
    }

    fn table(&self) -> Table<'_> {
        trace_table(&self.replay)
    }
}

pub fn trace_table(replay: &Replay) -> Table<'_> {
    let trace = &replay.trace;
    Table::new(trace.time_s.len())
        .numbers("time_s", 3, |row| trace.time_s[row])
        .numbers("speed_mps", 4, |row| trace.speed_mps[row])
        .numbers("model_power_kw", 4, |row| trace.power_kw[row])
        .numbers("measured_power_kw", 4, |row| Some(trace.measured_power_kw[row]).filter(|kw| !kw.is_nan()))
        .numbers("energy_kwh", 7, |row| trace.energy_kwh[row])
}
