//! The choices in making a road from a track.

use std::path::PathBuf;

use super::control::Control;
use super::law::Law;
use super::rules::{Charger, SpeedLimit, Stop};
use super::signal::Signal;
use crate::message::{Result, Setting, in_range, say};
use crate::planner::STEP_RANGE_M;

/// How a track becomes a road.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct RoadOptions {
    /// The longest step. It shrinks a little, so that a whole number of steps fits the road.
    pub step_m: f64,
    /// Whether to repair and smooth positions and heights.
    pub clean: bool,
    /// The length over which heights are smoothed. By default it follows their noise.
    pub smoothing_m: Option<f64>,
    /// The steepest grade, as rise over run, that is believed.
    pub max_grade: f64,
    /// Whether to drive from the last point to the first.
    pub reverse: bool,
    /// Where to start, counted in the direction of travel.
    pub from_km: Option<f64>,
    /// Where to end, counted likewise.
    pub to_km: Option<f64>,
    /// A limit for the whole road. If it is infinite, none is assumed where none is known.
    pub speed_limit_kmh: Option<f64>,
    /// Limits by stretch, counted from the start of the drive.
    pub limits: Vec<SpeedLimit>,
    /// Stops, counted from the start of the drive.
    pub stops: Vec<Stop>,
    /// Toll booths, humps and the like, counted from the start of the drive.
    pub controls: Vec<Control>,
    /// Traffic lights, counted from the start of the drive.
    pub signals: Vec<Signal>,
    /// Chargers, counted from the start of the drive.
    pub chargers: Vec<Charger>,
    /// An OpenStreetMap extract, which gives the road its shape, limits, structures, controls and chargers.
    pub map: Option<PathBuf>,
    /// A folder of terrain tiles, whose heights take the place of the track's.
    pub terrain: Option<PathBuf>,
    /// Whose law holds where no limit is known, such as `DE` or `US-PA`. By default it is told from each position.
    pub country: Option<String>,
}

impl Default for RoadOptions {
    fn default() -> Self {
        Self {
            step_m: 1.0,
            clean: true,
            smoothing_m: None,
            max_grade: 0.25,
            reverse: false,
            from_km: None,
            to_km: None,
            speed_limit_kmh: None,
            limits: Vec::new(),
            stops: Vec::new(),
            controls: Vec::new(),
            signals: Vec::new(),
            chargers: Vec::new(),
            map: None,
            terrain: None,
            country: None,
        }
    }
}

impl RoadOptions {
    pub(crate) fn check(&self) -> Result<()> {
        in_range(Setting("step_m"), self.step_m, STEP_RANGE_M)?;
        in_range(say!("{} (rise over run)", Setting("max_grade")), self.max_grade, 0.01..=2.0)?;
        let optional = [
            (Setting("smoothing_m"), self.smoothing_m, 0.0..=2000.0),
            (Setting("from_km"), self.from_km, 0.0..=1e5),
            (Setting("to_km"), self.to_km, 0.0..=1e5),
            (
                Setting("speed_limit_kmh"),
                self.speed_limit_kmh.filter(|&kmh| kmh != f64::INFINITY),
                SpeedLimit::RANGE_KMH,
            ),
        ];
        for (name, value, range) in optional {
            value.map(|value| in_range(name, value, range)).transpose()?;
        }
        self.country.as_deref().map(Law::named).transpose()?;
        self.chargers.iter().try_for_each(Charger::check)?;
        self.controls.iter().try_for_each(Control::check)?;
        self.signals.iter().try_for_each(Signal::check)?;
        self.limits.iter().try_for_each(SpeedLimit::check)?;
        self.stops.iter().try_for_each(Stop::check)
    }
}
