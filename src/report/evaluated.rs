//! Anyone's speeds, against the limits and against the optimum.

use serde_json::{Value, json};

use super::planned::Planned;
use super::table::{Report, Table};
use crate::measured::SpeedProfile;
use crate::message::{Finding, Notice, Result, Wording, findings};
use crate::trip::{Breach, Score, Trip};
use crate::units::speed_mps;

/// A table's own times may differ by this share from those that its speeds and distances give.
const TIME_SHARE: f64 = 0.01;
/// Where the best plan uses less than this share of what the air and the tyres take, a descent pays for most of it, and a
/// share of the rest would mislead.
const TELLING_SHARE: f64 = 0.1;
/// Two solves of one problem differ by up to this share of the same.
const SAME_SHARE: f64 = 1e-5;

/// A profile on a trip's road: its time and energy, the limits that it breaks, and the best plan for that time.
///
/// ```
/// use ecopace::{measured::SpeedProfile, report::Evaluated, trip::Trip};
///
/// let trip = Trip::read("routes/monaco.gpx", Default::default())?;
/// let columns = [("distance_m", vec![0.0, trip.road().distance_m()]), ("speed_kmh", vec![60.0; 2])];
/// let steady = SpeedProfile::from_columns("steady", &columns.map(|(name, values)| (name.to_owned(), values)))?;
/// assert!(!Evaluated::new(trip, steady)?.breaches().is_empty());
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Evaluated {
    pub(crate) trip: Trip,
    #[cfg_attr(not(feature = "export"), allow(dead_code))]
    pub(crate) source: String,
    pub(crate) score: Score,
    pub(crate) best: Option<Planned>,
    pub(crate) findings: Vec<Finding>,
}

impl Evaluated {
    /// Prices `profile` with the trip's vehicle and weather, and plans the trip for the time that it takes.
    pub fn new(trip: Trip, SpeedProfile { source, speeds, duration_s }: SpeedProfile) -> Result<Self> {
        let mut score = trip.score(speeds).map_err(|error| error.within(&source))?;
        let (time_s, mut notices) = (score.time_s[score.time_s.len() - 1], std::mem::take(&mut score.notices));
        let differing = duration_s.filter(|table_s| (table_s - time_s).abs() > TIME_SHARE * time_s);
        notices.extend(differing.map(|table_s| Notice::ProfileTimesDiffer { table_s, time_s }));
        let best = match trip.rival_of(&score) {
            Ok((trip, drive)) => Some(Planned::alone(trip, drive)?),
            Err(error) if error.means_no_plan() => None,
            Err(error) => return Err(error),
        };
        notices.extend(best.is_none().then_some(Notice::NoPlanAsFast));
        Ok(Self { trip, source, score, best, findings: findings(&notices) })
    }

    /// From start to end, waits included.
    pub fn time_s(&self) -> f64 {
        self.score.time_s[self.score.time_s.len() - 1]
    }

    /// Counted as a plan's is.
    pub fn energy_kwh(&self) -> f64 {
        self.score.breakdown.total_kwh()
    }

    /// In the order of the road.
    pub fn breaches(&self) -> &[Breach] {
        &self.score.breaches
    }

    /// The plan with the least energy that keeps every limit and takes no longer, if there is one.
    pub fn best(&self) -> Option<&Planned> {
        self.best.as_ref()
    }

    /// By how much it uses more than that plan, unless a descent pays for nearly all of that.
    pub fn excess_percent(&self) -> Option<f64> {
        let Planned { drive, breakdown, .. } = self.best.as_ref()?;
        let (excess_kwh, scale_kwh) = (self.energy_kwh() - drive.energy_kwh, breakdown.air_kwh + breakdown.rolling_kwh);
        if excess_kwh.abs() <= SAME_SHARE * scale_kwh {
            return Some(0.0);
        }
        (drive.energy_kwh.abs() > TELLING_SHARE * scale_kwh).then(|| 100.0 * excess_kwh / drive.energy_kwh.abs())
    }
}

impl Report for Evaluated {
    fn json(&self, wording: &Wording) -> Value {
        let (trip, best) = (&self.trip, self.best.as_ref().map(|best| &best.drive));
        let object = json!({
            "name": trip.road.name,
            "vehicle": trip.vehicle.name,
            "style": trip.options.style(),
            "energy_basis": trip.vehicle.energy_basis(),
            "distance_m": trip.road.distance_m(),
            "time_s": self.time_s(),
            "energy_kwh": self.energy_kwh(),
            "fuel_l": trip.vehicle.fuel.map(|fuel| fuel.litres(self.energy_kwh())),
            "best_time_s": best.map(|drive| drive.time_s),
            "best_energy_kwh": best.map(|drive| drive.energy_kwh),
            "best_status": best.map(|drive| drive.status),
            "excess_kwh": best.map(|drive| self.energy_kwh() - drive.energy_kwh),
            "excess_percent": self.excess_percent(),
            "breakdown": self.score.breakdown,
            "breaches": self.score.breaches,
            "credit": trip.road.credit(),
            "findings": self.findings,
        });
        wording.json(&object, &self.findings)
    }

    fn table(&self) -> Table<'_> {
        let Score { points, time_s, energy_kwh, .. } = &self.score;
        // Both of the plan's are straight lines within a step.
        let of_best = move |row: usize, values: fn(&Planned) -> &[f64]| {
            let (step, share) = self.trip.road.spacing.locate(points[row].at_m);
            self.best.as_ref().map(values).map(|values| values[step] + share * (values[step + 1] - values[step]))
        };
        Table::new(points.len())
            .numbers("distance_m", 6, |row| points[row].at_m)
            .numbers("time_s", 6, |row| time_s[row])
            .numbers("speed_mps", 9, |row| speed_mps(points[row].w))
            .numbers("limit_mps", 9, |row| self.trip.allowed_mps(&points[row]))
            .numbers("best_speed_mps", 9, move |row| of_best(row, |best| &best.drive.w).map(|w| speed_mps(w.max(0.0))))
            .numbers("energy_kwh", 9, |row| energy_kwh[row])
            .numbers("best_energy_kwh", 9, move |row| of_best(row, |best| &best.profile.energy_kwh))
            .numbers("wait_s", 3, |row| points[row].wait_s)
    }
}
