//! The most torque at each speed of a shaft, and the most force that this gives in the best gear.

use std::path::Path;

use super::gearing::Gearing;
use super::table::{self, RAD_PER_S_PER_RPM};
use crate::message::{Error, Result};
use crate::units::KMH_PER_MPS;

/// The curve of force is sampled at so many speeds, from this share of the greatest up.
const SAMPLES: i32 = 600;
const SLOWEST_SHARE: f64 = 0.005;
/// It keeps only the points that it takes to stay within this share of those.
const TOLERANCE: f64 = 0.005;

/// Speeds in rad/s, which rise, and torques in Nm.
pub struct FullLoad(Vec<[f64; 2]>);

impl FullLoad {
    pub fn read(path: &Path) -> Result<Self> {
        Self::new(
            table::read(path, None)?.rows.into_iter().map(|[rad_per_s, torque_nm, _]| [rad_per_s, torque_nm]).collect(),
        )
    }

    pub fn of_rpm(points: &[[f64; 2]]) -> Result<Self> {
        Self::new(points.iter().map(|[rpm, torque_nm]| [RAD_PER_S_PER_RPM * rpm, *torque_nm]).collect())
    }

    fn new(points: Vec<[f64; 2]>) -> Result<Self> {
        let is_sound = points.len() > 1 && points.iter().flatten().all(|number| (0.0..=1e6).contains(number));
        match is_sound && points.is_sorted_by(|a, b| a[0] < b[0]) {
            true => Ok(Self(points)),
            false => Err(Error::input(
                "the full load is not in order: give two or more pairs of rpm and Nm, by rising speed",
            )),
        }
    }

    pub fn speeds_rad_per_s(&self) -> [f64; 2] {
        [self.0[0][0], self.0[self.0.len() - 1][0]]
    }

    pub fn most_torque_nm(&self) -> f64 {
        self.0.iter().map(|point| point[1]).fold(0.0, f64::max)
    }

    pub fn torque_nm(&self, rad_per_s: f64) -> f64 {
        let after = self.0.partition_point(|point| point[0] < rad_per_s).clamp(1, self.0.len() - 1);
        let ([from, from_nm], [to, to_nm]) = (self.0[after - 1], self.0[after]);
        from_nm + (to_nm - from_nm) * ((rad_per_s - from) / (to - from)).clamp(0.0, 1.0)
    }

    /// As `[km/h, N]`, up to the greatest speed in the top gear.
    pub fn force_curve(&self, gearing: &Gearing) -> Vec<[f64; 2]> {
        let top_mps = self.speeds_rad_per_s()[1] / gearing.rad_per_m[gearing.rad_per_m.len() - 1];
        let best = |speed_mps: f64| {
            // Below its own speed an engine slips the clutch, at whichever speed pulls hardest.
            let slipping =
                self.0.iter().filter(|point| gearing.has_engine && point[0] >= gearing.rad_per_m[0] * speed_mps);
            let shafts =
                gearing.usable(speed_mps, [0.0, self.speeds_rad_per_s()[1]]).chain(slipping.map(|point| (0, point[0])));
            let forces_n = shafts.map(|(gear, rad_per_s)| gearing.force_n(gear, rad_per_s, self.torque_nm(rad_per_s)));
            [KMH_PER_MPS * speed_mps, forces_n.fold(0.0, f64::max)]
        };
        let speed_mps = |sample: i32| top_mps * SLOWEST_SHARE.powf(f64::from(SAMPLES - sample) / f64::from(SAMPLES));
        let samples = Vec::from_iter((0..=SAMPLES).map(speed_mps).map(best));
        let is_straight = |run: &[[f64; 2]]| {
            let ([from_kmh, from_n], [to_kmh, to_n]) = (run[0], run[run.len() - 1]);
            run.iter().all(|[kmh, n]| {
                (from_n + (to_n - from_n) * (kmh - from_kmh) / (to_kmh - from_kmh) - n).abs() <= TOLERANCE * n
            })
        };
        let farthest = |&first: &usize| {
            (first + 1..samples.len())
                .take_while(|&last| last == first + 1 || is_straight(&samples[first..=last]))
                .last()
        };
        let kept = std::iter::successors(Some(0), farthest).map(|index| samples[index]);
        kept.map(|[kmh, n]| [(1e3 * kmh).round() / 1e3, n.round()]).collect()
    }
}

/// The most power along a curve of `[km/h, N]`.
pub fn peak_power_w(curve: &[[f64; 2]]) -> f64 {
    let inner = curve.array_windows().map(|&[[from_kmh, from_n], [to_kmh, to_n]]| {
        let slope = (to_n - from_n) / (to_kmh - from_kmh);
        let kmh = (0.5 * (from_kmh - from_n / slope)).max(from_kmh).min(to_kmh);
        [kmh, from_n + slope * (kmh - from_kmh)]
    });
    curve.iter().copied().chain(inner).map(|[kmh, n]| n * kmh / KMH_PER_MPS).fold(0.0, f64::max)
}
