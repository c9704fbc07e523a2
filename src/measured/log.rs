//! A drive as a list of short stretches.

use std::borrow::Cow;

use crate::message::Notice;
use crate::route::Road;
use crate::route::timing::STANDING_MPS;
use crate::units::JOULES_PER_KWH;
use crate::vehicle::climate::density_share;
use crate::vehicle::{Breakdown, Leg, Vehicle};

/// A drive that was logged, planned or prescribed.
///
/// ```
/// use ecopace::measured::{DriveLog, LogOptions};
///
/// let table = "time_s,speed_kmh\n0,0\n1,4\n2,9\n3,13\n4,18\n5,22\n";
/// let log = DriveLog::parse(table.into(), "start.csv", &LogOptions::default())?;
/// println!("{:.0} m", log.distance_m());
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct DriveLog {
    pub(super) name: String,
    pub(super) stretches: Vec<LogStretch>,
    /// Where it went, or only its heights if it has no positions.
    pub(super) road: Option<Road>,
    pub(super) notices: Vec<Notice>,
}

/// About a second of a drive.
#[derive(Debug, Clone, Copy)]
pub(super) struct LogStretch {
    /// When and where it begins.
    pub time_s: f64,
    pub at_m: f64,
    pub leg: Leg,
    pub height_m: f64,
    pub temperature_c: Option<f64>,
    pub cabin_power_w: Option<f64>,
    /// What the battery was measured to give, or the fuel once that is known.
    pub measured_w: Option<f64>,
    pub fuel_l_per_s: Option<f64>,
}

impl DriveLog {
    /// The file's name.
    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// With the measured power that is `vehicle`'s own: an engine's is its flow of fuel, if the log has one.
    pub(super) fn measuring(&self, vehicle: &Vehicle) -> Cow<'_, Self> {
        let mut log = Cow::Borrowed(self);
        if let Some(fuel) = vehicle.fuel.filter(|_| self.stretches.iter().any(|stretch| stretch.fuel_l_per_s.is_some()))
        {
            for stretch in &mut log.to_mut().stretches {
                stretch.measured_w = stretch.fuel_l_per_s.map(|flow| flow / fuel.litres(1.0) * JOULES_PER_KWH);
            }
        }
        log
    }

    /// Without gaps and parking.
    pub(crate) fn time_s(&self) -> f64 {
        self.stretches.iter().map(|stretch| stretch.leg.duration_s).sum()
    }

    /// Without gaps.
    pub fn distance_m(&self) -> f64 {
        self.stretches.iter().map(|stretch| stretch.leg.length_m).sum()
    }
}

impl LogStretch {
    pub fn new(time_s: f64, at_m: f64, leg: Leg, height_m: f64) -> Self {
        Self {
            time_s,
            at_m,
            leg,
            height_m,
            temperature_c: None,
            cabin_power_w: None,
            measured_w: None,
            fuel_l_per_s: None,
        }
    }

    pub fn is_standing(&self) -> bool {
        self.leg.length_m < STANDING_MPS * self.leg.duration_s
    }

    pub fn set_temperature(&mut self, temperature_c: f64) {
        self.temperature_c = Some(temperature_c);
        self.leg.air.density_share = density_share(temperature_c, self.height_m);
    }
}

/// What each stretch costs `vehicle`. The measured power has no part in it.
pub(super) fn costs<'a>(vehicle: &'a Vehicle, stretches: &'a [LogStretch]) -> impl Iterator<Item = Breakdown> + 'a {
    let mut in_weather = vehicle.clone();
    stretches.iter().map(move |stretch| {
        (in_weather.rolling, in_weather.auxiliary_power_w) = (vehicle.rolling, vehicle.auxiliary_power_w);
        let temperature_c = stretch.temperature_c.unwrap_or(crate::vehicle::climate::MILD_C);
        in_weather
            .acclimatise(temperature_c, stretch.cabin_power_w.unwrap_or_else(|| vehicle.cabin_power_w(temperature_c)));
        in_weather.spend(stretch.leg)
    })
}
